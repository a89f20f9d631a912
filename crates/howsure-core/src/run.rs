//! What a model sees during one run.

use std::sync::Arc;

use howsure_resample::{Lineage, Resampler, Seed, Stream};

use crate::plan::Planned;
use crate::{Input, InverseCdf};

/// The random inputs of one run. Inputs go by their position in the analysis; a position past the
/// last panics.
///
/// Each input has its own stream and is drawn by inverse CDF, so two runs with one seed on slightly
/// different data stay close.
pub struct Run {
    lanes: Vec<Lane>,
    seed: Seed,
    own: Option<Stream>,
}

/// One input's part of a run.
struct Lane {
    input: Input,
    resampler: Resampler,
    stream: Stream,
    on_data: bool,
    /// The resample that `rows` and `fit` hold, which outlasts runs on the data in between.
    held: Lineage,
    rows: Vec<u32>,
    fit: Option<Arc<InverseCdf>>,
    fit_to_data: Option<Arc<InverseCdf>>,
    last: [f64; 1],
}

impl Lane {
    fn load(&mut self, lineage: Lineage) {
        self.held = lineage;
        self.rows.clear();
        self.rows.extend_from_slice(self.resampler.get(lineage).rows());
        if let Some(family) = self.input.family() {
            let sorted = self.input.sorted();
            let values: Vec<f64> = self.rows.iter().map(|&row| sorted[row as usize]).collect();
            self.fit = Some(Arc::new(family.fit(&values)));
        }
    }

    #[inline]
    fn fit(&self) -> Option<&InverseCdf> {
        if self.on_data { self.fit_to_data.as_deref() } else { self.fit.as_deref() }
    }

    #[inline]
    fn len(&self) -> usize {
        if self.on_data { self.input.observations() } else { self.rows.len() }
    }

    #[inline]
    fn row(&self, position: usize) -> &[f64] {
        let row = if self.on_data { position } else { self.rows[position] as usize };
        &self.input.sorted()[row * self.input.width()..][..self.input.width()]
    }

    /// Draws into `values`, with the choice of source and the stream's state kept out of the loop.
    #[inline]
    fn fill(&mut self, values: &mut [f64]) {
        let mut stream = self.stream.clone();
        let (sorted, width, len) = (self.input.sorted(), self.input.width(), self.len());
        match self.fit() {
            Some(quantile) => values.fill_with(|| quantile(stream.uniform())),
            None if self.on_data => values.fill_with(|| sorted[stream.index(len) * width]),
            None => values.fill_with(|| sorted[self.rows[stream.index(len)] as usize * width]),
        }
        self.stream = stream;
    }
}

impl Run {
    /// A run on the data as they are, to try a model outside an analysis.
    pub fn on_data(inputs: &[Input], seed: u64) -> Self {
        let unused = |input: &Input| Resampler::new(input.observations(), 0, Seed::default());
        let mut run = Self::new(inputs, inputs.iter().map(unused));
        run.start(Planned::new(Lineage::DATA, 0), Seed::new(seed));
        run
    }

    pub(crate) fn new(inputs: &[Input], resamplers: impl Iterator<Item = Resampler>) -> Self {
        let lane = |(input, resampler): (&Input, Resampler)| Lane {
            input: input.clone(),
            resampler,
            stream: Seed::default().stream(),
            on_data: true,
            held: Lineage::DATA,
            rows: Vec::new(),
            fit: None,
            fit_to_data: input.fit_to_data(),
            last: [0.0],
        };
        Self { lanes: inputs.iter().zip(resamplers).map(lane).collect(), seed: Seed::default(), own: None }
    }

    /// Moves to the data that `planned` names, with every stream at its start.
    #[inline]
    pub(crate) fn start(&mut self, planned: Planned, seed: Seed) {
        for (position, lane) in self.lanes.iter_mut().enumerate() {
            let lineage = planned.lineage_of(position);
            lane.on_data = lineage == Lineage::DATA;
            if !lane.on_data && lineage != lane.held {
                lane.load(lineage);
            }
            lane.stream = seed.child(position as u64).stream();
        }
        (self.seed, self.own) = (seed, None);
    }

    /// The next value of an input; of its first column, if it has several.
    #[inline]
    pub fn draw(&mut self, input: usize) -> f64 {
        let mut value = [0.0];
        self.lanes[input].fill(&mut value);
        value[0]
    }

    /// The next `values.len()` values of an input: the same as that many calls of
    /// [`draw`](Self::draw), and faster.
    #[inline]
    pub fn fill(&mut self, input: usize, values: &mut [f64]) {
        self.lanes[input].fill(values);
    }

    /// The next row of an input.
    pub fn draw_row(&mut self, input: usize) -> &[f64] {
        if self.lanes[input].fit().is_some() {
            self.lanes[input].last = [self.draw(input)];
            return &self.lanes[input].last;
        }
        let lane = &mut self.lanes[input];
        let len = lane.len();
        let position = lane.stream.index(len);
        lane.row(position)
    }

    /// Every row of this run's resample of an input, ascending and with repeats. Their number
    /// differs from run to run. A fitted family plays no part in it.
    pub fn rows(&self, input: usize) -> impl ExactSizeIterator<Item = &[f64]> {
        let lane = &self.lanes[input];
        (0..lane.len()).map(|position| lane.row(position))
    }

    /// Whether draws of an input come from a fitted family, and not from its [`rows`](Self::rows).
    pub fn is_fitted(&self, input: usize) -> bool {
        self.lanes[input].fit().is_some()
    }

    /// A stream for the model's other randomness, apart from those of the inputs.
    #[inline]
    pub fn rng(&mut self) -> &mut Stream {
        self.own.get_or_insert_with(|| self.seed.stream())
    }

    /// The run's seed, below 2³¹, for a model with a generator of its own. Runs that are meant to
    /// share their random numbers have the same seed.
    pub fn seed(&self) -> u32 {
        self.seed.portable()
    }
}
