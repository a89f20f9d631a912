//! A column's decimal mark.

use crate::Table;
use crate::error::{Result, TableError};
use crate::grid::Format;
use crate::number::Formatted;
use crate::options::{Decimal, Delimiter};

impl Table {
    /// Reads every number with one decimal mark and one sign.
    pub(crate) fn with_one_format(&self, column: usize, numbers: &[(usize, Formatted)]) -> Result<Vec<f64>> {
        let decimal = match self
            .options
            .decimal
            .or_else(|| majority_decimal(numbers.iter().map(|&(_, number)| number)))
        {
            Some(decimal) => decimal,
            None => self.decimal_by_context(column, numbers)?,
        };
        let sign = numbers.iter().map(|(_, number)| number.sign).find(|sign| !sign.is_empty()).unwrap_or("");
        let mut values = vec![f64::NAN; self.rows()];
        for &(row, number) in numbers {
            let (value, mark) = match decimal {
                Decimal::Point => (number.point, "point"),
                Decimal::Comma => (number.comma, "comma"),
            };
            values[row] = value.ok_or_else(|| {
                let problem = format!("is not a number with a decimal {mark}; correct it, or set --decimal");
                self.cell_error(row, column, &problem)
            })?;
            if self.options.is_missing_code(values[row]) {
                values[row] = f64::NAN;
                continue;
            }
            // A currency sign is often on the first row only, but 5 among percentages could be 5% or 500%.
            if number.sign != sign && (sign == "%" || !number.sign.is_empty()) && values[row] != 0.0 {
                let problem = format!("is among values in {sign}; write the whole column in one unit");
                return Err(self.cell_error(row, column, &problem));
            }
        }
        Ok(values)
    }

    /// The decimal mark of a column in which every mark is followed by just three digits.
    fn decimal_by_context(&self, column: usize, numbers: &[(usize, Formatted)]) -> Result<Decimal> {
        let Some(&(row, unclear)) = numbers.iter().find(|(_, number)| number.point != number.comma) else {
            return Ok(Decimal::Point);
        };
        let shown = |column| {
            majority_decimal(self.present(column).map_while(|(row, cell)| self.formatted(row, column, cell)))
        };
        let shared = self.shared_decimal.get_or_init(|| {
            let mut marks = (0..self.width()).filter_map(shown);
            marks.next().filter(|&first| marks.all(|mark| mark == first))
        });
        if let Some(decimal) = *shared {
            return Ok(decimal);
        }
        // 870 and 950 beside 1,020 suggest thousands; 1500 shows that thousands are not marked.
        let whole =
            numbers.iter().filter(|(_, n)| n.point == n.comma).filter_map(|(_, n)| n.point.map(f64::abs));
        let thousands =
            whole.clone().filter(|&value| value >= 100.0).count() >= 3 && whole.clone().all(|v| v < 1e3);
        let has_point = unclear.point.map(f64::abs) < unclear.comma.map(f64::abs);
        match (self.grid.dialect.delimiter, has_point, thousands) {
            // A spreadsheet leaves a number as text when its marks are another country's.
            _ if self.grid.dialect.format == Format::Workbook && has_point => {
                Err(self.ambiguous(row, column, unclear))
            }
            _ if !self.grid.dialect.format.is_free_form() && has_point => Ok(Decimal::Point),
            (Delimiter::Mark(b';'), true, true) | (Delimiter::Mark(b';'), false, false) => Ok(Decimal::Comma),
            (Delimiter::Mark(b';'), ..) => Err(self.ambiguous(row, column, unclear)),
            (Delimiter::Mark(b','), true, _) | (_, true, false) | (_, false, true) => Ok(Decimal::Point),
            _ => Err(self.ambiguous(row, column, unclear)),
        }
    }

    fn ambiguous(&self, row: usize, column: usize, number: Formatted) -> TableError {
        let (point, comma) = (number.point.unwrap_or_default(), number.comma.unwrap_or_default());
        let problem = format!(
            "is ambiguous; pass --decimal point to read it as {point}, or --decimal comma for {comma}"
        );
        self.cell_error(row, column, &problem)
    }
}

/// The decimal mark that most of the numbers call for, if any does.
fn majority_decimal(numbers: impl Iterator<Item = Formatted>) -> Option<Decimal> {
    let (points, all) = numbers
        .filter_map(Formatted::decimal)
        .fold((0, 0), |(points, all), mark| (points + usize::from(mark == Decimal::Point), all + 1));
    (all > 0).then_some(if 2 * points >= all { Decimal::Point } else { Decimal::Comma })
}
