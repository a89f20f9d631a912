//! The papers' own options, each of which belongs to one method.

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use howsure::designs::{
    Allocation, BiasCorrected, NonNested, NonNestedVariance, RandomPerturbation, bias_corrected_prediction,
};
use howsure::plan::DEFAULT_BUDGET;
use howsure::{Method, Settings};

use super::{Common, values};
use crate::error::{CommandError, Result};

const HEADING: &str = "Advanced (each is for one --method)";

// The sizes of the bias-corrected method's loops.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = HEADING)]
pub(crate) struct Loops {
    /// bias-corrected: the rule that shares out the budget [default: optimal]
    #[arg(long, value_name = "RULE", ignore_case = true)]
    allocation: Option<Rule>,

    /// bias-corrected: the resamples of the data, the paper's B1
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    resamples: Option<usize>,

    /// bias-corrected: the runs on each resample, the paper's R
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    runs_each: Option<usize>,

    /// bias-corrected: the resamples of a resample, the paper's B2
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    inner_resamples: Option<usize>,

    /// bias-corrected: the rows in a resample, the paper's m
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    pub(crate) resample_size: Option<usize>,
}

// The advanced flags of a simulation.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = HEADING)]
pub(crate) struct Advanced {
    #[command(flatten)]
    loops: Loops,

    /// random-perturbation: perturb the inputs in turn, not all at once
    #[arg(long)]
    one_at_a_time: bool,

    /// non-nested: the estimator of the input variance [default: v2]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    variance: Option<Estimator>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Rule {
    Optimal,
    Earlier,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Estimator {
    V1,
    V2,
    V3,
}

impl Loops {
    /// The settings of a prediction error on data with this many rows or groups.
    pub(crate) fn settings(&self, common: &Common, units: usize) -> Result<Settings> {
        Ok(match self.allocation(common, units, Some(units))? {
            Some(loops) => common.settings().design(bias_corrected_prediction(units, loops)?),
            None => common.settings(),
        })
    }

    /// The allocation, if any flag was given: the rule's, with the sizes set by hand put in.
    fn allocation(
        &self,
        common: &Common,
        observations: usize,
        usual_size: Option<usize>,
    ) -> Result<Option<Allocation>> {
        let sizes = [
            ("resamples", self.resamples, 2..=howsure::MAX_BUDGET),
            ("runs-each", self.runs_each, 1..=howsure::MAX_BUDGET),
            ("inner-resamples", self.inner_resamples, 1..=howsure::MAX_BUDGET),
            ("resample-size", self.resample_size, 2..=observations),
        ];
        let by_hand = sizes.iter().find(|(_, size, _)| size.is_some()).map(|(flag, ..)| *flag);
        let Some(flag) = by_hand.or(self.allocation.map(|_| "allocation")) else { return Ok(None) };
        require(flag, Method::BiasCorrected, common)?;
        for (flag, size, range) in sizes {
            if let Some(size) = size.filter(|size| !range.contains(size)) {
                let (least, most) = range.into_inner();
                return Err(CommandError::usage(format!(
                    "--{flag}: must be from {least} to {most}, not {size}"
                )));
            }
        }
        let budget = common.budget.unwrap_or(DEFAULT_BUDGET);
        let rule = match self.allocation {
            Some(Rule::Earlier) => Allocation::earlier_paper(observations, budget)?,
            Some(Rule::Optimal) | None => Allocation::optimal(observations, budget)?,
        };
        let resamples = self.resamples.unwrap_or(rule.resamples());
        let runs_each = self.runs_each.unwrap_or(rule.runs_each());
        let inner = self.inner_resamples.unwrap_or(rule.inner_resamples());
        if resamples.saturating_mul(runs_each).saturating_mul(inner) > howsure::MAX_BUDGET {
            return Err(CommandError::usage(format!(
                "--resamples, --runs-each and --inner-resamples multiply to more than {}; lower one",
                howsure::MAX_BUDGET
            )));
        }
        let size = self.resample_size.or(usual_size).unwrap_or(rule.resample_size());
        Ok(Some(Allocation::new(resamples, runs_each, inner, size)?))
    }
}

impl Advanced {
    /// The flags that were given, each as it would be typed.
    pub(crate) fn given(&self) -> Vec<String> {
        let Self { loops, one_at_a_time, variance } = self;
        let Loops { allocation, resamples, runs_each, inner_resamples, resample_size } = loops;
        let named = |flag, value: Option<PossibleValue>| Some(format!("--{flag} {}", value?.get_name()));
        let sized = |flag, size: &Option<usize>| size.map(|size| format!("--{flag} {size}"));
        let flags = [
            named("allocation", allocation.and_then(|rule| rule.to_possible_value())),
            sized("resamples", resamples),
            sized("runs-each", runs_each),
            sized("inner-resamples", inner_resamples),
            sized("resample-size", resample_size),
            one_at_a_time.then(|| "--one-at-a-time".to_owned()),
            named("variance", variance.and_then(|estimator| estimator.to_possible_value())),
        ];
        flags.into_iter().flatten().collect()
    }

    /// The settings of a simulation whose inputs have these numbers of observations.
    pub(crate) fn settings(&self, common: &Common, sizes: &[usize]) -> Result<Settings> {
        let (mut settings, budget) = (common.settings(), common.budget.unwrap_or(DEFAULT_BUDGET));
        let fewest = sizes.iter().copied().min().unwrap_or(0);
        if let Some(loops) = self.loops.allocation(common, fewest, None)? {
            settings = settings.design(BiasCorrected::new(sizes, loops));
        }
        if self.one_at_a_time {
            require("one-at-a-time", Method::RandomPerturbation, common)?;
            settings = settings.design(RandomPerturbation::new(sizes, budget)?.one_at_a_time());
        }
        if let Some(estimator) = self.variance {
            require("variance", Method::NonNested, common)?;
            settings = settings.design(NonNested::new(sizes, budget)?.variance(match estimator {
                Estimator::V1 => NonNestedVariance::V1,
                Estimator::V2 => NonNestedVariance::V2,
                Estimator::V3 => NonNestedVariance::V3,
            }));
        }
        Ok(settings)
    }
}

fn require(flag: &str, method: Method, common: &Common) -> Result<()> {
    if common.method == method {
        return Ok(());
    }
    Err(CommandError::usage(format!(
        "--{flag}: is not for the method {}; use --method {method}, or leave the flag out",
        common.method
    )))
}
