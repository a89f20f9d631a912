//! Vahdat and Shashaani's seven intervals for a prediction error: their Table 3 and Figure 6.

use anyhow::Result;
use howsure::designs::{
    Allocation, Formulas, Nested, NestedInterval, RandomPerturbation, bias_corrected_prediction,
};
use howsure::ml::LeastSquares;
use howsure::{Estimate, Loss, Method, Settings};

use super::Outcome;
use super::problems::{PROBLEMS, Problem, ROWS, grid};
use super::study::{Replication, Study, basis, draw, quality};
use crate::plot::{Axis, Panel};
use crate::table::{Cell, Table};

const BUDGET: usize = 1000;

/// How a row's intervals are made.
#[derive(Clone, Copy)]
enum Recipe {
    /// The paper's method, with B₁, R and B₂, and with or without its control variates.
    Proposed([usize; 3], bool),
    Barton,
    LamQian,
    /// A method for which the paper prints no formula.
    Plain(Method),
}

/// A row of Table 3, with the published figures for each problem.
struct Row {
    name: &'static str,
    recipe: Recipe,
    coverage: [usize; 6],
    half_width: [f64; 6],
}

const TABLE: [Row; 7] = [
    Row {
        name: "Opt. Bias-corrected (VR)",
        recipe: Recipe::Proposed([50, 5, 4], true),
        coverage: [100, 100, 40, 27, 93, 95],
        half_width: [0.6, 2.8, 1.0, 10.7, 0.8, 6.0],
    },
    Row {
        name: "Bias-corrected (VR)",
        recipe: Recipe::Proposed([10, 10, 10], true),
        coverage: [93, 93, 33, 27, 90, 93],
        half_width: [0.6, 5.3, 1.5, 13.7, 0.7, 6.2],
    },
    Row {
        name: "Bias-corrected",
        recipe: Recipe::Proposed([10, 10, 10], false),
        coverage: [83, 83, 33, 10, 30, 90],
        half_width: [0.7, 6.0, 1.7, 15.6, 0.8, 7.5],
    },
    Row {
        name: "IU-inflated Barton",
        recipe: Recipe::Barton,
        coverage: [70, 70, 36, 10, 40, 20],
        half_width: [0.3, 2.3, 1.0, 9.2, 0.6, 5.4],
    },
    Row {
        name: "IU-inflated Lam-Qian",
        recipe: Recipe::LamQian,
        coverage: [100, 10, 0, 0, 0, 0],
        half_width: [2.4, 7.2, 2.6, 7.9, 2.5, 7.7],
    },
    Row {
        name: "LOOBoot",
        recipe: Recipe::Plain(Method::LooBoot),
        coverage: [15, 0, 0, 0, 5, 2],
        half_width: [0.6, 1.8, 19.4, 19.9, 0.6, 2.7],
    },
    Row {
        name: "Repeated cross-validation",
        recipe: Recipe::Plain(Method::RepeatedCv),
        coverage: [10, 5, 0, 0, 2, 3],
        half_width: [0.3, 1.3, 7.2, 7.7, 0.4, 1.4],
    },
];

impl Recipe {
    fn settings(self, formulas: Formulas, settings: Settings) -> Result<Settings> {
        Ok(match self {
            Self::Proposed([resamples, runs_each, inner], controlled) => {
                let design =
                    bias_corrected_prediction(ROWS, Allocation::new(resamples, runs_each, inner, ROWS)?)?;
                settings.design(design.formulas(formulas).control_variates(controlled))
            }
            Self::Barton => {
                let printed = formulas == Formulas::Printed;
                let interval = if printed { NestedInterval::Printed } else { NestedInterval::Variance };
                settings.design(Nested::from_allocation(&[ROWS], 100, 10)?.interval(interval))
            }
            Self::LamQian => {
                let design = RandomPerturbation::new(&[ROWS], BUDGET)?
                    .with_resample_sizes(&[ROWS])?
                    .allocation(0, 100, 10)?;
                settings.design(design.formulas(formulas))
            }
            Self::Plain(method) => settings.method(method).budget(BUDGET),
        })
    }

    /// The results on `count` data sets of problem number `case`, as printed and corrected.
    fn both_ways(self, study: &Study, case: usize, count: usize) -> Result<[Vec<Estimate>; 2]> {
        let problem = &PROBLEMS[case];
        let run = |formulas| {
            study.repeat(case, count, |one| analyse(problem, one, &self.settings(formulas, one.settings())?))
        };
        let corrected = run(Formulas::Corrected)?;
        Ok([
            if matches!(self, Self::Plain(_)) { corrected.clone() } else { run(Formulas::Printed)? },
            corrected,
        ])
    }
}

/// The error of least squares on one data set of `problem`.
pub(super) fn analyse(problem: &Problem, replication: Replication, settings: &Settings) -> Result<Estimate> {
    let data = problem.sample(replication)?;
    Ok(howsure::prediction_error(&LeastSquares::new(), &data, Loss::Squared, settings)?.results.remove(0))
}

pub(super) fn table3(study: &Study) -> Result<Outcome> {
    let count = study.replications(100, 100);
    let columns = [
        "problem",
        "method",
        "% published",
        "% printed",
        "% corrected",
        "half-width published",
        "half-width printed",
        "half-width corrected",
    ];
    let mut table = Table::new("Vahdat and Shashaani, Table 3: coverage and mean half-width at 95%", columns);
    for (case, problem) in PROBLEMS.iter().enumerate() {
        for row in &TABLE {
            let summary =
                |results: Vec<Estimate>| quality(results.iter().map(|one| one.interval), problem.truth);
            let [[printed, printed_width], [corrected, corrected_width]] =
                row.recipe.both_ways(study, case, count)?.map(summary);
            let names = [problem.name.as_str().into(), row.name.into()];
            let coverages = [row.coverage[case].into(), printed, corrected];
            let widths = [Cell::number(row.half_width[case], 1), printed_width, corrected_width];
            table.row(names.into_iter().chain(coverages).chain(widths));
        }
    }
    table.note(basis(count));
    table
        .note("The paper prints no formula for the last two methods, so our two columns are the same there.");
    Ok(table.into())
}

pub(super) fn figure6(study: &Study) -> Result<Outcome> {
    let title = "Vahdat and Shashaani, Figure 6: 95% intervals on one data set of each problem";
    let columns =
        ["problem", "method", "truth", "printed low", "printed high", "corrected low", "corrected high"];
    let mut table = Table::new(title, columns);
    let mut panels = Vec::new();
    for (case, problem) in PROBLEMS.iter().enumerate() {
        let methods = Axis::categories("", TABLE.iter().map(|row| row.name));
        let mut panel = Panel::new(&problem.name, Axis::linear("mean squared error"), methods);
        for (at, row) in TABLE.iter().enumerate() {
            let [printed, corrected] = row.recipe.both_ways(study, case, 1)?.map(|mut one| one.remove(0));
            draw(&mut panel, "corrected", at, &corrected, 0.0);
            if !matches!(row.recipe, Recipe::Plain(_)) {
                draw(&mut panel, "as printed", at, &printed, 0.0);
            }
            let (printed, corrected) = (printed.interval, corrected.interval);
            let numbers = [problem.truth, printed.low, printed.high, corrected.low, corrected.high];
            let names = [problem.name.as_str().into(), row.name.into()];
            table.row(names.into_iter().chain(numbers.map(|value| Cell::number(value, 2))));
        }
        panel.rule("true error", problem.truth);
        panels.push(panel);
    }
    Ok(Outcome { table, figure: Some(grid(title, panels).panel_size(230.0, 210.0)) })
}
