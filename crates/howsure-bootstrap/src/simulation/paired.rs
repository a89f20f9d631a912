//! The default for simulations.

use howsure_core::numeric::{mean, ratio_or, skewness, t_critical, wilson};
use howsure_core::plan::{Context, Design, Finding, Planned};
use howsure_core::{Estimate, Interval, Method, Result, WarningCode, checks};
use howsure_resample::Lineage;

use super::anova::Anova;
use super::attribution::Attribution;
use super::{crude, fewest, sizes_in_proportion};

const NAME: &str = Method::PairedBootstrap.name();
/// Rows in a resample of the smallest input. A small resample moves the output further than a full
/// one would, which lifts the input variance above the noise of the runs.
const RESAMPLE_SIZE: usize = 50;
/// The bend is exponential, so past this many standard errors the interval grows in proportion.
const MOST_BENT: f64 = 4.0;
/// An end comes no nearer to a bound than this many times its reach on a logarithmic scale.
const NEAREST: f64 = 2.5;
/// Two bounds further apart than this many standard errors are not taken as a scale.
const WIDEST_RANGE: f64 = 1e9;
/// A bias of this many times the resamples' spread is more than any smooth response gives.
const LARGE_BIAS: f64 = 3.0;
/// With fewer runs than this on its rarer side, a probability is a rare event.
const FEW_EVENTS: f64 = 10.0;

/// The paired bootstrap: each run on a resample has a twin on the data with the same random numbers,
/// so their difference shows the data's effect with little noise.
///
/// The differences give the bias, the input variance and the skewness. An output with two finite
/// bounds gets its interval on the logit scale, and any other a t interval bent by the skewness.
/// Heavy-tailed data lower the degrees of freedom.
#[derive(Clone, Debug)]
pub struct PairedBootstrap {
    sizes: Vec<usize>,
    resamples: usize,
    pairs_each: usize,
}

impl PairedBootstrap {
    /// At most `budget` runs, for inputs with these numbers of `observations`.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn new(observations: &[usize], budget: usize) -> Result<Self> {
        checks::budget(budget, 18, NAME)?;
        let pairs_each = if budget < 300 { 3 } else { 5 };
        let sizes = sizes_in_proportion(observations, fewest(observations).min(RESAMPLE_SIZE));
        Ok(Self { sizes, resamples: budget / (2 * pairs_each), pairs_each })
    }
}

impl Design for PairedBootstrap {
    fn name(&self) -> &'static str {
        NAME
    }

    fn runs(&self) -> usize {
        2 * self.resamples * self.pairs_each
    }

    fn resample_sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn run(&self, index: usize) -> Planned {
        let pair = index / 2;
        let lineage =
            if index % 2 == 1 { Lineage::DATA } else { Lineage::DATA.resample(pair / self.pairs_each) };
        Planned::new(lineage, pair)
    }

    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding {
        let (differences, twins): (Vec<f64>, Vec<f64>) =
            outputs.chunks_exact(2).map(|pair| (pair[0] - pair[1], pair[1])).unzip();
        let anova = Anova::new(&differences, self.pairs_each);
        let kappa = fewest(&self.sizes) as f64 / context.fewest_observations() as f64;
        let by_resample = twins.chunks(self.pairs_each).zip(&anova.means);
        let pseudo: Vec<f64> = by_resample.map(|(twins, moved)| mean(twins) - kappa * moved).collect();

        let n = context.fewest_observations() as f64;
        let fit = Attribution::fit(&anova.means, &self.sizes, context);
        let (data_skew, data_freedom) = fit.as_ref().and_then(Attribution::shape).unwrap_or((0.0, n - 1.0));
        // The bias is estimated from the data too, and costs a degree of freedom.
        let data_freedom = data_freedom * (n - 2.0) / (n - 1.0);
        let (skew, curvature) = (skewness(&anova.means), curvature(&anova));
        // A small resample strays further along a curved response than the data could.
        let deflation = lognormal_growth(kappa * curvature.powi(2)) / lognormal_growth(curvature.powi(2));
        let mut finding =
            anova.scaled(&pseudo, deflation * kappa * n / (n - 1.0), data_freedom, context.confidence_level);

        let crude = crude::t_interval(&twins, context.confidence_level);
        let estimate = &mut finding.estimate;
        estimate.crude_interval = Some(crude.interval);
        if let Some(fit) = &fit {
            estimate.variance =
                estimate.variance.take().map(|split| split.shared(context.inputs, &fit.weights));
        }
        let critical = t_critical(
            context.confidence_level,
            estimate.diagnostics.degrees_of_freedom.unwrap_or(f64::INFINITY),
        );
        let (range, error) =
            (context.bounds.high() - context.bounds.low(), estimate.standard_error.unwrap_or(0.0));
        // Bounds that only stand for "large" would cost the logit scale all its digits.
        let binds = range < WIDEST_RANGE * if error > 0.0 { error } else { estimate.estimate.abs().max(1.0) };
        if binds && !context.is_difference {
            finding = within_bounds(finding, outputs, crude.estimate, critical, context);
        } else {
            // Skewed data count twice: in the resamples, and because the standard error then moves with
            // the estimate.
            let share =
                estimate.variance.as_ref().map_or(0.0, |split| ratio_or(split.input, split.total(), 0.0));
            let skew = (kappa.sqrt() * skew + data_skew * share.powf(1.5)).clamp(-1.5, 1.5) / 3.0;
            let room = room(outputs, estimate.estimate, skew, context);
            estimate.interval =
                bent(estimate, critical, Shape { skew, curvature: kappa.sqrt() * curvature, room });
        }
        finding.estimate = finding.estimate.with_plug_in(crude.estimate);
        let shift = mean(&anova.means).abs();
        if shift > LARGE_BIAS * anova.between.sqrt()
            && shift > 1e-9 * crude.estimate.abs()
            && self.resamples >= 10
        {
            let message = "the output on resamples is far from that on the data, and always on one side, so the \
                           interval cannot be trusted. A model must draw from its inputs as from distributions: \
                           its output may not depend on how many values they have, as a sum over them does.";
            return finding.warn(WarningCode::LargeBias, message);
        }
        finding
    }
}

/// What makes an interval lopsided.
struct Shape {
    /// A third of the estimate's skewness.
    skew: f64,
    curvature: f64,
    /// See [`room`].
    room: f64,
}

/// The t interval, lengthened on the side of the skew. The other side is shortened only by a curved
/// response, or by a bound there, which it then nears as a logarithmic scale would.
fn bent(estimate: &Estimate, critical: f64, Shape { skew, curvature, room }: Shape) -> Interval {
    let error = estimate.standard_error.unwrap_or(0.0);
    let logarithmic = ratio_or(error, room, 0.0);
    let by_bound = skew.abs().min(logarithmic).copysign(skew);
    let shortening = if by_bound.abs() > curvature.abs() { by_bound } else { curvature };
    let end = |side: f64| {
        let is_long = side * skew > 0.0;
        let bend = if is_long { side * skew } else { (side * shortening).min(0.0) };
        let capped = critical.min(MOST_BENT);
        let errors = if bend.abs() > 1e-9 { (bend * capped).exp_m1() / bend } else { capped };
        let mut reach = error * errors * (critical / MOST_BENT).max(1.0);
        if !is_long && skew != 0.0 && logarithmic > 0.0 {
            reach = reach.min(-room * (-NEAREST * critical * logarithmic).exp_m1());
        }
        estimate.estimate + side * reach
    };
    Interval { low: end(-1.0), high: end(1.0) }
}

/// How far `estimate` is from the bound on the side away from its `skew`; infinite if there is none.
/// Zero bounds a difference that no run reverses, such as the waiting that one more server saves.
fn room(outputs: &[f64], estimate: f64, skew: f64, context: &Context) -> f64 {
    if context.is_difference && outputs.iter().all(|output| output * skew >= 0.0) {
        estimate * skew.signum()
    } else if skew > 0.0 {
        estimate - context.bounds.low()
    } else {
        context.bounds.high() - estimate
    }
}

/// The A of a response (e^{Az} − 1)/A to a standard normal z. A curved response shows as both a bias
/// and a skewness, and skewed data as a skewness alone, so the lesser of the two readings is taken.
fn curvature(differences: &Anova) -> f64 {
    let by_bias = 2.0 * ratio_or(mean(&differences.means), differences.between.sqrt(), 0.0);
    let skew = skewness(&differences.means);
    // The lognormal distribution's skewness, inverted.
    let by_skew = (4.0 * ((skew / 2.0).asinh() / 3.0).sinh().powi(2)).ln_1p().sqrt();
    if by_bias * skew > 0.0 { by_skew.min(by_bias.abs()).copysign(skew) } else { 0.0 }
}

/// The variance of that response, for A² = `square`.
fn lognormal_growth(square: f64) -> f64 {
    ratio_or(square.exp_m1() * square.exp(), square, 1.0)
}

/// Moves the interval to the logit scale of the output's bounds.
fn within_bounds(
    mut finding: Finding,
    outputs: &[f64],
    plug_in: f64,
    critical: f64,
    context: &Context,
) -> Finding {
    let (low, high) = (context.bounds.low(), context.bounds.high());
    let (to_unit, from_unit) = (|y: f64| (y - low) / (high - low), |p: f64| low + p * (high - low));
    let (twins, p) = (outputs.len() as f64 / 2.0, to_unit(plug_in));
    let binary = outputs.iter().all(|&y| y == low || y == high);
    let events = twins * p.min(1.0 - p);
    let estimate = &mut finding.estimate;

    let (least, most) = if p <= 0.0 || p >= 1.0 {
        // No run can show an event that needs a value which the data lack, so the data limit the
        // bound as much as the runs do.
        estimate.estimate = plug_in;
        wilson(p, twins.min(context.fewest_observations() as f64), critical)
    } else {
        let centre = to_unit(estimate.estimate).clamp(p / 2.0, (1.0 + p) / 2.0);
        let floor = if binary { (p * (1.0 - p) / twins).sqrt() } else { 0.0 };
        let error = (estimate.standard_error.unwrap_or(0.0) / (high - low)).max(floor);
        let factor = (critical * error / (p * (1.0 - p))).exp();
        estimate.estimate = from_unit(centre);
        let odds_against = (1.0 - centre) / centre;
        // The logit scale overshoots once the error is as large as the probability itself.
        let (floor, ceiling) = wilson(centre, p * (1.0 - p) / (2.0 * error).powi(2), critical);
        let end = |factor: f64| 1.0 / (1.0 + odds_against * factor);
        if error > 0.0 { (end(factor).max(floor), end(1.0 / factor).min(ceiling)) } else { (centre, centre) }
    };
    estimate.interval = Interval { low: from_unit(least), high: from_unit(most) };
    if binary && events < FEW_EVENTS {
        let message = format!(
            "the rarer outcome came up in {events:.0} of the {twins} runs on the data. So few say little about \
             its probability, and the interval is rough. Raise the budget; the event may also hang on values \
             beyond those observed."
        );
        return finding.warn(WarningCode::RareEvent, message);
    }
    finding
}
