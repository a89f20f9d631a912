//! Making runs on several workers.
//!
//! Each worker has a thread that takes a task, writes the request, reads the answer and journals it,
//! so a run passes between no threads. The calling thread looks out for signals, and shows progress.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use howsure::Run;
use howsure::plan::Schedule;
use howsure_journal::{Request, Writer};

use super::answer::Answer;
use super::answers::{Answers, Blame};
use super::journal;
use super::os::Supervision;
use super::request::Requests;
use super::stopwatch::TICK;
use super::worker::{Fault, Worker};
use crate::error::{CommandError, Result};

const UNPOISONED: &str = "no thread panics while it holds the lock";

pub(super) struct Pool<'a> {
    pub(super) command: &'a [OsString],
    pub(super) workers: usize,
    pub(super) timeout: Option<Duration>,
    pub(super) schedule: &'a Schedule,
    pub(super) requests: &'a Requests,
    pub(super) journal: Option<&'a Writer>,
}

/// What the threads share.
struct Shared<'a> {
    tasks: Mutex<&'a mut (dyn Iterator<Item = Vec<usize>> + Send)>,
    answers: Mutex<&'a mut Answers>,
    made: AtomicUsize,
    stop: AtomicBool,
    out_of_step: AtomicBool,
    first_error: OnceLock<CommandError>,
}

impl Shared<'_> {
    fn next_task(&self) -> Option<Vec<usize>> {
        self.tasks.lock().expect(UNPOISONED).next().filter(|_| !self.stop.load(Ordering::Relaxed))
    }

    fn fail(&self, error: CommandError) {
        let _ = self.first_error.set(error);
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl Pool<'_> {
    /// Makes the runs of `tasks`, none of which is empty, and tells `progress` now and then how many
    /// it has made. It breaks off with any signal that arrives. No worker is left when it returns.
    pub(super) fn run(
        &self,
        mut tasks: impl Iterator<Item = Vec<usize>> + Send,
        answers: &mut Answers,
        mut progress: impl FnMut(usize),
    ) -> Result<ControlFlow<i32>> {
        let shared = Shared {
            tasks: Mutex::new(&mut tasks),
            answers: Mutex::new(answers),
            made: AtomicUsize::new(0),
            stop: AtomicBool::new(false),
            out_of_step: AtomicBool::new(false),
            first_error: OnceLock::new(),
        };
        let supervision = Supervision::start();
        thread::scope(|scope| {
            // Nothing is sent: the channel closes when the last thread ends.
            let (alive, all_ended) = mpsc::channel::<()>();
            let first_tasks: Vec<_> = std::iter::from_fn(|| shared.next_task()).take(self.workers).collect();
            for task in first_tasks {
                let (alive, shared) = (alive.clone(), &shared);
                let serve = move || {
                    self.serve(task, shared).unwrap_or_else(|error| shared.fail(error));
                    drop(alive);
                };
                if let Err(error) = thread::Builder::new().spawn_scoped(scope, serve) {
                    shared.fail(self.cannot_start(&error));
                }
            }
            drop(alive);
            while all_ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                shared.stop.fetch_or(supervision.check().is_some(), Ordering::Relaxed);
                progress(shared.made.load(Ordering::Relaxed));
            }
        });
        self.journal.map_or(Ok(()), Writer::sync).unwrap_or_else(|error| shared.fail(error.into()));
        let signal = supervision.check();
        drop(supervision);
        let note = self.journal.filter(|_| shared.out_of_step.into_inner()).and_then(Writer::reject);
        match shared.first_error.into_inner() {
            Some(error) => Err(error.followed_by(note)),
            None => Ok(signal.map_or(ControlFlow::Continue(()), ControlFlow::Break)),
        }
    }

    /// Starts a worker, and gives it tasks until there are none.
    fn serve(&self, first_task: Vec<usize>, shared: &Shared) -> Result<()> {
        let mut worker =
            Worker::start(self.command, &shared.stop).map_err(|error| self.cannot_start(&error))?;
        let (mut runner, mut request) = (self.schedule.plan().runner(), Vec::new());
        let (mut latest, mut outcome) = ((0, 0), Ok(()));
        for id in first_task.into_iter().chain(std::iter::from_fn(|| shared.next_task()).flatten()) {
            let run = runner.run(self.schedule.planned_run(id));
            latest = (id, run.seed());
            self.requests.write(id, self.schedule.scenario(id), run, &mut request);
            outcome = match worker.ask(&request, self.timeout) {
                Ok(answer) => self.record(id, run, answer, shared)?,
                Err(fault) => Err(fault),
            };
            if outcome.is_err() {
                break;
            }
        }
        let problem = match outcome.and_then(|()| worker.finish()) {
            Ok(()) | Err(Fault::Stopped) => return Ok(()),
            Err(Fault::Failed(problem)) => problem,
            Err(Fault::OutOfStep(problem)) => {
                shared.out_of_step.store(true, Ordering::Relaxed);
                problem
            }
        };
        let (id, seed) = latest;
        let scenario = self.schedule.scenarios().get(self.schedule.scenario(id));
        let scenario = scenario.map(|(name, _)| format!(", scenario \"{name}\"")).unwrap_or_default();
        let message = format!("run {id} (seed {seed}{scenario}) failed: the worker {problem}");
        Err(CommandError::failed(message).followed_by(worker.last_errors()))
    }

    /// Checks an answer, journals it and counts it. The inner error is the worker's.
    fn record(
        &self,
        id: usize,
        run: &Run,
        answer: Answer,
        shared: &Shared,
    ) -> Result<std::result::Result<(), Fault>> {
        match shared.answers.lock().expect(UNPOISONED).insert(self.schedule, id, answer.outputs()) {
            Ok(()) => {}
            Err(Blame::Worker(problem)) => return Ok(Err(Fault::Failed(problem))),
            Err(Blame::Flag(error)) => return Err(error),
        }
        if let Some(writer) = self.journal {
            let request = Request::of_run(run).scheduled(self.schedule, id);
            writer.append(id, request, &journal::stored(answer))?;
        }
        shared.made.fetch_add(1, Ordering::Relaxed);
        Ok(Ok(()))
    }

    fn cannot_start(&self, error: &std::io::Error) -> CommandError {
        let program = self.command[0].to_string_lossy();
        let advice = match error.kind() {
            ErrorKind::NotFound if program.contains(' ') => {
                "no shell is used, so give the program and its arguments as separate words"
            }
            ErrorKind::NotFound => "check its name, and write ./NAME for a program in this folder",
            ErrorKind::PermissionDenied => "make it executable, or name its interpreter first",
            _ => "check that it is a program, or lower --threads",
        };
        CommandError::usage(format!("cannot start the worker \"{program}\": {error}; {advice}"))
    }
}
