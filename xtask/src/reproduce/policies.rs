//! Vahdat and Shashaani's inventory illustrations: their Table 1 and Figures 2 and 3.

use anyhow::Result;
use howsure::designs::{Allocation, Formulas};
use howsure::{Model, Run};

use super::Outcome;
use super::inventory::{Analysis, Comparison, Demand, policy_name, settled};
use super::study::{Study, average, basis, draw, quality};
use crate::plot::{Axis, Figure, Panel};
use crate::table::Table;

const PERIODS: usize = 30;
const BUDGET: usize = 100;
/// Each scenario's S.
const TOPS: [usize; 4] = [40, 45, 50, 55];
/// Each demand, and the published cost of each scenario.
const DEMANDS: [(Demand, [usize; 4]); 2] =
    [(Demand::PERFECT, [179, 191, 188, 189]), (Demand::CORRUPT, [175, 186, 191, 195])];
const ANALYSES: [Analysis; 4] = [
    Analysis::Crude,
    Analysis::Barton,
    Analysis::Proposed(Allocation::optimal, Formulas::Printed),
    Analysis::Proposed(Allocation::optimal, Formulas::Corrected),
];

pub(super) fn table1(study: &Study) -> Result<Outcome> {
    let count = study.replications(10_000, 100);
    let title = "Vahdat and Shashaani, Table 1: the expected cost of a period in the steady state";
    let mut table = Table::new(title, ["demand", "policy", "published", "ours"]);
    for (demand, published) in DEMANDS {
        let inputs = [demand.population()?];
        for (top, published) in TOPS.into_iter().zip(published) {
            let policy = settled(study, top, PERIODS)?;
            let costs =
                study.repeat(0, count, |one| Ok(policy.run(&mut Run::on_data(&inputs, one.analysis))))?;
            table.row([demand.name.into(), policy_name(top).into(), published.into(), average(costs, 2)]);
        }
    }
    table.note(format!("{count} runs of {PERIODS} periods each; ± is one Monte Carlo standard error."));
    table.note("The paper does not state its costs. Ours are those of Koenig and Law (1985).");
    Ok(table.into())
}

pub(super) fn figure2(study: &Study) -> Result<Outcome> {
    const SIZES: [usize; 3] = [10, 50, 100];
    let count = study.replications(1000, 1000);
    let title = "Vahdat and Shashaani, Figure 2: 95% intervals for the cost of policy (20,45)";
    let mut table = Table::new(title, ["demand", "observations", "method", "coverage %", "half-width"]);
    let mut panels = Vec::new();
    for (demand, _) in DEMANDS {
        let comparison = Comparison::new(study, demand, &[45], PERIODS, BUDGET)?;
        let sizes = Axis::categories("observations of demand", SIZES.map(|size| size.to_string()));
        let mut panel = Panel::new(demand.name, sizes, Axis::linear("estimate less true cost"));
        let truth = comparison.truths[0];
        for (at, size) in SIZES.into_iter().enumerate() {
            for analysis in ANALYSES {
                let reports = comparison.run(study, analysis, size, count)?;
                draw(&mut panel, analysis.name(), at, reports[0].result(), truth);
                let cells = quality(reports.iter().map(|report| report.result().interval), truth);
                table.row([demand.name.into(), size.into(), analysis.name().into()].into_iter().chain(cells));
            }
        }
        panel.rule("", 0.0);
        panels.push(panel);
    }
    table.note(basis(count) + " The figure shows the first.");
    Ok(Outcome { table, figure: Some(Figure::new(title, 2, panels)) })
}

pub(super) fn figure3(study: &Study) -> Result<Outcome> {
    let count = study.replications(400, 400);
    let title = "Vahdat and Shashaani, Figure 3: 95% intervals for the costs of four policies";
    let columns = ["demand", "observations", "method", "all four covered %", "regret"];
    let mut table = Table::new(title, columns);
    let mut panels = Vec::new();
    for (demand, _) in DEMANDS {
        let comparison = Comparison::new(study, demand, &TOPS, PERIODS, BUDGET)?;
        for size in [10, 50] {
            let mut panel = comparison.panel(format!("{}, {size} observations", demand.name));
            for analysis in ANALYSES {
                let reports = comparison.run(study, analysis, size, count)?;
                let cells = comparison.record(&mut panel, analysis, &reports);
                table.row([demand.name.into(), size.into(), analysis.name().into()].into_iter().chain(cells));
            }
            comparison.mark_truths(&mut panel);
            panels.push(panel);
        }
    }
    table.note(basis(count) + " The figure shows the first.");
    table.note(Comparison::REGRET);
    Ok(Outcome { table, figure: Some(Figure::new(title, 2, panels).panel_size(360.0, 200.0)) })
}
