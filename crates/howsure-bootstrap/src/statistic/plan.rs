//! The runs of one analysis of a statistic.

use howsure_core::numeric::{is_constant, mean, sorted, variance, variance_of_mean};
use howsure_core::plan::{Context, Design, Estimand, Finding, Session};
use howsure_core::{
    Bounds, Error, Estimate, Input, Method, Report, Result, Settings, Variance, WarningCode, checks,
};
use howsure_resample::{Lineage, Resampler};

use super::intervals::Distribution;
use super::jackknife::Jackknife;
use super::{BuiltinStatistic, Sample, Statistic, doubts, order};
use crate::{Allocation, BiasCorrected};

const LEAST_RESAMPLES: usize = 20;
/// The branch of the analysis's seed that deals the jackknife's groups.
const JACKKNIFE: u64 = 3;

/// The runs of one analysis of a statistic: its value on the data, on a jackknife's samples if the
/// method needs them, and on resamples.
///
/// [`analyse`](Self::analyse) does everything. To compute the values elsewhere, take each run's
/// samples from a [`sampler`](Self::sampler), and give the values to [`estimate`](Self::estimate).
#[derive(Clone, Debug)]
pub struct StatisticPlan {
    session: Session,
    method: Method,
    jackknife: Jackknife,
    three_levels: Option<BiasCorrected>,
    resamples: usize,
    bounds: Bounds,
    builtin: Option<BuiltinStatistic>,
}

/// Rebuilds the samples of a plan's runs.
#[derive(Debug)]
pub struct Sampler<'a> {
    plan: &'a StatisticPlan,
    resamplers: Vec<Resampler>,
    thinned: Vec<u32>,
}

impl Sampler<'_> {
    /// One sample of each input, for run `index`.
    pub fn samples(&mut self, index: usize) -> Vec<Sample<'_>> {
        let plan = self.plan;
        let lineage = match (index.checked_sub(1 + plan.jackknife.runs()), &plan.three_levels) {
            (None, _) => Lineage::DATA,
            (Some(run), None) => Lineage::DATA.resample(run),
            (Some(run), Some(design)) => design.run(run).lineage_of(0),
        };
        let thinned = index.checked_sub(1).and_then(|run| plan.jackknife.leave_out(run, &mut self.thinned));
        let inputs = plan.session.data().iter().zip(&mut self.resamplers).enumerate();
        inputs
            .map(|(position, (input, resampler))| match thinned {
                Some((which, size)) if which == position => Sample { input, counts: &self.thinned, size },
                _ => Sample { input, counts: resampler.get(lineage).counts(), size: input.observations() },
            })
            .collect()
    }
}

impl StatisticPlan {
    /// A plan of `budget` runs; for the bias-corrected method, of `budget` resamples. `statistic` is
    /// only checked here, and not computed.
    ///
    /// # Errors
    /// If an option or the budget is out of range, or the statistic does not suit the inputs or the method.
    pub fn new(
        statistic: &dyn Statistic,
        inputs: &[Input],
        method: Method,
        budget: usize,
        settings: &Settings,
    ) -> Result<Self> {
        let session = Session::on_inputs(inputs, settings)?;
        statistic.check(inputs)?;
        let builtin = statistic.builtin();
        let method = match (method, builtin.and_then(BuiltinStatistic::probability)) {
            (Method::Auto, Some(_)) => Method::OrderStatistics,
            (Method::Auto, None) => Method::CalibratedBootstrap,
            (Method::OrderStatistics, None) => {
                return Err(Error::setting(
                    "method",
                    "order-statistics is for the built-in median and quantiles",
                ));
            }
            (chosen, _) if Method::FOR_STATISTIC.contains(&chosen) => chosen,
            (other, _) => return Err(other.unsuited("a statistic", Method::FOR_STATISTIC)),
        };
        let needs_influence = matches!(method, Method::CalibratedBootstrap | Method::Bca);
        let seed = session.seed().child(JACKKNIFE);
        let jackknife =
            if needs_influence { Jackknife::new(inputs, budget, seed) } else { Jackknife::default() };
        checks::budget(budget, 1 + jackknife.runs() + LEAST_RESAMPLES, method.name())?;

        let mut three_levels = None;
        if method == Method::BiasCorrected {
            let sizes: Vec<usize> = inputs.iter().map(Input::observations).collect();
            let fewest = sizes.iter().copied().min().unwrap_or(0);
            three_levels = Some(BiasCorrected::new(&sizes, Allocation::new(budget, 1, 1, fewest)?));
        }
        let resamples = three_levels.as_ref().map_or(budget - 1 - jackknife.runs(), Design::runs);
        let is_share = builtin == Some(BuiltinStatistic::Mean)
            && inputs[0].sorted().iter().all(|&x| x == 0.0 || x == 1.0);
        let bounds = if is_share { Bounds::PROBABILITY } else { statistic.bounds() };
        Ok(Self { session, method, jackknife, three_levels, resamples, bounds, builtin })
    }

    /// The seed, given or drawn.
    pub fn seed(&self) -> u64 {
        self.session.seed().value()
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        1 + self.jackknife.runs() + self.resamples
    }

    /// A source of samples for one thread.
    pub fn sampler(&self) -> Sampler<'_> {
        let sizes: Vec<usize> = self.session.data().iter().map(Input::observations).collect();
        Sampler { plan: self, resamplers: self.session.resamplers(&sizes), thinned: Vec::new() }
    }

    /// Computes `statistic` for every run, and reports on it as `name`.
    ///
    /// # Errors
    /// As for [`estimate`](Self::estimate), and if the work is cancelled.
    pub fn analyse(&self, name: &str, statistic: &dyn Statistic) -> Result<Report> {
        let compute = |sampler: &mut Sampler, run: usize, row: &mut [f64]| {
            row[0] = statistic.value(&sampler.samples(run));
            if run == 0 { self.check_on_data(name, row[0]) } else { Ok(()) }
        };
        self.estimate(name, &self.session.table(self.runs(), 1, || self.sampler(), compute)?)
    }

    fn check_on_data(&self, name: &str, value: f64) -> Result<()> {
        if value.is_finite() {
            return Ok(());
        }
        let cause = match self.builtin {
            Some(BuiltinStatistic::Correlation) => "a column is constant",
            Some(BuiltinStatistic::Ratio) => "the second column's mean is zero",
            _ => "it is not a finite number",
        };
        Err(Error::data(
            name,
            None,
            format!("has no value on these data, because {cause}; check the columns"),
        ))
    }

    /// The report from the statistic's value in each run.
    ///
    /// # Errors
    /// If values are missing, or the statistic has none on the data or on half of the resamples.
    pub fn estimate(&self, name: &str, values: &[f64]) -> Result<Report> {
        if values.len() != self.runs() {
            return Err(Error::setting(
                "output",
                format!("got {} values for {} runs", values.len(), self.runs()),
            ));
        }
        self.check_on_data(name, values[0])?;
        let (on_data, (left_out, resampled)) = (values[0], values[1..].split_at(self.jackknife.runs()));
        let defined: Vec<f64> = resampled.iter().copied().filter(|value| value.is_finite()).collect();
        let undefined = resampled.len() - defined.len();
        let missing = format!("has no value on {undefined} of the {} resamples", resampled.len());
        if undefined > defined.len() {
            return Err(Error::data(name, None, format!("{missing}; it needs more, or more varied, data")));
        }
        checks::magnitude(name, defined.iter().copied(), 2)?;
        let defined = sorted(defined);

        let mut report = self.session.report((self.method.name(), self.runs()), &Estimand::grid(&[name], &[], |_| self.bounds), |_, context| {
            let mut finding = match &self.three_levels {
                Some(design) => three_levels(design, on_data, resampled, context),
                None => self.finding(&Distribution { on_data, sorted: &defined }, left_out, context),
            };
            if undefined > 0 {
                let message = format!(
                    "the statistic {missing}, as when a resample has no spread. Those say nothing about its \
                     variation, so the interval may be too narrow. More data would cure it."
                );
                finding = finding.warn(WarningCode::UndefinedResamples, message);
            }
            let hint = "Values that the data lack could change the result; collect more to find out.";
            let constant = is_constant(&[on_data, defined[0], defined[defined.len() - 1]]);
            if constant { finding.constant(on_data, hint) } else { finding }
        })?;
        // One such warning is enough, and a quantile does not care how far out the extremes lie.
        let mut wanted = self.builtin.and_then(BuiltinStatistic::probability).is_none();
        report
            .warnings
            .retain(|warning| warning.code != WarningCode::HeavyTail || std::mem::take(&mut wanted));
        Ok(report)
    }

    fn finding(&self, distribution: &Distribution, left_out: &[f64], context: &Context) -> Finding {
        let (level, influence) = (context.confidence_level, self.jackknife.influence(left_out));
        let mut beyond_data = false;
        let interval = match (self.method, self.builtin.and_then(BuiltinStatistic::probability)) {
            (Method::OrderStatistics, Some(probability)) => {
                let interval;
                (interval, beyond_data) = order::interval(context.data[0].sorted(), probability, level);
                interval
            }
            (Method::Percentile, _) => distribution.percentile(level),
            (Method::Basic, _) => distribution.basic(level),
            (Method::Bca, _) => distribution.bca(&influence, level),
            _ => distribution.calibrated(&influence, self.builtin, level, context.seed()),
        };

        let mut split = Variance::new(variance(distribution.sorted), 0.0);
        let mut estimate = Estimate::new(distribution.on_data, interval);
        estimate.standard_error = Some(split.input.sqrt());
        estimate.plug_in = Some(distribution.on_data);
        estimate.bias = Some(mean(distribution.sorted) - distribution.on_data);
        if !influence.is_empty() {
            let weights: Vec<f64> = influence.iter().map(|values| variance_of_mean(values)).collect();
            split = split.shared(context.inputs, &weights);
        }
        let mut finding = Finding::new(estimate.with_variance(split));
        finding.warnings.extend(doubts::heavy_tail(&influence));
        if self.builtin.is_none() {
            finding.warnings.extend(doubts::one_sided(distribution));
        }
        if beyond_data {
            let message = "too few observations lie beyond this quantile to bound it, so an end of the interval \
                           assumes an exponential tail. Collect more data, or lower the level.";
            return finding.warn(WarningCode::FewObservations, message);
        }
        finding
    }
}

/// The bias-corrected finding. The design needs every run, so one without a value takes the data's.
fn three_levels(design: &BiasCorrected, on_data: f64, resampled: &[f64], context: &Context) -> Finding {
    let filled: Vec<f64> =
        resampled.iter().map(|&value| if value.is_finite() { value } else { on_data }).collect();
    let mut finding = design.estimate(&filled, context);
    finding.estimate = finding.estimate.with_plug_in(on_data);
    finding
}
