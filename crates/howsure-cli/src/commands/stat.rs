//! `howsure stat`.

use std::path::PathBuf;

use clap::Args;
use howsure::{BuiltinStatistic, Method, text};

use crate::error::{CommandError, Result};
use crate::flags::{Common, values};
use crate::inputs::Inputs;
use crate::output::{Description, counted};
use crate::progress::Bar;
use crate::table::{Query, Source};

const EXAMPLES: &str = "\
Examples:
  howsure stat data/aircondit.csv --statistic mean
  howsure stat data/penguins.csv --statistic quantile:0.9 \\
    --columns body_mass_g
  howsure stat data/city.csv --statistic ratio --columns x,u --method bca \\
    --format json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("method", |flag| flag.value_parser(values::method(Method::FOR_STATISTIC))))]
#[command(mut_arg("budget", |flag| flag.help("The most resamples [default: 9999]")))]
pub(crate) struct Stat {
    /// A table (CSV, a workbook, JSON Lines or Parquet), or - for standard input
    #[arg(value_name = "FILE[:COL]", allow_hyphen_values = true)]
    file: PathBuf,

    /// mean, median, variance, quantile:P, correlation, or ratio, which is mean(A) / mean(B)
    #[arg(long, value_name = "NAME")]
    statistic: String,

    /// The column, or two for a correlation or a ratio [default: the file's numeric columns]
    #[arg(long, visible_alias = "column", value_name = "A[,B]", value_delimiter = ',')]
    columns: Vec<String>,

    #[command(flatten)]
    common: Common,
}

impl Stat {
    pub(crate) fn execute(mut self) -> Result<()> {
        self.take_columns_from_file()?;
        let statistic: BuiltinStatistic = self.statistic.parse()?;
        let width = statistic.columns();
        self.common.refuse_group()?;
        self.common.refuse_series()?;
        let printer = self.common.printer([self.file.as_path()])?;
        let numbers = self
            .common
            .read
            .table(&self.file, &self.columns)?
            .input(&Query::new(&self.columns).width(width))?;
        // Only the table can tell whether a comma parts two names or is inside one.
        if numbers.columns.len() != width {
            let (wanted, given) = (counted(width, "column"), numbers.columns.len());
            return Err(CommandError::usage(format!("--columns: {statistic} takes {wanted}, not {given}")));
        }
        let data = Inputs::from_iter([numbers]);
        let analyse = |settings: &_| howsure::bootstrap(&statistic, &data.inputs, settings);
        let report = Bar::during(self.common.settings(), analyse).map_err(|error| data.explain(error))?;

        let quantity = match (statistic, &data.columns[0][..]) {
            (BuiltinStatistic::Ratio, [first, second]) => format!("ratio of mean {first} to mean {second}"),
            (BuiltinStatistic::Quantile(probability), [column]) => {
                format!("{probability} quantile of {column}")
            }
            (_, columns) => format!("{statistic} of {}", text::list(columns)),
        };
        let rows = counted(data.inputs[0].observations(), "row");
        let estimated = format!("the {quantity} in the population that these {rows} were drawn from");
        let description = Description { run: "resample", ..data.describe(quantity, estimated) };
        printer.with_time_unit(data.time_unit()).print(report, &description)
    }

    /// Reads `FILE:COL` as `FILE --columns COL`.
    fn take_columns_from_file(&mut self) -> Result<()> {
        let source = self.file.to_str().and_then(|argument| argument.parse::<Source>().ok());
        let Some(source) = source.filter(|source| !source.columns.is_empty()) else { return Ok(()) };
        if !self.columns.is_empty() {
            return Err(CommandError::usage("--columns: FILE:COL names columns too; use one of the two"));
        }
        (self.file, self.columns) = (source.path, source.columns);
        Ok(())
    }
}
