//! Plan, evaluate, estimate: the three steps of every analysis.
//!
//! A [`Design`] says which runs there are and turns their outputs into an estimate. A
//! [`SimulationPlan`] binds one to data and a seed. Only evaluating touches a model, so that step
//! can happen anywhere: on threads, in other processes or over several days.

mod comparison;
mod design;
mod estimand;
mod executor;
mod finding;
mod reporting;
mod session;
mod simulation;
mod simultaneous;

pub use design::{Choice, Context, Design, Planned};
pub use estimand::{Estimand, Series};
pub use finding::Finding;
pub use session::Session;
pub use simulation::{Output, Runner, SimulationPlan};

/// The version of the rules by which settings become runs. Stored runs name it.
pub const VERSION: u32 = 1;
