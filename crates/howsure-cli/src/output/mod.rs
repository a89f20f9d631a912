//! A report on standard output, and as a web page.

mod csv;
mod destination;
mod html;
mod markdown;
mod plain;
mod words;

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use howsure::text::printable;
use howsure::{Dataset, Input, Report, Warning};

use crate::error::{CommandError, Result};
use destination::Destination;
pub(crate) use howsure::text::counted;
use words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
    #[value(alias = "md")]
    Markdown,
}

/// What a report is about. Any of the text may be a user's; each form of output escapes it.
pub(crate) struct Description<'a> {
    /// What each result is a value of, such as `mean wait`.
    pub(crate) quantity: String,
    /// The rest of a sentence that starts "Estimated:", without its full stop.
    pub(crate) estimated: String,
    /// What joins the quantity to a result's name, as in "mean wait *with* 2 servers". `None` leaves
    /// the name of a lone result out.
    pub(crate) naming: Option<&'static str>,
    /// What the report's `runs` counts, in the singular.
    pub(crate) run: &'static str,
    /// The data to plot on the page.
    pub(crate) data: Vec<Data<'a>>,
    /// The doubts from reading the files, which go before the report's own.
    pub(crate) warnings: &'a [Warning],
}

impl Default for Description<'_> {
    fn default() -> Self {
        let (quantity, estimated) = Default::default();
        Self { quantity, estimated, naming: None, run: "run", data: Vec::new(), warnings: &[] }
    }
}

/// Data that an analysis rests on.
pub(crate) enum Data<'a> {
    /// An input, and the names of its columns.
    Input(&'a Input, &'a [String]),
    /// A data set's target, and its name.
    Target(&'a Dataset, &'a str),
}

/// Where a result goes, and in what form.
pub(crate) struct Printer {
    format: Format,
    page: Option<Destination>,
    /// Whether the command line has a `--seed`.
    seeded: bool,
}

impl Printer {
    pub(crate) fn new<'a>(
        format: Format,
        page: Option<&Path>,
        inputs: impl IntoIterator<Item = &'a Path>,
        seeded: bool,
    ) -> Result<Self> {
        Ok(Self { format, page: page.map(|path| Destination::new(path, inputs)).transpose()?, seeded })
    }

    /// Prints the report and writes its page. If one of the two fails, the other is still done.
    pub(crate) fn print(self, mut report: Report, description: &Description) -> Result<()> {
        report.warnings.splice(0..0, description.warnings.iter().cloned());
        let words = Words { report: &report, description };
        let printed = print(&match self.format {
            Format::Text => plain::render(&words),
            Format::Json => json(&report)?,
            Format::Csv => csv::render(&report)?,
            Format::Markdown => markdown::render(&words),
        });
        if matches!(self.format, Format::Text | Format::Csv) {
            report.warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
        }
        let command = || command_line((!self.seeded).then_some(report.seed));
        let saved = self.page.map_or(Ok(()), |page| page.write(&html::render(&words, &command())));
        printed.and(saved)
    }
}

/// Writes to standard output.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// The outcome of a write to standard output. A reader that has gone away has all that it wants.
pub(crate) fn written(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(CommandError::failed(format!("cannot write to standard output: {error}; send it elsewhere")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub(crate) fn note(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// JSON escapes only the first 32 control characters by itself, and a terminal heeds others too.
fn json(report: &Report) -> Result<String> {
    let text = serde_json::to_string_pretty(report)
        .map_err(|error| CommandError::failed(format!("cannot write the JSON: {error}")))?;
    let mut inert = String::with_capacity(text.len() + 1);
    for c in text.chars() {
        if c > '~' && printable(c.encode_utf8(&mut [0; 4])).starts_with('\\') {
            inert += &format!("\\u{:04x}", u32::from(c));
        } else {
            inert.push(c);
        }
    }
    Ok(inert + "\n")
}

/// This process's arguments, quoted for a shell, with `seed` added before any worker's command.
fn command_line(seed: Option<u64>) -> Vec<String> {
    let arguments = std::env::args_os().skip(1).map(|argument| quoted(&argument));
    let mut words: Vec<String> = ["howsure".to_owned()].into_iter().chain(arguments).collect();
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.splice(end..end, seed.map(|seed| format!("--seed {seed}")));
    words
}

/// An argument that cannot be shown as it is gets escapes that the shell undoes.
fn quoted(argument: &OsStr) -> String {
    let shown = argument.to_str().filter(|word| printable(word) == *word);
    let plain = shown.and_then(|word| shlex::try_quote(word).ok());
    plain.map_or_else(|| format!("$'{}'", argument.as_encoded_bytes().escape_ascii()), Into::into)
}
