//! Whether data reject a family, by a parametric bootstrap with a fixed seed.

use howsure_core::Seed;
use howsure_core::numeric::sorted;

use super::Family;
use super::member::{Member, moments};

/// The data are rejected if fewer than one in a hundred of these samples fit as badly.
const SAMPLES: usize = 999;
/// The statistics have settled to their limiting distributions by this sample size.
const SAMPLE_SIZE: usize = 500;
/// More observations count as this many: no real data follow a family to the last digit.
const MAX_EVIDENCE: usize = 5000;

/// What is wrong with `family` for the ascending `values`, if they reject it.
pub(super) fn objection(family: Family, values: &[f64]) -> Option<String> {
    let member = Member::fit(family, values);
    if matches!(member, Member::Constant(_)) {
        return None;
    }
    // The Poisson's two tests share the level.
    let enough = (SAMPLES + 1) / if family == Family::Poisson { 200 } else { 100 };
    let quantile = member.quantile();
    let rejects = |observed: f64, statistic: &dyn Fn(Vec<f64>) -> f64| {
        let mut stream = Seed::new(0).stream();
        let mut sample = || (0..values.len().min(SAMPLE_SIZE)).map(|_| quantile(stream.uniform())).collect();
        // Stopping early makes a good fit cheap. The margin keeps rounding from breaking ties.
        (0..SAMPLES).filter(|_| statistic(sample()) >= observed * (1.0 - 1e-9)).nth(enough - 1).is_none()
    };

    if family == Family::Poisson && rejects(dispersion(values), &|sample| dispersion(&sample)) {
        let ratio = variance_to_mean(values);
        return Some(format!("the variance is {ratio:.2} times the mean, and should be about equal to it"));
    }
    let refitted = |sample: Vec<f64>| distance(Member::fit(family, &sample), &sorted(sample), 0.0);
    rejects(distance(member, values, rounding(values)), &refitted)
        .then(|| "a test of the distribution's shape rejects it at the 1% level".to_owned())
}

fn variance_to_mean(values: &[f64]) -> f64 {
    let (mean, spread) = moments(values);
    let len = values.len() as f64;
    if mean > 0.0 { spread * spread / mean * len / (len - 1.0) } else { 1.0 }
}

/// How far the variance is from the mean, on a scale where too much and too little are equally likely.
fn dispersion(values: &[f64]) -> f64 {
    (variance_to_mean(values).cbrt() - 1.0).abs() * (values.len().min(MAX_EVIDENCE) as f64).sqrt()
}

/// How far rounding may have moved a value: the smallest gap, if there are ties. A grid that is
/// coarse beside the spread is a misfit in its own right, and is excused only in part.
fn rounding(values: &[f64]) -> f64 {
    let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    if gaps().all(|gap| gap > 0.0) {
        return 0.0;
    }
    gaps().filter(|&gap| gap > 0.0).fold(moments(values).1 / 2.0, f64::min)
}

/// The squared gaps between the ranks of the ascending `values` and their fitted probabilities,
/// weighted towards the tails as by Anderson and Darling (1952). Each value may move by `slack`.
fn distance(member: Member, values: &[f64], slack: f64) -> f64 {
    let (down, up) = if matches!(member, Member::Poisson { .. }) { (1.0, 0.0) } else { (slack, slack) };
    let points = values.len().min(MAX_EVIDENCE);
    let (mut last, mut low, mut high) = (f64::NAN, 0.0, 0.0);
    let term = |point: usize| {
        let rank = (point as f64 + 0.5) / points as f64;
        let value = values[(rank * values.len() as f64) as usize];
        if value != last {
            (last, high) = (value, member.cdf(value + up));
            low = if down > 0.0 { member.cdf(value - down) } else { high };
        }
        (low - rank).max(rank - high).max(0.0).powi(2) / (rank * (1.0 - rank))
    };
    (0..points).map(term).sum()
}
