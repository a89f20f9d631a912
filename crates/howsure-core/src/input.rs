//! The observations of one random input.

use std::fmt;
use std::sync::Arc;

use crate::checks::{self, MIN_OBSERVATIONS};
use crate::{Error, Result, Warning};

/// A distribution, as its inverse CDF on the open interval from 0 to 1.
pub type InverseCdf = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// A parametric family, which is fitted afresh to each resample of an [`Input`].
pub trait InputFamily: Send + Sync {
    /// The member of the family that fits `values`, which are sorted and may all be equal.
    fn fit(&self, values: &[f64]) -> InverseCdf;

    /// Says whether the family suits the data: a warning if they reject it.
    ///
    /// # Errors
    /// If the family cannot be fitted to one of the values.
    fn check(&self, input: &Input) -> Result<Vec<Warning>>;
}

/// Independent observations of one input: single numbers, or rows that are resampled whole.
///
/// They are kept sorted, so that the same random number draws a similar value from any resample.
/// Cloning is cheap.
#[derive(Clone)]
pub struct Input {
    name: String,
    width: usize,
    values: Arc<[f64]>,
    /// For each sorted row, where it stood in the data as given.
    origins: Arc<[u32]>,
    fit: Option<(Arc<dyn InputFamily>, Arc<InverseCdf>)>,
    fit_warnings: Vec<Warning>,
}

impl Input {
    /// An input of single numbers, in the order in which they were observed.
    ///
    /// # Errors
    /// If there are fewer than three, or one is not finite.
    pub fn new(name: impl Into<String>, values: impl AsRef<[f64]>) -> Result<Self> {
        Self::from_rows(name, values, 1)
    }

    /// An input whose observations are rows of `width` numbers, given one row after another.
    ///
    /// # Errors
    /// If there are fewer than three rows, the last is incomplete, or a value is not finite.
    pub fn from_rows(name: impl Into<String>, values: impl AsRef<[f64]>, width: usize) -> Result<Self> {
        let (name, values) = (name.into(), values.as_ref());
        if width == 0 || !values.len().is_multiple_of(width) {
            let problem = format!("{} values do not make whole rows of {width}", values.len());
            return Err(Error::data(name, None, problem));
        }
        checks::row_count(&name, "observations", values.len() / width, MIN_OBSERVATIONS)?;
        checks::finite(&name, values, width)?;

        let row = |index: u32| &values[index as usize * width..][..width];
        let mut keyed: Vec<(f64, u32)> = values.iter().step_by(width).copied().zip(0..).collect();
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for tied in keyed.chunk_by_mut(|a, b| a.0.to_bits() == b.0.to_bits()) {
            tied.sort_unstable_by(|a, b| {
                row(a.1)[1..]
                    .partial_cmp(&row(b.1)[1..])
                    .unwrap_or(std::cmp::Ordering::Equal)
                    .then(a.1.cmp(&b.1))
            });
        }
        let origins: Arc<[u32]> = keyed.iter().map(|&(_, origin)| origin).collect();
        let mut sorted = Vec::with_capacity(values.len());
        for (first, origin) in keyed {
            sorted.push(first);
            sorted.extend_from_slice(&row(origin)[1..]);
        }
        Ok(Self { name, width, values: sorted.into(), origins, fit: None, fit_warnings: Vec::new() })
    }

    /// Draws from `family`, fitted to each resample, and not from the resample itself.
    ///
    /// # Errors
    /// If the rows have several columns, or the family cannot be fitted to the values.
    pub fn fitted(mut self, family: impl InputFamily + 'static) -> Result<Self> {
        if self.width > 1 {
            let problem = format!("a family fits one column, and {} has {}", self.name, self.width);
            return Err(Error::setting("fit", problem));
        }
        self.fit_warnings = family.check(&self)?;
        let on_data = Arc::new(family.fit(&self.values));
        self.fit = Some((Arc::new(family), on_data));
        Ok(self)
    }

    /// The input's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of observations.
    pub fn observations(&self) -> usize {
        self.origins.len()
    }

    /// How many numbers make one observation.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// The observations in ascending order, one row after another.
    #[inline]
    pub fn sorted(&self) -> &[f64] {
        &self.values
    }

    /// Checks every value against a rule of the model's.
    ///
    /// # Errors
    /// For the first row, in the order given, with a value that `accepts` refuses. The message is
    /// that value followed by `problem`.
    pub fn require(&self, accepts: impl Fn(f64) -> bool, problem: &str) -> Result<()> {
        let refused = self.values.iter().enumerate().filter(|&(_, &value)| !accepts(value));
        let located = refused.map(|(at, value)| (self.origins[at / self.width] as usize, value));
        match located.min_by_key(|&(row, _)| row) {
            Some((row, value)) => Err(Error::data(&self.name, Some(row), format!("{value} {problem}"))),
            None => Ok(()),
        }
    }

    /// The doubts that the data raise on their own.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut series = vec![0.0; self.observations()];
        let serial = (0..self.width).find_map(|column| {
            for (row, &origin) in self.values.chunks_exact(self.width).zip(self.origins.iter()) {
                series[origin as usize] = row[column];
            }
            checks::serial_correlation(
                &self.name,
                &series,
                "Use a steady stretch, or average the values in blocks",
            )
        });
        let column = |column: usize| self.values.iter().skip(column).step_by(self.width).copied().collect();
        let heavy = (0..self.width).find_map(|at| checks::heavy_tail(&self.name, column(at)));
        let few = checks::few_observations(&self.name, "observations", self.observations());
        few.into_iter().chain(serial).chain(heavy).chain(self.fit_warnings.iter().cloned()).collect()
    }

    pub(crate) fn family(&self) -> Option<&dyn InputFamily> {
        self.fit.as_ref().map(|(family, _)| &**family)
    }

    pub(crate) fn fit_to_data(&self) -> Option<Arc<InverseCdf>> {
        self.fit.as_ref().map(|(_, quantile)| Arc::clone(quantile))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .field("observations", &self.observations())
            .field("width", &self.width)
            .field("fitted", &self.fit.is_some())
            .finish()
    }
}
