//! Zhang, He, Liu and Dai's Tables 1 to 3: the coverage of intervals for the price of a call option.

use anyhow::Result;
use howsure::designs::{Design, Nested, NestedInterval, NonNested};
use howsure::plan::{self, Output};
use howsure::sim::CallOption;
use howsure::{Bounds, Input, Model};
use howsure_core::numeric::normal_quantile;

use super::Outcome;
use super::study::{Replication, Study, percent};
use crate::table::{Cell, Table};

/// The Black–Scholes price, which the tests of the option model confirm.
const TRUTH: f64 = 29.98275;
const OBSERVATIONS: [usize; 5] = [50, 100, 500, 1000, 5000];
/// Each row's number of resamples B, for n observations.
type Rule = (&'static str, fn(f64) -> f64);
const RULES: [Rule; 5] = [
    ("100", |_| 100.0),
    ("n^0.8", |n| n.powf(0.8)),
    ("n/2", |n| n / 2.0),
    ("n", |n| n),
    ("n^1.2", |n| n.powf(1.2)),
];
/// Work grows as n·B. Without `--full`, a cell with more than this gets fewer data sets in
/// proportion, and is left out if that is under `FEWEST`.
const FULL_SIZE: usize = 10_000;
const FEWEST: usize = 50;

/// The published coverages in %, with a row for each rule and a column for each n.
type Published = [[f64; 5]; 5];
const NON_NESTED_90: Published = [
    [86.42, 88.28, 89.42, 89.34, 89.20],
    [84.62, 86.64, 88.54, 89.28, 89.68],
    [83.70, 87.62, 89.12, 89.30, 89.62],
    [86.30, 87.84, 89.62, 89.34, 90.14],
    [88.04, 89.60, 89.58, 89.58, 90.00],
];
const NESTED_90: Published = [
    [91.28, 92.72, 93.70, 93.36, 93.80],
    [90.66, 92.30, 93.26, 93.54, 93.38],
    [90.18, 92.06, 93.08, 92.84, 93.58],
    [91.58, 92.58, 93.38, 93.96, 94.38],
    [92.16, 93.58, 93.04, 93.56, 93.78],
];
const NON_NESTED_95: Published = [
    [91.72, 93.48, 94.44, 94.32, 94.68],
    [90.10, 92.50, 94.62, 94.58, 94.40],
    [89.62, 92.64, 94.36, 94.06, 94.70],
    [91.72, 93.34, 94.64, 94.88, 95.28],
    [92.74, 94.26, 94.40, 94.74, 94.72],
];
const NESTED_95: Published = [
    [95.82, 96.70, 96.92, 97.16, 97.34],
    [95.26, 96.10, 97.34, 97.02, 97.06],
    [94.87, 96.12, 97.00, 96.86, 97.44],
    [95.82, 96.46, 97.30, 97.38, 97.64],
    [96.10, 96.76, 97.14, 97.40, 97.16],
];
const SQUARE_90: Published = [
    [84.54, 85.24, 85.42, 86.24, 85.42],
    [80.04, 82.70, 87.24, 87.18, 87.88],
    [80.32, 83.66, 87.88, 88.06, 88.62],
    [83.68, 85.12, 88.08, 88.46, 88.26],
    [84.58, 86.44, 89.08, 88.94, 89.18],
];

/// The intervals made on each data set: non-nested, nested with 2 runs on a resample and with 4, all
/// at 90%; the same at 95%; and nested at 90% with as many runs on a resample as resamples.
const INTERVALS: usize = 7;

/// How often each interval held the truth, in one cell of the tables.
pub(super) struct Counts {
    column: usize,
    row: usize,
    resamples: usize,
    trials: usize,
    hits: [usize; INTERVALS],
}

pub(super) fn table1(study: &Study) -> Result<Outcome> {
    let ours = [("nested, 2 runs", 1), ("nested, 4 runs", 2)];
    table(study, "Table 1: coverage in % of 90% intervals", (&NON_NESTED_90, 0), &NESTED_90, &ours)
}

pub(super) fn table2(study: &Study) -> Result<Outcome> {
    let ours = [("nested, 2 runs", 4), ("nested, 4 runs", 5)];
    table(study, "Table 2: coverage in % of 95% intervals", (&NON_NESTED_95, 3), &NESTED_95, &ours)
}

pub(super) fn table3(study: &Study) -> Result<Outcome> {
    let title = "Table 3: coverage in % of 90% intervals, with √(2B) runs on √(2B) resamples when nested";
    table(study, title, (&NON_NESTED_90, 0), &SQUARE_90, &[("nested, ours", 6)])
}

/// Whether each of the intervals holds the truth on one data set.
fn analyse(observations: usize, resamples: usize, replication: Replication) -> Result<Vec<bool>> {
    let (rate, volatility, mut stream) = (0.15, 0.15, replication.data.stream());
    let draw =
        |_| (rate - volatility * volatility / 2.0 + volatility * normal_quantile(stream.uniform())).exp();
    let inputs = [Input::new("returns", (0..observations).map(draw).collect::<Vec<f64>>())?];
    let option = CallOption::new();
    let nested = |resamples, runs_each| {
        Nested::with_allocation(&[observations], resamples, runs_each)
            .map(|design| design.interval(NestedInterval::Uncorrected))
    };

    // Four runs on each resample serve the designs that take two as well.
    let of_four = nested(resamples, 4)?;
    let plan = plan::simulation(&inputs, &replication.settings().design(of_four.clone()))?;
    let mut runner = plan.runner();
    let four: Vec<f64> = (0..of_four.runs()).map(|index| option.run(runner.run(index))).collect();
    let two: Vec<f64> = four.chunks(4).flat_map(|runs| [runs[0], runs[1]]).collect();
    let mut reports = Vec::new();
    for level in [0.9, 0.95] {
        let settings = || replication.settings().confidence_level(level);
        let designs = [
            (settings().design(NonNested::new(&[observations], two.len())?), &two),
            (settings().design(nested(resamples, 2)?), &two),
            (settings().design(of_four.clone()), &four),
        ];
        for (settings, values) in designs {
            reports.push(
                plan::simulation(&inputs, &settings)?
                    .estimate(&[Output::new("price", Bounds::NONE)], values)?,
            );
        }
    }
    let side = (two.len() as f64).sqrt().round() as usize;
    let settings = replication.settings().confidence_level(0.9).design(nested(side, side)?);
    reports.push(howsure::simulation(&option, &inputs, &settings)?);
    Ok(reports.iter().map(|report| report.result().interval.contains(TRUTH)).collect())
}

fn count(study: &Study) -> Result<Vec<Counts>> {
    let most = study.replications(5000, 5000);
    let mut cells = Vec::new();
    for (column, observations) in OBSERVATIONS.into_iter().enumerate() {
        for (row, (_, rule)) in RULES.into_iter().enumerate() {
            let resamples = rule(observations as f64).round() as usize;
            let afforded =
                if study.full { most } else { most.min(most * FULL_SIZE / (observations * resamples)) };
            let trials = if afforded < FEWEST.min(most) { 0 } else { afforded };
            let found = study.repeat(cells.len(), trials, |one| analyse(observations, resamples, one))?;
            let hits = std::array::from_fn(|at| found.iter().filter(|covers| covers[at]).count());
            cells.push(Counts { column, row, resamples, trials, hits });
        }
    }
    Ok(cells)
}

/// Our columns are named by their place among the [`INTERVALS`].
fn table(
    study: &Study,
    title: &str,
    (non_nested, our_non_nested): (&Published, usize),
    nested: &Published,
    our_nested: &[(&str, usize)],
) -> Result<Outcome> {
    let cells = match study.option_prices.get() {
        Some(cells) => cells,
        None => count(study).map(|cells| study.option_prices.get_or_init(|| cells))?,
    };
    let columns =
        ["n", "rule", "B", "data sets", "non-nested, published", "non-nested, ours", "nested, published"];
    let columns = columns.into_iter().chain(our_nested.iter().map(|column| column.0));
    let mut table = Table::new(format!("Zhang et al., {title}"), columns);
    for cell in cells {
        let published = |values: &Published| Cell::number(values[cell.row][cell.column], 1);
        let ours = |at: usize| percent(cell.hits[at], cell.trials);
        let sizes = [
            OBSERVATIONS[cell.column].into(),
            RULES[cell.row].0.into(),
            cell.resamples.into(),
            cell.trials.into(),
        ];
        let results = [published(non_nested), ours(our_non_nested), published(nested)];
        table.row(sizes.into_iter().chain(results).chain(our_nested.iter().map(|column| ours(column.1))));
    }
    table.note(
        "± is one Monte Carlo standard error. The published figures, from 5000 data sets, have about ± 0.4.",
    );
    if !study.full {
        table.note("Large cells get fewer data sets, or none; --full runs them all.");
    }
    Ok(table.into())
}
