//! Vahdat and Shashaani's variance, control variate and interval, as their paper prints them.

use howsure_core::Estimate;
use howsure_core::numeric::{covariance, ratio_or, t_critical, variance};
use howsure_core::plan::Context;

use super::anova::Anova;

/// Theorem 4 around `centre`, with the variance (8) of first-level `outputs` and their `biases`.
pub(super) fn theorem_4(
    centre: f64,
    outputs: &[f64],
    biases: &[f64],
    runs_each: usize,
    context: &Context,
) -> Estimate {
    let (total, r) = (outputs.len() as f64, runs_each as f64);
    let anova = Anova::new(outputs, runs_each);
    let equation_8 = variance(outputs) / r + variance(biases) / total
        - 2.0 * (r - 1.0) * covariance(outputs, biases) / (total * r)
        + (anova.between - anova.noise);
    let error = (equation_8.max(0.0) / (total - 1.0)).sqrt();
    Estimate::symmetric(centre, error, t_critical(context.confidence_level, total - 1.0))
}

/// Equation (13): adds c·C to each bias, with c fitted within each resample.
pub(super) fn add_control(biases: &mut [f64], controls: &[f64], runs_each: usize) {
    for (biases, controls) in biases.chunks_mut(runs_each).zip(controls.chunks(runs_each)) {
        let slope = ratio_or(covariance(biases, controls), variance(controls), 0.0);
        biases.iter_mut().zip(controls).for_each(|(bias, control)| *bias += slope * control);
    }
}
