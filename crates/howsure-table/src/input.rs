//! Numeric columns as an [`Input`].

use howsure_core::Input;

use crate::Table;
use crate::column::Contents;
use crate::error::{Result, counted};
use crate::factor::Factor;
use crate::labels::Labels;
use crate::numbers::Numbers;
use crate::rows::CompleteCases;

/// The columns that [`Table::input`] is to take, each by name or by number from 1.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    name: Option<String>,
    columns: Vec<String>,
    width: Option<usize>,
    group: Option<String>,
    strata: Option<String>,
    by: Option<String>,
}

impl Query {
    /// These columns of numbers. If there are none, the table's numeric columns are taken, but for
    /// a row number and the columns of labels.
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self { name: None, columns, width: None, group: None, strata: None, by: None }
    }

    /// The input's name, in place of its columns' names.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// How many numeric columns the table must have, if none is named.
    pub fn width(self, width: usize) -> Self {
        Self { width: Some(width), ..self }
    }

    /// The column that says which rows belong together.
    pub fn group(self, column: Option<&str>) -> Self {
        Self { group: column.map(Into::into), ..self }
    }

    /// The column that gives each row's stratum.
    pub fn strata(self, column: Option<&str>) -> Self {
        Self { strata: column.map(Into::into), ..self }
    }

    /// The column that says which sample each row is in, such as the arm of a trial.
    pub fn by(self, column: Option<&str>) -> Self {
        Self { by: column.map(Into::into), ..self }
    }
}

impl Table {
    /// Columns of numbers, with the labels that `query` asks for on the same rows.
    ///
    /// # Errors
    /// If a column is not found or does not hold numbers, or fewer than three rows are left.
    pub fn input(&self, query: &Query) -> Result<Numbers> {
        let find = |wanted: &Option<String>| wanted.as_deref().map(|wanted| self.find(wanted)).transpose();
        let labelled = [find(&query.group)?, find(&query.strata)?, find(&query.by)?];
        let chosen = match &query.columns[..] {
            [] => self.only_numeric(query.width, &labelled)?,
            named => {
                self.find_all(named)?.into_iter().map(|column| (column, self.contents(column))).collect()
            }
        };
        let mut complete = CompleteCases::new(self);
        let (mut columns, mut series) = (Vec::new(), Vec::new());
        for (column, contents) in chosen {
            if let Some(at) = labelled.iter().position(|&labels| labels == Some(column)) {
                let flag = ["--group", "--strata", "--by"][at];
                let problem = format!("holds the values themselves; give {flag} a column of labels");
                return Err(self.error(problem).in_column(&self.name(column)));
            }
            let values = self.numbers(column, contents)?;
            complete.require(column, values.iter().map(|value| value.is_nan()));
            columns.push(self.name(column));
            series.push(values);
        }
        let factors = labelled.map(|column| column.map(|column| (column, Factor::of_text(self, column))));
        factors.iter().flatten().for_each(|(column, factor)| complete.require_labels(*column, factor));

        let joined = columns.join(",");
        let name = query.name.clone().unwrap_or_else(|| joined.clone());
        let (rows, origin, warnings) = complete.finish(vec![(name.clone(), Some(joined))]);
        let values: Vec<f64> =
            rows.iter().flat_map(|&row| series.iter().map(move |values| values[row])).collect();
        let input = Input::from_rows(name, &values, columns.len()).map_err(|error| origin.locate(&error))?;
        let [groups, strata, by] = factors
            .map(|factor| factor.map(|(column, factor)| Labels::new(self.name(column), &factor, &rows)));
        Ok(Numbers { input, columns, values, groups, strata, by, warnings, origin })
    }

    fn only_numeric(
        &self,
        width: Option<usize>,
        labelled: &[Option<usize>],
    ) -> Result<Vec<(usize, Contents)>> {
        let free = (0..self.width()).filter(|&column| !labelled.contains(&Some(column)));
        let all = free.clone().map(|column| (column, self.contents(column)));
        if free.count() == width.unwrap_or(1) {
            return Ok(all.collect());
        }
        if self.grid.dialect.maybe_one_column {
            return Err(self.error(
                "is ambiguous: each line could be one number or several; for one, pass --delimiter none with \
                 --decimal point or --decimal comma, and otherwise name a column",
            ));
        }
        let mut numeric: Vec<_> =
            all.filter(|(_, contents)| matches!(contents, Contents::Numbers(_))).collect();
        let found = numeric.len();
        numeric.retain(|(column, contents)| {
            !matches!(contents, Contents::Numbers(Ok(values)) if self.is_row_number(*column, values))
        });
        let width = width.unwrap_or(numeric.len().max(1));
        if numeric.len() == width {
            return Ok(numeric);
        }
        let besides = if numeric.len() < found { " besides a row number" } else { "" };
        let has = format!("has {}{besides}", counted(numeric.len(), "numeric column"));
        Err(self.error(if numeric.len() < width {
            format!("{has} and needs {width}; its columns are {}", self.names(0..self.width()))
        } else {
            let names = self.names(numeric.iter().map(|&(column, _)| column));
            let which = if width == 1 { "one" } else { "two" };
            format!(
                "{has} ({names}); choose {which} by name or number, as FILE:COL or, for stat, with --columns"
            )
        }))
    }
}
