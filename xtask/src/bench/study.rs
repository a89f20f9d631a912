//! What a large study costs, besides its model.

use anyhow::{Result, ensure};
use howsure::{Bounds, Input, Output, Run, Scenario, Seed, Settings, Summary};

use super::rig::{milliseconds, quickest};
use crate::table::Table;

const INPUTS: usize = 30;
const SCENARIOS: usize = 20;
const OUTPUTS: usize = 50;

pub(super) fn table() -> Result<Table> {
    let mut stream = Seed::new(1).stream();
    let input = |at: usize| match at % 3 {
        0 => Input::from_summary(at.to_string(), Summary::Mean { mean: 1.0, sd: 1.0, n: 200.0 }),
        _ => Input::new(at.to_string(), (0..200).map(|_| -stream.uniform().ln()).collect::<Vec<_>>()),
    };
    let inputs = (0..INPUTS).map(input).collect::<howsure::Result<Vec<_>>>()?;
    let model = |scenario: usize| {
        move |run: &mut Run, outputs: &mut [f64]| {
            let values: [f64; INPUTS] = std::array::from_fn(|at| run.draw(at));
            let output = |at: usize| values[at % INPUTS] + values[(at + scenario + 1) % INPUTS];
            outputs.iter_mut().enumerate().for_each(|(at, slot)| *slot = output(at));
        }
    };
    let models: Vec<_> = (0..SCENARIOS).map(|at| (at.to_string(), model(at))).collect();
    let scenarios: Vec<(&str, Scenario)> = models.iter().map(|(name, model)| (&**name, model as _)).collect();
    let outputs: Vec<Output> = (0..OUTPUTS).map(|at| Output::new(at.to_string(), Bounds::NONE)).collect();

    let title =
        format!("A study of {INPUTS} inputs, {SCENARIOS} scenarios and {OUTPUTS} outputs, on one thread");
    let mut table = Table::new(title, ["differences", "intervals", "ms"]);
    let settings = Settings::new().threads(1).seed(1).objective("0");
    for (name, settings) in [("from a baseline", settings.clone().baseline("0")), ("all pairs", settings)] {
        let (seconds, report) = quickest(|| Ok(howsure::study(&scenarios, &outputs, &inputs, &settings)?))?;
        ensure!((report.result().estimate - 2.0).abs() < 0.5, "the study gave {}", report.result().estimate);
        table.row([
            name.into(),
            (report.results.len() + report.differences.len()).into(),
            milliseconds(seconds),
        ]);
    }
    Ok(table)
}
