//! The flags that settle what a file leaves open.

use std::path::Path;

use clap::{Args, ValueEnum};
use howsure_table::{
    DateOrder, Decimal, Delimiter, Encoding, Percent, ReadOptions, ShortTime, Table, TimeUnit,
};

use super::values;
use crate::error::{CommandError, Result};

const TIMES: &str = "Times (as a column, A..B is the time from A to B, and A.. from each A to the next)";

/// How to read a file. Whatever is not given is worked out from the file.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading files (worked out from the file unless given)")]
pub(crate) struct ReadFlags {
    /// comma, semicolon, tab, space, one character, or none for one column
    #[arg(long, value_name = "MARK")]
    delimiter: Option<Delimiter>,

    /// With point, 1,234 is over a thousand; with comma, just over one
    #[arg(long, value_name = "point|comma", hide_possible_values = true)]
    decimal: Option<DecimalMark>,

    /// Whether 12% is 12 or 0.12 [default: number; fraction for returns]
    #[arg(long, value_name = "number|fraction", hide_possible_values = true)]
    percent: Option<PercentAs>,

    /// The text encoding, such as utf-8, windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// Whether the first row names the columns; else they go by number
    #[arg(long, value_name = "yes|no", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    header: Option<bool>,

    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// How many lines above the table to skip
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,

    /// How many rows of totals or notes to skip; 0 keeps every row
    #[arg(long, value_name = "N")]
    skip_footer: Option<usize>,

    /// More codes for a missing value, besides NA, N/A, NaN and null
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Vec<String>,

    /// seconds, minutes, hours or days [default: seconds]
    #[arg(long, value_name = "UNIT", ignore_case = true, hide_possible_values = true, help_heading = TIMES)]
    #[arg(value_parser = values::named(TimeUnit::ALL, TimeUnit::name))]
    pub(crate) time_unit: Option<TimeUnit>,

    /// The order of day, month and year in 03/04/2025
    #[arg(long, value_name = "dmy|mdy|ymd", ignore_case = true, hide_possible_values = true, help_heading = TIMES)]
    #[arg(value_parser = values::named(DateOrder::ALL, DateOrder::name))]
    date_order: Option<DateOrder>,

    /// Whether 5:39 is hours and minutes, or minutes and seconds
    #[arg(long, value_name = "h:mm|m:ss", ignore_case = true, hide_possible_values = true, help_heading = TIMES)]
    #[arg(value_parser = values::named(ShortTime::ALL, ShortTime::name))]
    short_time: Option<ShortTime>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DecimalMark {
    #[value(aliases = [".", "dot"])]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum PercentAs {
    Number,
    Fraction,
}

impl ReadFlags {
    /// For data that are fractions by their nature, such as returns: 12% is 0.12 unless a flag says not.
    pub(crate) fn expect_fractions(&mut self) {
        self.percent.get_or_insert(PercentAs::Fraction);
    }

    /// Reads a table that the `wanted` columns will be taken from. Their names help to find its header.
    pub(crate) fn table<'a>(
        &self,
        path: &Path,
        wanted: impl IntoIterator<Item = &'a String>,
    ) -> Result<Table> {
        let mut options = self.options();
        options.wanted = wanted.into_iter().cloned().collect();
        Ok(Table::read(path, &options)?)
    }

    /// Refuses named `columns` of which only some hold times, unless the unit is given. Times come out in
    /// seconds, and plain numbers beside them may well be minutes.
    pub(crate) fn require_one_unit(
        &self,
        columns: impl Iterator<Item = (String, Option<TimeUnit>)>,
    ) -> Result<()> {
        let (timed, plain): (Vec<_>, Vec<_>) = columns.partition(|(_, unit)| unit.is_some());
        let (Some((times, _)), Some((plain, _)), None) = (timed.first(), plain.first(), self.time_unit)
        else {
            return Ok(());
        };
        Err(CommandError::usage(format!(
            "--time-unit: {times} holds times and {plain} plain numbers; give the unit that those numbers are in"
        )))
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal.map(|mark| match mark {
            DecimalMark::Point => Decimal::Point,
            DecimalMark::Comma => Decimal::Comma,
        });
        options.percent = self.percent.map(|meaning| match meaning {
            PercentAs::Number => Percent::Number,
            PercentAs::Fraction => Percent::Fraction,
        });
        options.encoding = self.encoding;
        options.header = self.header;
        options.sheet = self.sheet.clone();
        options.skip_lines = self.skip_lines;
        options.skip_footer = self.skip_footer;
        options.missing = self.missing.clone();
        options.time_unit = self.time_unit;
        options.date_order = self.date_order;
        options.short_time = self.short_time;
        options
    }
}
