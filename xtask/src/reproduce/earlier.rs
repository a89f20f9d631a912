//! The one-period inventory example of Vahdat and Shashaani's earlier paper: its Figures 1 and 3.

use anyhow::Result;
use howsure::designs::{Allocation, Formulas};

use super::Outcome;
use super::inventory::{Analysis, Comparison, Demand};
use super::study::{Study, basis, quality, share};
use crate::plot::{Axis, Figure, Panel};
use crate::table::Table;

/// The paper states no budget, so this is its successor's.
const BUDGET: usize = 1000;
const ANALYSES: [Analysis; 5] = [
    Analysis::Crude,
    Analysis::Barton,
    Analysis::LamQian,
    Analysis::Proposed(Allocation::earlier_paper, Formulas::Printed),
    Analysis::Proposed(Allocation::earlier_paper, Formulas::Corrected),
];

pub(super) fn figure1(study: &Study) -> Result<Outcome> {
    let count = study.replications(400, 400);
    let title = "The earlier paper, Figure 1: 95% intervals for the costs of three policies";
    let mut table = Table::new(title, ["method", "all three covered %", "regret"]);
    let comparison = Comparison::new(study, Demand::EARLIER, &[40, 50, 60], 1, BUDGET)?;
    let mut panel = comparison.panel(format!("{}, 50 observations", Demand::EARLIER.name));
    for &analysis in &ANALYSES[..3] {
        let cells = comparison.record(&mut panel, analysis, &comparison.run(study, analysis, 50, count)?);
        table.row([analysis.name().into()].into_iter().chain(cells));
    }
    comparison.mark_truths(&mut panel);
    table.note(basis(count) + " The figure shows the first.");
    table.note(Comparison::REGRET);
    Ok(Outcome { table, figure: Some(Figure::new(title, 1, vec![panel]).panel_size(520.0, 220.0)) })
}

pub(super) fn figure3(study: &Study) -> Result<Outcome> {
    let count = study.replications(400, 400);
    let title = "The earlier paper, Figure 3: 95% intervals for the cost of (20,40) less that of (20,50)";
    let mut table = Table::new(title, ["observations", "method", "coverage %", "half-width", "above zero %"]);
    let comparison = Comparison::new(study, Demand::EARLIER, &[40, 50], 1, BUDGET)?;
    let truth = comparison.truths[0] - comparison.truths[1];
    let mut panels = Vec::new();
    for size in [50, 100] {
        let costs = Axis::linear("difference in cost").including([0.0]);
        let methods = Axis::categories("", ANALYSES.map(Analysis::name));
        let mut panel = Panel::new(format!("{size} observations"), costs, methods);
        for (at, analysis) in ANALYSES.into_iter().enumerate() {
            let reports = comparison.run(study, analysis, size, count)?;
            let first = &reports[0].differences[0];
            panel.interval("", at as f64, first.estimate, first.interval.low, first.interval.high);
            let intervals: Vec<_> = reports.iter().map(|report| report.differences[0].interval).collect();
            let above = share(&intervals, |interval| interval.low > 0.0);
            let [coverage, half_width] = quality(intervals, truth);
            table.row([size.into(), analysis.name().into(), coverage, half_width, above]);
        }
        panel.rule("true difference", truth);
        panels.push(panel);
    }
    table.note(basis(count) + " The figure shows the first.");
    table.note(format!(
        "The true difference is {truth:.1}, so an interval above zero names the better policy."
    ));
    Ok(Outcome { table, figure: Some(Figure::new(title, 2, panels).panel_size(300.0, 150.0)) })
}
