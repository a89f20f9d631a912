//! The Poisson distribution's inverse CDF.

use howsure_core::InverseCdf;
use howsure_core::numeric::normal_quantile;

/// Above this mean a table is slow to build, and the expansion is out by one in fewer than one draw
/// in a million.
const LARGE_MEAN: f64 = 2000.0;

pub(super) fn quantile(mean: f64) -> InverseCdf {
    let spread = mean.sqrt();
    if mean > LARGE_MEAN {
        // The normal expansion of Giles (2016).
        return Box::new(move |p| {
            let z = normal_quantile(p);
            let square = z * z;
            let second = (2.0 + square) / 6.0 - z * (2.0 + square) / (72.0 * spread);
            let third = (-16.0 + square * (7.0 + 3.0 * square)) / (810.0 * mean);
            (mean + (spread * z + second + third)).floor()
        });
    }

    // Less than 2⁻⁵³ of the probability lies outside these counts.
    let first = (mean - 9.0 * spread).max(0.0).floor();
    let len = (mean + 9.0 * spread + 16.0 - first) as usize;
    let (mut weight, mut total) = (1.0, 0.0);
    let accumulate = |next: usize| {
        total += weight;
        weight *= mean / (first + next as f64);
        total
    };
    let mut cdf: Vec<f64> = (1..=len).map(accumulate).collect();
    cdf.iter_mut().for_each(|below| *below /= total);
    cdf[len - 1] = f64::INFINITY;

    // The guide table of Chen and Asau (1974): where to start looking, for each slice of probability.
    let slices = (4 * len).next_power_of_two();
    let mut at = 0;
    let start = |slice: usize| {
        while cdf[at] < slice as f64 / slices as f64 {
            at += 1;
        }
        at as u16
    };
    let guide: Vec<u16> = (0..slices).map(start).collect();
    Box::new(move |p| {
        let mut at = guide[((p * slices as f64) as u32 as usize).min(slices - 1)];
        while cdf[usize::from(at)] < p {
            at += 1;
        }
        first + f64::from(at)
    })
}
