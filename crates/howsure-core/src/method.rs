//! The methods, by name.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result, checks};

/// How an interval is made. Names parse and print as the command spells them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best method for the kind of analysis. The report names the one used.
    #[default]
    Auto,
    /// Runs on resamples, each with a twin on the data. The default for simulations.
    PairedBootstrap,
    /// Cross-validation with a calibrated interval. The default for prediction error.
    CalibratedCv,
    /// Percentiles at levels chosen by a bootstrap-t. The default for most statistics.
    CalibratedBootstrap,
    /// Hutson's (1999) interval. The default for the built-in median and quantiles.
    OrderStatistics,
    /// Vahdat and Shashaani's method, corrected. It makes two to three times the budget's runs.
    BiasCorrected,
    /// The nested bootstrap of Barton, Lam and Song (2018).
    Nested,
    /// The shrinkage bootstrap of Song, Lam and Barton.
    Shrinkage,
    /// The random perturbation of Lam and Qian (2019).
    RandomPerturbation,
    /// The non-nested bootstrap of Zhang, He, Liu and Dai.
    NonNested,
    /// The usual interval for a simulation, which ignores that the data are finite.
    Crude,
    /// The leave-one-out bootstrap of Efron and Tibshirani (1997).
    LooBoot,
    /// Their .632+ rule.
    Boot632Plus,
    /// The usual interval over repeats of cross-validation, which is far too narrow.
    RepeatedCv,
    /// The corrected resampled t of Nadeau and Bengio (2003).
    CorrectedT,
    /// Their conservative z.
    ConservativeZ,
    /// The nested cross-validation of Bates, Hastie and Tibshirani.
    NestedCv,
    /// The percentiles of a statistic's bootstrap distribution.
    Percentile,
    /// Those percentiles, reflected in the estimate.
    Basic,
    /// Efron's bias-corrected and accelerated percentiles.
    Bca,
    /// Score intervals and the Bayesian bootstrap, which allow for rows that the data lack. The default
    /// for fixed predictions.
    PseudoCounts,
    /// The normal interval for an AUC of DeLong, DeLong and Clarke-Pearson (1988).
    DeLong,
    /// The usual t interval over the ten folds of one cross-validation, which is too narrow.
    KFold,
}

impl Method {
    /// The methods for a simulation.
    pub const FOR_SIMULATION: &[Self] = &[
        Self::Auto,
        Self::PairedBootstrap,
        Self::BiasCorrected,
        Self::Nested,
        Self::Shrinkage,
        Self::RandomPerturbation,
        Self::NonNested,
        Self::Crude,
    ];

    /// The methods for prediction error.
    pub const FOR_PREDICTION: &[Self] = &[
        Self::Auto,
        Self::CalibratedCv,
        Self::BiasCorrected,
        Self::Nested,
        Self::RandomPerturbation,
        Self::LooBoot,
        Self::Boot632Plus,
        Self::RepeatedCv,
        Self::CorrectedT,
        Self::ConservativeZ,
        Self::NestedCv,
        Self::KFold,
    ];

    /// The methods for a statistic.
    pub const FOR_STATISTIC: &[Self] = &[
        Self::Auto,
        Self::CalibratedBootstrap,
        Self::OrderStatistics,
        Self::BiasCorrected,
        Self::Percentile,
        Self::Basic,
        Self::Bca,
    ];

    /// The methods for a metric of fixed predictions.
    pub const FOR_SCORE: &[Self] = &[Self::Auto, Self::PseudoCounts, Self::DeLong, Self::Percentile];

    /// The name, such as `paired-bootstrap`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::PairedBootstrap => "paired-bootstrap",
            Self::CalibratedCv => "calibrated-cv",
            Self::CalibratedBootstrap => "calibrated-bootstrap",
            Self::OrderStatistics => "order-statistics",
            Self::BiasCorrected => "bias-corrected",
            Self::Nested => "nested",
            Self::Shrinkage => "shrinkage",
            Self::RandomPerturbation => "random-perturbation",
            Self::NonNested => "non-nested",
            Self::Crude => "crude",
            Self::LooBoot => "loo-boot",
            Self::Boot632Plus => "632-plus",
            Self::RepeatedCv => "repeated-cv",
            Self::CorrectedT => "corrected-t",
            Self::ConservativeZ => "conservative-z",
            Self::NestedCv => "nested-cv",
            Self::Percentile => "percentile",
            Self::Basic => "basic",
            Self::Bca => "bca",
            Self::PseudoCounts => "pseudo-counts",
            Self::DeLong => "delong",
            Self::KFold => "k-fold",
        }
    }

    /// Whether, for prediction error, it trains on resamples, in which a row can come several times.
    pub fn trains_on_resamples(self) -> bool {
        matches!(
            self,
            Self::BiasCorrected | Self::Nested | Self::RandomPerturbation | Self::LooBoot | Self::Boot632Plus
        )
    }

    /// The member of `methods`, such as [`FOR_SIMULATION`](Self::FOR_SIMULATION), called `name`.
    ///
    /// # Errors
    /// If there is none; the message lists them.
    pub fn among(name: &str, methods: &[Self]) -> Result<Self> {
        checks::one_of("method", name, methods, Self::name)
    }

    /// The error for using this method on `subject`, such as `a statistic`, which takes only `methods`.
    pub fn unsuited(self, subject: &str, methods: &[Self]) -> Error {
        let names: Vec<&str> = methods.iter().map(|method| method.name()).collect();
        Error::setting("method", format!("{self} is not for {subject}; use one of {}", names.join(", ")))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = Self::FOR_SIMULATION.to_vec();
        for method in [Self::FOR_PREDICTION, Self::FOR_STATISTIC, Self::FOR_SCORE].concat() {
            if !all.contains(&method) {
                all.push(method);
            }
        }
        Self::among(name, &all)
    }
}
