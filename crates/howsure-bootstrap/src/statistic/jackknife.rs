//! Influence values from a jackknife that leaves out units, or random groups of them.

use howsure_core::plan::Source;
use howsure_core::{Seed, Stream};

use super::influence::{Influence, Stratum};
use super::ties::Ties;

/// Groups this many estimate the acceleration to within 0.001, however many rows there are.
const MOST_GROUPS: usize = 500;
/// Fewer groups than this say too little of the skewness, so a small budget still pays for them.
const FEWEST_GROUPS: usize = 10;
/// The jackknife takes one run in this many.
const BUDGET_SHARE: usize = 10;

/// Which units each jackknife run leaves out.
#[derive(Clone, Debug, Default)]
pub(super) struct Jackknife {
    /// For each source.
    deals: Vec<Deal>,
}

/// One source's groups, numbered through its strata in turn. Where there are [`Ties`], the groups
/// are their classes, and a run leaves out just one row of a class.
#[derive(Clone, Debug, Default)]
struct Deal {
    /// The units in each group.
    sizes: Vec<u32>,
    /// The groups in each stratum.
    strata: Vec<usize>,
    /// Each unit's group; empty for ties.
    group_of: Vec<u32>,
}

impl Deal {
    /// About `most` groups, each within one stratum, and at least two in each.
    fn new(source: &Source, most: usize, stream: &mut Stream) -> Self {
        let whole = [(0..source.len as u32).collect()];
        let mut deal = Self { group_of: vec![0; source.len], ..Self::default() };
        for units in source.strata.as_deref().unwrap_or(&whole) {
            let (first, groups) = (deal.sizes.len(), (most * units.len() / source.len).clamp(2, units.len()));
            let mut labels: Vec<u32> =
                (first as u32..(first + groups) as u32).cycle().take(units.len()).collect();
            stream.shuffle(&mut labels);
            units.iter().zip(labels).for_each(|(&unit, label)| deal.group_of[unit as usize] = label);
            deal.sizes.extend((0..groups).map(|group| (units.len() - group).div_ceil(groups) as u32));
            deal.strata.push(groups);
        }
        deal
    }
}

impl Jackknife {
    /// The most groups that one of this many `sources` gets out of `budget`.
    pub(super) fn most_groups(budget: usize, sources: usize) -> usize {
        (budget / BUDGET_SHARE / sources).clamp(FEWEST_GROUPS, MOST_GROUPS)
    }

    /// A jackknife of about `most` runs for each of the `sources`, or one for each unit if that is fewer.
    pub(super) fn new(sources: &[Source], ties: &[Option<Ties>], most: usize, seed: Seed) -> Self {
        let mut stream = seed.stream();
        let deal = |(source, ties): (&Source, &Option<Ties>)| match ties {
            Some(Ties { copies, .. }) => {
                Deal { sizes: copies.clone(), strata: vec![copies.len()], group_of: Vec::new() }
            }
            None => Deal::new(source, most, &mut stream),
        };
        Self { deals: sources.iter().zip(ties).map(deal).collect() }
    }

    pub(super) fn runs(&self) -> usize {
        self.deals.iter().map(|deal| deal.sizes.len()).sum()
    }

    /// The source that run `run` thins, and the group that it leaves out.
    pub(super) fn left_out(&self, mut run: usize) -> Option<(usize, usize)> {
        for (source, deal) in self.deals.iter().enumerate() {
            if run < deal.sizes.len() {
                return Some((source, run));
            }
            run -= deal.sizes.len();
        }
        None
    }

    /// The group of each unit of the source at this position.
    pub(super) fn groups_of(&self, source: usize) -> &[u32] {
        &self.deals[source].group_of
    }

    /// The influence values, from the statistic `on_data` and its `values` in the runs. A run without
    /// a value counts as having no influence.
    pub(super) fn influence(&self, on_data: f64, mut values: &[f64]) -> Influence {
        let mut strata = Vec::new();
        for (source, deal) in self.deals.iter().enumerate() {
            let (mut sizes, units) = (&deal.sizes[..], f64::from(deal.sizes.iter().sum::<u32>()));
            let is_tied = deal.group_of.is_empty();
            for &groups in &deal.strata {
                let own = values.split_off(..groups).expect("a value for each run");
                let sizes = sizes.split_off(..groups).expect("a size for each group");
                // Each run stands for `copies` like it, and leaves out `size` units.
                let runs = own.iter().zip(sizes).map(|(&value, &size)| {
                    let (copies, size) =
                        if is_tied { (f64::from(size), 1.0) } else { (1.0, f64::from(size)) };
                    ((on_data - value) * (units - size), copies, size)
                });
                // The first of those is the sum of the units' influences, less its stratum's mean here.
                let defined = || runs.clone().filter(|run| run.0.is_finite());
                let centre = defined().map(|(sum, copies, _)| copies * sum).sum::<f64>()
                    / defined().map(|(_, copies, size)| copies * size).sum::<f64>();
                let scale = runs.clone().map(|run| run.1).sum::<f64>() / units;
                let centred = |(sum, _, size): (f64, f64, f64)| {
                    if sum.is_finite() { scale * (sum - size * centre) } else { 0.0 }
                };
                let values: Vec<f64> = runs.map(centred).collect();
                if values.iter().any(|&value| value != 0.0) {
                    strata.push(Stratum { source, values, copies: is_tied.then(|| sizes.to_vec()) });
                }
            }
        }
        Influence { strata }
    }
}
