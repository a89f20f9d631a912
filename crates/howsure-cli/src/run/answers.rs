//! The answers so far, and the rules that hold across them.

use std::str::FromStr;

use howsure::plan::{Output, SimulationPlan};
use howsure::{Bounds, Report, Warning, WarningCode};

use super::answer::Answer;
use super::schedule::Schedule;
use super::text::quoted;
use crate::commands::MAX_ALTERNATIVES;

/// One `--range`: for the output it names, or else for all the others.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) output: Option<String>,
    pub(super) bounds: Bounds,
}

impl FromStr for Range {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (output, ends) = text.rsplit_once('=').map_or((None, text), |(name, ends)| (Some(name), ends));
        let bounds = ends
            .split_once(',')
            .and_then(|(low, high)| Bounds::new(low.trim().parse().ok()?, high.trim().parse().ok()?).ok())
            .filter(|_| output != Some(""))
            .ok_or("write LO,HI or NAME=LO,HI with LO below HI, such as 0,1 or wait=0,inf")?;
        Ok(Self { output: output.map(str::to_owned), bounds })
    }
}

/// Why an answer cannot be taken.
#[derive(Debug)]
pub(super) enum Refusal {
    /// The worker is at fault. The text follows the words "the worker".
    Worker(String),
    /// A flag does not suit the worker's outputs.
    Flag(String),
}

pub(super) struct Answers {
    schedule: Schedule,
    ranges: Vec<Range>,
    compare: bool,
    /// Set by the first answer, as is the length of `values`.
    outputs: Vec<(String, Bounds)>,
    values: Vec<f64>,
    done: Vec<bool>,
    /// The first planned run that was seen to have two different answers.
    unrepeatable: Option<usize>,
}

impl Answers {
    pub(super) fn new(schedule: Schedule, ranges: &[Range], compare: bool) -> Self {
        let (ranges, done) = (ranges.to_vec(), vec![false; schedule.total()]);
        Self { schedule, ranges, compare, outputs: Vec::new(), values: Vec::new(), done, unrepeatable: None }
    }

    /// Which ids have an answer.
    pub(super) fn done(&self) -> &[bool] {
        &self.done
    }

    /// Takes the answer to `id`. Of two answers to one id, the first is kept.
    pub(super) fn insert(&mut self, id: usize, answer: &Answer) -> Result<(), Refusal> {
        if self.outputs.is_empty() {
            self.name_outputs(answer)?;
        }
        let names = || self.outputs.iter().map(|(name, _)| name.as_str());
        if !answer.names().eq(names()) {
            let (these, others) = (quoted(answer.names()), quoted(names()));
            return Err(Refusal::Worker(format!(
                "gave {these}, but another run gave {others}; every run must give the same names"
            )));
        }
        let outside =
            answer.values().zip(&self.outputs).find(|(value, (_, bounds))| !bounds.contains(*value));
        if let Some((value, (name, bounds))) = outside {
            let (name, low, high) = (quoted([name.as_str()]), bounds.low(), bounds.high());
            return Err(Refusal::Worker(format!(
                "gave {value:?} for {name}, outside its --range of {low} to {high}"
            )));
        }
        if !std::mem::replace(&mut self.done[id], true) {
            let row = self.values[id * self.outputs.len()..].iter_mut();
            row.zip(answer.values()).for_each(|(cell, value)| *cell = value);
        } else if !answer.values().eq(self.row(id).iter().copied()) {
            self.unrepeatable.get_or_insert(self.schedule.run_of(id));
        }
        Ok(())
    }

    fn name_outputs(&mut self, first: &Answer) -> Result<(), Refusal> {
        let (count, names) = (first.names().count(), quoted(first.names()));
        let mut ranged = self.ranges.iter().filter_map(|range| range.output.as_deref());
        if let Some(unknown) = ranged.find(|&wanted| first.names().all(|name| name != wanted)) {
            return Err(Refusal::Flag(format!("--range names \"{unknown}\", but the worker gives {names}")));
        }
        if self.compare && !(2..=MAX_ALTERNATIVES).contains(&count) {
            return Err(Refusal::Flag(format!(
                "--compare needs an object of 2 to {MAX_ALTERNATIVES} named numbers, but the worker gives {names}"
            )));
        }
        let cells = self.schedule.total().saturating_mul(count);
        self.values.try_reserve_exact(cells).map_err(|_| {
            Refusal::Flag(format!("--budget: so many runs of {count} outputs do not fit in memory; lower it"))
        })?;
        self.values.resize(cells, 0.0);
        let given = |output: Option<&str>| self.ranges.iter().find(|range| range.output.as_deref() == output);
        let bounds = |name| given(Some(name)).or(given(None)).map_or(Bounds::NONE, |range| range.bounds);
        self.outputs = first.names().map(|name| (name.to_owned(), bounds(name))).collect();
        Ok(())
    }

    fn row(&self, id: usize) -> &[f64] {
        &self.values[id * self.outputs.len()..][..self.outputs.len()]
    }

    /// The report, once every id has its answer.
    pub(super) fn report(&self, plan: &SimulationPlan) -> howsure::Result<Report> {
        assert!(self.done.iter().all(|&done| done), "a report needs every run");
        let outputs: Vec<Output> =
            self.outputs.iter().map(|(name, bounds)| Output::new(name, *bounds)).collect();
        let values = &self.values[..plan.runs() * outputs.len()];
        let mut report =
            if self.compare { plan.compare(&outputs, values) } else { plan.estimate(&outputs, values) }?;
        report.runs = self.schedule.total();

        let mut repeats = (plan.runs()..report.runs).map(|id| (self.schedule.run_of(id), id));
        let differing = repeats.find(|&(run, repeat)| self.row(run) != self.row(repeat));
        if let Some(run) = differing.map(|(run, _)| run).or(self.unrepeatable) {
            let message = format!(
                "the worker gave different answers to the same inputs and seed (run {run}, seed {}). The result \
                 cannot be reproduced, and runs that should share their random numbers do not, which makes \
                 the interval rougher. Seed every generator from \"seed\" at the start of each run.",
                plan.runner().run(run).seed()
            );
            report.warnings.push(Warning::new(WarningCode::IgnoresSeed, message));
        }
        Ok(report)
    }
}
