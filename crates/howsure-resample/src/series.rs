//! How long a series remembers, and so how many stretches of it are nearly independent.

/// With fewer stretches than this, their spread says too little.
pub(crate) const FEWEST_STRETCHES: usize = 5;
/// A stretch is this many times the memory, so that the dependence between neighbouring stretches
/// hides at most a tenth of the variance.
const MEMORIES_IN_A_STRETCH: f64 = 10.0;
/// A longer series is first averaged down to this many values, which bounds the time. Those means
/// are still far shorter than a stretch.
const MOST_VALUES: usize = 4096;

/// How many stretches of ten times its memory the series holds. It may be under 1, or infinite.
pub(crate) fn independent_stretches(values: &[f64]) -> f64 {
    let mean = |values: &[f64]| {
        values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64 + values[0]
    };
    let mut series: Vec<f64> = values.chunks(values.len().div_ceil(MOST_VALUES).max(1)).map(mean).collect();
    if series.len() < 2 {
        return f64::INFINITY;
    }
    let centre = mean(&series);
    series.iter_mut().for_each(|value| *value -= centre);
    series.len() as f64 / (MEMORIES_IN_A_STRETCH * memory(&series))
}

/// 2·Σ k·ρₖ / (1 + 2·Σ ρₖ) of a centred series. Batch means of length L understate the variance by
/// this over L.
fn memory(series: &[f64]) -> f64 {
    let product = |lag: usize| series.iter().zip(&series[lag..]).map(|(a, b)| a * b).sum::<f64>();
    let (n, squares) = (series.len(), product(0));
    if squares <= 0.0 {
        return 0.0;
    }
    let first = product(1) / squares;
    let (mut weighted, mut sum) = (first, first);
    // The sums end where a pair of lags first adds up to nothing (Geyer 1992).
    for lag in (2..n - 1).step_by(2) {
        let (even, odd) = (product(lag) / squares, product(lag + 1) / squares);
        if even + odd <= 0.0 {
            break;
        }
        weighted += lag as f64 * even + (lag + 1) as f64 * odd;
        sum += even + odd;
    }
    // A short series hides its memory, so it gets at least that of an AR(1) with its first
    // autocorrelation, whose bias is −(1 + 3ρ)/n (Marriott and Pope 1954).
    let unbiased = (first + (1.0 + 3.0 * first) / n as f64).clamp(0.0, 0.99);
    (2.0 * weighted / (1.0 + 2.0 * sum).max(1.0)).max(2.0 * unbiased / (1.0 - unbiased * unbiased))
}
