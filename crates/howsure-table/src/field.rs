//! What a name can ask for: a column, or times worked out from columns.

use howsure_core::Warning;

use crate::Table;
use crate::column::Contents;
use crate::error::Result;
use crate::factor::Factor;
use crate::options::TimeUnit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    Column(usize),
    /// `A..B`, the time from one column to another.
    Span(usize, usize),
    /// `A..`, the time from each row to the next.
    Gap(usize),
}

impl Field {
    /// The column, if the field is no more than that.
    pub(crate) fn column(self) -> Option<usize> {
        match self {
            Self::Column(column) => Some(column),
            _ => None,
        }
    }

    /// The columns that it is made from.
    pub(crate) fn sources(self) -> [usize; 2] {
        match self {
            Self::Column(column) | Self::Gap(column) => [column; 2],
            Self::Span(start, end) => [start, end],
        }
    }
}

/// A field as numbers.
pub(crate) struct Measured {
    /// A value for each row; NaN where there is none.
    pub(crate) values: Vec<f64>,
    /// The unit, if the values come from times.
    pub(crate) unit: Option<TimeUnit>,
    /// The rows that have no value although nothing is missing, as the last event has no gap.
    pub(crate) without_value: Vec<usize>,
    pub(crate) warning: Option<Warning>,
}

impl Measured {
    pub(crate) fn new(values: Vec<f64>) -> Self {
        Self { values, unit: None, without_value: Vec::new(), warning: None }
    }
}

pub(crate) enum Variable<'a> {
    Numbers(Measured),
    Categories(Factor<'a>),
}

impl Table {
    pub(crate) fn field_name(&self, field: Field) -> String {
        match field {
            Field::Column(column) => self.name(column),
            Field::Span(start, end) => format!("{}..{}", self.name(start), self.name(end)),
            Field::Gap(column) => format!("{}..", self.name(column)),
        }
    }

    /// A field that has to be numbers. A gap stays within one label of each of the `groups`.
    pub(crate) fn measure(&self, field: Field, groups: &[&Factor<'_>]) -> Result<Measured> {
        match field {
            Field::Column(column) => self.measure_column(column, self.contents(column)),
            Field::Span(start, end) => self.spans(start, end),
            Field::Gap(column) => self.gaps(column, groups),
        }
    }

    pub(crate) fn measure_column(&self, column: usize, contents: Contents) -> Result<Measured> {
        let unit =
            matches!(contents, Contents::Durations).then(|| self.options.time_unit.unwrap_or_default());
        Ok(Measured { unit, ..Measured::new(self.numbers(column, contents)?) })
    }
}
