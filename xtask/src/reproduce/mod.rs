//! `cargo xtask reproduce`: the tables and figures of four papers, beside the published values.

mod coverage;
mod earlier;
mod inventory;
mod lam_qian;
mod policies;
mod prediction;
pub(crate) mod problems;
mod study;
mod zhang;

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::plot::Figure;
use crate::table::{Format, Table};
use study::Study;

/// What an experiment gives.
struct Outcome {
    table: Table,
    figure: Option<Figure>,
}

impl From<Table> for Outcome {
    fn from(table: Table) -> Self {
        Self { table, figure: None }
    }
}

/// A name, what it shows, and the work.
type Experiment = (&'static str, &'static str, fn(&Study) -> Result<Outcome>);

const EXPERIMENTS: &[Experiment] = &[
    ("table1", "Vahdat and Shashaani: the costs of four inventory policies", policies::table1),
    ("table2", "Vahdat and Shashaani: the regression problems and their true errors", problems::table2),
    ("table3", "Vahdat and Shashaani: seven methods on six regression problems", prediction::table3),
    ("figure2", "Vahdat and Shashaani: intervals for one policy's cost", policies::figure2),
    ("figure3", "Vahdat and Shashaani: intervals for four policies", policies::figure3),
    ("figure6", "Vahdat and Shashaani: seven intervals for a prediction error", prediction::figure6),
    ("figure7", "Vahdat and Shashaani: histograms of the regression targets", problems::figure7),
    ("coverage", "Their corrected method alone, over 1,000 data sets", coverage::corrected),
    ("earlier-figure1", "Their earlier paper: three policies, judged on one period", earlier::figure1),
    ("earlier-figure3", "Their earlier paper: the difference between two policies", earlier::figure3),
    ("lam-qian-table1", "Lam and Qian: random perturbation with full-size resamples", lam_qian::table1),
    ("lam-qian-table2", "Lam and Qian: the same with resamples of 30", lam_qian::table2),
    ("lam-qian-table3", "Lam and Qian: the same with the optimal size", lam_qian::table3),
    ("zhang-table1", "Zhang et al.: non-nested and nested 90% intervals for an option", zhang::table1),
    ("zhang-table2", "Zhang et al.: the same at 95%", zhang::table2),
    ("zhang-table3", "Zhang et al.: 90%, with as many runs on a resample as resamples", zhang::table3),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The tables and figures to reproduce, or `all`
    #[arg(value_name = "NAME", required_unless_present = "list")]
    names: Vec<String>,
    /// List the names
    #[arg(long)]
    list: bool,
    /// How many data sets each figure rests on [default: as many as are quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    replications: Option<u32>,
    /// Use the paper's own sizes. Zhang et al.'s tables then take hours
    #[arg(long)]
    full: bool,
    /// The seed of all the data and runs
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How tables are printed
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Where figures are written [default: target/figures]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    if args.list {
        let mut table = Table::new("", ["name", "what it shows"]);
        EXPERIMENTS.iter().for_each(|&(name, about, _)| table.row([name.into(), about.into()]));
        return print(&table.render(args.format)).map(drop);
    }
    let experiments = select(&args.names)?;
    let usual = || Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("target").join("figures");
    let out = args.out.clone().unwrap_or_else(usual);
    fs::create_dir_all(&out).with_context(|| format!("cannot make {}; give another --out", out.display()))?;

    let study = Study::new(args.seed, args.replications.map(|count| count as usize), args.full);
    for (at, (name, _, experiment)) in experiments.into_iter().enumerate() {
        let outcome = experiment(&study).with_context(|| format!("{name} failed"))?;
        if let Some(figure) = outcome.figure {
            let path = out.join(name).with_extension("svg");
            fs::write(&path, figure.svg()).with_context(|| format!("cannot write {}", path.display()))?;
            eprintln!("Wrote {}", path.display());
        }
        if !print(&format!("{}{}", if at == 0 { "" } else { "\n" }, outcome.table.render(args.format)))? {
            break;
        }
    }
    Ok(())
}

/// Writes to standard output, and says whether anyone is still reading.
fn print(text: &str) -> Result<bool> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

fn select(names: &[String]) -> Result<Vec<Experiment>> {
    let mut selected = Vec::new();
    for name in names {
        let before = selected.len();
        selected.extend(EXPERIMENTS.iter().filter(|experiment| name == "all" || name == experiment.0));
        if selected.len() == before {
            bail!("there is no table or figure called {name:?}; --list gives their names");
        }
    }
    Ok(selected)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_experiment_matches_its_snapshot() {
        let study = Study::new(1, Some(3), false);
        for &(name, _, experiment) in EXPERIMENTS {
            let outcome = experiment(&study).unwrap();
            insta::assert_snapshot!(name, outcome.table.render(Format::Text), name);
            let svg = outcome.figure.map(|figure| figure.svg());
            assert_eq!(svg.is_some_and(|svg| svg.contains("#0072b2")), name.contains("figure"), "{name}");
        }
    }

    #[test]
    fn an_unknown_name_is_refused_before_any_work() {
        assert_eq!(select(&["all".into()]).unwrap().len(), EXPERIMENTS.len());
        let error = select(&["table1".into(), "table4".into()]).unwrap_err().to_string();
        assert_eq!(error, "there is no table or figure called \"table4\"; --list gives their names");
    }
}
