//! One output's differences between alternatives, and the alternatives that may be best.

use std::collections::BTreeMap;

use super::Finding;
use super::estimand::Layout;
use super::simultaneous::{JointErrors, critical_score};
use crate::numeric::{nearing, normal_cdf, t_critical};
use crate::{Estimate, Goal, Interval, Result, Side};

/// Beyond a single interval's level, t's tail is taken to have at least these degrees of freedom.
const LEAST_FREEDOM: f64 = 20.0;
/// Among many differences, some lie where the response turns, and get a huge skew and bend. No side of
/// one counts as longer than this many times a symmetric interval's. Both constants were chosen on the
/// calibration's problems with many alternatives.
const MOST_LOPSIDED: f64 = 2.25;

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
        let finding = self.finding((first, second));
        let (own, (down, up)) = (finding.estimate.estimate, self.reaches(finding, score));
        let (own, down, up) = if first < second { (own, down, up) } else { (-own, up, down) };
        let estimate = self.estimates[first] - self.estimates[second];
        let centre = if finding.has_fixed_ends { own } else { estimate };
        (estimate, Interval { low: (centre - down).min(estimate), high: (centre + up).max(estimate) })
    }

    /// How far a finding's interval reaches down and up at `score`. Its skew and bend stay as they are
    /// at its own level: carried further, they would multiply into absurd ends.
    fn reaches(&self, finding: &Finding, score: f64) -> (f64, f64) {
        let Estimate { estimate, interval, standard_error, .. } = finding.estimate;
        let (down, up) = (estimate - interval.low, interval.high - estimate);
        if self.layout.alternatives == 2 {
            return (down, up);
        }
        let freedom = freedom_of(finding);
        let (single, joint) =
            (t_critical(self.level, freedom), t_critical(1.0 - 2.0 * normal_cdf(-score), freedom));
        let Some((limits, error)) = finding.limits.zip(standard_error) else {
            return (down * joint / single, up * joint / single);
        };
        let further = |reach: f64, room: f64| {
            let straight =
                reach.clamp(single * error, MOST_LOPSIDED * single * error) + (joint - single) * error;
            straight.min(nearing(room, joint * error).max(reach))
        };
        (further(down, estimate - limits.low), further(up, limits.high - estimate))
    }

    /// Whether a pair's interval is cut short of what its own skew and bend ask for.
    pub(super) fn is_cut(&self, pair: (usize, usize)) -> bool {
        let finding = self.finding(pair);
        let Estimate { estimate, interval, standard_error, .. } = finding.estimate;
        let reach = (estimate - interval.low).max(interval.high - estimate);
        let is_over =
            |error: f64| reach > MOST_LOPSIDED * error * t_critical(self.level, freedom_of(finding));
        self.layout.alternatives > 2 && finding.limits.and(standard_error).is_some_and(is_over)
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

fn freedom_of(finding: &Finding) -> f64 {
    finding.estimate.diagnostics.degrees_of_freedom.unwrap_or(f64::INFINITY).max(LEAST_FREEDOM)
}
