//! Inputs that are known only by a summary of their observations.

use howsure_resample::Stream;
use rand_distr::{Distribution, Gamma, StandardNormal};

use crate::numeric::{mean, variance};
use crate::{Error, Input, InputKind, Result, checks};

/// Counts up to here are exact as floats, and so are their sums.
const MAX_COUNT: f64 = 1e15;
/// A mean of more values than this is resampled from this many, and its error scaled down.
const MOST_DRAWS: usize = 200;

/// What was reported of observations that are not at hand. A run gets the summary's values, as
/// [`Run::summary`](crate::Run::summary), and they differ between resamples as much as they might
/// have between samples.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Summary {
    /// `cases` out of `total`. A run gets one probability.
    Share {
        /// How many had the outcome.
        cases: f64,
        /// How many could have had it.
        total: f64,
    },
    /// How often each outcome was seen, by its label. A run gets their probabilities, in this order.
    Counts(Vec<(String, f64)>),
    /// `events` in a time, or other `exposure`. A run gets one rate.
    Rate {
        /// How many were seen.
        events: f64,
        /// How long they were watched for.
        exposure: f64,
    },
    /// The events and the exposure of each of several periods. A run gets a rate for each.
    Rates(Vec<(f64, f64)>),
    /// A run gets a mean and a standard deviation.
    Mean {
        /// The observations' mean.
        mean: f64,
        /// Their standard deviation.
        sd: f64,
        /// Their number.
        n: f64,
    },
}

impl Input {
    /// An input that is known only by a `summary`.
    ///
    /// ```
    /// use howsure_core::{Input, Run, Summary};
    ///
    /// let admitted = Input::from_summary("admitted", Summary::Share { cases: 14.0, total: 99.0 })?;
    /// assert_eq!(Run::on_data(&[admitted], 1).summary(0), [14.5 / 100.0]);
    /// # Ok::<(), howsure_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no observations could have given it.
    pub fn from_summary(name: impl Into<String>, summary: Summary) -> Result<Self> {
        let name = name.into();
        summary.check().map_err(|problem| Error::data(&name, None, problem))?;
        let values = summary.values();
        checks::finite(&name, &values, values.len())?;
        Ok(Self::of_one_row(name, values, summary))
    }
}

impl Summary {
    fn check(&self) -> Result<(), String> {
        let count = |what: &str, value: f64| {
            let is_count = (0.0..=MAX_COUNT).contains(&value) && value.fract() == 0.0;
            let problem = || format!("{what} must be a whole number from 0 to {MAX_COUNT:e}, not {value}");
            is_count.then_some(()).ok_or_else(problem)
        };
        let rate = |what: &str, events: f64, exposure: f64| {
            count(&format!("the number of events{what}"), events)?;
            let problem = || format!("the exposure{what} must be a finite number above 0, not {exposure}");
            (exposure > 0.0 && exposure.is_finite()).then_some(()).ok_or_else(problem)
        };
        match *self {
            Self::Share { cases, total } => {
                count("the number of cases", cases).and(count("the total", total))?;
                if cases > total || total == 0.0 {
                    return Err(format!(
                        "{cases} of {total} is no share; give the cases, and then their total"
                    ));
                }
            }
            Self::Counts(ref counts) => {
                counts
                    .iter()
                    .try_for_each(|(label, seen)| count(&format!("the count of {label:?}"), *seen))?;
                if counts.len() < 2 || counts.iter().all(|&(_, seen)| seen == 0.0) {
                    return Err("counts need two or more outcomes, and at least one case".to_owned());
                }
                let labels = counts.iter().map(|(label, _)| label.as_str());
                checks::distinct("the label", labels).map_err(|error| error.to_string())?;
            }
            Self::Rate { events, exposure } => rate("", events, exposure)?,
            Self::Rates(ref periods) if periods.is_empty() => {
                return Err("has no periods; give one".to_owned());
            }
            Self::Rates(ref periods) => {
                (1..).zip(periods).try_for_each(|(period, &(events, exposure))| {
                    rate(&format!(" in period {period}"), events, exposure)
                })?
            }
            Self::Mean { mean, sd, n } => {
                count("the number of observations", n)?;
                if !mean.is_finite() || !sd.is_finite() || sd < 0.0 {
                    return Err(format!("a mean of {mean} with a standard deviation of {sd} is impossible"));
                }
                if n < checks::MIN_OBSERVATIONS as f64 {
                    let least = checks::MIN_OBSERVATIONS;
                    return Err(format!("a mean of {n} is too few, and an interval needs at least {least}"));
                }
            }
        }
        Ok(())
    }

    pub(super) fn kind(&self) -> InputKind {
        match self {
            Self::Share { .. } => InputKind::Share,
            Self::Counts(_) => InputKind::Counts,
            Self::Rate { .. } | Self::Rates(_) => InputKind::Rate,
            Self::Mean { .. } => InputKind::Mean,
        }
    }

    /// The cases, events or values behind it.
    pub(super) fn observations(&self) -> usize {
        match *self {
            Self::Mean { n, .. } => n as usize,
            _ => self.shapes().iter().map(|shape| shape - 0.5).sum::<f64>() as usize,
        }
    }

    /// Each count plus ½, which is the shape of its gamma weight under Jeffreys's prior. With the
    /// half, an outcome that was never seen is still possible. A mean has none.
    pub fn shapes(&self) -> Vec<f64> {
        let counts = match *self {
            Self::Share { cases, total } => vec![cases, total - cases],
            Self::Counts(ref counts) => counts.iter().map(|&(_, count)| count).collect(),
            Self::Rate { events, .. } => vec![events],
            Self::Rates(ref periods) => periods.iter().map(|&(events, _)| events).collect(),
            Self::Mean { .. } => Vec::new(),
        };
        counts.into_iter().map(|count| count + 0.5).collect()
    }

    /// The values of a run on the data.
    fn values(&self) -> Vec<f64> {
        match *self {
            Self::Mean { mean, sd, .. } => vec![mean, sd],
            _ => self.weighted(self.shapes()),
        }
    }

    /// The values of a run on a resample.
    pub(crate) fn resample(&self, stream: &mut Stream) -> Vec<f64> {
        let gamma = |shape: f64| Gamma::new(shape, 1.0).expect("the shape is positive");
        let Self::Mean { mean: centre, sd, n } = *self else {
            return self
                .weighted(self.shapes().into_iter().map(|shape| gamma(shape).sample(stream)).collect());
        };
        // Times and amounts are skewed, as a gamma is. Only a normal suits a mean that is not positive.
        let shape =
            Some((centre / sd).powi(2)).filter(|&shape| centre > 0.0 && (1e-300..1e12).contains(&shape));
        let mut standardised = |_| match shape {
            Some(shape) => (gamma(shape).sample(stream) - shape) / shape.sqrt(),
            None => StandardNormal.sample(stream),
        };
        let draws: Vec<f64> = (0..MOST_DRAWS.min(n as usize)).map(&mut standardised).collect();
        let scale = (draws.len() as f64 / n).sqrt();
        let moved = centre + sd * scale * mean(&draws);
        let moved = if shape.is_some() { moved.max(centre * f64::EPSILON) } else { moved };
        vec![moved, sd * (1.0 + scale * (variance(&draws) - 1.0)).sqrt()]
    }

    /// The values that go with these `weights` on the counts.
    fn weighted(&self, weights: Vec<f64>) -> Vec<f64> {
        let total: f64 = weights.iter().sum();
        match self {
            Self::Share { .. } => vec![weights[0] / total],
            Self::Rate { exposure, .. } => vec![weights[0] / exposure],
            Self::Rates(periods) => {
                weights.iter().zip(periods).map(|(weight, period)| weight / period.1).collect()
            }
            _ => weights.iter().map(|weight| weight / total).collect(),
        }
    }
}
