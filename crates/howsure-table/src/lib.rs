#![doc = include_str!("../README.md")]

pub use howsure_core;
