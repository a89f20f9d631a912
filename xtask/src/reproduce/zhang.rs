//! Zhang, He, Liu and Dai's Tables 1 to 3: the coverage of intervals for the price of a call option.

use anyhow::Result;
use howsure::designs::{Design, Nested, NestedInterval, NonNested};
use howsure::plan::{self, Output};
use howsure::sim::CallOption;
use howsure::{Bounds, Input, Interval, Model};
use howsure_core::numeric::{mean, normal_quantile};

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

/// The intervals made on each data set. At 90%: non-nested with 2 runs on a resample and with 4, averaged
/// in pairs, then nested with 2 and with 4. The same at 95%. Last, at 90%, nested with as many runs on a
/// resample as resamples, with the sample variance and with the plug-in one.
const INTERVALS: usize = 10;

/// A method's published figures, and our versions of it, each with its place among the [`INTERVALS`].
type Columns<'a> = (&'a Published, [(&'a str, usize); 2]);

/// Our versions with 2 runs on a resample and with 4, which start at `place`.
fn by_runs(published: &Published, place: usize) -> Columns<'_> {
    (published, [("2 runs", place), ("4 runs", place + 1)])
}

/// How often each interval held the truth, in one cell of the tables.
struct Counts {
    column: usize,
    row: usize,
    resamples: usize,
    trials: usize,
    hits: [usize; INTERVALS],
}

pub(super) fn table1(study: &Study) -> Result<Outcome> {
    table(
        study,
        "Table 1: coverage in % of 90% intervals",
        [by_runs(&NON_NESTED_90, 0), by_runs(&NESTED_90, 2)],
    )
}

pub(super) fn table2(study: &Study) -> Result<Outcome> {
    table(
        study,
        "Table 2: coverage in % of 95% intervals",
        [by_runs(&NON_NESTED_95, 4), by_runs(&NESTED_95, 6)],
    )
}

pub(super) fn table3(study: &Study) -> Result<Outcome> {
    let title = "Table 3: coverage in % of 90% intervals, with k = √(2B) runs on k resamples when nested";
    table(study, title, [by_runs(&NON_NESTED_90, 0), (&SQUARE_90, [("over k − 1", 8), ("over k", 9)])])
}

/// Whether each of the intervals holds the truth on one data set.
fn analyse(observations: usize, resamples: usize, replication: Replication) -> Result<Vec<bool>> {
    let (rate, volatility, mut stream) = (0.15, 0.15, replication.data.stream());
    let draw =
        |_| (rate - volatility * volatility / 2.0 + volatility * normal_quantile(stream.uniform())).exp();
    let inputs = [Input::new("returns", (0..observations).map(draw).collect::<Vec<f64>>())?];
    let option = CallOption::new();
    let nested = |resamples, runs_each| {
        Nested::from_allocation(&[observations], resamples, runs_each)
            .map(|design| design.interval(NestedInterval::Uncorrected))
    };

    // Four runs on each resample serve the designs that take two as well.
    let of_four = nested(resamples, 4)?;
    let plan = plan::simulation(&inputs, &replication.settings().design(of_four.clone()))?;
    let mut runner = plan.runner();
    let four: Vec<f64> = (0..of_four.runs()).map(|index| option.run(runner.run(index))).collect();
    let two: Vec<f64> = four.chunks(4).flat_map(|runs| [runs[0], runs[1]]).collect();
    let paired: Vec<f64> = four.chunks(2).map(mean).collect();
    let non_nested = NonNested::new(&[observations], two.len())?;
    let mut reports = Vec::new();
    for level in [0.9, 0.95] {
        let settings = || replication.settings().confidence_level(level);
        let designs = [
            (settings().design(non_nested.clone()), &two),
            (settings().design(non_nested.clone()), &paired),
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
    let square = howsure::simulation(&option, &inputs, &settings)?.results.remove(0);
    let plug_in = square.interval.width() / 2.0 * (1.0 - 1.0 / side as f64).sqrt();
    let last = [square.interval, Interval::around(square.estimate, plug_in)];
    let intervals = reports.iter().map(|report| report.result().interval).chain(last);
    Ok(intervals.map(|interval| interval.contains(TRUTH)).collect())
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

fn table(study: &Study, title: &str, methods: [Columns; 2]) -> Result<Outcome> {
    let cells = study.once(|| count(study))?;
    let mut columns = ["n", "rule", "B", "data sets"].map(str::to_owned).to_vec();
    for (method, (_, [first, second])) in ["non-nested", "nested"].into_iter().zip(methods) {
        columns.extend(["published", first.0, second.0].map(|version| format!("{method}, {version}")));
    }
    let mut table = Table::new(format!("Zhang et al., {title}"), columns);
    for &Counts { column, row, resamples, trials, hits } in cells {
        let sizes = [OBSERVATIONS[column].into(), RULES[row].0.into(), resamples.into(), trials.into()];
        let results = methods.into_iter().flat_map(|(published, ours)| {
            let [first, second] = ours.map(|(_, place)| percent(hits[place], trials));
            [Cell::number(published[row][column], 1), first, second]
        });
        table.row(sizes.into_iter().chain(results));
    }
    table.note(
        "The paper describes 2 runs on a resample. With 4, each of its evaluations is the mean of two.",
    );
    table.note(
        "± is one Monte Carlo standard error. The published figures, from 5000 data sets, have about ± 0.4.",
    );
    if !study.full {
        table.note("Large cells get fewer data sets, or none; --full runs them all.");
    }
    Ok(table.into())
}
