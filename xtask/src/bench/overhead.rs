//! What howsure adds to the cost of the runs themselves.

use std::hint::black_box;
use std::io::{self, BufRead, Write};
use std::{env, fs};

use anyhow::{Result, ensure};
use howsure::sim::{CallOption, Inventory, Queue};
use howsure::{Input, Model, Report, Run, Seed, Settings};

use super::rig::{FOLDER, Rig, made_up, milliseconds, quickest};
use crate::shell::{output, root};
use crate::table::{Cell, Table};

pub(super) fn bare_loop() -> Result<Table> {
    const RUNS: usize = 100_000;
    let mut stream = Seed::new(1).stream();
    let mut input = |name: &str, mean: f64| {
        Input::new(name, (0..100).map(|_| -mean * stream.uniform().ln()).collect::<Vec<_>>())
    };
    let times = [input("gap", 1.0)?, input("service", 0.8)?];
    let (demand, returns) = ([input("demand", 25.0)?], [input("returns", 1.1)?]);
    let cases: [(&str, &dyn Model, &[Input]); 4] = [
        ("queue, 20 customers", &Queue::new(1)?, &times),
        ("queue, 200 customers", &Queue::new(1)?.customers(200)?, &times),
        ("inventory, 30 periods", &Inventory::new(20.0, 45.0)?, &demand),
        ("option", &CallOption::new(), &returns),
    ];
    let title = format!("A whole analysis against a bare loop: {RUNS} runs, 100 observations, one thread");
    let mut table = Table::new(title, ["model", "loop, ms", "analysis, ms", "ratio"]);
    for (name, model, inputs) in cases {
        let settings = Settings::new().budget(RUNS).threads(1).seed(1);
        let (whole, report) = quickest(|| Ok(howsure::simulation(model, inputs, &settings)?))?;
        let mut run = Run::on_data(inputs, 1);
        let (bare, total) = quickest(|| Ok((0..RUNS).map(|_| black_box(model).run(&mut run)).sum::<f64>()))?;
        let (mean, crude) = (total / RUNS as f64, report.result().crude_interval);
        let agrees = crude.is_some_and(|crude| (crude.low - mean).max(mean - crude.high) < crude.width());
        ensure!(agrees, "{name}: the loop gives {mean}, and the analysis {crude:?}");
        table.row([name.into(), milliseconds(bare), milliseconds(whole), Cell::number(whole / bare, 2)]);
    }
    Ok(table)
}

pub(super) fn python_loop(rig: &Rig) -> Result<Table> {
    let printed = output(&mut rig.venv.command("xtask/peers/overhead.py"))?;
    let (runs, bare, plain, journalled): (usize, f64, f64, f64) = serde_json::from_str(&printed)?;
    let title =
        format!("A Python model of about 1 ms against a bare loop of it: {runs} runs, processor time");
    let mut table = Table::new(title, ["journal", "loop, ms", "analysis, ms", "ratio"]);
    for (kept, whole) in [("no", plain), ("yes", journalled)] {
        table.row([kept.into(), milliseconds(bare), milliseconds(whole), Cell::number(whole / bare, 2)]);
    }
    Ok(table)
}

pub(super) fn workers(rig: &Rig) -> Result<Table> {
    let (data, journal) = (made_up(100, 0)?, format!("{FOLDER}/journal"));
    let title = "howsure run with one worker that answers at once, on 100 observations";
    let mut table = Table::new(title, ["journal", "runs", "total, ms", "a run, ms"]);
    for (kept, flags) in
        [("no", "--budget 20000".to_owned()), ("yes", format!("--budget 2000 --journal {journal}"))]
    {
        let mut command = rig.command(&format!("run --input x={data} {flags}"), 1);
        command.arg("--").arg(env::current_exe()?).args(["bench", "--worker"]);
        let (seconds, json) = quickest(|| {
            fs::remove_dir_all(root().join(&journal)).ok();
            output(&mut command)
        })?;
        let runs = serde_json::from_str::<Report>(&json)?.runs;
        table.row([
            kept.into(),
            runs.into(),
            milliseconds(seconds),
            Cell::number(1e3 * seconds / runs as f64, 3),
        ]);
    }
    Ok(table)
}

/// The cheapest worker: it answers each line with the line's length.
pub(super) fn serve() -> Result<()> {
    let mut out = io::stdout().lock();
    io::stdin().lock().lines().try_for_each(|line| Ok(writeln!(out, "{}", line?.len())?))
}
