//! Vahdat and Shashaani's regression problems: their Table 2 and Figure 7.

use std::sync::LazyLock;

use anyhow::Result;
use howsure::ml::{LeastSquares, Synthetic};
use howsure::{Dataset, Seed};
use howsure_core::numeric::{mean, skewness, variance, variance_of_mean};
use statrs::function::gamma::gamma;

use super::Outcome;
use super::study::{Replication, Study};
use crate::plot::{Axis, Figure, Panel};
use crate::table::{Cell, Table};

/// The rows of a data set.
pub(crate) const ROWS: usize = 100;
/// The fits that a true error is the mean of.
const FITS: u64 = 10_000;
/// The shape and the rate of each feature's gamma distribution.
const FEATURES: [(f64, f64); 3] = [(2.0, 1.0), (5.0, 2.0), (3.0, 1.0)];

/// A coefficient, and the power of each feature.
type Term = (f64, [f64; 3]);

const LINEAR: [Term; 3] = [(5.0, [1.0, 0.0, 0.0]), (1.0, [0.0, 1.0, 0.0]), (2.0, [0.0, 0.0, 1.0])];
const POLYNOMIAL: [Term; 3] = [(1.0, [2.0, 0.0, 0.0]), (1.0, [1.0, 1.0, 0.0]), (1.0, [0.0, 0.0, 2.0])];
const COMPLEX: [Term; 3] = [(5.0, [-0.5, 0.0, 0.0]), (1.0, [0.0, 1.0, 0.0]), (1.0, [0.0, 0.0, -1.0])];

/// One formula at one level of noise.
pub(crate) struct Problem {
    pub(crate) name: String,
    formula: &'static str,
    pub(crate) generator: Synthetic,
    pub(crate) noise: f64,
    /// The expected error of least squares trained on [`ROWS`] rows.
    pub(crate) truth: f64,
    truth_error: f64,
    /// The error of the best line.
    unlimited: f64,
}

/// The six problems, in the order of the paper's Table 3.
pub(crate) static PROBLEMS: LazyLock<Vec<Problem>> = LazyLock::new(|| {
    let formulas = [
        ("linear", "5·z1 + z2 + 2·z3", Synthetic::Linear, LINEAR),
        ("polynomial", "z1² + z1·z2 + z3²", Synthetic::Polynomial, POLYNOMIAL),
        ("complex", "5/√z1 + z2 + 1/z3", Synthetic::Complex, COMPLEX),
    ];
    let problem = |(name, formula, generator, terms): (&str, _, Synthetic, [Term; 3]), (level, noise)| {
        let best = BestLine::of(&terms, noise);
        let error =
            |fit| best.error_of_fit(&generator.sample(ROWS, noise, Seed::new(0).child(fit).value())?);
        let errors: Vec<f64> =
            (0..FITS).map(error).collect::<Result<_>>().expect("the problems can be fitted");
        let (truth, truth_error) = (mean(&errors), variance_of_mean(&errors).sqrt());
        let name = format!("{name}, {level} noise");
        Problem { name, formula, generator, noise, truth, truth_error, unlimited: best.error }
    };
    formulas
        .into_iter()
        .flat_map(|one| [("low", 3.0), ("high", 6.0)].map(|noise| problem(one, noise)))
        .collect()
});

impl Problem {
    pub(super) fn sample(&self, replication: Replication) -> Result<Dataset> {
        Ok(self.generator.sample(ROWS, self.noise, replication.data.value())?)
    }
}

/// The line of least error in the population, from the features' exact moments.
struct BestLine {
    mean: f64,
    slopes: [f64; 3],
    error: f64,
}

impl BestLine {
    fn of(terms: &[Term], noise: f64) -> Self {
        // The mean of the formula times a term.
        let with = |(factor, extra): Term| {
            let moment = |at: usize, power: f64| {
                let (shape, rate) = FEATURES[at];
                gamma(shape + power) / gamma(shape) / rate.powf(power)
            };
            let product =
                |powers: &[f64; 3]| (0..3).map(|at| moment(at, powers[at] + extra[at])).product::<f64>();
            factor * terms.iter().map(|(coefficient, powers)| coefficient * product(powers)).sum::<f64>()
        };
        let mean = with((1.0, [0.0; 3]));
        let mut error = noise * noise + terms.iter().map(|&term| with(term)).sum::<f64>() - mean * mean;
        let slopes = [0, 1, 2].map(|at| {
            let (shape, rate) = FEATURES[at];
            let covariance = with((1.0, [0, 1, 2].map(|other| f64::from(other == at)))) - mean * shape / rate;
            let slope = covariance * rate * rate / shape;
            error -= slope * covariance;
            slope
        });
        Self { mean, slopes, error }
    }

    /// The exact error on new rows of least squares trained on `data`. The features are independent,
    /// so each coefficient's distance from the best one adds its own share.
    fn error_of_fit(&self, data: &Dataset) -> Result<f64> {
        let fit = LeastSquares::new().fit(data)?;
        let (mut offset, mut error) = (fit.intercept() - self.mean, self.error);
        for ((slope, best), (shape, rate)) in fit.coefficients().iter().zip(self.slopes).zip(FEATURES) {
            offset += slope * shape / rate;
            error += (slope - best).powi(2) * shape / (rate * rate);
        }
        Ok(error + offset * offset)
    }
}

/// One panel for each problem, with the low noise in the first row.
pub(super) fn grid(title: &str, panels: Vec<Panel>) -> Figure {
    let (low, high): (Vec<_>, Vec<_>) = panels.into_iter().enumerate().partition(|(at, _)| at % 2 == 0);
    Figure::new(title, 3, low.into_iter().chain(high).map(|(_, panel)| panel).collect())
}

pub(super) fn table2(_: &Study) -> Result<Outcome> {
    let columns = ["problem", "published formula", "noise", "error on 100 rows", "error on unlimited rows"];
    let mut table = Table::new("Vahdat and Shashaani, Table 2: the regression problems", columns);
    for problem in PROBLEMS.iter() {
        table.row([
            problem.name.as_str().into(),
            problem.formula.into(),
            Cell::number(problem.noise, 0),
            Cell::measured(problem.truth, problem.truth_error, 3),
            Cell::number(problem.unlimited, 3),
        ]);
    }
    table.note(
        "The paper gives no true errors. These are of least squares, from the features' exact moments.",
    );
    table.note(format!("The error on 100 rows, which the intervals aim at, is the mean of {FITS} fits."));
    Ok(table.into())
}

pub(super) fn figure7(study: &Study) -> Result<Outcome> {
    let title = "Vahdat and Shashaani, Figure 7: the target in one data set of each problem";
    let mut table = Table::new(title, ["problem", "mean", "standard deviation", "skewness"]);
    let mut panels = Vec::new();
    for (case, problem) in PROBLEMS.iter().enumerate() {
        let data = study.repeat(case, 1, |replication| problem.sample(replication))?.remove(0);
        let target = data.target();
        let moments =
            [mean(target), variance(target).sqrt(), skewness(target)].map(|value| Cell::number(value, 2));
        table.row([problem.name.as_str().into()].into_iter().chain(moments));
        let mut panel = Panel::new(&problem.name, Axis::linear("value"), Axis::linear("count"));
        panel.histogram("", target, 16);
        panels.push(panel);
    }
    Ok(Outcome { table, figure: Some(grid(title, panels).panel_size(230.0, 140.0)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_true_errors_agree_with_an_independent_calculation() {
        let on_100 = [9.383, 37.53, 53.136, 81.286, 12.648, 40.796];
        let unlimited = [9.0, 36.0, 47.5, 74.5, 12.0773, 39.0773];
        for ((problem, on_100), unlimited) in PROBLEMS.iter().zip(on_100).zip(unlimited) {
            assert!((problem.unlimited - unlimited).abs() < 1e-4, "{}", problem.name);
            assert!((problem.truth - on_100).abs() < 4.0 * problem.truth_error, "{}", problem.name);
        }
    }
}
