//! Durations, clock times and timestamps.
//!
//! Times are whole nanoseconds, so that the difference of two timestamps is exact.

mod cell;
mod clock;
mod column;
mod date;
mod events;

pub(crate) use cell::{Time, duration_text, is_time, parse};
pub(crate) use date::timestamp_text;

pub(crate) type Nanos = i128;

pub(crate) const SECOND: Nanos = 1_000_000_000;
pub(crate) const MINUTE: Nanos = 60 * SECOND;
pub(crate) const HOUR: Nanos = 60 * MINUTE;
pub(crate) const DAY: Nanos = 24 * HOUR;
