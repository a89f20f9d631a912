//! Tests of the metrics and their intervals.

mod values;
