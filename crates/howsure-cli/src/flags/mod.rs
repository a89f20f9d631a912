//! The flags that every analysis takes.

mod advanced;
mod read;
pub(crate) mod values;

use std::path::{Path, PathBuf};

use clap::Args;
use howsure::{Method, Settings};

pub(crate) use advanced::{Advanced, Loops};
pub(crate) use read::ReadFlags;

use crate::error::Result;
use crate::output::{Format, Printer};

/// As declared, `--method` offers a simulation's methods; other commands replace its parser.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Analysis", about = None, long_about = None)]
pub(crate) struct Common {
    /// How the interval is made
    #[arg(long, value_name = "NAME", default_value = "auto", ignore_case = true)]
    #[arg(value_parser = values::method(Method::FOR_SIMULATION))]
    pub(crate) method: Method,

    /// The most model runs for each alternative [default: 1000]
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    pub(crate) budget: Option<usize>,

    /// How often the interval should hold the truth, between 0 and 1
    #[arg(long, value_name = "LEVEL", default_value = "0.95")]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    pub(crate) confidence_level: f64,

    /// Gives the same result every time, on any number of threads [default: drawn, and reported]
    #[arg(long, value_name = "N", value_parser = values::whole, allow_negative_numbers = true)]
    pub(crate) seed: Option<u64>,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::count, allow_negative_numbers = true)]
    pub(crate) threads: Option<usize>,

    /// The form of the result on standard output
    #[arg(long, value_name = "FORM", default_value = "text", ignore_case = true, help_heading = "Output")]
    format: Format,

    /// Also write a self-contained web page with plots
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    report: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) read: ReadFlags,
}

impl Common {
    /// The library's settings. They are checked when a plan is made from them.
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::new().method(self.method).confidence_level(self.confidence_level);
        if let Some(budget) = self.budget {
            settings = settings.budget(budget);
        }
        if let Some(seed) = self.seed {
            settings = settings.seed(seed);
        }
        if let Some(threads) = self.threads {
            settings = settings.threads(threads);
        }
        settings
    }

    /// Where the result will go. Call it before the work starts: it checks that `--report` can be
    /// written and is none of the `inputs`.
    pub(crate) fn printer<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Printer> {
        Printer::new(self.format, self.report.as_deref(), inputs, self.seed.is_some())
    }
}
