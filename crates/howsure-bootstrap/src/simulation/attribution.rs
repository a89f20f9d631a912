//! Sharing the input variance among the inputs, after Song and Nelson (2015).

use howsure_core::numeric::{mean, ratio_or, variance};
use howsure_core::plan::Context;
use howsure_resample::Lineage;

/// Shares settle long before this many resamples, and rebuilding more would only cost time.
const MOST_RESAMPLES: usize = 2000;
const SWEEPS: usize = 20;

/// Each input's weight: the variance of its part of a regression of `means`, the resamples' mean
/// outputs, on the mean and standard deviation of every resampled column. `None` when there is one
/// input, or too few resamples to tell.
pub(super) fn weights(means: &[f64], sizes: &[usize], context: &Context) -> Option<Vec<f64>> {
    let means = &means[..means.len().min(MOST_RESAMPLES)];
    let terms: usize = context.data.iter().map(|input| 2 * input.width()).sum();
    if context.data.len() < 2 || means.len() < terms + 4 {
        return None;
    }
    let bases: Vec<_> =
        (0..sizes.len()).map(|input| basis(input, sizes[input], means.len(), context)).collect();

    // The inputs are resampled independently, so their terms are nearly orthogonal and fitting
    // each in turn converges in a few sweeps.
    let mut residual = centred(means.to_vec());
    let mut slopes: Vec<Vec<f64>> = bases.iter().map(|basis| vec![0.0; basis.len()]).collect();
    for _ in 0..SWEEPS {
        for (term, slope) in bases.iter().flatten().zip(slopes.iter_mut().flatten()) {
            *slope += project_out(&mut residual, term);
        }
    }
    // Each slope's square holds one residual variance by chance.
    let chance = dot(&residual, &residual) / (means.len() - terms - 1) as f64;
    let explained = |less: f64| -> Vec<f64> {
        slopes.iter().map(|slopes| (dot(slopes, slopes) - less * slopes.len() as f64).max(0.0)).collect()
    };
    let beyond_chance = explained(chance);
    Some(if beyond_chance.iter().any(|&weight| weight > 0.0) { beyond_chance } else { explained(0.0) })
}

/// An orthonormal basis for one input's resampled means and standard deviations.
fn basis(input: usize, size: usize, resamples: usize, context: &Context) -> Vec<Vec<f64>> {
    let (sorted, width) = (context.data[input].sorted(), context.data[input].width());
    let mut resampler = context.resampler(input, size);
    let mut terms = vec![Vec::with_capacity(resamples); 2 * width];
    let mut values = Vec::new();
    for at in 0..resamples {
        let rows = resampler.get(Lineage::DATA.resample(at)).rows();
        for column in 0..width {
            values.clear();
            values.extend(rows.iter().map(|&row| sorted[row as usize * width + column]));
            terms[2 * column].push(mean(&values));
            terms[2 * column + 1].push(variance(&values).sqrt());
        }
    }
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut term in terms.into_iter().map(centred) {
        let before = dot(&term, &term);
        for earlier in &basis {
            project_out(&mut term, earlier);
        }
        let after = dot(&term, &term);
        if ratio_or(after, before, 0.0) > 1e-12 {
            basis.push(term.iter().map(|value| value / after.sqrt()).collect());
        }
    }
    basis
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let centre = mean(&values);
    values.iter_mut().for_each(|value| *value -= centre);
    values
}

/// Takes the part along `unit` out of `values`, and returns its length.
fn project_out(values: &mut [f64], unit: &[f64]) -> f64 {
    let along = dot(values, unit);
    values.iter_mut().zip(unit).for_each(|(value, direction)| *value -= along * direction);
    along
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
