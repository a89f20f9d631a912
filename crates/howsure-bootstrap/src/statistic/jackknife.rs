//! Influence values from a jackknife that leaves out rows, or random groups of them.

use howsure_core::numeric::mean;
use howsure_core::{Input, Seed};

/// Groups this many estimate the acceleration to within 0.001, however many rows there are.
const MOST_GROUPS: usize = 500;

/// Which rows each jackknife run leaves out.
#[derive(Clone, Debug, Default)]
pub(super) struct Jackknife {
    /// For each input, its number of groups and each row's group.
    inputs: Vec<(usize, Vec<u16>)>,
}

impl Jackknife {
    /// A jackknife of about a tenth of `budget` runs, or one for each row if that is fewer.
    pub(super) fn new(inputs: &[Input], budget: usize, seed: Seed) -> Self {
        let most = (budget / 10 / inputs.len()).clamp(10, MOST_GROUPS);
        let mut stream = seed.stream();
        let deal = |input: &Input| {
            let groups = input.observations().min(most);
            let mut labels: Vec<u16> = (0..groups as u16).cycle().take(input.observations()).collect();
            stream.shuffle(&mut labels);
            (groups, labels)
        };
        Self { inputs: inputs.iter().map(deal).collect() }
    }

    pub(super) fn runs(&self) -> usize {
        self.inputs.iter().map(|(groups, _)| groups).sum()
    }

    /// Writes the counts of run `run` for the input that it thins; returns that input and its size.
    pub(super) fn leave_out(&self, mut run: usize, counts: &mut Vec<u32>) -> Option<(usize, usize)> {
        for (input, (groups, labels)) in self.inputs.iter().enumerate() {
            if run < *groups {
                counts.clear();
                counts.extend(labels.iter().map(|&label| u32::from(label != run as u16)));
                return Some((input, labels.len() - (labels.len() + groups - 1 - run) / groups));
            }
            run -= groups;
        }
        None
    }

    /// Each input's influence values, scaled so that the statistic moves as their mean does. A run
    /// without a value counts as having no influence.
    pub(super) fn influence(&self, mut values: &[f64]) -> Vec<Vec<f64>> {
        let of_input = |(groups, _): &(usize, Vec<u16>)| {
            let (own, rest) = values.split_at(*groups);
            values = rest;
            let centre = mean(&own.iter().copied().filter(|value| value.is_finite()).collect::<Vec<_>>());
            let influence =
                |value: &f64| if value.is_finite() { (*groups - 1) as f64 * (centre - value) } else { 0.0 };
            own.iter().map(influence).collect()
        };
        self.inputs.iter().map(of_input).collect()
    }
}
