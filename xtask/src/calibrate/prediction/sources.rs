//! Populations of rows.

use howsure::Stream;
use howsure::ml::Synthetic;
use howsure::rand::RngCore;
use rand_distr::{Distribution, StudentT};

use crate::calibrate::problem::{normal, poisson, shipped};

/// Draws one unit: a row, or a group of rows. A row is its features and then its target.
pub(super) type Source = Box<dyn Fn(&mut Stream) -> Vec<Vec<f64>> + Sync>;

/// Rows of `width` standard normal features, whose target comes from their scaled sum.
pub(super) fn gaussian(width: usize, target: impl Fn(f64, &mut Stream) -> f64 + Sync + 'static) -> Source {
    Box::new(move |stream| {
        let mut row: Vec<f64> = (0..width).map(|_| normal(stream)).collect();
        row.push(target(row.iter().sum::<f64>() / (width as f64).sqrt(), stream));
        vec![row]
    })
}

pub(super) fn linear(width: usize, slope: f64) -> Source {
    gaussian(width, move |x, stream| slope * x + normal(stream))
}

pub(super) fn two_classes(width: usize, slope: f64, intercept: f64) -> Source {
    gaussian(width, move |x, stream| {
        f64::from(stream.uniform() < 1.0 / (1.0 + (-intercept - slope * x).exp()))
    })
}

pub(super) fn student(freedom: f64) -> Source {
    let noise = StudentT::new(freedom).expect("positive degrees of freedom");
    gaussian(3, move |x, stream| x + noise.sample(stream))
}

pub(super) fn mostly_zero(share: f64, size: fn(&mut Stream) -> f64) -> Source {
    gaussian(3, move |_, stream| if stream.uniform() < share { size(stream) } else { 0.0 })
}

/// `size` with the probability `share`, and otherwise 1.
pub(super) fn spike(share: f64, size: f64, stream: &mut Stream) -> f64 {
    if stream.uniform() < share { size } else { 1.0 }
}

/// Groups of `sizes` rows that share an effect on a feature and on the target.
pub(super) fn groups(sizes: std::ops::RangeInclusive<usize>, target: fn(f64) -> f64) -> Source {
    Box::new(move |stream| {
        let (place, effect) = (normal(stream), normal(stream));
        let size = sizes.start() + stream.index(sizes.end() - sizes.start() + 1);
        let row = |_| {
            let x = normal(stream);
            vec![place, x, target(place + x + effect + 0.7 * normal(stream))]
        };
        (0..size).map(row).collect()
    })
}

/// A series of `rows` rows, whose two features and whose noise are each an AR(1) with this `memory`.
pub(super) fn drifting(rows: usize, memory: f64, target: fn(f64) -> f64) -> Source {
    Box::new(move |stream| {
        let mut state = [(); 3].map(|()| normal(stream));
        let row = |_| {
            state = state.map(|last| memory * last + (1.0 - memory * memory).sqrt() * normal(stream));
            let [first, second, noise] = state;
            vec![first, second, target(first + noise)]
        };
        (0..rows).map(row).collect()
    })
}

/// Rows drawn from a shipped table, whose last column is the target.
pub(super) fn population(file: &str, columns: &[&str]) -> Source {
    let rows = shipped(file, columns);
    Box::new(move |stream| vec![rows[stream.index(rows.len())].clone()])
}

pub(super) fn counts(width: usize, level: f64) -> Source {
    gaussian(width, move |x, stream| poisson((level + 0.5 * x).exp(), stream))
}

pub(super) fn curve(width: usize) -> Source {
    gaussian(width, |x, stream| (2.0 * x).sin() + 0.5 * normal(stream))
}

/// `count` ordered classes, which are bands of a noisy score.
pub(super) fn bands(width: usize, count: f64, noise: f64) -> Source {
    gaussian(width, move |x, stream| {
        (x + noise * normal(stream) + count / 2.0).clamp(0.0, count - 1.0).floor()
    })
}

pub(super) fn synthetic(generator: Synthetic, noise: f64) -> Source {
    Box::new(move |stream| {
        let fewest = generator.sample(4, noise, stream.next_u64()).expect("the noise is positive");
        vec![[fewest.row(0), &fewest.target()[..1]].concat()]
    })
}
