//! The usual interval, which ignores that the data are finite.

use howsure_core::numeric::{mean, t_critical, variance, variance_of_mean};
use howsure_core::plan::{Context, Design, Finding, Planned, Sampling};
use howsure_core::{Estimate, Input, Method, Result, WarningCode, checks};
use howsure_resample::Lineage;

use crate::Formulas;

/// A t interval from runs on the data alone. It measures only the noise of the runs.
#[derive(Clone, Debug)]
pub struct Crude {
    sizes: Vec<usize>,
    runs: usize,
    formulas: Formulas,
}

impl Crude {
    /// `budget` runs on inputs with these numbers of `observations`.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn new(observations: &[usize], budget: usize) -> Result<Self> {
        checks::budget(budget, 2, Method::Crude.name())?;
        Ok(Self { sizes: observations.to_vec(), runs: budget, formulas: Formulas::Corrected })
    }

    /// As Vahdat and Shashaani print it, a standard deviation stands in for the standard error.
    #[must_use]
    pub fn formulas(self, formulas: Formulas) -> Self {
        Self { formulas, ..self }
    }
}

/// The mean of independent `outputs`, with its t interval.
fn t_interval(outputs: &[f64], level: f64) -> Estimate {
    let critical = t_critical(level, outputs.len() as f64 - 1.0);
    Estimate::symmetric(mean(outputs), variance_of_mean(outputs).sqrt(), critical)
}

impl Design for Crude {
    fn name(&self) -> &'static str {
        Method::Crude.name()
    }

    fn runs(&self) -> usize {
        self.runs
    }

    fn resample_sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn run(&self, index: usize) -> Planned {
        Planned::new(Lineage::DATA, index)
    }

    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding {
        let mut estimate = t_interval(outputs, context.confidence_level);
        if self.formulas == Formulas::Printed {
            let critical = t_critical(context.confidence_level, outputs.len() as f64 - 1.0);
            estimate = Estimate::symmetric(estimate.estimate, variance(outputs).sqrt(), critical);
        }
        estimate.plug_in = Some(estimate.estimate);
        let message = "the crude interval treats the data as the true distribution, so it holds the truth far \
                       less often than its level says. Use the default method.";
        Finding::new(estimate).warn(WarningCode::UnderCovers, message)
    }

    fn check(&self, _: &[Input], _: &Sampling) -> Result<()> {
        Ok(())
    }
}
