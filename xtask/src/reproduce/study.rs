//! Repeating an analysis on fresh data sets, and summing up the results.

use std::any::Any;
use std::cell::OnceCell;

use anyhow::{Context, Result};
use howsure::{Estimate, Interval, Seed, Settings};
use howsure_core::numeric::{mean, variance_of_mean};
use rayon::prelude::*;

use crate::plot::Panel;
use crate::table::Cell;

/// The size and the seed that were asked for.
pub(super) struct Study {
    seed: Seed,
    replications: Option<usize>,
    pub(super) full: bool,
    shared: OnceCell<Box<dyn Any>>,
}

/// One data set's seeds.
#[derive(Clone, Copy)]
pub(super) struct Replication {
    /// For drawing the data.
    pub(super) data: Seed,
    /// For analysing them.
    pub(super) analysis: u64,
}

impl Replication {
    /// Settings for one analysis. The threads are kept for the replications.
    pub(super) fn settings(self) -> Settings {
        Settings::new().seed(self.analysis).threads(1)
    }
}

impl Study {
    pub(super) fn new(seed: u64, replications: Option<usize>, full: bool) -> Self {
        Self { seed: Seed::new(seed), replications, full, shared: OnceCell::new() }
    }

    /// The result of `work`, which is done once however many tables come from it. A study keeps only
    /// one such result.
    pub(super) fn once<T: Any>(&self, work: impl FnOnce() -> Result<T>) -> Result<&T> {
        let kept = match self.shared.get() {
            Some(kept) => kept,
            None => work().map(|done| self.shared.get_or_init(|| Box::new(done)))?,
        };
        kept.downcast_ref().context("the study already keeps a result of another kind")
    }

    /// The number asked for; failing that, the `usual` one or the `paper`'s.
    pub(super) fn replications(&self, usual: usize, paper: usize) -> usize {
        self.replications.unwrap_or(if self.full { paper } else { usual })
    }

    /// The results of `work` on `count` data sets. Calls with one `case` see the same data sets.
    pub(super) fn repeat<T: Send>(
        &self,
        case: usize,
        count: usize,
        work: impl Fn(Replication) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let case = self.seed.child(case as u64);
        let seeds = |seed: Seed| Replication { data: seed.child(0), analysis: seed.child(1).value() };
        (0..count).into_par_iter().map(|index| work(seeds(case.child(index as u64)))).collect()
    }
}

/// A mean and its standard error.
pub(super) fn average(values: impl IntoIterator<Item = f64>, decimals: usize) -> Cell {
    let values: Vec<f64> = values.into_iter().collect();
    Cell::measured(mean(&values), variance_of_mean(&values).sqrt(), decimals)
}

/// A percentage and its standard error. The error counts one more hit and one more miss, so that
/// none or all of a few trials does not look certain.
pub(super) fn percent(hits: usize, trials: usize) -> Cell {
    let (hits, trials) = (hits as f64, trials as f64);
    let share = (hits + 1.0) / (trials + 2.0);
    Cell::measured(100.0 * hits / trials, 100.0 * (share * (1.0 - share) / trials).sqrt(), 1)
}

/// The percentage of `items` that pass `test`.
pub(super) fn share<T>(items: &[T], test: impl Fn(&T) -> bool) -> Cell {
    percent(items.iter().filter(|item| test(item)).count(), items.len())
}

/// The coverage and the mean half-width of `intervals`.
pub(super) fn quality(intervals: impl IntoIterator<Item = Interval>, truth: f64) -> [Cell; 2] {
    let intervals: Vec<Interval> = intervals.into_iter().collect();
    let half_widths = intervals.iter().map(|interval| interval.width() / 2.0);
    [share(&intervals, |interval| interval.contains(truth)), average(half_widths, 2)]
}

/// Draws an estimate and its interval, less `origin`.
pub(super) fn draw(panel: &mut Panel, series: &str, at: usize, result: &Estimate, origin: f64) {
    let Interval { low, high } = result.interval;
    panel.interval(series, at as f64, result.estimate - origin, low - origin, high - origin);
}

/// The note under a table of results on `count` data sets.
pub(super) fn basis(count: usize) -> String {
    format!("{count} data sets each; ± is one Monte Carlo standard error.")
}
