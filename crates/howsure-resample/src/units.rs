//! The independent units of a table: its rows, groups of rows, or stretches of a series.

use std::collections::HashMap;

use crate::series::{FEWEST_STRETCHES, independent_stretches};

/// What gets resampled and dealt into folds. A unit is a row, or a group of rows that stay
/// together; units may fall into strata that every fold shares evenly.
#[derive(Clone, Debug)]
pub struct Units {
    /// Each row's group, numbered in order of first appearance; `None` when rows are the units.
    group_of: Option<Vec<u32>>,
    strata: Vec<Vec<u32>>,
    rows: usize,
    len: usize,
    /// For a series, how many nearly independent stretches it holds.
    independent_stretches: Option<f64>,
}

impl Units {
    /// Each of `rows` rows is a unit.
    pub fn from_rows(rows: usize) -> Self {
        Self {
            group_of: None,
            strata: vec![(0..rows as u32).collect()],
            rows,
            len: rows,
            independent_stretches: None,
        }
    }

    /// Rows with equal labels form a unit.
    pub fn from_groups<T: Eq + std::hash::Hash>(labels: impl IntoIterator<Item = T>) -> Self {
        let mut numbers = HashMap::new();
        let number = |label| {
            let next = numbers.len() as u32;
            *numbers.entry(label).or_insert(next)
        };
        let group_of: Vec<u32> = labels.into_iter().map(number).collect();
        Self { rows: group_of.len(), group_of: Some(group_of), ..Self::from_rows(numbers.len()) }
    }

    /// Cuts a series of `values` in time order into stretches of equal length, each ten times its
    /// memory. There are at least five, and at most twice the root of its length.
    pub fn from_series(values: &[f64]) -> Self {
        let (rows, independent) = (values.len(), independent_stretches(values));
        let count = (independent.min(2.0 * (rows as f64).sqrt()) as usize).max(FEWEST_STRETCHES).min(rows);
        let stretches = Self::from_groups((0..rows).map(|row| row * count / rows));
        Self { independent_stretches: Some(independent), ..stretches }
    }

    /// Whether the units are the stretches of a series.
    pub fn is_series(&self) -> bool {
        self.independent_stretches.is_some()
    }

    /// Whether they are stretches of a series that remembers too long for even the fewest of them
    /// to be nearly independent.
    pub fn is_too_short(&self) -> bool {
        self.independent_stretches.is_some_and(|count| count < FEWEST_STRETCHES as f64)
    }

    /// Stratifies by `classes`, one for each row. A group goes by its commonest class.
    ///
    /// # Panics
    /// If there is not one class for each row.
    #[must_use]
    pub fn stratified(mut self, classes: &[usize]) -> Self {
        assert_eq!(classes.len(), self.rows, "one class for each row");
        let mut pairs: Vec<(usize, usize)> =
            classes.iter().enumerate().map(|(row, &class)| (self.of_row(row), class)).collect();
        pairs.sort_unstable();
        self.strata = vec![Vec::new(); classes.iter().max().map_or(0, |last| last + 1)];
        for unit in pairs.chunk_by(|a, b| a.0 == b.0) {
            if let Some(commonest) = unit.chunk_by(|a, b| a == b).max_by_key(|same| same.len()) {
                self.strata[commonest[0].1].push(unit[0].0 as u32);
            }
        }
        self
    }

    /// The number of units.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no units.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// Whether the units are groups or stretches.
    pub fn is_grouped(&self) -> bool {
        self.group_of.is_some()
    }

    /// The unit that `row` belongs to.
    #[inline]
    pub fn of_row(&self, row: usize) -> usize {
        self.group_of.as_ref().map_or(row, |groups| groups[row] as usize)
    }

    /// The units of each stratum, ascending. Unless they were stratified, one holds them all.
    pub fn strata(&self) -> &[Vec<u32>] {
        &self.strata
    }

    /// Gives each row its unit's value.
    pub(crate) fn spread<T: Copy>(&self, by_unit: &[T], by_row: &mut Vec<T>) {
        by_row.clear();
        match &self.group_of {
            None => by_row.extend_from_slice(by_unit),
            Some(groups) => by_row.extend(groups.iter().map(|&group| by_unit[group as usize])),
        }
    }
}
