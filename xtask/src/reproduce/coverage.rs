//! The corrected method as `--method bias-corrected` runs it, on enough data sets to judge its level.

use anyhow::Result;
use howsure::{Estimate, Method};

use super::inventory::{Demand, policy};
use super::problems::PROBLEMS;
use super::study::{Replication, Study, average, basis, quality};
use super::{Outcome, prediction};
use crate::table::{Cell, Table};

pub(super) fn corrected(study: &Study) -> Result<Outcome> {
    let count = study.replications(1000, 1000);
    let title = "Vahdat and Shashaani's method, corrected: 95% intervals with a budget of 1,000";
    let mut table = Table::new(title, ["problem", "truth", "mean estimate", "coverage %", "half-width"]);
    let mut add = |name: &str, truth: f64, results: Vec<Estimate>| {
        let estimate = average(results.iter().map(|result| result.estimate), 2);
        let [coverage, half_width] = quality(results.iter().map(|result| result.interval), truth);
        table.row([name.into(), Cell::number(truth, 2), estimate, coverage, half_width]);
    };
    let settings = |replication: Replication| replication.settings().method(Method::BiasCorrected);
    for (case, problem) in PROBLEMS.iter().enumerate() {
        let analyse = |replication| prediction::analyse(problem, replication, &settings(replication));
        add(&problem.name, problem.truth, study.repeat(case, count, analyse)?);
    }

    let (demand, policy) = (Demand::PERFECT, policy(45)?);
    let results = study.repeat(PROBLEMS.len(), count, |replication| {
        let inputs = [demand.sample(50, replication)?];
        Ok(howsure::simulation(&policy, &inputs, &settings(replication))?.results.remove(0))
    })?;
    add("inventory (20,45), 50 observations", demand.expected_cost(&policy, 200_000)?, results);
    table.note(basis(count));
    table.note(
        "The inventory starts full, and its Poisson demand of mean 30 is resampled with no family fitted.",
    );
    Ok(table.into())
}
