//! Rows of truth with two sets of predictions, whose errors may come in groups or in a series.

use howsure::{Column, Predictions, Stream};

use crate::calibrate::problem::normal;

/// What is predicted, and how well. A `gap` is the distance between the classes' scores.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Two classes. The positive one has this `share`, and its scores this `spread`.
    Two { share: f64, gap: f64, spread: f64 },
    /// Several classes, each `decay` times as common as the last.
    Many { classes: usize, decay: f64, gap: f64 },
    /// A quantity, whose errors have this `spread` and are a power `tail` of normal ones.
    Quantity { spread: f64, tail: f64 },
}

/// How the errors depend on each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Errors {
    Independent,
    /// Groups of about `size` rows, which share this part of the variance.
    Grouped {
        size: usize,
        shared: f64,
        layout: Layout,
    },
    /// An AR(1) series with this coefficient.
    Series(f64),
}

/// What else a group's rows share.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Equal,
    /// Sizes are exponential.
    Unequal,
    /// A group's rows are all of one class.
    OneClass,
}

/// A second set of predictions: its skill as a multiple of the first's, and the correlation of their errors.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub(super) skill: f64,
    pub(super) likeness: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) task: Task,
    pub(super) errors: Errors,
    pub(super) rival: Option<Rival>,
}

impl Task {
    fn width(self) -> usize {
        if let Self::Many { classes, .. } = self { classes } else { 1 }
    }

    fn truth(self, stream: &mut Stream) -> f64 {
        match self {
            Self::Two { share, .. } => f64::from(stream.uniform() < share),
            Self::Many { classes, decay: 1.0, .. } => stream.index(classes) as f64,
            Self::Many { classes, decay, .. } => {
                (1.0 - stream.uniform() * (1.0 - decay.powi(classes as i32))).log(decay).floor()
            }
            Self::Quantity { .. } => normal(stream),
        }
    }

    /// Adds a row's prediction to `values`, from its standard normal `noise`.
    fn predict(self, truth: f64, skill: f64, noise: &[f64], values: &mut Vec<f64>) {
        match self {
            Self::Two { share, gap, spread } => {
                let gap = gap * skill;
                let score = if truth == 1.0 { gap / 2.0 + spread * noise[0] } else { -gap / 2.0 - noise[0] };
                values.push(1.0 / (1.0 + (1.0 - share) / share * (-gap * score).exp()));
            }
            Self::Many { classes, decay, gap } => {
                let gap = gap * skill;
                let odds = |class: usize| {
                    decay.powi(class as i32)
                        * (gap * (gap * f64::from(class as f64 == truth) + noise[class])).exp()
                };
                let total: f64 = (0..classes).map(odds).sum();
                values.extend((0..classes).map(|class| odds(class) / total));
            }
            Self::Quantity { spread, tail } => {
                values.push(truth + spread / skill * noise[0].signum() * noise[0].abs().powf(tail));
            }
        }
    }
}

impl Source {
    /// So many `units`: groups if there are any, and otherwise rows.
    pub(super) fn draw(self, units: usize, stream: &mut Stream) -> Predictions {
        let (width, sets) = (self.task.width(), 1 + usize::from(self.rival.is_some()));
        let normals = |stream: &mut Stream| (0..sets * width).map(|_| normal(stream)).collect::<Vec<_>>();
        let mix = |kept: f64, old: f64, new: f64| kept * old + (1.0 - kept * kept).sqrt() * new;
        let (mut truths, mut groups, mut values) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        let mut state = normals(stream);
        for unit in 0..units {
            let (rows, own, kept, is_one_class) = match self.errors {
                Errors::Independent => (1, 1.0, 0.0, false),
                Errors::Series(kept) => (1, 1.0, kept, false),
                Errors::Grouped { size, shared, layout } => {
                    let scale = if layout == Layout::Unequal { -stream.uniform().ln() } else { 1.0 };
                    ((scale * size as f64).ceil() as usize, shared.sqrt(), 0.0, layout == Layout::OneClass)
                }
            };
            state.iter_mut().for_each(|value| *value = mix(kept, *value, normal(stream)));
            let first = self.task.truth(stream);
            for _ in 0..rows {
                let truth = if is_one_class { first } else { self.task.truth(stream) };
                let noise: Vec<f64> = state.iter().map(|&shared| mix(own, shared, normal(stream))).collect();
                self.task.predict(truth, 1.0, &noise[..width], &mut values[0]);
                if let Some(Rival { skill, likeness }) = self.rival {
                    let noise: Vec<f64> =
                        (0..width).map(|at| mix(likeness, noise[at], noise[width + at])).collect();
                    self.task.predict(truth, skill, &noise, &mut values[1]);
                }
                truths.push(truth);
                groups.push(unit);
            }
        }
        let target = match width {
            1 => Column::Numbers(truths),
            classes => Column::Labels {
                names: (0..classes).map(|class| class.to_string()).collect(),
                codes: truths.iter().map(|&class| class as usize).collect(),
            },
        };
        let column = |values| {
            if width == 1 {
                Column::Numbers(values)
            } else {
                Column::Probabilities { values, classes: width }
            }
        };
        let named = ["a", "b"].into_iter().zip(values).take(sets);
        let predictions =
            named.fold(Predictions::new(target), |all, (name, values)| all.with(name, column(values)));
        match self.errors {
            Errors::Independent => predictions,
            Errors::Grouped { .. } => predictions.grouped(groups),
            Errors::Series(_) => predictions.series(),
        }
    }
}
