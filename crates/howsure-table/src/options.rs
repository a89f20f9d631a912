//! The options that settle what a file leaves open.

use std::fmt;
use std::str::FromStr;

/// How to read a file. Whatever is not given is worked out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What separates columns.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// What `12%` stands for; the number 12 unless given.
    pub percent: Option<Percent>,
    /// The text's encoding.
    pub encoding: Option<Encoding>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// How many lines above the table to skip.
    pub skip_lines: Option<usize>,
    /// How many rows of totals or notes to skip at the end; 0 keeps every row.
    pub skip_footer: Option<usize>,
    /// More ways to write a missing value, besides an empty cell, `NA`, `N/A`, `NaN` and `null`.
    /// A number matches by its value.
    pub missing: Vec<String>,
    /// The unit that times come out in; seconds unless given.
    pub time_unit: Option<TimeUnit>,
    /// The order of the numbers in a date such as `03/04/2025`.
    pub date_order: Option<DateOrder>,
    /// What a time such as `5:39` stands for.
    pub short_time: Option<ShortTime>,
    /// The columns that will be asked for. A name that stands in the first line settles that the line
    /// is the header, unless it is also a column's number.
    pub wanted: Vec<String>,
    /// No row below the header is taken for a row of units.
    pub(crate) every_row: bool,
}

/// What separates columns. It parses from a character, or from a name such as `tab` or `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// The file has one column.
    #[default]
    None,
    /// Any run of spaces.
    Spaces,
    /// One ASCII character that is not a letter, a digit, a quote or a line end.
    Mark(u8),
}

impl Delimiter {
    const CHOICES: &str = "use comma, semicolon, tab, space, none or one punctuation mark";

    pub(crate) fn checked(self) -> Result<Self, &'static str> {
        match self {
            Self::Mark(mark)
                if !mark.is_ascii() || mark.is_ascii_alphanumeric() || b"\"\r\n".contains(&mark) =>
            {
                Err(Self::CHOICES)
            }
            _ => Ok(self),
        }
    }
}

impl FromStr for Delimiter {
    type Err = String;

    fn from_str(given: &str) -> Result<Self, String> {
        Ok(match given.to_ascii_lowercase().as_bytes() {
            b"none" => Self::None,
            b"space" | b"spaces" | b" " => Self::Spaces,
            b"comma" => Self::Mark(b','),
            b"semicolon" => Self::Mark(b';'),
            b"pipe" => Self::Mark(b'|'),
            b"tab" | b"\\t" => Self::Mark(b'\t'),
            &[mark] => Self::Mark(mark).checked()?,
            _ => return Err(Self::CHOICES.to_owned()),
        })
    }
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What `12%` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Percent {
    /// 12
    Number,
    /// 0.12
    Fraction,
}

/// A unit of time. It displays as its name in the plural.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds.
    #[default]
    Seconds,
    /// Minutes.
    Minutes,
    /// Hours.
    Hours,
    /// Days of 24 hours.
    Days,
}

impl TimeUnit {
    /// Every unit, from the shortest.
    pub const ALL: &[Self] = &[Self::Seconds, Self::Minutes, Self::Hours, Self::Days];

    /// The name in the plural, such as `minutes`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::Days => "days",
        }
    }

    pub(crate) fn seconds(self) -> u32 {
        match self {
            Self::Seconds => 1,
            Self::Minutes => 60,
            Self::Hours => 3600,
            Self::Days => 86_400,
        }
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The order of a date's three numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `03/04/2025` is in April.
    DayMonthYear,
    /// `03/04/2025` is in March.
    MonthDayYear,
    /// `03/04/25` is in 2003.
    YearMonthDay,
}

impl DateOrder {
    /// Every order.
    pub const ALL: &[Self] = &[Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];

    /// `dmy`, `mdy` or `ymd`.
    pub fn name(self) -> &'static str {
        match self {
            Self::DayMonthYear => "dmy",
            Self::MonthDayYear => "mdy",
            Self::YearMonthDay => "ymd",
        }
    }
}

/// What a time with one colon, such as `5:39`, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShortTime {
    /// Five hours and 39 minutes.
    HoursMinutes,
    /// Five minutes and 39 seconds.
    MinutesSeconds,
}

impl ShortTime {
    /// Both meanings.
    pub const ALL: &[Self] = &[Self::HoursMinutes, Self::MinutesSeconds];

    /// `h:mm` or `m:ss`.
    pub fn name(self) -> &'static str {
        match self {
            Self::HoursMinutes => "h:mm",
            Self::MinutesSeconds => "m:ss",
        }
    }
}

/// A text encoding. It parses from a name such as `utf-8`, `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = String;

    fn from_str(given: &str) -> Result<Self, String> {
        let label = match given.to_ascii_lowercase().as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "utf16" => "utf-16",
            _ => given,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Self)
            .ok_or_else(|| "use a name such as utf-8, utf-16le, windows-1252, gbk or shift_jis".to_owned())
    }
}
