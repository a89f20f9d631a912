//! Getting a schedule's answers: from the journal, and then from workers.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::time::Duration;

use howsure::plan::Schedule;

use super::analysis::Analysis;
use super::answers::Answers;
use super::journal::Journal;
use super::pool::Pool;
use super::request::Requests;
use super::shard::Shard;
use super::stopwatch::Stopwatch;
use super::{note, os, worker};
use crate::error::Result;
use crate::progress::Bar;

/// Without a first answer for this long, the user is told of the usual cause.
const SILENCE: Duration = Duration::from_secs(10);

/// Adds to `answers` those of this shard that they lack, and says how many runs it had to make.
pub(super) fn complete(
    analysis: &Analysis,
    schedule: &Schedule,
    journal: Option<&Journal>,
    answers: &mut Answers,
) -> Result<usize> {
    let flags = analysis.flags;
    let tasks = || flags.shard.unwrap_or(Shard::WHOLE).tasks(schedule);
    let mut ids: Vec<usize> = tasks().flatten().collect();
    let total = ids.len();
    ids.retain(|&id| !answers.collector.has(id));
    let (wanted, is_first_stage) = (ids.len(), ids.len() == total);
    if let Some(journal) = journal {
        journal.recall(schedule, &ids, answers)?;
        ids.retain(|&id| !answers.collector.has(id));
    }
    let kept = total - ids.len();
    if ids.is_empty() {
        return Ok(0);
    }
    if ids.len() < wanted {
        note(&format!("the journal holds {kept} of the {total} runs; making the rest"));
    }

    let done: Vec<bool> = (0..schedule.runs()).map(|id| answers.collector.has(id)).collect();
    let missing = tasks().filter_map(|mut task| {
        task.retain(|&id| !done[id]);
        (!task.is_empty()).then_some(task)
    });
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let pool = Pool {
        command: &flags.command,
        workers: flags.common.threads.unwrap_or_else(cores),
        timeout: flags.timeout,
        schedule,
        requests: &Requests::new(&analysis.data.inputs, analysis.scenarios.objects()),
        journal: journal.map(|journal| &journal.writer),
    };
    let (bar, mut silence) = (Bar::new(), is_first_stage.then(Stopwatch::start));
    let progress = move |made: usize| {
        if made > 0 {
            bar.set(kept + made, total);
        } else if silence.take_if(|silence| silence.elapsed() > SILENCE).is_some() {
            let seconds = SILENCE.as_secs();
            note(&format!(
                "no worker has answered in {seconds} s. If the model is not just slow, {}.",
                worker::FLUSH
            ));
        }
    };
    if let ControlFlow::Break(signal) = pool.run(missing, answers, progress)? {
        if journal.is_some() {
            note("interrupted; the finished runs are in the journal, and the same command makes the rest");
        }
        os::end_by(signal);
    }
    Ok(ids.len())
}
