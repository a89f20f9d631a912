//! `howsure run`: a model in any language, as worker processes that speak JSON Lines.

mod answer;
mod answers;
#[cfg(any(test, fuzzing))]
pub(crate) mod exercise;
mod os;
mod pool;
mod request;
mod schedule;
#[cfg(test)]
mod tests;
mod text;
mod worker;

use std::ffi::OsString;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use howsure::plan::{DEFAULT_BUDGET, SimulationPlan, VERSION};
use howsure::text::printable;
use howsure::{Goal, Input};
use howsure_core::checks;
use howsure_journal::{Analysis, Header, Journal, Record, Writer};

use crate::error::{CommandError, Result};
use crate::flags::{Advanced, Common, values};
use crate::inputs::Inputs;
use crate::output::{self, Description, counted};
use crate::progress::Bar;
use crate::table::Source;
use answers::{Answers, Range, Refusal};
use pool::Pool;
use request::Requests;
use schedule::{Schedule, Shard};

const PROTOCOL: &str = r#"A worker reads one line for each run, such as
  {"id": 0, "seed": 123, "inputs": {"demand": [21, 21, 24]}}
then prints one line, a number or an object of named numbers, and flushes it.

Examples:
  howsure run --input demand=examples/data/demand.csv \
    -- node examples/workers/inventory.js 20,45
  howsure run --input demand=examples/data/demand.csv --journal runs \
    --compare -- node examples/workers/inventory.js 20,45 20,60"#;

/// Without a first answer for this long, the user is told of the usual cause.
const SILENCE: Duration = Duration::from_secs(10);

#[derive(Args)]
#[command(after_help = PROTOCOL)]
#[command(mut_arg("threads", |threads| threads.help("How many workers to start [default: one for each core]")))]
pub(crate) struct Run {
    /// Observations of one random input; FILE:A,B sends rows. Repeat it for more inputs
    #[arg(long = "input", value_name = "NAME=FILE[:COL]", required = true, value_parser = named_source)]
    inputs: Vec<(String, Source)>,

    /// The values that outputs can take, such as 0,1 or 0,inf; NAME=LO,HI is for one output
    #[arg(long = "range", value_name = "LO,HI", allow_hyphen_values = true)]
    ranges: Vec<Range>,

    /// The named outputs are alternatives: estimate their differences, and say which is lowest
    #[arg(long)]
    compare: bool,

    /// Compare, with the highest as the best
    #[arg(long, alias = "maximize")]
    maximise: bool,

    /// Keep each finished run in this folder, so that the same command does only what is left
    #[arg(long, value_name = "DIR")]
    journal: Option<PathBuf>,

    /// Make only part I of K of the runs, counting from 1, and print no report
    #[arg(long, value_name = "I/K", requires = "journal")]
    shard: Option<Shard>,

    /// Fail if a run takes longer than S seconds; a worker's first run includes its start-up
    #[arg(long, value_name = "S", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Option<Duration>,

    /// The worker and its arguments, started with no shell
    #[arg(value_name = "COMMAND", last = true, required = true)]
    command: Vec<OsString>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    advanced: Advanced,
}

impl Run {
    pub(crate) fn execute(self) -> Result<()> {
        checks::distinct("input", self.inputs.iter().map(|(name, _)| name.as_str()))?;
        if !self.ranges.is_empty() {
            checks::distinct(
                "range",
                self.ranges.iter().map(|range| range.output.as_deref().unwrap_or("LO,HI")),
            )?;
        }
        let sources: Vec<(&str, &Source)> =
            self.inputs.iter().map(|(name, source)| (&**name, source)).collect();
        let printer = self.common.printer(sources.iter().map(|(_, source)| source.path.as_path()))?;
        let data = Inputs::read(&sources, &self.common)?;
        let printer = printer.with_time_unit(data.time_unit());

        let mut plan = self.plan(&data, self.common.seed, VERSION)?;
        let mut answers = Answers::new(Schedule::of(&plan), &self.ranges, self.compare || self.maximise);
        let mut writer = None;
        if let Some(folder) = &self.journal {
            let journal = Journal(folder);
            let header = self.join(&journal, &data, &mut plan)?;
            answers = Answers::new(Schedule::of(&plan), &self.ranges, self.compare || self.maximise);
            let take = |record: Record, name: &str, number: u64| {
                answers.insert(record.id, &answer::Answer(record.answer)).map_err(|refusal| match refusal {
                    Refusal::Flag(problem) => CommandError::usage(problem),
                    Refusal::Worker(problem) => CommandError::usage(format!(
                        "--journal {}: {name}, line {number}: the worker {problem}; correct it and name another folder", folder.display()
                    )),
                })
            };
            journal.load(&header, take)?.iter().for_each(|damage| note(damage));
            let part =
                self.shard.map_or("all".to_owned(), |shard| format!("{}-of-{}", shard.number, shard.count));
            writer = Some(Writer::new(folder, &header, &part));
        }

        let made = self.make_runs(&plan, &data.inputs, &mut answers, writer.as_ref())?;
        if let Some(shard) = self.shard {
            note(&format!(
                "shard {shard} is complete, with {} made now. When every shard has ended, give the same \
                 command without --shard for the report.",
                counted(made, "run")
            ));
            return Ok(());
        }
        let report = answers.report(&plan).map_err(|error| data.explain(error))?;
        let (quantity, naming) = match &report.results[..] {
            [only] if only.name == answer::UNNAMED => ("mean output", None),
            _ => ("mean", Some("of")),
        };
        let estimated = "the worker's expected output, if its inputs followed their true distributions";
        printer.print(report, &Description { naming, ..data.describe(quantity, estimated.to_owned()) })
    }

    fn budget(&self) -> usize {
        self.common.budget.unwrap_or(DEFAULT_BUDGET)
    }

    fn plan(&self, data: &Inputs, seed: Option<u64>, version: u32) -> Result<SimulationPlan> {
        schedule::plan(self.common.method, self.budget(), |budget| {
            let mut common = self.common.clone();
            (common.budget, common.seed) = (Some(budget), seed);
            let settings = self.advanced.settings(&common, &data.sizes()?)?.plan_version(version);
            let goal = if self.maximise { Goal::Highest } else { Goal::Lowest };
            howsure::plan::simulation(&data.inputs, &settings.goal(goal)).map_err(|error| data.explain(error))
        })
    }

    /// Starts the journal or checks it. If no seed was given, `plan` takes the journal's.
    fn join(&self, journal: &Journal, data: &Inputs, plan: &mut SimulationPlan) -> Result<Header> {
        let range = |Range { output, bounds }: &Range| {
            let name = output.as_ref().map(|name| format!("{name}=")).unwrap_or_default();
            format!("{name}{},{}", bounds.low(), bounds.high())
        };
        let analysis = Analysis {
            command: &self.command,
            inputs: &data.inputs,
            budget: self.budget(),
            confidence_level: self.common.confidence_level,
            ranges: self.ranges.iter().map(range).collect(),
            options: self.advanced.given(),
        };
        let found = match journal.header()? {
            Some(found) => found,
            None => {
                let own = Header::new(&analysis, plan);
                let found = journal.create(&own)?;
                if found == own {
                    return Ok(found);
                }
                found
            }
        };
        let seed = self.common.seed.or(Some(found.seed));
        *plan = self.plan(data, seed, VERSION)?;
        if found != Header::new(&analysis, plan) {
            *plan = self.plan(data, seed, 1)?;
        }
        journal.require(&found, &Header::new(&analysis, plan))?;
        Ok(found)
    }

    /// Makes the runs of this shard that `answers` lacks, and says how many those were.
    fn make_runs(
        &self,
        plan: &SimulationPlan,
        inputs: &[Input],
        answers: &mut Answers,
        journal: Option<&Writer>,
    ) -> Result<usize> {
        let tasks = || Schedule::of(plan).tasks(self.shard.unwrap_or(Shard::WHOLE));
        let done = answers.done().to_vec();
        let missing = tasks().filter_map(|mut task| {
            task.retain(|&id| !done[id]);
            (!task.is_empty()).then_some(task)
        });
        let (total, kept) =
            tasks().flatten().fold((0, 0), |(all, kept), id| (all + 1, kept + usize::from(done[id])));
        if kept == total {
            return Ok(0);
        }
        if kept > 0 {
            note(&format!("the journal holds {kept} of the {total} runs; making the rest"));
        }
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let pool = Pool {
            command: &self.command,
            workers: self.common.threads.unwrap_or_else(cores),
            timeout: self.timeout,
            plan,
            requests: &Requests::new(inputs),
            journal,
        };
        let (bar, mut silent_since) = (Bar::new(), Some(Instant::now()));
        let progress = move |made: usize| {
            if made > 0 {
                bar.set(kept + made, total);
            } else if silent_since.take_if(|start| start.elapsed() > SILENCE).is_some() {
                let seconds = SILENCE.as_secs();
                note(&format!(
                    "no worker has answered in {seconds} s. If the model is not just slow, {}.",
                    worker::FLUSH
                ));
            }
        };
        if let ControlFlow::Break(signal) = pool.run(missing, answers, progress)? {
            if journal.is_some() {
                note(
                    "interrupted; the finished runs are in the journal, and the same command makes the rest",
                );
            }
            os::end_by(signal);
        }
        Ok(total - kept)
    }
}

impl From<howsure_journal::Error> for CommandError {
    fn from(error: howsure_journal::Error) -> Self {
        match error {
            howsure_journal::Error::Write(_) => Self::failed(error.to_string()),
            _ => Self::usage(format!("--journal {error}")),
        }
    }
}

fn note(message: &str) {
    output::note(&format!("note: {}", printable(message)));
}

fn named_source(given: &str) -> std::result::Result<(String, Source), String> {
    match given.split_once('=') {
        Some((name, source)) if !name.trim().is_empty() => Ok((name.to_owned(), source.parse()?)),
        _ => Err("give the name that the worker looks for and a file, as in demand=sales.csv".to_owned()),
    }
}

fn seconds(given: &str) -> std::result::Result<Duration, String> {
    let seconds = values::number(given).ok().filter(|&seconds| seconds > 0.0);
    let limit = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    limit.ok_or_else(|| "give a number of seconds above 0".to_owned())
}
