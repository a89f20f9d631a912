//! Many alternatives at once: whether their differences hold together, and whether the best is kept.

use howsure::{Report, Result, Seed, Settings};
use howsure_core::numeric::{quantile, sorted};
use rayon::prelude::*;

use super::Simulation;
use super::list::{demand, markov, stock, wait};
use super::models::Alternative;
use crate::table::{Cell, Table};

/// A problem with more alternatives than this sets them against its first.
const MOST_IN_PAIRS: usize = 20;

/// What one comparison did.
struct Outcome {
    all_hold: bool,
    keeps_best: bool,
    kept: f64,
    /// The furthest that an end of a difference lay from its estimate, in standard errors.
    reach: f64,
}

fn problems() -> Result<Vec<Simulation>> {
    let policies =
        |low: f64, first: f64, step: f64| (0..20).map(move |at| stock(low, first + step * f64::from(at)));
    let limits = (0..20).map(|at| {
        let order = 0.3 + 0.1 * f64::from(at);
        Alternative::of(move |run: &mut howsure::Run| {
            (0..10).map(|_| (run.draw(0) - order).abs()).sum::<f64>()
        })
    });
    let grid = (0..48).map(|at| stock(10.0 + 3.0 * f64::from(at / 8), 50.0 + 3.0 * f64::from(at % 8)));
    let desks = || (2..6).map(|servers| wait(servers, 50)).collect::<Result<Vec<_>>>();
    Ok(vec![
        Simulation::new(
            "20 inventory policies",
            policies(20.0, 35.0, 3.0).collect::<Result<Vec<_>>>()?,
            demand(25.0, 30),
        ),
        Simulation::new(
            "20 close policies",
            policies(15.0, 50.0, 0.5).collect::<Result<Vec<_>>>()?,
            demand(25.0, 30),
        ),
        Simulation::new(
            "20 orders for a skewed demand",
            limits.collect::<Vec<_>>(),
            super::list::exponentials(1, 30),
        ),
        Simulation::new("2 to 5 servers, load 1.8", desks()?, markov(1.8, 30, 30)),
        Simulation::new("2 to 5 servers, load 1.8", desks()?, markov(1.8, 300, 300)),
        Simulation::new(
            "48 policies against the first",
            grid.collect::<Result<Vec<_>>>()?,
            demand(25.0, 100),
        ),
    ])
}

fn outcome(report: &Report, truth: &Report) -> Outcome {
    let least = truth.results.iter().min_by(|a, b| a.estimate.total_cmp(&b.estimate)).expect("a result");
    let best = report.best.as_ref().expect("a comparison");
    let reaches = report.differences.iter().filter_map(|one| {
        let reach = (one.estimate - one.interval.low).max(one.interval.high - one.estimate);
        one.standard_error.filter(|&error| error > 0.0).map(|error| reach / error)
    });
    let value = |name: &str| truth.results.iter().find(|one| one.name == name).expect("its result").estimate;
    Outcome {
        all_hold: report
            .differences
            .iter()
            .all(|one| one.interval.contains(value(&one.first) - value(&one.second))),
        keeps_best: best.contains(&least.name),
        kept: best.len() as f64,
        reach: reaches.fold(0.0, f64::max),
    }
}

pub(in crate::calibrate) fn table(sets: usize, seed: u64) -> Result<Table> {
    let columns =
        ["problem", "all differences hold", "best is kept", "kept", "furthest end", "in 1 set of 20"];
    let mut table = Table::new(format!("Many alternatives at 95%, on {sets} data sets"), columns);
    for problem in problems()?.into_iter().map(|problem| Simulation { truth_runs: 200_000, ..problem }) {
        let true_report = problem.true_report()?;
        let baseline = (true_report.results.len() > MOST_IN_PAIRS).then(|| &true_report.result().name);
        let analyse = |set: usize| {
            let seed = Seed::new(seed).child(set as u64);
            let settings = Settings::new().threads(1).seed(seed.child(0).value());
            let settings = baseline.into_iter().fold(settings, Settings::baseline);
            Ok(outcome(&problem.reports(&problem.draw(&mut seed.stream())?, &[settings])?[0], &true_report))
        };
        let all: Vec<Outcome> = (0..sets).into_par_iter().map(analyse).collect::<Result<_>>()?;
        let ranked = |of: fn(&Outcome) -> f64, p: f64| quantile(&sorted(all.iter().map(of).collect()), p);
        table.row([
            problem.name.as_str().into(),
            Cell::share(all.iter().map(|one| one.all_hold)),
            Cell::share(all.iter().map(|one| one.keeps_best)),
            Cell::number(ranked(|one| one.kept, 0.5), 0),
            Cell::number(ranked(|one| one.reach, 0.5), 1),
            Cell::number(ranked(|one| one.reach, 0.95), 1),
        ]);
    }
    table.note(
        "\"Kept\" is the median number that are not ruled out as best. The last two columns are in standard errors: \
         the median data set's furthest end of any difference, and what 1 data set in 20 exceeds.",
    );
    Ok(table)
}
