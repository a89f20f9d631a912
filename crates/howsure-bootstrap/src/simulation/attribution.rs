//! The outputs' dependence on each input, by regression, after Song and Nelson (2015).

use howsure_core::numeric::{mean, ratio_or};
use howsure_core::plan::Context;
use howsure_core::{Input, Variance};
use howsure_resample::Lineage;

/// The fit settles long before this many resamples, and rebuilding more would only cost time.
const MOST_RESAMPLES: usize = 1000;
const SWEEPS: usize = 12;

/// A regression of the resamples' mean outputs on the mean and the spread of every resampled
/// column. It is a rough influence function: enough to rank the inputs, and to see their shape.
pub(super) struct Attribution {
    /// For each input, the variance of its part of the fit, up to a common factor.
    pub(super) weights: Vec<f64>,
    /// For each input, the fitted influence of each row, with mean 0 and up to a factor.
    influence: Vec<Vec<f64>>,
}

impl Attribution {
    /// The fit to `means`; `None` without the inputs' values, or with too few resamples.
    pub(super) fn fit(means: &[f64], sizes: &[usize], context: &Context) -> Option<Self> {
        let means = &means[..means.len().min(MOST_RESAMPLES)];
        let count: usize = context.data.iter().map(|input| 2 * input.width()).sum();
        if context.data.is_empty() || means.len() < count + 4 {
            return None;
        }
        let bases: Vec<Vec<Vec<f64>>> = context.data.iter().map(basis).collect();
        let terms: Vec<Vec<Term>> = (0..sizes.len())
            .map(|input| terms(&bases[input], input, sizes[input], means.len(), context))
            .collect();

        // The terms are uncorrelated but for chance, so fitting each in turn converges quickly.
        let mut residual = centred(means.to_vec());
        let mut slopes: Vec<Vec<f64>> = terms.iter().map(|terms| vec![0.0; terms.len()]).collect();
        for _ in 0..SWEEPS {
            for (term, slope) in terms.iter().flatten().zip(slopes.iter_mut().flatten()) {
                *slope += project_out(&mut residual, &term.direction);
            }
        }
        // Each slope's square holds one residual variance by chance.
        let chance = dot(&residual, &residual) / (means.len() - count - 1) as f64;
        let beyond_chance = |slope: &f64| slope.signum() * (slope * slope - chance).max(0.0).sqrt();
        if slopes.iter().flatten().any(|slope| beyond_chance(slope) != 0.0) {
            slopes.iter_mut().flatten().for_each(|slope| *slope = beyond_chance(slope));
        }

        let influence_of = |input: usize| {
            let mut influence = vec![0.0; context.inputs[input].observations];
            for ((function, term), slope) in bases[input].iter().zip(&terms[input]).zip(&slopes[input]) {
                let factor = ratio_or(*slope, term.length, 0.0);
                influence.iter_mut().zip(function).for_each(|(total, value)| *total += factor * value);
            }
            influence
        };
        let weights = slopes.iter().map(|slopes| dot(slopes, slopes)).collect();
        Some(Self { weights, influence: (0..sizes.len()).map(influence_of).collect() })
    }

    /// The skewness that the shape of the data gives the estimate, and the degrees of freedom of an
    /// input variance estimated from them: fewer than n − 1 where the tails are heavier than normal.
    pub(super) fn shape(&self) -> Option<(f64, f64)> {
        let total: f64 = self.weights.iter().sum();
        let (mut skewness, mut noise) = (0.0, 0.0);
        for (influence, weight) in self.influence.iter().zip(&self.weights) {
            let (n, length) = (influence.len() as f64, dot(influence, influence).sqrt());
            if length > 0.0 {
                let power =
                    |exponent| influence.iter().map(|value| (value / length).powi(exponent)).sum::<f64>();
                skewness += (weight / total).powf(1.5) * power(3);
                noise += (weight / total).powi(2) * ((power(4) - 1.0 / n) / 2.0).max(1.0 / (n - 1.0));
            }
        }
        (noise > 0.0).then(|| (skewness, 1.0 / noise))
    }
}

/// One function's mean over each resample, centred, as a unit vector and its length.
struct Term {
    direction: Vec<f64>,
    length: f64,
}

/// An orthonormal basis, over an input's rows, for each column and its square.
fn basis(input: &Input) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for column in 0..input.width() {
        let (values, _) =
            unit(centred(input.sorted().iter().skip(column).step_by(input.width()).copied().collect()));
        let squares = centred(values.iter().map(|value| value * value).collect());
        for (mut function, _) in [values, squares].map(unit) {
            for earlier in &basis {
                project_out(&mut function, earlier);
            }
            if let (function, 1e-6..) = unit(function) {
                basis.push(function);
            }
        }
    }
    basis
}

fn terms(basis: &[Vec<f64>], input: usize, size: usize, resamples: usize, context: &Context) -> Vec<Term> {
    let mut resampler = context.resampler(input, size);
    let mut sums = vec![Vec::with_capacity(resamples); basis.len()];
    for at in 0..resamples {
        let rows = resampler.get(Lineage::DATA.resample(at)).rows();
        for (function, sums) in basis.iter().zip(&mut sums) {
            sums.push(rows.iter().map(|&row| function[row as usize]).sum());
        }
    }
    sums.into_iter()
        .map(|sums| unit(centred(sums)))
        .map(|(direction, length)| Term { direction, length })
        .collect()
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let centre = mean(&values);
    values.iter_mut().for_each(|value| *value -= centre);
    values
}

/// `values` scaled to length 1, unless they are all zero, and the length that they had.
fn unit(mut values: Vec<f64>) -> (Vec<f64>, f64) {
    let length = dot(&values, &values).sqrt();
    values.iter_mut().for_each(|value| *value = ratio_or(*value, length, 0.0));
    (values, length)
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

/// `variance` shared among the inputs, if there are several and the fit to `means` can tell.
pub(super) fn shared(variance: Variance, means: &[f64], sizes: &[usize], context: &Context) -> Variance {
    match (sizes.len() > 1).then(|| Attribution::fit(means, sizes, context)).flatten() {
        Some(fit) => variance.shared(context.inputs, &fit.weights),
        None => variance,
    }
}
