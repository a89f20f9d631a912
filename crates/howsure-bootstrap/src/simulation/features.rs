//! What tells one resample of the inputs from another: a few standardised shifts for each input.

use howsure_core::numeric::{covariance, mean, quantile, ratio_or, sorted, variance};
use howsure_core::plan::{Context, InputResampler, Source};
use howsure_core::{Input, Summary};
use howsure_resample::Lineage;

/// A function whose length falls below this share, once earlier ones are taken out, adds nothing.
const NEGLIGIBLE: f64 = 1e-6;
/// The samples whose intervals miss are those that lack their long tail, and they understate the
/// skewness too. So a skewness that is read from data counts this many times. It was chosen on the
/// calibration's queues and inventories with lognormal, empirical and very few observations.
const SKEW_ALLOWANCE: f64 = 1.5;

/// One way in which an input varies between resamples.
pub(super) struct Feature {
    pub(super) input: usize,
    /// Whether it is kept when there are too few resamples for all.
    pub(super) is_main: bool,
    /// Its shift in each resample. Shifts have mean 0 and variance 1, and different features' are
    /// uncorrelated.
    pub(super) shifts: Vec<f64>,
    /// For a summary of many counts, how far the ½ that each is given shifts the twins beyond what
    /// one or two halves, shared among them all, would. With 24 hourly rates, that is 11½ events.
    pub(super) prior_shift: f64,
}

/// How the units behind one or two features lie. If an output has slopes b and c on those, a unit's
/// influence is u = b·f + c·g, where f and g have unit length over the units.
#[derive(Default)]
pub(super) struct Moments {
    /// The positions of f and g among the features.
    pub(super) features: [Option<usize>; 2],
    /// Σ f³, Σ f²g, Σ fg² and Σ g³, with any [`SKEW_ALLOWANCE`].
    pub(super) third: [f64; 4],
    /// Σ f⁴, and so on to Σ g⁴. They are zero if the variance needs no estimating.
    pub(super) fourth: [f64; 5],
}

/// The features of an analysis's inputs, on its first so many resamples.
#[derive(Default)]
pub(super) struct Features {
    pub(super) all: Vec<Feature>,
    pub(super) moments: Vec<Moments>,
}

impl Features {
    pub(super) fn new(context: &Context, sizes: &[usize], resamples: usize) -> Self {
        let (mut features, mut resamplers) = (Self::default(), context.input_resamplers(sizes));
        for source in context.sampling.sources() {
            let first = source.members[0];
            let resampler = &mut resamplers[first];
            match context.data[first].summary() {
                Some(summary) => {
                    let drawn = (0..resamples).filter_map(|at| resampler.summary(Lineage::DATA.resample(at)));
                    features.add_summary(first, summary, &drawn.collect::<Vec<_>>());
                }
                None => features.add_observations(source, context, (resampler, sizes[first]), resamples),
            }
        }
        features
    }

    fn push(&mut self, input: usize, is_main: bool, shifts: Vec<f64>) -> Option<usize> {
        self.all.push(Feature { input, is_main, shifts, prior_shift: 0.0 });
        Some(self.all.len() - 1)
    }

    /// Each column's value, and its distance from the median. What the inputs of one source have in
    /// common goes to the earliest.
    fn add_observations(
        &mut self,
        source: &Source,
        context: &Context,
        (resampler, size): (&mut InputResampler, usize),
        resamples: usize,
    ) {
        let columns =
            source.members.iter().flat_map(|&at| (0..context.data[at].width()).map(move |c| (at, c)));
        let columns: Vec<Column> = columns.map(|(at, c)| Column::new(at, &context.data[at], c)).collect();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let (first, mut places) = (self.all.len(), vec![[None; 2]; columns.len()]);
        for kind in 0..2 {
            for (column, places) in columns.iter().zip(&mut places) {
                let on_units = column.on_units(kind, source, context);
                if let Some(direction) = orthonormal(on_units, &basis) {
                    basis.push(direction);
                    places[kind] = self.push(column.input, kind == 0, Vec::with_capacity(resamples));
                }
            }
        }
        let (units, scale) = (source.len, (source.len as f64 / size as f64).sqrt());
        for at in 0..resamples {
            let counts = resampler.unit_counts(Lineage::DATA.resample(at));
            for (direction, feature) in basis.iter().zip(&mut self.all[first..]) {
                feature.shifts.push(scale * crate::statistic::weighted_sum(direction, counts));
            }
        }
        for features in places {
            let value = |which: usize, unit: usize| features[which].map_or(0.0, |at| basis[at - first][unit]);
            let mut moments = Moments { features, ..Moments::default() };
            for (f, g) in (0..units).map(|unit| (value(0, unit), value(1, unit))) {
                let cubes = [f * f * f, f * f * g, f * g * g, g * g * g];
                (0..4).for_each(|k| moments.third[k] += SKEW_ALLOWANCE * cubes[k]);
                (0..5).for_each(|k| moments.fourth[k] += if k < 4 { cubes[k] * f } else { cubes[3] * g });
            }
            self.moments.push(moments);
        }
    }

    /// The summary's own values, as they were `drawn` in each resample.
    fn add_summary(&mut self, input: usize, summary: &Summary, drawn: &[Vec<f64>]) {
        let column = |at: usize| drawn.iter().map(|values| values[at]).collect::<Vec<f64>>();
        let weights: Vec<Vec<f64>> = match summary {
            &Summary::Mean { mean, sd, n } => {
                return self.add_mean(input, (mean, sd, n), [column(0), column(1)]);
            }
            Summary::Share { .. } => drawn.iter().map(|share| vec![share[0], 1.0 - share[0]]).collect(),
            Summary::Rate { exposure, .. } => drawn.iter().map(|rate| vec![rate[0] * exposure]).collect(),
            Summary::Rates(periods) => {
                let events = |rates: &Vec<f64>| {
                    rates.iter().zip(periods).map(|(rate, period)| rate * period.1).collect()
                };
                drawn.iter().map(events).collect()
            }
            _ => drawn.to_vec(),
        };
        self.add_counts(
            input,
            &summary.shapes(),
            weights,
            matches!(summary, Summary::Rate { .. } | Summary::Rates(_)),
        );
    }

    /// Gamma `weights` of these `shapes` fall into independent parts: their total, which only a rate
    /// keeps, and each one's share of itself and those before it.
    fn add_counts(&mut self, input: usize, shapes: &[f64], mut weights: Vec<Vec<f64>>, is_rate: bool) {
        // The last row is no resample, but the counts with the lighter prior.
        let prior = if is_rate { 0.5 } else { 1.0 } / shapes.len() as f64;
        weights.push(shapes.iter().map(|shape| shape - 0.5 + prior).collect());
        let mut add = |is_main: bool, mut shifts: Vec<f64>, skewness: f64| {
            let prior_shift = -shifts.pop().unwrap_or(0.0);
            // The draws are twice as skewed as the data were.
            self.add_single(Feature { input, is_main, shifts, prior_shift }, [skewness / 2.0, 0.0]);
        };
        let mut totals: Vec<f64> = weights.iter().map(|weights| weights[0]).collect();
        let mut before = shapes[0];
        for (at, &shape) in shapes.iter().enumerate().skip(1) {
            totals.iter_mut().zip(&weights).for_each(|(total, weights)| *total += weights[at]);
            let both = before + shape;
            let spread = (before * shape / (both + 1.0)).sqrt() / both;
            let shift = |(weights, total): (&Vec<f64>, &f64)| {
                (ratio_or(weights[at], *total, 0.5) - shape / both) / spread
            };
            add(
                !is_rate,
                weights.iter().zip(&totals).map(shift).collect(),
                2.0 * (before - shape) / (both * (both + 2.0) * spread),
            );
            before = both;
        }
        if is_rate {
            add(
                true,
                totals.iter().map(|total| (total - before) / before.sqrt()).collect(),
                2.0 / before.sqrt(),
            );
        }
    }

    fn add_mean(&mut self, input: usize, (centre, sd, n): (f64, f64, f64), [means, sds]: [Vec<f64>; 2]) {
        if sd == 0.0 {
            return;
        }
        // The skewness and kurtosis of the gamma that the resamples came from.
        let variation = ratio_or(sd, centre, 0.0).min(n.sqrt() / 2.0);
        let moments = [SKEW_ALLOWANCE * 2.0 * variation / n.sqrt(), (3.0 + 6.0 * variation * variation) / n];
        let shifts: Vec<f64> = means.iter().map(|mean| (mean - centre) / sd * n.sqrt()).collect();
        let slope = ratio_or(covariance(&sds, &shifts), variance(&shifts), 0.0);
        let rest: Vec<f64> = sds.iter().zip(&shifts).map(|(sd, shift)| sd - slope * shift).collect();
        self.add_single(Feature { input, is_main: true, shifts, prior_shift: 0.0 }, moments);
        let (middle, spread) = (mean(&rest), variance(&rest).sqrt());
        if spread > 0.0 {
            self.push(input, false, rest.iter().map(|value| (value - middle) / spread).collect());
        }
    }

    fn add_single(&mut self, feature: Feature, [third, fourth]: [f64; 2]) {
        let features = [Some(self.all.len()), None];
        self.all.push(feature);
        let (third, fourth) = ([third, 0.0, 0.0, 0.0], [fourth, 0.0, 0.0, 0.0, 0.0]);
        self.moments.push(Moments { features, third, fourth });
    }
}

/// One column of an input, less its median.
struct Column {
    input: usize,
    values: Vec<f64>,
}

impl Column {
    fn new(at: usize, input: &Input, column: usize) -> Self {
        let values: Vec<f64> = input.sorted().iter().skip(column).step_by(input.width()).copied().collect();
        let median =
            if column == 0 { quantile(&values, 0.5) } else { quantile(&sorted(values.clone()), 0.5) };
        Self { input: at, values: values.iter().map(|value| value - median).collect() }
    }

    /// Each unit's effect on the mean of the values (`kind` 0) or of their sizes (1).
    fn on_units(&self, kind: usize, source: &Source, context: &Context) -> Vec<f64> {
        let mut rows: Vec<f64> =
            self.values.iter().map(|&value| if kind == 0 { value } else { value.abs() }).collect();
        let centre = mean(&rows);
        rows.iter_mut().for_each(|value| *value -= centre);
        if let Some(units) = context.sampling.units_of(self.input) {
            let mut sums = vec![0.0; source.len];
            units.iter().zip(&rows).for_each(|(&unit, value)| sums[unit as usize] += value);
            rows = sums;
        }
        for stratum in source.strata.iter().flat_map(|strata| strata.iter()) {
            let centre = stratum.iter().map(|&unit| rows[unit as usize]).sum::<f64>() / stratum.len() as f64;
            stratum.iter().for_each(|&unit| rows[unit as usize] -= centre);
        }
        rows
    }
}

/// The part of `values` that is at right angles to the `basis`, at length 1, if there is one.
fn orthonormal(mut values: Vec<f64>, basis: &[Vec<f64>]) -> Option<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let before = dot(&values, &values).sqrt();
    for direction in basis {
        let along = dot(&values, direction);
        values.iter_mut().zip(direction).for_each(|(value, step)| *value -= along * step);
    }
    let length = dot(&values, &values).sqrt();
    (length > NEGLIGIBLE * before).then(|| values.iter().map(|value| value / length).collect())
}
