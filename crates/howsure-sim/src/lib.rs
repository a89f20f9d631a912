#![doc = include_str!("../README.md")]

mod call_option;
mod checks;
mod draws;
mod family;
mod inventory;
mod queue;

pub use call_option::CallOption;
pub use family::Family;
pub use howsure_core;
pub use inventory::Inventory;
pub use queue::{Metric, Queue};
