//! Regression problems whose true errors are known.

use howsure_core::{Dataset, Error, Result, Seed};
use ndarray::{Array1, Array2};
use ndarray_rand::RandomExt;
use ndarray_rand::rand_distr::{Gamma, StandardNormal};

/// The shape and scale of each feature's gamma distribution.
const FEATURES: [(f64, f64); 3] = [(2.0, 1.0), (5.0, 0.5), (3.0, 1.0)];

/// The data generators of Vahdat and Shashaani's Table 2.
///
/// The features a, b and c are independent gamma variables with shapes 2, 5 and 3 and scales 1, ½
/// and 1. The target is a function of them plus normal noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Synthetic {
    /// 5a + b + 2c.
    Linear,
    /// a² + ab + c².
    Polynomial,
    /// 5/√a + b + 1/c.
    Complex,
}

impl Synthetic {
    /// Draws `rows` rows. `noise` is the noise's standard deviation, which is 3 or 6 in the paper.
    ///
    /// # Errors
    /// If `noise` is negative or not finite, or there are fewer than four rows.
    pub fn sample(self, rows: usize, noise: f64, seed: u64) -> Result<Dataset> {
        if !(noise >= 0.0 && noise.is_finite()) {
            return Err(Error::setting("noise", format!("must be a finite number, 0 or more, not {noise}")));
        }
        let mut stream = Seed::new(seed).stream();
        let columns = FEATURES.map(|(shape, scale)| {
            let gamma = Gamma::new(shape, scale).expect("the shapes and scales are positive");
            Array1::random_using(rows, gamma, &mut stream)
        });
        let errors: Array1<f64> = Array1::random_using(rows, StandardNormal, &mut stream);
        let features = Array2::from_shape_fn((rows, columns.len()), |(row, column)| columns[column][row]);
        let target = |row| self.signal(columns.each_ref().map(|column| column[row])) + noise * errors[row];
        Dataset::regression(features, (0..rows).map(target).collect::<Vec<_>>())
    }

    fn signal(self, [a, b, c]: [f64; 3]) -> f64 {
        match self {
            Self::Linear => 5.0 * a + b + 2.0 * c,
            Self::Polynomial => a * a + a * b + c * c,
            Self::Complex => 5.0 / a.sqrt() + b + 1.0 / c,
        }
    }
}
