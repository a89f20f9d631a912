#![doc = include_str!("../README.md")]

mod bias;
mod derivatives;
mod perturbation;
mod scores;

#[doc(hidden)]
pub use bias::bias_terms;
pub use derivatives::Derivatives;
pub use howsure_core;
pub use perturbation::RandomPerturbation;
pub use scores::Scores;

/// Which version of Vahdat and Shashaani's formulas to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Formulas {
    /// With the errata applied.
    #[default]
    Corrected,
    /// As the paper prints them, for studying it. Their intervals do not hold their level.
    Printed,
}

impl Formulas {
    /// Marks a finding that came from the printed formulas.
    #[doc(hidden)]
    pub fn label(self, finding: howsure_core::plan::Finding) -> howsure_core::plan::Finding {
        let message = "the printed formulas do not hold their level, and are for studying the paper. \
                       Use the corrected ones.";
        match self {
            Self::Corrected => finding,
            Self::Printed => finding.warn(howsure_core::WarningCode::UnderCovers, message),
        }
    }
}
