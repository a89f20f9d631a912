//! The runs that a command makes, and how they are shared out.
//!
//! The plan's runs have their own numbers as ids. Two more ids follow them, which repeat the first
//! two runs to see whether the worker heeds its seed.

use std::fmt;
use std::str::FromStr;

use howsure::plan::SimulationPlan;
use howsure::{MAX_BUDGET, Method};

use crate::error::{CommandError, Result};

/// The runs made a second time.
pub(super) const REPEATS: usize = 2;

/// The plan that keeps within `budget` once the repeats are added. `with` makes a budget's plan.
pub(super) fn plan(
    method: Method,
    budget: usize,
    with: impl Fn(usize) -> Result<SimulationPlan>,
) -> Result<SimulationPlan> {
    /// More than any method needs.
    const AMPLE: usize = 10_000;
    if method == Method::BiasCorrected || budget > MAX_BUDGET {
        return with(budget);
    }
    let within = |budget: usize| with(budget.saturating_sub(REPEATS));
    within(budget).or_else(|error| {
        // If this fails too, some other setting is at fault.
        let method = with(AMPLE)?.method();
        let least = (budget..AMPLE).find(|&larger| within(larger).is_ok()).ok_or(error)?;
        Err(CommandError::usage(format!(
            "--budget: {budget} is too small for {method}, which needs at least {least} with the {REPEATS} \
             runs that check the worker's use of its seed"
        )))
    })
}

/// The ids of a plan of `planned` runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub(super) planned: usize,
}

impl Schedule {
    pub(super) fn of(plan: &SimulationPlan) -> Self {
        Self { planned: plan.runs() }
    }

    pub(super) fn total(self) -> usize {
        self.planned + REPEATS
    }

    /// The planned run whose inputs and seed `id` has.
    pub(super) fn run_of(self, id: usize) -> usize {
        id.checked_sub(self.planned).unwrap_or(id)
    }

    /// A shard's ids, in tasks that each go to one worker.
    ///
    /// The repeated runs and their repeats are one task. Were they not, two workers that seed once
    /// at start-up could each make the same run first, and agree.
    pub(super) fn tasks(self, shard: Shard) -> impl Iterator<Item = Vec<usize>> + Send {
        let checked = (0..REPEATS).flat_map(|run| [run, self.planned + run]).collect();
        let others = (REPEATS..self.planned).map(|run| vec![run]);
        std::iter::once(checked).chain(others).skip(shard.number - 1).step_by(shard.count)
    }
}

/// One of `count` parts of the work, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    pub(super) number: usize,
    pub(super) count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.trim().parse(), count.trim().parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write I/K with I from 1 to K, such as 1/4"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
