//! Influence values of a smooth statistic, by finite differences.

/// Small enough for a truncation error near 10⁻⁸, and large enough for rounding to stay below it.
const STEP: f64 = 1e-4;

/// The derivatives of a statistic in the direction of each observation (Efron and Tibshirani 1993).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivatives {
    /// The statistic with equal weights.
    pub estimate: f64,
    /// Each observation's first-order influence.
    pub influence: Vec<f64>,
    /// The infinitesimal jackknife's standard error, √(Σ influence²) / n.
    pub standard_error: f64,
    /// The second-order bias: the sum of the second derivatives, over 2n².
    pub bias: f64,
}

impl Derivatives {
    /// Differentiates `statistic`, a function of weights on `observations` rows that sum to 1.
    /// It is called twice for each row.
    pub fn of(observations: usize, statistic: impl Fn(&[f64]) -> f64) -> Self {
        let n = observations as f64;
        let mut weights = vec![1.0 / n; observations];
        let estimate = statistic(&weights);
        let mut towards = |row: usize, step: f64| {
            weights.fill((1.0 - step) / n);
            weights[row] += step;
            statistic(&weights) - estimate
        };
        let moves: Vec<_> = (0..observations).map(|row| (towards(row, STEP), towards(row, -STEP))).collect();
        let influence: Vec<f64> = moves.iter().map(|(up, down)| (up - down) / (2.0 * STEP)).collect();
        let curvature: f64 = moves.iter().map(|(up, down)| (up + down) / (STEP * STEP)).sum();
        let standard_error = influence.iter().map(|value| value * value).sum::<f64>().sqrt() / n;
        Self { estimate, influence, standard_error, bias: curvature / (2.0 * n * n) }
    }
}
