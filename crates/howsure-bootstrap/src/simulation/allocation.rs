//! How the bias-corrected method spends its budget.

use howsure_core::{Error, Method, Result, checks};

pub(super) const NAME: &str = Method::BiasCorrected.name();

/// The sizes of the bias-corrected method's loops; the paper's B₁, R, B₂ and m.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    pub(super) resamples: usize,
    pub(super) runs_each: usize,
    pub(super) inner_resamples: usize,
    pub(super) resample_size: usize,
}

impl Allocation {
    /// An allocation by hand.
    ///
    /// # Errors
    /// Unless there are two resamples of two rows and one of the rest, within the budget's limit.
    pub fn new(
        resamples: usize,
        runs_each: usize,
        inner_resamples: usize,
        resample_size: usize,
    ) -> Result<Self> {
        if resamples < 2 || runs_each == 0 || inner_resamples == 0 || resample_size < 2 {
            let problem = "needs at least 2 resamples of at least 2 rows, 1 run on each and 1 inner resample";
            return Err(Error::setting("allocation", problem));
        }
        checks::budget(resamples.saturating_mul(runs_each).saturating_mul(inner_resamples), 2, NAME)?;
        Ok(Self { resamples, runs_each, inner_resamples, resample_size })
    }

    /// The rule of (23) and Theorem 5 for a `budget` of N = B₁·R·B₂, where the smallest input has
    /// `observations` rows: B₂ = ((3m² − m)/(m + 1))^⅓ and R = m/B₂. The paper gives orders only; the
    /// constants are those that yield its (50, 5, 4) at N = 1,000 and n = 100.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn optimal(observations: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, 16, NAME)?;
        let m = resample_size(observations, budget);
        let inner = whole(((3.0 * m * m - m) / (m + 1.0)).cbrt());
        let runs = whole(m / inner as f64);
        Self::new(whole(budget as f64 / (runs * inner) as f64), runs, inner, m as usize)
    }

    /// The rule of the authors' earlier paper, for a `budget` of N = 2·B₁·R·B₂: R = 2 and B₂ = m/2.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn earlier_paper(observations: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, 24, NAME)?;
        let m = resample_size(observations, budget);
        let inner = whole(m / 2.0);
        Self::new(whole(budget as f64 / (4 * inner) as f64), 2, inner, m as usize)
    }

    /// B₁: the resamples of the data.
    pub fn resamples(self) -> usize {
        self.resamples
    }

    /// R: the runs on each of them.
    pub fn runs_each(self) -> usize {
        self.runs_each
    }

    /// B₂: the resamples of a resample, for each run.
    pub fn inner_resamples(self) -> usize {
        self.inner_resamples
    }

    /// m: the rows in a resample of the smallest input, at every level.
    pub fn resample_size(self) -> usize {
        self.resample_size
    }

    /// The same loops, with resamples of `rows` rows.
    ///
    /// # Errors
    /// With fewer than two.
    pub fn with_resample_size(self, rows: usize) -> Result<Self> {
        Self::new(self.resamples, self.runs_each, self.inner_resamples, rows)
    }
}

/// Equation (23).
fn resample_size(observations: usize, budget: usize) -> f64 {
    let (n, budget) = (observations as f64, budget as f64);
    let m = if budget <= n * n.sqrt() { 2.0 * budget.cbrt() } else { (2.0 * n.sqrt()).max(budget / n) };
    whole(m.min(n)) as f64
}

fn whole(value: f64) -> usize {
    (value.round() as usize).max(2)
}
