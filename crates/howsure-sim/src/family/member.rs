//! One fitted member of a family.

use howsure_core::InverseCdf;
use howsure_core::numeric::{is_constant, mean, normal_cdf, normal_quantile};

use super::{Family, gamma, poisson};

#[derive(Clone, Copy, Debug)]
pub(super) enum Member {
    Constant(f64),
    Poisson { mean: f64 },
    Exponential { mean: f64 },
    Gamma { shape: f64, scale: f64 },
    Lognormal { centre: f64, spread: f64 },
    Normal { centre: f64, spread: f64 },
}

/// The mean and standard deviation. The divisor is the count, so that a fit depends on a resample's
/// proportions and not on its size.
pub(super) fn moments(values: &[f64]) -> (f64, f64) {
    let centre = mean(values);
    // Scaling first keeps the squares of tiny values from vanishing.
    let unit = values.iter().fold(f64::MIN_POSITIVE, |most, value| most.max((value - centre).abs()));
    let squares: f64 = values.iter().map(|value| ((value - centre) / unit).powi(2)).sum();
    (centre, unit * (squares / values.len().max(1) as f64).sqrt())
}

impl Member {
    pub(super) fn fit(family: Family, values: &[f64]) -> Self {
        let mean = mean(values);
        match family {
            Family::Poisson | Family::Exponential | Family::Gamma if mean <= 0.0 => Self::Constant(0.0),
            Family::Poisson => Self::Poisson { mean },
            Family::Exponential => Self::Exponential { mean },
            _ if is_constant(values) => Self::Constant(mean),
            Family::Gamma => {
                let shape = (mean / moments(values).1).powi(2);
                Self::Gamma { shape, scale: mean / shape }
            }
            Family::Lognormal => {
                let (centre, spread) = moments(&values.iter().map(|value| value.ln()).collect::<Vec<_>>());
                if spread > 0.0 { Self::Lognormal { centre, spread } } else { Self::Constant(mean) }
            }
            Family::Normal => Self::Normal { centre: mean, spread: moments(values).1 },
        }
    }

    pub(super) fn quantile(self) -> InverseCdf {
        match self {
            Self::Constant(value) => Box::new(move |_| value),
            Self::Poisson { mean } => poisson::quantile(mean),
            Self::Exponential { mean } => Box::new(move |p| -mean * (-p).ln_1p()),
            Self::Gamma { shape, scale } => gamma::quantile(shape, scale),
            Self::Lognormal { centre, spread } => {
                Box::new(move |p| (centre + spread * normal_quantile(p)).exp().min(f64::MAX))
            }
            Self::Normal { centre, spread } => Box::new(move |p| centre + spread * normal_quantile(p)),
        }
    }

    /// The chance of `value` or less, closely enough for a test of fit.
    pub(super) fn cdf(self, value: f64) -> f64 {
        match self {
            Self::Constant(constant) => f64::from(value >= constant),
            Self::Normal { centre, spread } => normal_cdf((value - centre) / spread),
            _ if value < 0.0 => 0.0,
            Self::Poisson { mean } => 1.0 - gamma::cdf(value.floor() + 1.0, mean),
            Self::Exponential { mean } => -(-value / mean).exp_m1(),
            Self::Gamma { shape, scale } => gamma::cdf(shape, value / scale),
            Self::Lognormal { centre, spread } => normal_cdf((value.ln() - centre) / spread),
        }
    }
}
