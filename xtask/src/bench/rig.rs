//! The command under test, its data, and the stopwatch.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use howsure::{Report, Seed};
use rand_distr::{Distribution, StandardNormal};

use crate::shell::{cargo, command, output, root, run};
use crate::table::Cell;
use crate::venv::{self, Venv};

pub(super) const QUEUE: &str = "sim queue --interarrival examples/data/desk.csv:gap \
                                --service examples/data/desk.csv:service --servers 2";
pub(super) const OLS: &str = "ml data/diabetes.csv --target progression";
pub(super) const LOGISTIC: &str = "ml data/breast_cancer.csv --target diagnosis";
/// The peers that only the benchmarks need.
const PEERS: &[&str] = &["foostrap>=1.2", "rapidstats>=0.4"];
/// Where the made-up tables go, from the root.
pub(super) const FOLDER: &str = "target/bench";

pub(super) struct Rig {
    pub(super) venv: Venv,
    binary: PathBuf,
}

impl Rig {
    pub(super) fn prepare() -> Result<Self> {
        run(&mut cargo("build --release --package howsure-cli --package howsure-py"))?;
        fs::create_dir_all(root().join(FOLDER))?;
        let (venv, built) = (Venv::prepare()?, venv::build_folder("release")?);
        venv.install(PEERS)?;
        venv.add_howsure(&built)?;
        Ok(Self { venv, binary: built.join("howsure") })
    }

    /// The command, seeded and giving JSON.
    pub(super) fn command(&self, arguments: &str, threads: usize) -> Command {
        command(&self.binary, &format!("{arguments} --threads {threads} --seed 1 --format json"))
    }

    /// The whole command's seconds, and its report.
    pub(super) fn time(&self, arguments: &str, threads: usize) -> Result<(f64, Report)> {
        let mut command = self.command(arguments, threads);
        let (seconds, json) = quickest(|| output(&mut command))?;
        Ok((seconds, serde_json::from_str(&json)?))
    }
}

/// The least time of at least three tries and two seconds, and the last result.
pub(super) fn quickest<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let (mut least, mut tries, first) = (f64::INFINITY, 0, Instant::now());
    loop {
        let started = Instant::now();
        let result = work()?;
        (least, tries) = (least.min(started.elapsed().as_secs_f64()), tries + 1);
        if tries >= 3 && first.elapsed().as_secs() >= 2 {
            return Ok((least, result));
        }
    }
}

/// Seconds, as milliseconds.
pub(super) fn milliseconds(seconds: f64) -> Cell {
    Cell::number(1e3 * seconds, usize::from(seconds < 0.1))
}

/// Writes a table of normal `features` and a column `y`, their sum plus noise. Returns its path
/// from the root.
pub(super) fn made_up(rows: usize, features: usize) -> Result<String> {
    let path = format!("{FOLDER}/{rows}-by-{features}.csv");
    let mut file = BufWriter::new(File::create(root().join(&path))?);
    (0..features).try_for_each(|feature| write!(file, "x{feature},"))?;
    writeln!(file, "y")?;
    let mut draws = Distribution::<f64>::sample_iter(StandardNormal, Seed::new(1).stream());
    for _ in 0..rows {
        let mut sum = 10.0 + draws.next().unwrap_or_default();
        for value in draws.by_ref().take(features) {
            sum += value;
            write!(file, "{value:.6},")?;
        }
        writeln!(file, "{sum:.6}")?;
    }
    file.flush()?;
    Ok(path)
}

/// Writes a column `y` of zeros and ones, with ones in about 30% of the `rows`. Returns its path from
/// the root.
pub(super) fn zeros_and_ones(rows: usize) -> Result<String> {
    let (path, mut stream) = (format!("{FOLDER}/{rows}-zeros-and-ones.csv"), Seed::new(1).stream());
    let lines: String = (0..rows).map(|_| if stream.uniform() < 0.3 { "1\n" } else { "0\n" }).collect();
    fs::write(root().join(&path), format!("y\n{lines}"))?;
    Ok(path)
}
