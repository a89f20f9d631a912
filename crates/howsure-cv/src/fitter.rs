//! Fitting the learners and scoring their predictions.

use howsure_core::plan::Series;
use howsure_core::{Dataset, Failure, Learner, Loss, Seed};
use howsure_resample::{Folds, Resampler, Split, Units};

/// What a task keeps of one series of losses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kept {
    /// Figures that are joined, task after task.
    pub(crate) numbers: Vec<f64>,
    /// Figures that are added up over the tasks, usually one for each unit.
    pub(crate) sums: Vec<f64>,
}

/// One thread's learners and memory. A scheme sets `folds` or `split`, fits, and keeps what it needs.
pub(crate) struct Fitter<'a> {
    pub(crate) data: &'a Dataset,
    pub(crate) loss: Loss,
    pub(crate) root: Seed,
    pub(crate) folds: Folds,
    /// For a scheme that deals folds within folds.
    pub(crate) outer: Folds,
    pub(crate) split: Split,
    pub(crate) resampler: Resampler,
    /// One for each [`Series`].
    pub(crate) kept: Vec<Kept>,
    learners: &'a [&'a dyn Learner],
    /// Each learner's predictions from the last fit.
    predictions: Vec<Vec<f64>>,
    /// The groups last tested, and each learner's loss on them or on the rows.
    groups: Vec<usize>,
    losses: Vec<Vec<f64>>,
    halves: Vec<bool>,
    spare: Vec<f64>,
    totals: Vec<(f64, u32)>,
    from_folds: bool,
}

/// The last fit's result for one series.
pub(crate) struct Scored<'a> {
    /// The units tested.
    pub(crate) units: &'a [usize],
    /// The loss on each.
    pub(crate) losses: &'a [f64],
    /// The predictions for the rows tested; `None` for a difference.
    pub(crate) predictions: Option<&'a [f64]>,
    pub(crate) split: &'a Split,
}

impl<'a> Fitter<'a> {
    pub(crate) fn new(
        data: &'a Dataset,
        loss: Loss,
        learners: &'a [&'a dyn Learner],
        root: Seed,
        resampler: Resampler,
    ) -> Self {
        Self {
            data,
            loss,
            root,
            folds: Folds::default(),
            outer: Folds::default(),
            split: Split::default(),
            resampler,
            kept: Series::all(learners.len()).map(|_| Kept::default()).collect(),
            learners,
            predictions: vec![Vec::new(); learners.len()],
            groups: Vec::new(),
            losses: vec![Vec::new(); learners.len()],
            halves: Vec::new(),
            spare: Vec::new(),
            totals: Vec::new(),
            from_folds: false,
        }
    }

    pub(crate) fn units(&self) -> &'a Units {
        self.data.units()
    }

    /// The seed of the `index`th thing that a scheme deals.
    pub(crate) fn seed(&self, index: usize) -> Seed {
        const DEALS: u64 = 3;
        self.root.child(DEALS).child(index as u64)
    }

    /// Cross-validates every learner on `folds`.
    pub(crate) fn fit_folds(&mut self) -> Result<(), Failure> {
        self.fit(true)
    }

    /// Fits every learner on `split`.
    pub(crate) fn fit_split(&mut self) -> Result<(), Failure> {
        self.fit(false)
    }

    fn fit(&mut self, from_folds: bool) -> Result<(), Failure> {
        let (data, loss) = (self.data, self.loss);
        let rows = if from_folds { self.folds.rows() } else { self.split.test() };
        self.from_folds = from_folds;
        for ((learner, predictions), losses) in
            self.learners.iter().zip(&mut self.predictions).zip(&mut self.losses)
        {
            predictions.clear();
            predictions.resize(rows.len() * data.outputs(), f64::NAN);
            if from_folds {
                learner.predict_folds(data, &self.folds, predictions)?;
            } else if !rows.is_empty() {
                learner.predict(data, &self.split, predictions)?;
            }
            if !predictions.iter().fold(true, |finite, value| finite & value.is_finite()) {
                return Err("the learner predicted something that is not a finite number".into());
            }
            losses.clear();
            let target = data.target();
            if loss == Loss::Squared {
                // Apart from the rest so that the commonest case is one tight loop.
                losses.extend(
                    predictions.iter().zip(rows).map(|(&p, &row)| Loss::Squared.of(&[p], target[row])),
                );
            } else {
                let predicted = predictions.chunks_exact(data.outputs()).zip(rows);
                losses.extend(predicted.map(|(prediction, &row)| loss.of(prediction, target[row])));
            }
            if data.units().is_grouped() {
                average_by_group(data.units(), rows, losses, &mut self.groups, &mut self.totals);
            }
        }
        Ok(())
    }

    /// Shows `keep` the last fit's losses, for each learner and each difference of two.
    pub(crate) fn keep(&mut self, mut keep: impl FnMut(&Scored, &mut Kept)) {
        let rows = if self.from_folds { self.folds.rows() } else { self.split.test() };
        let units = if self.data.units().is_grouped() { &self.groups } else { rows };
        for (series, kept) in Series::all(self.learners.len()).zip(&mut self.kept) {
            let (losses, predictions) = match series {
                Series::One(at) => (&self.losses[at], Some(&self.predictions[at][..])),
                Series::Difference(first, second) => {
                    self.spare.clear();
                    self.spare
                        .extend(self.losses[first].iter().zip(&self.losses[second]).map(|(a, b)| a - b));
                    (&self.spare, None)
                }
            };
            keep(&Scored { units, losses, predictions, split: &self.split }, kept);
        }
    }

    /// Divides the units in two, whatever their classes, as two independent samples would fall.
    pub(crate) fn halve(&mut self, seed: Seed) {
        let units = self.units().len();
        self.halves.clear();
        self.halves.extend((0..units).map(|unit| unit < units / 2));
        seed.stream().shuffle(&mut self.halves);
    }

    /// Deals one of the two halves into at most `count` folds.
    pub(crate) fn deal_half(&mut self, half: bool, count: usize, seed: Seed) {
        let (units, halves) = (self.data.units(), &self.halves[..]);
        self.folds.deal_some(units, |unit| halves[unit] == half, count.min(units.len() / 2), seed);
    }
}

/// Turns the `losses` on `rows` into the mean loss on each of their `groups`.
fn average_by_group(
    units: &Units,
    rows: &[usize],
    losses: &mut Vec<f64>,
    groups: &mut Vec<usize>,
    totals: &mut Vec<(f64, u32)>,
) {
    totals.clear();
    totals.resize(units.len(), (0.0, 0));
    groups.clear();
    for (&row, loss) in rows.iter().zip(losses.iter()) {
        let group = units.of_row(row);
        if totals[group].1 == 0 {
            groups.push(group);
        }
        totals[group] = (totals[group].0 + loss, totals[group].1 + 1);
    }
    losses.clear();
    losses.extend(groups.iter().map(|&group| totals[group].0 / f64::from(totals[group].1)));
}
