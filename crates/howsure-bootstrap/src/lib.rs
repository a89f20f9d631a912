#![doc = include_str!("../README.md")]

pub mod mean_loss;
mod simulation;
mod statistic;
#[expect(dead_code, reason = "it is for the statistics, which do not call it yet")]
mod unseen;

pub use howsure_core;
pub use howsure_core::Method as StatisticMethod;
pub use howsure_influence::Formulas;
pub use simulation::{
    Allocation, BiasCorrected, Crude, Nested, NestedInterval, NonNested, NonNestedVariance, PairedBootstrap,
};
pub use statistic::{BuiltinStatistic, Sample, Sampler, Statistic, StatisticPlan};
