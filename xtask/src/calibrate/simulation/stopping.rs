//! A target width: whether stopping costs coverage, and whether the advice on data is true.

use howsure::{Report, Result, Seed, Settings};
use howsure_core::numeric::{quantile, sorted};
use rayon::prelude::*;

use super::Simulation;
use super::list::{demand, late, markov, stock, wait};
use super::sources::Source;
use crate::calibrate::problem::Problem;
use crate::table::{Cell, Table};

/// The budget that no analysis may pass.
const CAP: usize = 20_000;

/// Makes a problem for these sizes of its inputs.
type Sized = fn(&[usize]) -> Result<Simulation>;

const INVENTORY: Sized =
    |n| Ok(Simulation::new("inventory (20,45)", [stock(20.0, 45.0)?], demand(30.0, n[0])).known(131.379));
const WAIT: Sized =
    |n| Ok(Simulation::new("mean wait, load 0.8", [wait(1, 50)?], markov(0.8, n[0], n[1])).known(2.540));
const LATE: Sized =
    |n| Ok(Simulation::new("P(20th wait > 2)", [late(1, 2.0)?], markov(0.5, n[0], n[1])).known(0.1817));
const SHARE: Sized = |n| {
    let routes = super::models::routes(&[5.0, 1.0], 200);
    Ok(Simulation::new("a share of 14%", [routes], [Source::Counts(vec![0.14], n[0])]).known(1.56))
};

/// Targets that runs can reach, that lie near what the data allow, and that need more data.
const CASES: [(Sized, &[usize], f64); 8] = [
    (INVENTORY, &[10_000], 1.5),
    (WAIT, &[10_000, 10_000], 0.6),
    (LATE, &[2000, 2000], 0.09),
    (WAIT, &[1000, 1000], 1.3),
    (INVENTORY, &[50], 4.0),
    (WAIT, &[2000, 60], 1.2),
    (WAIT, &[100, 100], 2.0),
    (SHARE, &[100], 0.25),
];

fn analyse(problem: &Simulation, width: f64, seed: Seed) -> Result<Report> {
    let settings = Settings::new().threads(1).budget(CAP).target_width(width).seed(seed.child(0).value());
    Ok(problem.reports(&problem.draw(&mut seed.stream())?, &[settings])?.remove(0))
}

pub(in crate::calibrate) fn table(sets: usize, seed: u64) -> Result<Table> {
    let columns =
        ["problem", "target", "covers", "reached", "runs", "told to collect", "then reached", "then wide"];
    let mut table = Table::new(format!("A target width at 95%, on {sets} data sets"), columns);
    let median = |values: Vec<f64>| if values.is_empty() { f64::NAN } else { quantile(&sorted(values), 0.5) };
    let is_reached = |report: &Report| report.target.as_ref().is_some_and(|target| target.reached);
    for (sized, sizes, width) in CASES {
        let problem = sized(sizes)?;
        // The advice is followed with fresh data.
        let both = |set: usize| {
            let seed = Seed::new(seed).child(set as u64);
            let first = analyse(&problem, width, seed)?;
            let needed = first.target.as_ref().and_then(|target| target.observations_needed.as_ref());
            let advised = needed.map(|needed| {
                let size =
                    |input: &howsure::InputSummary| *needed.get(&input.name).unwrap_or(&input.observations);
                analyse(&sized(&first.inputs.iter().map(size).collect::<Vec<_>>())?, width, seed.child(1))
            });
            Ok((advised.transpose()?, first))
        };
        let all: Vec<(Option<Report>, Report)> =
            (0..sets).into_par_iter().map(both).collect::<Result<_>>()?;
        let (truth, advised) = (problem.truth()?, || all.iter().filter_map(|one| one.0.as_ref()));
        table.row([
            problem.name.as_str().into(),
            width.to_string().into(),
            Cell::share(all.iter().map(|one| one.1.result().interval.contains(truth))),
            Cell::share(all.iter().map(|one| is_reached(&one.1))),
            Cell::number(median(all.iter().map(|one| one.1.runs as f64).collect()), 0),
            Cell::share(all.iter().map(|one| one.0.is_some())),
            Cell::share(advised().map(is_reached)),
            Cell::number(
                median(advised().map(|report| report.result().interval.width() / width).collect()),
                2,
            ),
        ]);
    }
    table.note(
        "\"Runs\" is the median spent, of at most 20,000. The last two columns are for fresh data of the sizes that were \
         advised: how often the target was then reached, and the median width over the target.",
    );
    Ok(table)
}
