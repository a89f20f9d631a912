//! The values that an output can take.

use crate::{Error, Interval, Result};

/// The range that an output is known to lie in. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    low: f64,
    high: f64,
}

impl Bounds {
    /// Any number.
    pub const NONE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// Zero or more, as a cost or a wait is.
    pub const NON_NEGATIVE: Self = Self { low: 0.0, high: f64::INFINITY };
    /// From 0 to 1.
    pub const PROBABILITY: Self = Self { low: 0.0, high: 1.0 };

    /// From `low` to `high`.
    ///
    /// # Errors
    /// Unless `low` is below `high`.
    pub fn new(low: f64, high: f64) -> Result<Self> {
        if low < high {
            Ok(Self { low, high })
        } else {
            let problem = format!("the low end ({low}) must be a number below the high end ({high})");
            Err(Error::setting("range", problem))
        }
    }

    /// The lower end.
    pub fn low(self) -> f64 {
        self.low
    }

    /// The upper end.
    pub fn high(self) -> f64 {
        self.high
    }

    /// Whether both ends are finite.
    pub fn is_finite(self) -> bool {
        (self.high - self.low).is_finite()
    }

    /// Whether `value` is in the range, ends included.
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The nearest value in the range.
    pub fn clamp(self, value: f64) -> f64 {
        value.clamp(self.low, self.high)
    }

    pub(crate) fn clip(self, interval: Interval) -> Interval {
        Interval { low: self.clamp(interval.low), high: self.clamp(interval.high) }
    }

    /// The range of a value from this range less one from `other`.
    pub(crate) fn minus(self, other: Self) -> Self {
        Self { low: self.low - other.high, high: self.high - other.low }
    }
}
