//! The flags that settle what a file leaves open.

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

/// How to read a file. Whatever is not given is worked out from the file.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading files (worked out from the file unless given)")]
pub(crate) struct ReadOptions {
    /// What separates columns: comma, semicolon, tab, space, one character, or none for one column
    #[arg(long, value_name = "MARK", value_parser = delimiter)]
    pub(super) delimiter: Option<Delimiter>,

    /// The decimal mark: with point, 1,234 is over a thousand; with comma, it is just over one
    #[arg(long, value_name = "MARK")]
    pub(super) decimal: Option<Decimal>,

    /// What 12% stands for: the number 12 or the fraction 0.12 [default: number, but fraction for returns]
    #[arg(long, value_name = "AS")]
    pub(super) percent: Option<Percent>,

    /// The text encoding, such as utf-8, windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub(super) encoding: Option<&'static Encoding>,

    /// Whether the first row names the columns; without names they go by number, from 1
    #[arg(long, value_name = "yes|no", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    pub(super) header: Option<bool>,

    /// The sheet of an .xlsx workbook, by name or number
    #[arg(long, value_name = "NAME")]
    pub(super) sheet: Option<String>,

    /// How many lines above the table to skip
    #[arg(long, value_name = "N")]
    pub(super) skip_lines: Option<usize>,

    /// How many rows of totals or notes to skip at the end; 0 keeps every row
    #[arg(long, value_name = "N")]
    pub(super) skip_footer: Option<usize>,

    /// More ways to write a missing value, besides an empty cell, NA, N/A, NaN and null
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    pub(super) missing: Vec<String>,
}

impl ReadOptions {
    /// For data that are fractions by their nature, such as returns: 12% is 0.12 unless a flag says not.
    pub(crate) fn for_fractions(&self) -> Self {
        Self { percent: self.percent.or(Some(Percent::Fraction)), ..self.clone() }
    }

    pub(super) fn is_missing(&self, cell: &str) -> bool {
        const USUAL: [&str; 7] = ["", "NA", "N/A", "NaN", "null", "#N/A", "<NA>"];
        let given = self.missing.iter().map(|word| word.trim());
        USUAL.into_iter().chain(given).any(|word| word.eq_ignore_ascii_case(cell))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Delimiter {
    /// The file has one column.
    #[default]
    None,
    /// Any run of spaces.
    Spaces,
    /// One ASCII character.
    Mark(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Decimal {
    #[value(aliases = [".", "dot"])]
    Point,
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Percent {
    Number,
    Fraction,
}

pub(super) fn delimiter(given: &str) -> Result<Delimiter, String> {
    Ok(match given.to_ascii_lowercase().as_bytes() {
        b"none" => Delimiter::None,
        b"space" | b"spaces" | b" " => Delimiter::Spaces,
        b"comma" => Delimiter::Mark(b','),
        b"semicolon" => Delimiter::Mark(b';'),
        b"pipe" => Delimiter::Mark(b'|'),
        b"tab" | b"\\t" => Delimiter::Mark(b'\t'),
        &[mark] if !mark.is_ascii_alphanumeric() && !b"\"\r\n".contains(&mark) => Delimiter::Mark(mark),
        _ => return Err("use comma, semicolon, tab, space, none or one punctuation mark".to_owned()),
    })
}

fn encoding(given: &str) -> Result<&'static Encoding, String> {
    let label = match given.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        "utf16" => "utf-16",
        _ => given,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "use a name such as utf-8, utf-16le, windows-1252, gbk or shift_jis".to_owned())
}
