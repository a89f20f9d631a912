//! `cargo xtask calibrate`: coverage and width on problems whose truth is known.

mod figures;
mod measure;
mod prediction;
mod problem;
mod simulation;
mod statistic;
mod tables;

use anyhow::{Result, ensure};
use howsure::Method;

use self::measure::{Measured, measure};
use self::problem::{Kind, Problem};
use crate::page;
use crate::table::Format;

/// The first level is the one at which every method is measured.
const LEVELS: [f64; 4] = [0.95, 0.8, 0.9, 0.99];

#[derive(clap::Args)]
pub(crate) struct Calibrate {
    /// Data sets for each problem, for `auto`
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(2..))]
    sets: u32,
    /// Data sets for each problem, for every other method; 0 leaves them out
    #[arg(long, default_value_t = 200)]
    rival_sets: u32,
    /// Only the problems whose name or kind contains this
    #[arg(long, conflicts_with = "write")]
    only: Option<String>,
    /// The seed of the data sets
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How the tables are printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Put the tables and figures in docs/calibration.md
    #[arg(long)]
    write: bool,
}

/// Everything measured on one problem.
struct Row {
    kind: Kind,
    name: String,
    truth: f64,
    /// For each of [`LEVELS`].
    auto: Vec<Measured>,
    /// For each of the kind's rivals, unless they were left out.
    rivals: Vec<Measured>,
}

fn problems(kind: Kind) -> howsure::Result<Vec<Box<dyn Problem>>> {
    match kind {
        Kind::Prediction => prediction::problems(),
        Kind::Simulation => simulation::problems(),
        Kind::Statistic => Ok(statistic::problems()),
    }
}

fn row(kind: Kind, problem: &dyn Problem, options: &Calibrate) -> Result<Row> {
    let truth = problem.truth()?;
    let auto = measure(problem, truth, Method::Auto, &LEVELS, (options.sets as usize, options.seed))?;
    let mut rivals = Vec::new();
    for &method in kind.rivals().iter().filter(|_| options.rival_sets > 0) {
        rivals.extend(measure(
            problem,
            truth,
            method,
            &LEVELS[..1],
            (options.rival_sets as usize, options.seed),
        )?);
    }
    Ok(Row { kind, name: problem.name().to_owned(), truth, auto, rivals })
}

pub(crate) fn run(options: &Calibrate) -> Result<()> {
    let wanted = |text: &str| options.only.as_ref().is_none_or(|only| text.contains(only));
    if options.write {
        page::save_figure("intervals", &figures::intervals(options.seed)?)?;
    }
    let mut rows = Vec::new();
    for kind in Kind::ALL {
        for problem in problems(kind)?.iter().filter(|problem| wanted(problem.name()) || wanted(kind.title()))
        {
            let row = row(kind, &**problem, options)?;
            let auto = row.auto[0];
            eprintln!(
                "{}: {:.1}%, {:.2} × ideal",
                row.name,
                100.0 * auto.coverage,
                auto.median_width / auto.ideal_width
            );
            rows.push(row);
        }
    }
    ensure!(!rows.is_empty(), "no problem's name or kind contains that text");

    let tables = tables::all(&rows);
    for (_, table) in &tables {
        println!("{}", table.render(options.format));
    }
    if options.write {
        page::fill("docs/calibration.md", &tables)?;
        page::save_figure("calibration", &figures::coverage(&rows))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_problem_can_be_analysed_and_has_its_own_name() {
        let mut names = std::collections::HashSet::new();
        for problem in Kind::ALL.into_iter().flat_map(|kind| problems(kind).unwrap()) {
            let measured = measure(&*problem, 0.0, Method::Auto, &[0.8, 0.99], (2, 1)).unwrap();
            assert!(measured[0].median_width <= measured[1].median_width, "{}", problem.name());
            assert!(names.insert(problem.name().to_owned()), "{}", problem.name());
        }
        assert!(names.len() >= 30);
    }

    #[test]
    fn a_simulated_truth_matches_the_exact_error_of_least_squares() {
        let problems = problems(Kind::Prediction).unwrap();
        let problem =
            problems.iter().find(|problem| problem.name().starts_with("normal noise, n = 30,")).unwrap();
        let exact = (1.0 + 1.0 / 30.0) * (30.0 - 2.0) / (30.0 - 3.0 - 2.0);
        assert!((problem.truth().unwrap() - exact).abs() < 0.01);
    }
}
