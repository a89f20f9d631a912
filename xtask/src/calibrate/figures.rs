//! The measurements as figures.

use anyhow::{Context, Result};
use howsure::{Interval, Seed, Settings};

use super::problem::Kind;
use super::{Row, simulation, tables};
use crate::plot::{Axis, Figure, Panel};

/// Every method's coverage and width, a point for each problem.
pub(super) fn coverage(kind: Kind, rows: &[Row]) -> Figure {
    const WIDEST: f64 = 4.0;
    let methods = tables::by_method(kind, rows);
    let names = || Axis::categories("", methods.iter().map(|method| method.0));
    let mut covers = Panel::new(kind.title(), Axis::linear("coverage, %").including([0.0, 100.0]), names());
    let width_axis = Axis::linear("median width ÷ ideal (4 stands for more)").including([0.0, WIDEST]);
    let mut widths = Panel::new(kind.title(), width_axis, names());
    covers.rule("target", 95.0);
    widths.rule("target", 1.0);
    for (place, (_, measured)) in methods.iter().enumerate() {
        for (at, &(measured, row)) in measured.iter().enumerate() {
            // Spread out, so that equal values do not hide each other.
            let y = place as f64 + 0.5 * ((at as f64 * 0.618).fract() - 0.5);
            covers.point("one problem", 100.0 * measured.coverage, y);
            widths.point("one problem", tables::relative_width(measured, row).min(WIDEST), y);
        }
    }
    Figure::new("95% intervals on problems whose truth is known", 2, vec![covers, widths])
        .panel_size(330.0, 260.0)
}

/// The usual interval and ours on the same fresh data sets.
pub(super) fn intervals(seed: u64) -> Result<Figure> {
    const SETS: u64 = 30;
    let problems = simulation::problems()?;
    let problem = problems.iter().find(|problem| problem.name() == "inventory (20,45), n = 50");
    let problem = problem.context("the inventory problem is missing")?;
    let truth = problem.truth()?;
    let (mut usual, mut ours) = (Vec::new(), Vec::new());
    for set in 0..SETS {
        let seed = Seed::new(seed).child(set);
        let reports = problem.analyse(&mut seed.stream(), &[Settings::new().seed(seed.child(0).value())])?;
        let result = reports[0].result();
        usual.extend(result.plug_in.zip(result.crude_interval));
        ours.push((result.estimate, result.interval));
    }
    let extremes: Vec<f64> = ours.iter().flat_map(|(_, interval)| [interval.low, interval.high]).collect();
    let panel = |name: &str, intervals: &[(f64, Interval)]| {
        let hits = intervals.iter().filter(|(_, interval)| interval.contains(truth)).count();
        let cost = Axis::linear("cost a period").including(extremes.iter().copied());
        let mut panel =
            Panel::new(format!("{name}: {hits} of {SETS} hold the truth"), Axis::linear("data set"), cost);
        // A point that is not drawn gives "holds" the first colour, even where none does.
        panel.rule("true cost", truth).point("holds", f64::NAN, f64::NAN);
        for (series, holds) in [("holds", true), ("misses", false)] {
            for (set, &(estimate, interval)) in
                (1..).zip(intervals).filter(|(_, one)| one.1.contains(truth) == holds)
            {
                panel.interval(series, f64::from(set), estimate, interval.low, interval.high);
            }
        }
        panel
    };
    let title = "95% intervals for an inventory policy's cost, each from 50 observed demands";
    Ok(Figure::new(title, 2, vec![panel("The usual, as narrow as its dot", &usual), panel("howsure", &ours)])
        .panel_size(350.0, 200.0))
}
