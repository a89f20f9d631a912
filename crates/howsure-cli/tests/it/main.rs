//! The built-in commands as their users see them.

#![cfg(unix)]

mod answers;
mod awkward;
mod browser;
mod errors;
mod files;
mod formats;
mod help;
mod methods;
mod page;
mod score;
mod stat;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use howsure::{Report, WarningCode};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

const DIABETES: &str = "ml data/diabetes.csv --target progression";
const INVENTORY: &str = "sim inventory --demand examples/data/demand.csv";
const QUEUE: &str =
    "sim queue --interarrival examples/data/desk.csv:gap --service examples/data/desk.csv:service";
const OPTION: &str = "sim option --returns examples/data/returns.csv";
const MEAN: &str = "stat data/coal_intervals.csv --statistic mean";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty folder to work in, with links to the repository's data.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in ["data", "examples"] {
            std::os::unix::fs::symlink(repository().join(name), folder.path(name)).unwrap();
        }
        folder
    }

    /// A folder whose `x.csv` has a `header` and then the `rows`.
    fn with<T: ToString>(header: &str, rows: impl IntoIterator<Item = T>) -> Self {
        let folder = Self::new();
        folder.save("x.csv", header, rows);
        folder
    }

    fn save<T: ToString>(&self, name: &str, header: &str, rows: impl IntoIterator<Item = T>) {
        let body: String = rows.into_iter().map(|row| row.to_string() + "\n").collect();
        fs::write(self.path(name), format!("{header}\n{body}")).unwrap();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn load(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a shell's `script`, in which `howsure` is the command under test.
    fn shell(&self, script: &str) -> Outcome {
        let built = Path::new(env!("CARGO_BIN_EXE_howsure")).parent().unwrap();
        let search = format!("{}:{}", built.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("bash");
        shell.args(["-c", script]).env("PATH", search).current_dir(&self.0).stdin(Stdio::null());
        Outcome::of(script, shell.output().unwrap())
    }

    fn howsure(&self, arguments: &str) -> Outcome {
        self.shell(&format!("howsure {arguments}"))
    }

    /// The report with the seed 1.
    #[track_caller]
    fn report(&self, arguments: &str) -> Report {
        self.howsure(&format!("{arguments} --seed 1 --format json")).report()
    }
}

#[derive(Debug)]
struct Outcome {
    script: String,
    status: Option<i32>,
    out: String,
    err: String,
}

impl Outcome {
    fn of(script: &str, output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { script: script.to_owned(), status: output.status.code(), out, err }
    }

    #[track_caller]
    fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}: {}", self.script, self.err);
        self.out
    }

    /// JSON has no NaN, so a report that parses has finite estimates and intervals.
    #[track_caller]
    fn report(self) -> Report {
        assert_eq!(self.err, "", "{}", self.script);
        serde_json::from_str(&self.success()).unwrap()
    }

    /// Checks for the `status` and for one line of error with all the `parts`.
    #[track_caller]
    fn fails(&self, status: i32, parts: &[&str]) {
        let line = self.err.strip_suffix('\n').unwrap_or_default();
        assert_eq!(self.status, Some(status), "{self:?}");
        assert!(line.starts_with("error: ") && !line.contains(char::is_control), "{self:?}");
        assert!(parts.iter().all(|part| line.contains(part)), "not all of {parts:?} in {self:?}");
    }

    #[track_caller]
    fn is_refused(&self, parts: &[&str]) {
        self.fails(2, parts);
        assert_eq!(self.out, "");
    }
}

#[track_caller]
fn assert_warns(report: &Report, code: WarningCode) {
    assert!(report.warns(code), "no {code} in {report}");
}

/// Checks that the first estimate is in `range`, and inside an interval that has a width.
#[track_caller]
fn assert_near(report: &Report, range: std::ops::Range<f64>) {
    let result = report.result();
    assert!(range.contains(&result.estimate), "{report}");
    assert!(result.interval.contains(result.estimate) && result.interval.width() > 0.0, "{report}");
}

/// A seeded source of numbers from 0 to 1, with four decimals.
fn uniform() -> impl FnMut() -> f64 {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    move || f64::from(rng.random_range(1..10_000)) / 1e4
}

/// Names that mean something to a browser, a spreadsheet, Markdown or a terminal.
const HOSTILE: [&str; 5] =
    ["<script>alert(1)</script>", "=1+1", "a|b", "\u{1b}[31mred\u{9b}0m", "'><img src=x onerror=alert(1)>"];

/// A folder whose `x.csv` has a target called `name`, with the hostile classes and a missing value, and
/// the arguments that compare two learners on it.
fn hostile(name: &str) -> (Folder, String) {
    let mut draw = uniform();
    let rows = (0..60).map(|row| format!("{},\"{}\"", draw() + (row % 5) as f64, HOSTILE[row % 5]));
    let folder = Folder::with(&format!("x,\"{name}\""), rows.chain(["0.5,NA".to_owned()]));
    let target = shlex::try_quote(name).unwrap();
    (folder, format!("ml x.csv --target {target} --learner knn:3 --learner baseline --budget 100 --seed 1"))
}
