//! The interval for the mean of held-out losses.

use howsure_bootstrap::studentised::Studentised;
use howsure_core::numeric::{wilson, z_critical};
use howsure_core::plan::Context;
use howsure_core::{Interval, Loss};

use crate::schemes::Subject;

pub(crate) fn interval(
    losses: &[f64],
    centre: f64,
    inflation: f64,
    subject: &Subject,
    context: &Context,
) -> Interval {
    if subject.loss == Loss::ZeroOne && !context.is_difference {
        let trials = subject.data.units().len() as f64 / inflation;
        let (low, high) = wilson(centre.clamp(0.0, 1.0), trials, z_critical(context.level));
        return Interval { low, high };
    }
    let pivots = Studentised::new(&[losses], 1000, context.seed());
    let ((below, above), error) = (pivots.reach(context.level), inflation.sqrt() * pivots.standard_error);
    Interval { low: centre - below.min(50.0) * error, high: centre + above.min(50.0) * error }
}
