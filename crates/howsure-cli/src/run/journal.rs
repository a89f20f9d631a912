//! What `--journal` holds, in the command's terms.

use std::path::Path;

use howsure::plan::Schedule;
use howsure_journal::{Records, Request, Writer};

use super::analysis::{Analysis, spell};
use super::answer::Answer;
use super::answers::{Answers, Blame};
use super::note;
use crate::error::{CommandError, Result};

/// The runs that a journal held at the start, and the way to add more.
pub(super) struct Journal<'a> {
    folder: &'a Path,
    records: Records,
    pub(super) writer: Writer,
}

impl<'a> Journal<'a> {
    /// Starts the journal or checks it. The `analysis` follows the seed and the plan that it began with.
    pub(super) fn open(folder: &'a Path, analysis: &mut Analysis) -> Result<Self> {
        let flags = analysis.flags;
        let header = |analysis: &Analysis| -> Result<_> {
            let words = flags.command.iter().map(|word| word.to_string_lossy()).collect();
            Ok(analysis.header(vec![("command".to_owned(), words)], &analysis.whole()?))
        };
        let journal = match howsure_journal::Journal::open(folder)? {
            Some(journal) => journal,
            None => howsure_journal::Journal::open_or_create(folder, &header(analysis)?)?,
        };
        analysis.follow(journal.header());
        journal.require(&header(analysis)?, spell)?;
        let first = journal.header().first_budget();
        let first = first.map(|budget| analysis.schedule(&analysis.settings().budget(budget))).transpose()?;
        let records = journal.records(first.as_ref().map(Schedule::plan))?;
        records.damage().iter().for_each(|damage| note(damage));
        let part =
            flags.shard.map_or("all".to_owned(), |shard| format!("{}-of-{}", shard.number, shard.count));
        Ok(Self { folder, records, writer: journal.writer(&part) })
    }

    /// Adds to `answers` those that the journal has for these `ids`.
    pub(super) fn recall(&self, schedule: &Schedule, ids: &[usize], answers: &mut Answers) -> Result<()> {
        if self.records.is_empty() {
            return Ok(());
        }
        for (id, request) in Request::of_ids(schedule, ids.iter().copied()) {
            for outputs in self.records.outputs(id, request)? {
                answers.insert(schedule, id, &outputs).map_err(|blame| match blame {
                    Blame::Flag(error) => error,
                    Blame::Worker(problem) => CommandError::usage(format!(
                        "--journal {}: in run {id} the worker {problem}; correct the flag, or correct the \
                         worker and name another folder",
                        self.folder.display()
                    )),
                })?;
            }
        }
        Ok(())
    }
}

pub(super) fn stored(answer: Answer) -> howsure_journal::Answer {
    howsure_journal::Answer::Outputs(answer.into_outputs())
}

impl From<howsure_journal::Error> for CommandError {
    fn from(error: howsure_journal::Error) -> Self {
        match error {
            howsure_journal::Error::Write(_) => Self::failed(error.to_string()),
            _ => Self::usage(format!("--journal {error}")),
        }
    }
}
