//! The figures behind a page's ROC curves and confusion matrices.

use super::ScorePlan;
use crate::ranking::Ranking;
use crate::{Basis, Rows};

/// A curve keeps a corner only this far from the last, which is under a pixel.
const RESOLUTION: f64 = 0.002;
/// A larger matrix cannot be read.
const MOST_CLASSES: usize = 12;

/// The name of a set of scores, and its false and true positive rates from (0, 0) to (1, 1).
pub type RocCurve = (String, Vec<[f64; 2]>);

/// The name of a set of predictions, and for each true class its label and how many of its rows are
/// predicted to be of each class.
pub type ConfusionMatrix = (String, Vec<(String, Vec<usize>)>);

impl ScorePlan<'_> {
    /// Each set's ROC curve, if a metric goes by the scores of one class.
    pub fn roc_curves(&self) -> Vec<RocCurve> {
        let is_wanted =
            self.metrics.iter().any(|metric| metric.is_for_classes() && metric.basis() != Basis::Confusion);
        self.for_each_set(is_wanted, |rows, _| {
            if rows.ranked_classes().len() == 1 { curve(&rows.rankings()[0]) } else { None }
        })
    }

    /// Each set's confusion matrix, if a metric goes by it and there are at most twelve classes.
    pub fn confusion_matrices(&self) -> Vec<ConfusionMatrix> {
        let is_wanted = self.metrics.iter().any(|metric| metric.basis() == Basis::Confusion);
        self.for_each_set(is_wanted, |rows, classes| {
            (classes.len() <= MOST_CLASSES).then(|| {
                let mut counts = vec![vec![0; classes.len()]; classes.len()];
                (0..rows.len())
                    .map(|row| rows.cell(row))
                    .for_each(|(actual, predicted)| counts[actual][predicted] += 1);
                classes.iter().cloned().zip(counts).collect()
            })
        })
    }

    fn for_each_set<T>(
        &self,
        is_wanted: bool,
        plot: impl Fn(&Rows, &[String]) -> Option<T>,
    ) -> Vec<(String, T)> {
        let Some(reading) = self.classes.as_ref().filter(|_| is_wanted) else { return Vec::new() };
        let sets = self.data.predicted.iter().zip(reading.rows());
        sets.filter_map(|((name, _), rows)| Some((name.clone(), plot(&rows, &reading.classes)?))).collect()
    }
}

fn curve(ranking: &Ranking) -> Option<Vec<[f64; 2]>> {
    let all = Some(ranking.tally(None)).filter(|all| all.positive > 0.0 && all.negative > 0.0)?;
    let mut corners = vec![[0.0, 0.0]];
    for reached in ranking.ties(None).map(|tie| tie.above.plus(tie.here)) {
        let (corner, [x, y]) =
            ([reached.negative / all.negative, reached.positive / all.positive], corners[corners.len() - 1]);
        if corner[0] - x + corner[1] - y >= RESOLUTION || corner == [1.0, 1.0] {
            corners.push(corner);
        }
    }
    Some(corners)
}
