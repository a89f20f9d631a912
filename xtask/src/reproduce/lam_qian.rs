//! Lam and Qian's (2019) Tables 1 to 3: the chance that the 20th customer of a queue waits over 2.

use anyhow::{Context, Result};
use howsure::designs::RandomPerturbation;
use howsure::sim::{Metric, Queue};
use howsure::{Input, Variance};
use howsure_core::numeric::{mean, variance, variance_of_mean, z_critical};

use super::Outcome;
use super::study::{Replication, Study, average, basis, share};
use crate::table::{Cell, Table};

/// The true chance, which the tests of the queue model confirm.
const TRUTH: f64 = 0.1817;
/// 200 runs on the data and 1,000 on resamples.
const BUDGET: usize = 1200;
/// The observations of the times between arrivals, and of the service times.
const SIZES: [[usize; 2]; 4] = [[60, 30], [200, 100], [600, 300], [2000, 1000]];

/// A published row: the coverage, the mean and the standard deviation of the length, the ratio of
/// the input to the simulation standard error, and the negative variances in 1,000 data sets.
type Published = (f64, f64, f64, f64, usize);
/// The resample sizes for given observations; none for the paper's rule.
type Rule = fn([usize; 2]) -> Option<[usize; 2]>;

pub(super) fn table1(study: &Study) -> Result<Outcome> {
    let published = [
        (85.1, 0.427, 0.179, 4.25, 6),
        (83.7, 0.252, 0.114, 2.42, 176),
        (89.4, 0.212, 0.118, 2.04, 419),
        (95.1, 0.242, 0.168, 2.56, 479),
    ];
    table(study, "Table 1: resamples as large as the data", Some, published)
}

pub(super) fn table2(study: &Study) -> Result<Outcome> {
    let published = [
        (84.4, 0.420, 0.169, 4.20, 2),
        (92.8, 0.264, 0.064, 2.30, 2),
        (94.9, 0.179, 0.031, 1.34, 9),
        (95.2, 0.134, 0.016, 0.72, 82),
    ];
    table(study, "Table 2: resamples of 30", |_| Some([30, 30]), published)
}

pub(super) fn table3(study: &Study) -> Result<Outcome> {
    let published = [
        (87.2, 0.392, 0.103, 3.59, 0),
        (93.1, 0.255, 0.043, 2.11, 0),
        (93.5, 0.174, 0.016, 1.18, 0),
        (94.7, 0.133, 0.007, 0.61, 0),
    ];
    table(study, "Table 3: resamples of the optimal size", |_| None, published)
}

/// What one data set gave.
struct Found {
    covers: bool,
    /// The length before the interval is cut off at 0, as the paper measures it.
    length: f64,
    variance: Variance,
    /// How many of the two inputs' variances came out negative.
    negative: usize,
}

fn analyse(observations: [usize; 2], rule: Rule, replication: Replication) -> Result<Found> {
    let mut stream = replication.data.stream();
    let mut times = |name: &str, count: usize, rate: f64| {
        Input::new(name, (0..count).map(|_| -stream.uniform().ln() / rate).collect::<Vec<_>>())
    };
    let inputs = [times("interarrival", observations[0], 0.5)?, times("service", observations[1], 1.0)?];
    let mut design = RandomPerturbation::new(&observations, BUDGET)?;
    if let Some(sizes) = rule(observations) {
        design = design.with_resample_sizes(&sizes)?;
    }
    let queue = Queue::new(1)?.customers(20)?.metric(Metric::WaitExceeds(2.0))?;
    let result =
        howsure::simulation(&queue, &inputs, &replication.settings().design(design))?.results.remove(0);
    let variance = result.variance.context("random perturbation gave no variance")?;
    Ok(Found {
        covers: result.interval.contains(TRUTH),
        length: 2.0 * z_critical(0.95) * variance.total().sqrt(),
        variance,
        negative: result.diagnostics.negative_variances.unwrap_or(0),
    })
}

/// The root of the ratio of two means, with its standard error by the delta method.
fn root_ratio(above: &[f64], below: &[f64], decimals: usize) -> Cell {
    let (top, bottom) = (mean(above), mean(below));
    let relative: Vec<f64> = above.iter().zip(below).map(|(a, b)| a / top - b / bottom).collect();
    let root = (top / bottom).sqrt();
    Cell::measured(root, root * variance_of_mean(&relative).sqrt() / 2.0, decimals)
}

fn table(study: &Study, title: &str, rule: Rule, published: [Published; 4]) -> Result<Outcome> {
    let count = study.replications(1000, 1000);
    let columns = [
        "observations",
        "source",
        "coverage %",
        "mean length",
        "s.d. of length",
        "input s.e. / simulation s.e.",
        "negative %",
        "both negative %",
    ];
    let mut table = Table::new(format!("Lam and Qian, {title}"), columns);
    for (case, (observations, (coverage, length, spread, ratio, negative))) in
        SIZES.into_iter().zip(published).enumerate()
    {
        let name = || Cell::from(format!("{} and {}", observations[0], observations[1]));
        let numbers = [(coverage, 1), (length, 3), (spread, 3), (ratio, 2), (negative as f64 / 10.0, 1)];
        let numbers = numbers.map(|(value, decimals)| Cell::number(value, decimals));
        table.row([name(), "published".into()].into_iter().chain(numbers).chain([Cell::Empty]));

        let found = study.repeat(case, count, |replication| analyse(observations, rule, replication))?;
        let each = |part: &dyn Fn(&Found) -> f64| found.iter().map(part).collect::<Vec<f64>>();
        let lengths = each(&|one| one.length);
        let centre = mean(&lengths);
        let squares = each(&|one| (one.length - centre).powi(2));
        let spread = variance(&lengths).sqrt();
        table.row([
            name(),
            "ours".into(),
            share(&found, |one| one.covers),
            average(lengths, 3),
            Cell::measured(spread, variance_of_mean(&squares).sqrt() / (2.0 * spread), 3),
            root_ratio(&each(&|one| one.variance.input), &each(&|one| one.variance.simulation), 2),
            share(&found, |one| one.negative > 0),
            share(&found, |one| one.negative > 1),
        ]);
    }
    table.note(basis(count));
    table.note("Our negative % counts the data sets in which either input's variance came out below zero.");
    Ok(table.into())
}
