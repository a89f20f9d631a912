//! The answers so far, and refusals in the command's terms.

use howsure::plan::{Collector, Refusal, Schedule, Value};

use super::excerpt::quoted;
use super::study::Range;
use crate::commands::MAX_ALTERNATIVES;
use crate::error::CommandError;

/// Why an answer cannot be taken.
#[derive(Debug)]
pub(super) enum Blame {
    /// The worker is at fault. The text follows the words "the worker".
    Worker(String),
    /// A flag does not suit the worker's outputs.
    Flag(CommandError),
}

pub(super) struct Answers {
    pub(super) collector: Collector,
    compare: bool,
    is_empty: bool,
}

impl Answers {
    pub(super) fn new(schedule: &Schedule, ranges: &[Range], compare: bool) -> Self {
        let add =
            |collector: Collector, range: &Range| collector.range(range.output.as_deref(), range.bounds);
        Self {
            collector: ranges.iter().fold(Collector::new(schedule).compare(compare), add),
            compare,
            is_empty: true,
        }
    }

    /// Moves on to a `larger` stage.
    pub(super) fn grow(&mut self, larger: &Schedule) -> Result<(), CommandError> {
        self.collector.grow(larger).map_err(|refusal| CommandError::usage(format!("--budget: {refusal}")))
    }

    /// Takes the answer to `id`. The first is also checked against the flags that name outputs.
    pub(super) fn insert(
        &mut self,
        schedule: &Schedule,
        id: usize,
        outputs: &[(String, impl Copy + Into<Value>)],
    ) -> Result<(), Blame> {
        if self.compare && self.is_empty && !(2..=MAX_ALTERNATIVES).contains(&outputs.len()) {
            let names = quoted(outputs.iter().map(|(name, _)| name));
            return Err(Blame::flag(format!(
                "--compare needs --scenarios or 2 to {MAX_ALTERNATIVES} named outputs, but a run gives {names}"
            )));
        }
        self.collector.insert(id, outputs)?;
        if self.is_empty {
            self.collector.check(schedule).map_err(|error| Blame::Flag(error.into()))?;
            self.is_empty = false;
        }
        Ok(())
    }
}

impl Blame {
    fn flag(problem: String) -> Self {
        Self::Flag(CommandError::usage(problem))
    }
}

impl From<Refusal> for Blame {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::OtherNames { given, earlier } => Self::Worker(format!(
                "gave {}, but another run gave {}; every run must give the same names",
                quoted(&given),
                quoted(&earlier)
            )),
            Refusal::Impossible { name, value, bounds } if value.is_finite() => Self::Worker(format!(
                "gave {value:?} for {}, outside its --range of {} to {}",
                quoted([&name]),
                bounds.low(),
                bounds.high()
            )),
            Refusal::UnknownRange { name, given } => {
                Self::flag(format!("--range names \"{name}\", but a run gives {}", quoted(&given)))
            }
            Refusal::TooLarge => Self::flag(format!("--budget: {refusal}")),
            other => Self::Worker(format!("gave an answer that cannot be used: {other}")),
        }
    }
}
