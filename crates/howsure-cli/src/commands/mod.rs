//! The commands that use built-in models, learners and statistics.

mod completions;
mod ml;
mod score;
mod sim;
mod stat;

pub(crate) use completions::Completions;
pub(crate) use ml::Ml;
pub(crate) use score::Score;
pub(crate) use sim::{EXAMPLES as SIM_EXAMPLES, Sim};
pub(crate) use stat::Stat;

use crate::error::{CommandError, Result};

/// Every pair of alternatives gets an interval, so the work grows with the square of their number.
pub(crate) const MAX_ALTERNATIVES: usize = 100;

/// Refuses too many values of a repeated `flag`, or one that is given twice.
fn check_alternatives<T>(flag: &'static str, alternatives: &[(String, T)]) -> Result<()> {
    if alternatives.len() > MAX_ALTERNATIVES {
        return Err(CommandError::usage(format!(
            "--{flag}: {} alternatives are past the limit of {MAX_ALTERNATIVES}; compare fewer",
            alternatives.len()
        )));
    }
    Ok(howsure_core::checks::distinct(flag, alternatives.iter().map(|(name, _)| name.as_str()))?)
}
