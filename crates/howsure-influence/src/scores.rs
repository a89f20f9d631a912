//! Influence functions from outputs on resamples: equations (17) to (22) of Vahdat and Shashaani.

use howsure_core::numeric::mean;
use howsure_core::{Error, Result};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use crate::Formulas;
use crate::bias::bias_score;

/// Outputs on m-out-of-n resamples, from which score functions recover the influence functions.
///
/// Every estimate is a plain average over the resamples, so enumerating them all gives its exact
/// expectation. `Nᵢ` below is a resample's count of row `i`.
#[derive(Clone, Debug)]
pub struct Scores<'a> {
    counts: ArrayView2<'a, u32>,
    outputs: &'a [f64],
    n: f64,
    m: f64,
}

impl<'a> Scores<'a> {
    /// Takes one row of `counts` and one output for each resample.
    ///
    /// # Errors
    /// Unless there is a finite output for each resample, and all have one size of at least 2.
    pub fn new(counts: ArrayView2<'a, u32>, outputs: &'a [f64]) -> Result<Self> {
        if counts.nrows() != outputs.len() || !outputs.iter().all(|output| output.is_finite()) {
            return Err(Error::data("outputs", None, "give one finite number for each resample"));
        }
        let size = counts.rows().into_iter().next().map_or(0, |row| row.sum());
        if size < 2 || counts.rows().into_iter().any(|row| row.sum() != size) {
            return Err(Error::data("counts", None, "give resamples of one size, which is at least 2"));
        }
        Ok(Self { counts, outputs, n: counts.ncols() as f64, m: f64::from(size) })
    }

    /// The mean over the resamples of (output − `centre`) × `score`.
    fn average(&self, centre: f64, score: impl Fn(ArrayView1<u32>) -> f64) -> f64 {
        let terms =
            self.counts.rows().into_iter().zip(self.outputs).map(|(row, y)| (y - centre) * score(row));
        terms.sum::<f64>() / self.outputs.len() as f64
    }

    /// The first-order influence of each row, by (17): the score is n·Nᵢ − m.
    pub fn first_order(&self) -> Array1<f64> {
        let centre = mean(self.outputs);
        Array1::from_shape_fn(self.counts.ncols(), |i| {
            self.average(centre, |row| self.n * f64::from(row[i]) - self.m)
        })
    }

    /// The second-order influence of each pair of rows. The score that makes it unbiased is
    /// n²m/(m−1) · [NᵢNⱼ − δᵢⱼNᵢ − (m−1)(Nᵢ+Nⱼ)/n + m(m−1)/n²].
    pub fn second_order(&self) -> Array2<f64> {
        let (n, m, centre) = (self.n, self.m, mean(self.outputs));
        Array2::from_shape_fn([self.counts.ncols(); 2], |(i, j)| {
            self.average(centre, |row| {
                let (a, b) = (f64::from(row[i]), f64::from(row[j]));
                let pairs = a * b - if i == j { a } else { 0.0 };
                n * n * m / (m - 1.0) * (pairs - (m - 1.0) * (a + b) / n + m * (m - 1.0) / (n * n))
            })
        })
    }

    /// The second-order influence by (18) to (20) as printed, which need the output `on_data`.
    pub fn second_order_as_printed(&self, on_data: f64) -> Array2<f64> {
        let (n, m, first) = (self.n, self.m, self.first_order());
        let covariance = -1.0 / (m * n * n);
        let (lambda, eta) = (-1.0 / (5.0 * covariance), 6.0 * covariance + 4.0 / n.powi(3));
        let excess = |count: u32| f64::from(count) / m - 1.0 / n;
        Array2::from_shape_fn([self.counts.ncols(); 2], |(i, j)| {
            self.average(0.0, |row| lambda * excess(row[i]) * excess(row[j])) + lambda * on_data / (m * n * n)
                - lambda * eta * first[i]
        })
    }

    /// The bias of the output on the data. Corrected, it is m/(m−1) times the outputs' covariance
    /// with Σ Nᵢ(Nᵢ−1)/2; as printed, it is (22).
    pub fn bias(&self, formulas: Formulas) -> f64 {
        let squares = |row: ArrayView1<u32>| row.iter().map(|&count| f64::from(count).powi(2)).sum();
        self.average(mean(self.outputs), |row| bias_score(formulas, squares(row), self.n, self.m))
    }
}
