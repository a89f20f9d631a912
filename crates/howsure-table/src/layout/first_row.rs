//! Whether a first row that has the form of data is a header all the same.

use std::collections::HashSet;

use super::sample::Sample;
use crate::number::formatted;

/// With fewer values below it, a first value has to be [`VERY_FAR`] from them, unless it is a year.
const ENOUGH_VALUES: usize = 8;
/// A value is far from others when it lies this many times their range beyond them. Beside 8
/// exponential values, that happens to about 1 in 400.
const FAR: f64 = 3.0;
/// Beside 3 exponential values, that happens to about 1 in 200.
const VERY_FAR: f64 = 15.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Header,
    /// It could well be either, so the user has to say.
    Unclear,
    /// Data, but unlike the rest, so the user is warned.
    OddData,
    Data,
}

/// A number in the first row, and the numbers below it.
struct Numbers {
    first: f64,
    below: Vec<f64>,
    /// The first has no decimal mark, and all the others have.
    lacks_fraction: bool,
}

impl Numbers {
    /// How far the first lies beyond those below, and their range.
    fn distance(&self) -> (f64, f64) {
        let low = self.below.iter().copied().fold(f64::INFINITY, f64::min);
        let high = self.below.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        ((low - self.first).max(self.first - high), high - low)
    }

    fn is_far(&self) -> bool {
        let ranges = match self.below.len() {
            2.. if is_year(self.first) => FAR,
            ENOUGH_VALUES.. => FAR,
            3.. => VERY_FAR,
            _ => return false,
        };
        let (beyond, range) = self.distance();
        beyond > ranges * range && (range > 0.0 || self.is_the_only_year())
    }

    fn is_the_only_year(&self) -> bool {
        is_year(self.first) && !self.below.iter().copied().any(is_year)
    }
}

fn is_year(value: f64) -> bool {
    value.fract() == 0.0 && (1800.0..=2100.0).contains(&value)
}

impl Sample<'_> {
    /// For a row with numbers where the rows below have numbers.
    pub(super) fn judge_numbers(&self, row: usize) -> Verdict {
        let value = |cell| formatted(cell, None).and_then(|number| number.point.or(number.comma));
        let column = |&position: &usize| {
            let cells = (row + 1..self.rows).map(|row| self.grid.cell(row, position));
            let mut numbers = cells.clone().filter(|cell| value(cell).is_some());
            let (first, below) = (self.grid.cell(row, position), cells.filter_map(value).collect::<Vec<_>>());
            let has_mark = |cell: &str| cell.contains(['.', ',']);
            let lacks_fraction = below.len() >= ENOUGH_VALUES && !has_mark(first) && numbers.all(has_mark);
            Some(Numbers { first: value(first).filter(|first| first.is_finite())?, below, lacks_fraction })
        };
        let columns: Vec<Numbers> =
            self.numeric.iter().filter_map(column).filter(|it| !it.below.is_empty()).collect();
        let all = |test: fn(&Numbers) -> bool| !columns.is_empty() && columns.iter().all(test);
        let mut steps = columns.windows(2).map(|pair| pair[1].first - pair[0].first);
        let step = steps.next().filter(|&step| step != 0.0 && steps.all(|other| other == step));

        let is_run_of_years = all(|it| is_year(it.first)) && step.is_some_and(|step| step.abs() <= 10.0);
        let counts_columns = columns.len() > 2 && step == Some(1.0) && [0.0, 1.0].contains(&columns[0].first);
        if is_run_of_years && all(Numbers::is_the_only_year) {
            Verdict::Header
        } else if is_run_of_years && !all(|it| it.below.iter().copied().all(is_year))
            || all(|it| it.is_far() && it.first.fract() == 0.0)
        {
            Verdict::Unclear
        } else if counts_columns
            || columns.len() > 2 && step.is_some() && all(|it| it.distance().0 > 0.0)
            || all(|it| it.lacks_fraction)
            || columns.iter().any(Numbers::is_far)
            || (0..self.grid.len(row)).any(|position| self.is_the_only_such_label(row, position))
        {
            Verdict::OddData
        } else {
            Verdict::Data
        }
    }

    /// For the first row of a table of text: names do not recur below, and labels do.
    pub(super) fn judge_labels(&self, row: usize) -> Verdict {
        let positions = 0..self.grid.len(row);
        let recurs = |position| self.is_word(self.grid.cell(row, position)) && self.recurs(row, position);
        match (
            positions.clone().any(recurs),
            positions.into_iter().any(|at| self.is_the_only_such_label(row, at)),
        ) {
            (false, _) => Verdict::Header,
            (true, true) => Verdict::Unclear,
            (true, false) => Verdict::Data,
        }
    }

    fn recurs(&self, row: usize, position: usize) -> bool {
        let label = self.grid.cell(row, position);
        (row + 1..self.grid.rows()).any(|below| self.grid.cell(below, position) == label)
    }

    /// Whether a row's label is not among the few labels that the rows below repeat.
    fn is_the_only_such_label(&self, row: usize, position: usize) -> bool {
        let below =
            (row + 1..self.rows).map(|row| self.grid.cell(row, position)).filter(|it| self.is_word(it));
        let few = 5 * below.clone().collect::<HashSet<_>>().len() <= below.clone().count();
        few && below.count() > 0 && self.is_word(self.grid.cell(row, position)) && !self.recurs(row, position)
    }
}
