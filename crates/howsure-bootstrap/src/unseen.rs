//! The value that a sample with a heavy tail is likely to lack.

use howsure_core::numeric::skewness;

use crate::mean_loss::Tail;

/// If centred `values` have a heavy tail: the position of the furthest in it, and how many times as
/// far out an unseen value is taken to lie.
pub(crate) fn beyond(values: &[f64]) -> Option<(usize, f64)> {
    let side = skewness(values).signum();
    let by_side = |&a: &usize, &b: &usize| (side * values[a]).total_cmp(&(side * values[b]));
    let (nearest, furthest) = ((0..values.len()).min_by(by_side)?, (0..values.len()).max_by(by_side)?);
    let from_nearest: Vec<f64> = values.iter().map(|value| side * (value - values[nearest])).collect();
    let unseen = Tail::new(&from_nearest).unseen();
    (unseen > from_nearest[furthest])
        .then(|| (furthest, (values[nearest] + side * unseen) / values[furthest]))
}
