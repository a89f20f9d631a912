//! What the inventory experiments share: the demand, the true costs and the methods.

use anyhow::Result;
use howsure::designs::{Allocation, BiasCorrected, Formulas};
use howsure::sim::{Family, Inventory};
use howsure::{Input, InputFamily, Method, Model, Report, Run, Settings};
use howsure_core::numeric::mean;

use super::study::{Replication, Study, average, draw, share};
use crate::plot::{Axis, Panel};
use crate::table::Cell;

/// Every policy orders when stock is below this.
const REORDER_BELOW: usize = 20;
/// The warm-up unless `--full` asks for the paper's 10,000 periods. Stock forgets its start well within it.
const WARM_UP: usize = 100;

/// A Poisson count plus a uniform one from 0 to `extra`.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub(super) name: &'static str,
    rate: f64,
    extra: usize,
}

impl Demand {
    pub(super) const PERFECT: Self = Self { name: "perfect Poisson", rate: 30.0, extra: 0 };
    pub(super) const CORRUPT: Self = Self { name: "corrupt Poisson", rate: 25.0, extra: 10 };
    pub(super) const EARLIER: Self = Self { name: "Poisson 25", rate: 25.0, extra: 0 };

    /// The distribution itself, as a fine grid of its quantiles.
    pub(super) fn population(self) -> Result<Input> {
        let (quantile, steps) = (Family::Poisson.fit(&[self.rate]), 20_000);
        let counts = (0..steps).map(|step| quantile((f64::from(step) + 0.5) / f64::from(steps)));
        let values = counts.flat_map(|count| (0..=self.extra).map(move |extra| count + extra as f64));
        Ok(Input::new("demand", values.collect::<Vec<_>>())?)
    }

    pub(super) fn sample(self, observations: usize, replication: Replication) -> Result<Input> {
        let (quantile, mut stream) = (Family::Poisson.fit(&[self.rate]), replication.data.stream());
        let draw = |_| quantile(stream.uniform()) + stream.index(self.extra + 1) as f64;
        Ok(Input::new("demand", (0..observations).map(draw).collect::<Vec<_>>())?)
    }

    /// The expected cost of `policy`, from `runs` runs on the distribution itself.
    pub(super) fn expected_cost(self, policy: &Inventory, runs: u64) -> Result<f64> {
        let inputs = [self.population()?];
        Ok(mean(&(0..runs).map(|seed| policy.run(&mut Run::on_data(&inputs, seed))).collect::<Vec<_>>()))
    }
}

pub(super) fn policy(order_up_to: usize) -> Result<Inventory> {
    Ok(Inventory::new(REORDER_BELOW as f64, order_up_to as f64)?)
}

pub(super) fn policy_name(order_up_to: usize) -> String {
    format!("({REORDER_BELOW},{order_up_to})")
}

/// A policy that is costed over `periods` periods of the steady state.
pub(super) fn settled(study: &Study, order_up_to: usize, periods: usize) -> Result<Inventory> {
    Ok(policy(order_up_to)?.periods(periods)?.warm_up(if study.full { 10_000 } else { WARM_UP })?)
}

/// A way to make an interval.
#[derive(Clone, Copy)]
pub(super) enum Analysis {
    Crude,
    Barton,
    LamQian,
    /// Vahdat and Shashaani's method, under one of their rules for spending a budget.
    Proposed(fn(usize, usize) -> howsure::Result<Allocation>, Formulas),
}

impl Analysis {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Crude => "crude",
            Self::Barton => "IU-inflated Barton",
            Self::LamQian => "IU-inflated Lam-Qian",
            Self::Proposed(_, Formulas::Printed) => "bias-corrected, as printed",
            Self::Proposed(_, Formulas::Corrected) => "bias-corrected, corrected",
        }
    }

    fn settings(self, observations: usize, budget: usize, settings: Settings) -> Result<Settings> {
        let settings = settings.budget(budget);
        Ok(match self {
            Self::Crude => settings.method(Method::Crude),
            Self::Barton => settings.method(Method::Nested),
            Self::LamQian => settings.method(Method::RandomPerturbation),
            Self::Proposed(rule, formulas) => settings
                .design(BiasCorrected::new(&[observations], rule(observations, budget)?).formulas(formulas)),
        })
    }
}

/// Policies to be compared in the steady state, with a Poisson fitted to each resample of the demand.
pub(super) struct Comparison {
    demand: Demand,
    budget: usize,
    policies: Vec<Inventory>,
    names: Vec<String>,
    /// Each policy's expected cost.
    pub(super) truths: Vec<f64>,
}

impl Comparison {
    pub(super) const REGRET: &str =
        "Regret is how much more the policy with the lowest estimate truly costs than the best one.";

    pub(super) fn new(
        study: &Study,
        demand: Demand,
        tops: &[usize],
        periods: usize,
        budget: usize,
    ) -> Result<Self> {
        // Three million periods leave an error of about 0.01.
        let truth =
            |&top: &usize| demand.expected_cost(&policy(top)?.warm_up(WARM_UP)?.periods(3_000_000)?, 1);
        Ok(Self {
            demand,
            budget,
            policies: tops.iter().map(|&top| settled(study, top, periods)).collect::<Result<_>>()?,
            names: tops.iter().copied().map(policy_name).collect(),
            truths: tops.iter().map(truth).collect::<Result<_>>()?,
        })
    }

    /// The reports on `count` data sets, which are the same for every analysis.
    pub(super) fn run(
        &self,
        study: &Study,
        analysis: Analysis,
        observations: usize,
        count: usize,
    ) -> Result<Vec<Report>> {
        let models: Vec<(&str, &dyn Model)> = self
            .names
            .iter()
            .zip(&self.policies)
            .map(|(name, policy)| (name.as_str(), policy as _))
            .collect();
        study.repeat(observations, count, |replication| {
            let demand = self.demand.sample(observations, replication)?.fitted(Family::Poisson)?;
            let settings = analysis.settings(observations, self.budget, replication.settings())?;
            Ok(howsure::compare_models(&models, &[demand], &settings)?)
        })
    }

    /// An empty panel with a place for each policy.
    pub(super) fn panel(&self, title: String) -> Panel {
        Panel::new(title, Axis::categories("policy (s,S)", &self.names), Axis::linear("cost of a period"))
    }

    /// Draws the first report, and gives how often every policy's cost was covered, and the mean regret.
    pub(super) fn record(&self, panel: &mut Panel, analysis: Analysis, reports: &[Report]) -> [Cell; 2] {
        for (at, result) in reports[0].results.iter().enumerate() {
            draw(panel, analysis.name(), at, result, 0.0);
        }
        let covers = |report: &Report| {
            report.results.iter().zip(&self.truths).all(|(result, &truth)| result.interval.contains(truth))
        };
        let least = self.truths.iter().copied().fold(f64::INFINITY, f64::min);
        let regret = |report: &Report| {
            let results = report.results.iter().zip(&self.truths);
            results
                .min_by(|a, b| a.0.estimate.total_cmp(&b.0.estimate))
                .map_or(0.0, |chosen| chosen.1 - least)
        };
        [share(reports, covers), average(reports.iter().map(regret), 2)]
    }

    pub(super) fn mark_truths(&self, panel: &mut Panel) {
        for (at, &truth) in self.truths.iter().enumerate() {
            panel.rule_between("true cost", truth, at as f64 - 0.44, at as f64 + 0.44);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_true_costs_are_those_of_the_markov_chain() {
        let exact = [(Demand::PERFECT, 135.802), (Demand::CORRUPT, 135.535)];
        for (demand, cost) in exact {
            let comparison = Comparison::new(&Study::new(1, None, false), demand, &[45], 30, 100).unwrap();
            assert!((comparison.truths[0] - cost).abs() < 0.05, "{:?}", comparison.truths);
        }
    }
}
