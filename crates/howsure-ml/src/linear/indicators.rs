//! The columns of a data set that encode one categorical feature.

use std::ops::Range;

use howsure_core::Dataset;
use ndarray::Array2;

/// Adjacent columns of 0 and 1 that have at most one 1 on any row, as a categorical feature gives.
pub(super) struct Indicators {
    /// How many columns they are.
    pub(super) count: usize,
    /// For each row, which of them is 1; `count` if none is.
    pub(super) of_row: Vec<u32>,
    /// The same rows and target with only the other features, and no classes or groups.
    pub(super) others: Dataset,
}

/// Fewer indicators than this cost too little to be worth setting apart.
const FEWEST: usize = 16;
/// Indicators are set apart if there are this many for each other feature. Ten fits on the others then
/// take fewer products than one on all the columns.
const FOR_EACH_OTHER: usize = 3;

impl Indicators {
    /// The indicators of one categorical feature, if they are many and make up most of the columns.
    pub(super) fn of(data: &Dataset) -> Option<&Self> {
        data.derived(Self::find).as_ref()
    }

    fn find(data: &Dataset) -> Option<Self> {
        let columns = (data.width() >= FEWEST).then(|| longest_run(data))?;
        let (count, width) = (columns.len(), data.width() - columns.len());
        if count < FEWEST.max(FOR_EACH_OTHER * width) {
            return None;
        }
        let which = |row| data.row(row)[columns.clone()].iter().position(|&value| value == 1.0);
        let of_row = (0..data.rows()).map(|row| which(row).unwrap_or(count) as u32).collect();
        let other = |(row, at)| data.row(row)[if at < columns.start { at } else { at + count }];
        let others = Dataset::regression(Array2::from_shape_fn((data.rows(), width), other), data.target());
        Some(Self { count, of_row, others: others.ok()? })
    }
}

fn longest_run(data: &Dataset) -> Range<usize> {
    // For each column, the first that it can share a run with.
    let mut earliest = vec![0; data.width()];
    for row in 0..data.rows() {
        let mut after_last = 0;
        for (column, &value) in data.row(row).iter().enumerate().filter(|&(_, &value)| value != 0.0) {
            earliest[column] = earliest[column].max(if value == 1.0 { after_last } else { column + 1 });
            after_last = column + 1;
        }
    }
    let runs = earliest.iter().zip(1..).scan(0, |start, (&earliest, end)| {
        *start = earliest.max(*start);
        Some(*start..end)
    });
    runs.max_by_key(Range::len).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(value: impl Fn(usize, usize) -> f64) -> Option<(usize, Vec<u32>, usize)> {
        let data =
            Dataset::regression(Array2::from_shape_fn((40, 20), |(row, at)| value(row, at)), [0.0; 40]);
        Indicators::find(&data.unwrap()).map(|it| (it.count, it.of_row, it.others.width()))
    }

    #[test]
    fn only_columns_that_exclude_each_other_are_indicators() {
        let after_two = |row, at| if at < 2 { 1.0 } else { f64::from(row % 19 == at - 2) };
        assert_eq!(found(after_two), Some((18, (0..40).map(|row| row % 19).collect(), 2)));
        assert_eq!(found(|row, at| f64::from(row % 10 == at % 10)), None);
        assert_eq!(found(|row, at| 2.0 * f64::from(row == at)), None);
    }
}
