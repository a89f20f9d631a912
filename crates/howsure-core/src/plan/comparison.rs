//! One output's differences between alternatives, and the alternatives that may be best.

use std::collections::BTreeMap;

use super::Finding;
use super::estimand::Layout;
use super::simultaneous::{JointErrors, critical_score};
use crate::numeric::{normal_cdf, t_critical};
use crate::{Goal, Interval, Result, Side};

/// Beyond a single interval's level, t's tail is taken to have at least these degrees of freedom.
const LEAST_FREEDOM: f64 = 20.0;

/// One output's findings for pairs of alternatives, each at the level of a single interval.
pub(super) struct Comparison {
    layout: Layout,
    /// Each alternative's estimate.
    estimates: Vec<f64>,
    /// By the earlier alternative and the later.
    pairs: BTreeMap<(usize, usize), Finding>,
    joint: Option<JointErrors>,
    /// The two-sided level of the findings.
    level: f64,
}

impl Comparison {
    /// Asks `find` for every pair, the earlier alternative less the later.
    pub(super) fn new(
        layout: Layout,
        estimates: Vec<f64>,
        level: f64,
        find: impl Fn(usize, usize) -> Result<Finding>,
    ) -> Result<Self> {
        let all = Layout { baseline: None, ..layout }.reported().into_iter();
        let pairs: BTreeMap<_, _> = all.map(|(a, b)| Ok(((a, b), find(a, b)?))).collect::<Result<_>>()?;
        let joint = JointErrors::new(layout.alternatives, |a, b| pairs[&(a, b)].estimate.standard_error);
        Ok(Self { layout, estimates, pairs, joint, level })
    }

    pub(super) fn finding(&self, (first, second): (usize, usize)) -> &Finding {
        &self.pairs[&(first.min(second), first.max(second))]
    }

    /// The normal score at which the reported differences hold together: both their ends, or only
    /// one `side`.
    pub(super) fn score(&self, side: Option<Side>) -> f64 {
        let too_high = self.layout.reported();
        let too_low: Vec<_> = too_high.iter().map(|&(first, second)| (second, first)).collect();
        let (errors, chance) = match side {
            None => ([too_high, too_low].concat(), 1.0 - self.level),
            Some(Side::Lower) => (too_high, (1.0 - self.level) / 2.0),
            Some(Side::Upper) => (too_low, (1.0 - self.level) / 2.0),
        };
        critical_score(self.joint.as_ref(), &errors, chance)
    }

    /// The estimate of `first` less `second`, and its interval out to a normal `score`.
    pub(super) fn difference(&self, (first, second): (usize, usize), score: f64) -> (f64, Interval) {
        let Finding { estimate: found, has_fixed_ends, .. } = self.finding((first, second));
        let stretch = self.stretch(found.diagnostics.degrees_of_freedom, score);
        let (down, up) = (found.estimate - found.interval.low, found.interval.high - found.estimate);
        let (own, down, up) =
            if first < second { (found.estimate, down, up) } else { (-found.estimate, up, down) };
        let estimate = self.estimates[first] - self.estimates[second];
        let centre = if *has_fixed_ends { own } else { estimate };
        let (low, high) = (centre - stretch * down, centre + stretch * up);
        (estimate, Interval { low: low.min(estimate), high: high.max(estimate) })
    }

    /// How many times as far an interval reaches at `score` as at the findings' own level. Its skew
    /// and bend stay as they are there: carried further, they would multiply into absurd ends.
    fn stretch(&self, freedom: Option<f64>, score: f64) -> f64 {
        if self.layout.alternatives == 2 {
            return 1.0;
        }
        let freedom = freedom.unwrap_or(f64::INFINITY).max(LEAST_FREEDOM);
        t_critical(1.0 - 2.0 * normal_cdf(-score), freedom) / t_critical(self.level, freedom)
    }

    /// The alternatives that no other beats for sure, the likeliest first. The true best must only
    /// survive its own comparisons with the others (Hsu 1984). They are made at half the error rate,
    /// so that of two alternatives one is named just when their difference leaves out zero.
    pub(super) fn contenders(&self, goal: Goal) -> Vec<usize> {
        let count = self.layout.alternatives;
        let is_beaten = |candidate: usize| {
            let others = (0..count).filter(|&other| other != candidate);
            let worse_first =
                |other| if goal == Goal::Lowest { (candidate, other) } else { (other, candidate) };
            let pairs: Vec<_> = others.map(worse_first).collect();
            let score = critical_score(self.joint.as_ref(), &pairs, (1.0 - self.level) / 2.0);
            pairs.iter().any(|&pair| self.difference(pair, score).1.low > 0.0)
        };
        let sign = if goal == Goal::Lowest { 1.0 } else { -1.0 };
        let mut ranked: Vec<usize> = (0..count).collect();
        ranked.sort_by(|&a, &b| (sign * self.estimates[a]).total_cmp(&(sign * self.estimates[b])));
        let leader = ranked[0];
        ranked.retain(|&candidate| candidate == leader || !is_beaten(candidate));
        ranked
    }
}
