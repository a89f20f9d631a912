//! The penalised log loss, and its derivatives.

use howsure_core::{Dataset, Result};
use multiversion::multiversion;

use super::elementary::{exp, ln_1p};
use crate::block::{BLOCK, Block, add_gram, combine, project};
use crate::cholesky::Cholesky;
use crate::table::Table;
use crate::vector::{Buffer, add_scaled, dot, larger};

/// This share of the mean diagonal entry is added to each, so that rounding leaves no pivot negative.
const JITTER: f64 = 1e-12;
/// Keeps the diagonal positive when every probability has rounded to 0 or 1.
const LEAST_DIAGONAL: f64 = 1e-30;

/// The loss on one training set. Its argument holds an intercept and slopes for each class that the
/// rows have, except that the first of only two classes is held at zero.
#[derive(Default)]
pub(super) struct Objective {
    table: Table,
    penalty: f64,
    /// The classes that the rows have.
    classes: Vec<usize>,
    /// Every class's total count.
    totals: Buffer,
    /// Each training row's class.
    labels: Buffer,
    /// A block's scores, then probabilities, one class after another.
    scores: Buffer,
    row: Buffer,
    /// The length of one class's coefficients.
    pub(super) size: usize,
}

impl Objective {
    /// Takes `count(row)` copies of each row. Returns whether they have the same classes as the last.
    pub(super) fn set(&mut self, data: &Dataset, penalty: f64, count: impl Fn(usize) -> u32) -> Result<bool> {
        self.table.training.select(data, count)?;
        self.table.standardise(data, false);
        (self.penalty, self.size) = (penalty, data.width() + 1);
        let training = &self.table.training;
        let (totals, labels) =
            (self.totals.zeros(data.outputs()), self.labels.zeros(training.rows.len() + BLOCK));
        for ((&row, count), label) in training.rows.iter().zip(&training.counts).zip(labels) {
            *label = data.target()[row];
            totals[*label as usize] += count;
        }
        let present = (0..totals.len()).filter(|&class| totals[class] > 0.0);
        let same = present.clone().eq(self.classes.iter().copied());
        self.classes.clear();
        self.classes.extend(present);
        Ok(same)
    }

    /// How many classes' coefficients are held at zero.
    fn fixed(&self) -> usize {
        usize::from(self.classes.len() <= 2)
    }

    /// How many classes have coefficients.
    pub(super) fn vectors(&self) -> usize {
        self.classes.len() - self.fixed()
    }

    /// The number of distinct training rows.
    pub(super) fn rows(&self) -> usize {
        self.table.training.rows.len()
    }

    /// About the Hessian's largest diagonal entry.
    pub(super) fn typical_curvature(&self) -> f64 {
        self.table.weight / 4.0 + self.penalty
    }

    /// Writes the best fit that has no slopes.
    pub(super) fn start(&self, position: &mut [f64]) {
        let logarithm = |class: usize| ln_1p(self.totals[class] - 1.0);
        position.fill(0.0);
        for (vector, &class) in position.chunks_exact_mut(self.size).zip(&self.classes[self.fixed()..]) {
            vector[0] = logarithm(class) - logarithm(self.classes[0]);
        }
        self.centre(position);
    }

    /// Makes three or more classes' vectors sum to zero. A shift that they share changes no
    /// probability, and the optimum has none.
    pub(super) fn centre(&self, values: &mut [f64]) {
        if self.vectors() > 1 {
            for term in 0..self.size {
                let mean = values[term..].iter().step_by(self.size).sum::<f64>() / self.vectors() as f64;
                values[term..].iter_mut().step_by(self.size).for_each(|value| *value -= mean);
            }
        }
    }

    /// The loss at `position`; also writes its gradient.
    pub(super) fn evaluate(&mut self, data: &Dataset, position: &[f64], gradient: &mut [f64]) -> f64 {
        let (fixed, size, mut loss) = (self.fixed(), self.size, 0.0);
        gradient.fill(0.0);
        self.table.each(data, |block, start, _| {
            let scores = score(&mut self.scores, block, position, size, fixed);
            softmax(scores, block, Some((&self.classes, &self.labels[start..], &mut loss)));
            for (gradient, residuals) in
                gradient.chunks_exact_mut(size).zip(scores.chunks_exact(block.height).skip(fixed))
            {
                project(gradient, block, residuals);
            }
        });
        for (gradient, vector) in gradient.chunks_exact_mut(size).zip(position.chunks_exact(size)) {
            add_scaled(&mut gradient[1..], self.penalty, &vector[1..]);
            loss += 0.5 * self.penalty * dot(&vector[1..], &vector[1..]);
        }
        loss
    }

    /// Factors the Hessian at `position`: whole if there is one of `parts`, else each class's own block.
    pub(super) fn factor_hessian(&mut self, data: &Dataset, position: &[f64], parts: &mut [Cholesky]) {
        let (fixed, size) = (self.fixed(), self.size);
        let together = self.vectors() / parts.len();
        let pairs = || (0..together).flat_map(|a| (a..together).map(move |b| (a, b)));
        parts.iter_mut().for_each(|part| part.reset(together * size, 0));
        self.table.each(data, |block, _, _| {
            let scores = score(&mut self.scores, block, position, size, fixed);
            softmax(scores, block, None);
            let weights = &mut [0.0; BLOCK][..block.height];
            for (first, part) in (fixed..).zip(&mut *parts) {
                let chances = |vector: usize| &scores[(first + vector) * block.height..][..block.height];
                for (a, b) in pairs() {
                    let rows = chances(a).iter().zip(chances(b)).zip(block.weights.iter());
                    for (weight, ((p, q), count)) in weights.iter_mut().zip(rows) {
                        *weight = count * p * (f64::from(a == b) - q);
                    }
                    let corner = &mut part.matrix[(a * part.stride + b) * size..];
                    add_gram(corner, part.stride, (size, size), block, Some(weights));
                }
            }
        });
        for part in parts {
            for (a, b) in pairs().filter(|(a, b)| a != b) {
                for (i, j) in (0..size).flat_map(|i| (0..i).map(move |j| (i, j))) {
                    *part.at(a * size + i, b * size + j) = *part.at(a * size + j, b * size + i);
                }
            }
            for term in 0..size {
                let mean = (0..together).map(|a| *part.at(a * size + term, a * size + term)).sum::<f64>()
                    / together as f64;
                // Curvature along the shared shift, which no step takes, makes the matrix invertible.
                let shift = if together > 1 { mean / together as f64 } else { 0.0 };
                let ridge = if term > 0 { self.penalty } else { 0.0 } + JITTER * mean + LEAST_DIAGONAL;
                for (a, b) in pairs() {
                    *part.at(a * size + term, b * size + term) += shift + if a == b { ridge } else { 0.0 };
                }
            }
            part.factor(0.0);
        }
    }

    /// Writes every class's probability for each of `rows`.
    pub(super) fn predict(&mut self, data: &Dataset, position: &[f64], rows: &[usize], out: &mut [f64]) {
        let fixed = self.fixed();
        let features = self.row.reshape(self.size);
        out.fill(0.0);
        for (out, &row) in out.chunks_exact_mut(data.outputs()).zip(rows) {
            self.table.scaling.apply(data.row(row), features);
            for (vector, &class) in position.chunks_exact(self.size).zip(&self.classes[fixed..]) {
                out[class] = dot(vector, features);
            }
            let top = self.classes.iter().map(|&class| out[class]).fold(f64::MIN, larger);
            self.classes.iter().for_each(|&class| out[class] = exp(out[class] - top));
            let total: f64 = out.iter().sum();
            out.iter_mut().for_each(|chance| *chance /= total);
        }
    }
}

fn score<'a>(
    scores: &'a mut Buffer,
    block: &Block,
    position: &[f64],
    size: usize,
    fixed: usize,
) -> &'a mut [f64] {
    let scores = scores.zeros((fixed + position.len() / size) * block.height);
    for (scores, vector) in scores.chunks_exact_mut(block.height).skip(fixed).zip(position.chunks_exact(size))
    {
        combine(scores, block, vector);
    }
    scores
}

/// Turns scores into probabilities. Given the classes, the rows' labels and a running loss, it adds to
/// the loss and leaves the weighted residuals instead.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn softmax(scores: &mut [f64], block: &Block, truth: Option<(&[usize], &[f64], &mut f64)>) {
    let height = block.height;
    let tops = &mut [f64::MIN; BLOCK][..height];
    for scores in scores.chunks_exact(height) {
        for row in 0..height {
            tops[row] = larger(scores[row], tops[row]);
        }
    }
    let others = &mut [0.0; BLOCK][..height];
    let Some((classes, labels, loss)) = truth else {
        for scores in scores.chunks_exact_mut(height) {
            for row in 0..height {
                scores[row] = exp(scores[row] - tops[row]);
                others[row] += scores[row];
            }
        }
        for scores in scores.chunks_exact_mut(height) {
            for row in 0..height {
                scores[row] /= others[row];
            }
        }
        return;
    };
    // The true class is kept apart from the others, so that a tiny loss keeps its digits.
    let (labels, counts) = (&labels[..height], &block.weights[..height]);
    let (own, losses) = (&mut [1.0; BLOCK][..height], &mut [0.0; BLOCK][..height]);
    for (scores, &class) in scores.chunks_exact_mut(height).zip(classes) {
        for row in 0..height {
            let (behind, is_true) = (tops[row] - scores[row], f64::from(labels[row] == class as f64));
            scores[row] = exp(-behind);
            losses[row] += is_true * behind;
            own[row] = is_true * scores[row] + (1.0 - is_true) * own[row];
            others[row] += (1.0 - is_true) * scores[row];
        }
    }
    let shares = tops;
    for row in 0..height {
        losses[row] += ln_1p(others[row] + (own[row] - 1.0));
        shares[row] = counts[row] / (others[row] + own[row]);
    }
    *loss += dot(losses, counts);
    for (scores, &class) in scores.chunks_exact_mut(height).zip(classes) {
        for row in 0..height {
            let (score, rest) = (scores[row], -others[row]);
            scores[row] = shares[row] * if labels[row] == class as f64 { rest } else { score };
        }
    }
}
