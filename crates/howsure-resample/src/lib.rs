#![doc = include_str!("../README.md")]

mod folds;
mod lineage;
mod multinomial;
mod resample;
mod seed;
mod series;
mod split;
mod units;

pub use folds::Folds;
pub use lineage::{Lineage, Resampler};
pub use multinomial::multinomial;
pub use rand;
pub use resample::Resample;
pub use seed::{Seed, Stream};
pub use split::Split;
pub use units::Units;
