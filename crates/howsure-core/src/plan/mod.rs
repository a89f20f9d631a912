//! Plan, evaluate, estimate: the three steps of every analysis.
//!
//! A [`Design`] says which runs there are and turns their outputs into an estimate. A
//! [`SimulationPlan`] binds one to data and a seed. Only evaluating touches a model, so that step
//! can happen anywhere: on threads, in other processes or over several days.

mod collector;
mod comparison;
mod derived;
mod design;
mod estimand;
mod executor;
mod finding;
mod fixed_seed;
mod reporting;
mod resampling;
mod sampling;
mod schedule;
mod session;
mod simulation;
mod simultaneous;
mod study;
mod target;

pub use collector::{Collector, Refusal, Value};
pub(crate) use derived::Derived;
pub use design::{Choice, Context, Design, Estimator, Planned};
pub use estimand::{Estimand, Series};
pub use finding::Finding;
pub use resampling::InputResampler;
pub use sampling::{Sampling, Source};
pub use schedule::Schedule;
pub use session::Session;
pub use simulation::{Output, Runner, Scenario, SimulationPlan};
pub use target::in_stages;

/// The version of the rules by which settings become runs. Stored runs name it.
pub const VERSION: u32 = 2;
