//! The choices that an analysis offers.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use howsure_core::plan::Design;
use howsure_core::{Goal, Options, Progress};

use crate::Method;

type MakeDesign = dyn Fn() -> Box<dyn Design> + Send + Sync;

/// The method, budget, level and seed of an analysis. They are checked when it starts.
#[derive(Clone, Default)]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) budget: Option<usize>,
    pub(crate) design: Option<Arc<MakeDesign>>,
    pub(crate) options: Options,
}

impl Settings {
    /// The default method and budget, a level of 95%, a random seed and every thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Caps the runs or fits for each alternative: 1,000 unless set, and 9,999 for a statistic.
    /// [`Method::BiasCorrected`] reads it as the paper's N, and makes more.
    #[must_use]
    pub fn budget(self, budget: usize) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// Uses one of the [`designs`](crate::designs), made for the sizes of the data, in place of the
    /// method and the budget. It serves simulations and prediction error.
    #[must_use]
    pub fn design(self, design: impl Design + Clone + 'static) -> Self {
        Self { design: Some(Arc::new(move || Box::new(design.clone()))), ..self }
    }

    /// Sets the level, between 0 and 1.
    #[must_use]
    pub fn confidence_level(self, level: f64) -> Self {
        Self { options: self.options.confidence_level(level), ..self }
    }

    /// Sets the seed. One seed gives the same bits on any number of threads.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { options: self.options.seed(seed), ..self }
    }

    /// Sets which end of a comparison is best; the lowest unless set.
    #[must_use]
    pub fn goal(self, goal: Goal) -> Self {
        Self { options: self.options.goal(goal), ..self }
    }

    /// Sets the number of threads. With one, everything runs on the calling thread.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }

    /// Calls `callback` on the calling thread, about ten times a second if the runs are short
    /// enough. [`ControlFlow::Break`] ends the analysis with [`Error::Cancelled`](crate::Error::Cancelled).
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { options: self.options.on_progress(callback), ..self }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("method", &self.method)
            .field("budget", &self.budget)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
