//! The trait that a resampling method implements.

use howsure_resample::{Lineage, Resampler, Seed};

use super::Finding;
use crate::{Bounds, Input, InputSummary, Method};

/// A method for a model of resampled data: which runs to make, and what their outputs say.
pub trait Design: Send + Sync {
    /// The method's name in a report.
    fn name(&self) -> &'static str;

    /// The number of runs.
    fn runs(&self) -> usize;

    /// How many rows a resample of each input has.
    fn resample_sizes(&self) -> &[usize];

    /// The data and the stream of run `index`.
    fn run(&self, index: usize) -> Planned;

    /// The estimate from every run's output, in order. Outputs are finite, and may all be equal.
    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding;
}

/// The part of the [`Settings`](crate::Settings) that shapes the runs.
#[non_exhaustive]
pub struct Choice {
    /// The method.
    pub method: Method,
    /// The budget, if one was set.
    pub budget: Option<usize>,
    /// A design that takes the place of both.
    pub design: Option<Box<dyn Design>>,
    /// See [`VERSION`](super::VERSION).
    pub version: u32,
}

/// What one run is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Planned {
    lineage: Lineage,
    stream: usize,
    only: Option<usize>,
}

impl Planned {
    /// A run on the resample `lineage` of every input. Runs with one `stream` share their random numbers.
    #[inline]
    pub fn new(lineage: Lineage, stream: usize) -> Self {
        Self { lineage, stream, only: None }
    }

    /// Resamples only the input at this position, and leaves the others as they are.
    #[must_use]
    pub fn only(self, input: usize) -> Self {
        Self { only: Some(input), ..self }
    }

    /// The resample of the input at this position.
    #[inline]
    pub fn lineage_of(self, input: usize) -> Lineage {
        if self.only.is_none_or(|only| only == input) { self.lineage } else { Lineage::DATA }
    }

    /// The run's seed, in an analysis whose seed is `root`.
    #[inline]
    pub fn seed(self, root: Seed) -> Seed {
        root.child(STREAMS).child(self.stream as u64)
    }
}

// The branches of an analysis's seed.
const RESAMPLES: u64 = 0;
const STREAMS: u64 = 1;
const ESTIMATOR: u64 = 2;

/// The resampler of the input at `position`, in an analysis whose seed is `root`.
pub(super) fn resampler(root: Seed, position: usize, observations: usize, size: usize) -> Resampler {
    Resampler::new(observations, size, root.child(RESAMPLES).child(position as u64))
}

/// What an estimator may know besides the outputs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The level of the interval.
    pub confidence_level: f64,
    /// The range of the outputs.
    pub bounds: Bounds,
    /// Whether the outputs are one alternative's less another's.
    pub is_difference: bool,
    /// The name and size of each input.
    pub inputs: &'a [InputSummary],
    /// The inputs' values; empty when the rows are those of a [`Dataset`](crate::Dataset).
    pub data: &'a [Input],
    pub(super) root: Seed,
}

impl Context<'_> {
    /// Rebuilds the resamples that the runs saw of the input at this position.
    pub fn resampler(&self, input: usize, size: usize) -> Resampler {
        resampler(self.root, input, self.inputs[input].observations, size)
    }

    /// A seed for the estimator's own random numbers.
    pub fn seed(&self) -> Seed {
        self.root.child(ESTIMATOR)
    }

    /// The observations of the smallest input.
    pub fn fewest_observations(&self) -> usize {
        self.inputs.iter().map(|input| input.observations).min().unwrap_or(0)
    }
}
