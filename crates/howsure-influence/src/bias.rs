//! The second-order bias, in time proportional to the resamples' sizes.

use howsure_core::numeric::{covariance, mean, ratio_or, variance};
use howsure_core::plan::Context;
use howsure_resample::Lineage;

use crate::Formulas;

/// The function of a resample's Σ Nᵢ² whose covariance with the output is the bias.
pub(crate) fn bias_score(formulas: Formulas, squares: f64, n: f64, m: f64) -> f64 {
    match formulas {
        Formulas::Corrected => m / (m - 1.0) * ((squares - m) / 2.0 - m * (m - 1.0) / (2.0 * n)),
        Formulas::Printed => 1.2 / (m * n * n) * (squares / (m * m) - 1.0 / n).powi(2),
    }
}

/// Each resample's term of the bias, summed over the inputs; their mean is the estimate. `means`
/// holds the mean output on each first-level resample. Not part of the stable interface.
pub fn bias_terms(
    context: &Context,
    sizes: &[usize],
    means: &[f64],
    formulas: Formulas,
    control: bool,
) -> Vec<f64> {
    let centre = mean(means);
    let mut residuals: Vec<f64> = means.iter().map(|y| y - centre).collect();
    let mut scores = vec![0.0; means.len()];
    let mut linear = vec![0.0; means.len()];
    for (input, &size) in sizes.iter().enumerate() {
        let rows = context.inputs[input].observations;
        let (n, m) = (rows as f64, size as f64);
        let mut resampler = context.resampler(input, size);
        // The first-order influence, fitted on the even resamples and on the odd ones.
        let mut influence = [vec![0.0; rows], vec![0.0; rows]];
        for (at, residual) in residuals.iter().enumerate() {
            let mut squares = 0.0;
            for (row, count) in resampler.get(Lineage::DATA.resample(at)).distinct() {
                squares += (count * count) as f64;
                influence[at % 2][row] += residual * count as f64;
            }
            scores[at] += bias_score(formulas, squares, n, m);
        }
        if control {
            let centres = [mean(&influence[0]), mean(&influence[1])];
            let scale = n / m / (means.len() as f64 / 2.0);
            for (at, term) in linear.iter_mut().enumerate() {
                let (other, centre) = (&influence[1 - at % 2], centres[1 - at % 2]);
                let drawn = resampler.get(Lineage::DATA.resample(at)).distinct();
                *term += scale * drawn.map(|(row, count)| (other[row] - centre) * count as f64).sum::<f64>();
            }
        }
    }
    // The fitted influence is noisy, so only the part of it that predicts is taken off.
    let slope = ratio_or(covariance(&residuals, &linear), variance(&linear), 0.0).clamp(0.0, 1.0);
    residuals.iter_mut().zip(&linear).for_each(|(residual, term)| *residual -= slope * term);

    let unbiased = means.len() as f64 / (means.len() as f64 - 1.0);
    residuals.iter().zip(&scores).map(|(residual, score)| unbiased * residual * score).collect()
}
