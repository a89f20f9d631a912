//! Parametric families for an input.

mod gamma;
mod goodness;
mod member;
mod poisson;

use std::fmt;
use std::str::FromStr;

use howsure_core::checks::one_of;
use howsure_core::{Error, Input, InputFamily, InverseCdf, Result, Warning, WarningCode};

use member::Member;

/// A family of distributions, for [`Input::fitted`].
///
/// The gamma is fitted by its mean and variance, so that it can take zeros, and the others by maximum
/// likelihood. Values that are all equal give a constant, unless the family has only a mean to fit.
///
/// The input gets a `poor-fit` warning when a test of the Anderson–Darling kind, with one of
/// dispersion for the Poisson, rejects the family at about the 1% level. The test allows for the
/// fitted parameters and for rounded values. Past 5,000 observations it gets no stricter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Counts whose variance is their mean.
    Poisson,
    /// Times between events that come at a steady rate.
    Exponential,
    /// Values of zero or more, skewed to the right.
    Gamma,
    /// Values above zero whose logarithms are normal.
    Lognormal,
    /// Symmetric values. It can draw negative ones, which this crate's models treat as zero.
    Normal,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[Self::Poisson, Self::Exponential, Self::Gamma, Self::Lognormal, Self::Normal];

    /// The name that it prints as and is parsed from.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Poisson => "poisson",
            Self::Exponential => "exponential",
            Self::Gamma => "gamma",
            Self::Lognormal => "lognormal",
            Self::Normal => "normal",
        }
    }

    fn require_support(self, input: &Input) -> Result<()> {
        let (accepts, needs): (fn(f64) -> bool, _) = match self {
            Self::Poisson => (|value| value >= 0.0 && value.fract() == 0.0, "a whole number of 0 or more"),
            Self::Exponential | Self::Gamma => (|value| value >= 0.0, "0 or more"),
            Self::Lognormal => (|value| value > 0.0, "above 0"),
            Self::Normal => return Ok(()),
        };
        let problem = format!("is not {needs}, as the {self} family needs; fit another family, or none");
        input.require(accepts, &problem)
    }
}

impl InputFamily for Family {
    fn fit(&self, values: &[f64]) -> InverseCdf {
        Member::fit(*self, values).quantile()
    }

    fn check(&self, input: &Input) -> Result<Vec<Warning>> {
        self.require_support(input)?;
        let warning = |seen: String| {
            let message = format!(
                "the {self} family does not fit {}: {seen}. The interval assumes that it does, and may \
                 miss the truth. Fit another family, or none.",
                input.name()
            );
            Warning::new(WarningCode::PoorFit, message)
        };
        Ok(goodness::objection(*self, input.sorted()).map(warning).into_iter().collect())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(given: &str) -> Result<Self> {
        one_of("fit", given, Self::ALL, Self::name)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
