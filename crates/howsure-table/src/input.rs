//! Numeric columns as an [`Input`].

use howsure_core::{Input, Warning};

use crate::Table;
use crate::column::Contents;
use crate::error::{Result, counted};
use crate::rows::{CompleteCases, Origin};

/// Columns of numbers, without the rows in which any is missing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Numbers {
    /// The rows as an input of an analysis.
    pub input: Input,
    /// The columns' names as the file spells them, or their numbers.
    pub columns: Vec<String>,
    /// The values in the file's order, one row after another.
    pub values: Vec<f64>,
    /// What was skipped or dropped.
    pub warnings: Vec<Warning>,
    /// The lines that the rows came from.
    pub origin: Origin,
}

impl Table {
    /// The `columns` as an input called `name`, or else after them.
    ///
    /// If no column is named, the file must have just `width` numeric ones, besides a row number.
    ///
    /// # Errors
    /// If a column is not found or does not hold numbers, or fewer than three rows are left.
    pub fn input(&self, name: Option<&str>, columns: &[String], width: usize) -> Result<Numbers> {
        let chosen = match columns {
            [] => self.only_numeric(width)?,
            named => {
                self.find_all(named)?.into_iter().map(|column| (column, self.contents(column))).collect()
            }
        };
        let mut complete = CompleteCases::new(self);
        let (mut columns, mut series) = (Vec::new(), Vec::new());
        for (column, contents) in chosen {
            let values = self.numbers(column, contents)?;
            complete.require(column, values.iter().map(|value| value.is_nan()));
            columns.push(self.name(column));
            series.push(values);
        }
        let joined = columns.join(",");
        let name = name.map_or(joined.clone(), str::to_owned);
        let (rows, origin, warnings) = complete.finish(vec![(name.clone(), Some(joined))]);
        let values: Vec<f64> =
            rows.iter().flat_map(|&row| series.iter().map(move |values| values[row])).collect();
        let input = Input::from_rows(name, &values, columns.len()).map_err(|error| origin.locate(&error))?;
        Ok(Numbers { input, columns, values, warnings, origin })
    }

    fn only_numeric(&self, width: usize) -> Result<Vec<(usize, Contents)>> {
        let all = (0..self.width()).map(|column| (column, self.contents(column)));
        if self.width() == width {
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
