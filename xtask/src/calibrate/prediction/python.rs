//! scikit-learn's trees as learners, fitted in a Python process for each thread.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use howsure::{Dataset, Failure, Learner, Split};
use serde_json::json;

use crate::venv::Venv;

const SCRIPT: &str = "xtask/src/calibrate/prediction/trees.py";

/// One of the estimators in [`SCRIPT`].
pub(super) struct ScikitLearn(&'static str);

impl ScikitLearn {
    pub(super) fn by_name(name: &str) -> Option<Self> {
        ["tree", "forest", "boosting"].into_iter().find(|known| *known == name).map(Self)
    }
}

impl Learner for ScikitLearn {
    fn predict(&self, data: &Dataset, split: &Split, out: &mut [f64]) -> Result<(), Failure> {
        thread_local! {
            static PYTHON: RefCell<Option<Python>> = const { RefCell::new(None) };
        }
        let copies = |(row, &count): (usize, &u32)| std::iter::repeat_n(row, count as usize);
        let train: Vec<usize> = split.train().iter().enumerate().flat_map(copies).collect();
        let features = |rows: &[usize]| rows.iter().map(|&row| data.row(row)).collect::<Vec<_>>();
        let request = json!({
            "learner": self.0,
            "classes": data.classes().len(),
            "seed": split.seed().portable(),
            "features": features(&train),
            "target": train.iter().map(|&row| data.target()[row]).collect::<Vec<_>>(),
            "test": features(split.test()),
        });
        PYTHON.with_borrow_mut(|python| {
            let python = match python {
                Some(python) => python,
                None => python.insert(Python::start()?),
            };
            out.copy_from_slice(&python.ask(&request.to_string())?);
            Ok(())
        })
    }
}

/// The script, which ends when its input is closed.
struct Python {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Python {
    fn start() -> Result<Self> {
        // Two threads must not install into one environment at once.
        static PREPARING: Mutex<()> = Mutex::new(());
        let _turn = PREPARING.lock();
        let mut command = Venv::prepare()?.command(SCRIPT);
        command.env("OMP_NUM_THREADS", "1").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().context("cannot start Python")?;
        let answers = BufReader::new(process.stdout.take().context("Python has no output")?);
        Ok(Self { process, answers })
    }

    fn ask(&mut self, request: &str) -> Result<Vec<f64>> {
        writeln!(self.process.stdin.as_mut().context("Python has no input")?, "{request}")?;
        let mut answer = String::new();
        ensure!(self.answers.read_line(&mut answer)? > 0, "{SCRIPT} ended");
        Ok(serde_json::from_str(&answer)?)
    }
}
