//! `howsure ml`.

use std::path::PathBuf;

use clap::Args;
use howsure::{Learner, Loss, Method};

use super::check_alternatives;
use crate::error::{CommandError, Result};
use crate::flags::{Common, Loops, values};
use crate::output::{Data, Description, counted};
use crate::progress::Bar;
use crate::table::{Examples, Selection, TargetKind};

const EXAMPLES: &str = "\
Examples:
  howsure ml data/diabetes.csv --target progression
  howsure ml data/diabetes.csv --target progression --learner ols \\
    --learner knn:10 --learner baseline
  howsure ml data/penguins.csv --target sex --ignore year --loss brier \\
    --report penguins.html";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("method", |flag| flag.value_parser(values::method(Method::FOR_PREDICTION))))]
#[command(mut_arg("budget", |flag| flag.help("The most fits for each learner [default: 1000]")))]
pub(crate) struct Ml {
    /// A table (CSV, a workbook, JSON Lines or Parquet), or - for standard input
    file: PathBuf,

    /// The column to predict
    #[arg(long, value_name = "COL")]
    target: String,

    /// The columns to predict from [default: all the others, but for row numbers, names and dates]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    features: Vec<String>,

    /// Columns to leave out of the features
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    ignore: Vec<String>,

    /// Columns to treat as categories even though they hold numbers
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    categorical: Vec<String>,

    /// ols, ridge[:A], logistic[:A], knn[:K] or baseline; repeat it to compare
    /// [default: ols for a numeric target, logistic for text]
    #[arg(long = "learner", value_name = "NAME")]
    learners: Vec<String>,

    /// How a prediction is scored [default: squared for numbers, zero-one for classes]
    #[arg(long, value_name = "NAME", value_parser = values::named(Loss::ALL, Loss::name), ignore_case = true)]
    loss: Option<Loss>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    loops: Loops,
}

type Named = (String, Box<dyn Learner + Send>);

impl Ml {
    pub(crate) fn execute(self) -> Result<()> {
        let mut learners = self.learners.iter().map(|spec| named(spec)).collect::<Result<Vec<_>>>()?;
        if !learners.is_empty() {
            check_alternatives("learner", &learners)?;
        }
        self.common.refuse_series()?;
        let kind = self.target_kind(&learners)?;
        let printer = self.common.printer([self.file.as_path()])?;
        let named_columns = [&self.target].into_iter().chain(&self.features).chain(&self.common.group);
        let examples = self.common.read.table(&self.file, named_columns)?.dataset(&self.selection(), kind)?;
        let printer = printer.with_time_unit(examples.time_unit);
        let data = &examples.dataset;

        let (usual_learner, usual_loss) =
            if data.classes().is_empty() { ("ols", Loss::Squared) } else { ("logistic", Loss::ZeroOne) };
        if learners.is_empty() {
            learners.push(named(usual_learner)?);
        }
        let loss = self.loss.unwrap_or(usual_loss);
        let learners: Vec<(&str, &dyn Learner)> =
            learners.iter().map(|(name, learner)| (name.as_str(), &**learner as _)).collect();
        let settings = self.loops.settings(&self.common, data.units().len())?;
        let report =
            Bar::during(settings, |settings| howsure::compare_learners(&learners, data, loss, settings))
                .map_err(|error| CommandError::located(error, [&examples.origin]))?;
        printer.print(report, &self.describe(&examples, loss))
    }

    fn selection(&self) -> Selection {
        let mut selection = Selection::new(&self.target);
        selection.features = self.features.clone();
        selection.ignore = self.ignore.clone();
        selection.group = self.common.group.clone();
        selection.categorical = self.categorical.clone();
        selection
    }

    /// What the loss and the learners say that the target is.
    fn target_kind(&self, learners: &[Named]) -> Result<TargetKind> {
        let by_learner = learners.iter().filter_map(|(name, _)| {
            let classes = match name.split(':').next()? {
                "logistic" => true,
                "ols" | "ridge" => false,
                _ => return None,
            };
            Some((format!("--learner {name}"), classes))
        });
        let by_loss = self.loss.map(|loss| (format!("--loss {loss}"), loss.is_for_classes()));
        let claims: Vec<(String, bool)> = by_learner.chain(by_loss).collect();
        let first = |wanted| claims.iter().find(|(_, classes)| *classes == wanted).map(|(flag, _)| flag);
        match (first(true), first(false)) {
            (Some(classes), Some(numbers)) => Err(CommandError::usage(format!(
                "{classes} is for classes, and {numbers} is for numbers; change one of them"
            ))),
            (Some(_), None) => Ok(TargetKind::Classes),
            (None, Some(_)) => Ok(TargetKind::Numbers),
            (None, None) => Ok(TargetKind::ByContents),
        }
    }

    fn describe<'a>(&self, examples: &'a Examples, loss: Loss) -> Description<'a> {
        let Examples { dataset, target, features, warnings, .. } = examples;
        let quantity = match loss {
            Loss::Squared => "mean squared error".to_owned(),
            Loss::Absolute => "mean absolute error".to_owned(),
            Loss::ZeroOne => "error rate".to_owned(),
            Loss::Brier => "Brier score".to_owned(),
            other => format!("{other} loss"),
        };
        let (features, rows) = (counted(features.len(), "feature"), counted(dataset.rows(), "row"));
        let (unseen, training) = match &self.common.group {
            Some(group) => (group.as_str(), format!("{} ({rows})", counted(dataset.units().len(), "group"))),
            None => ("row", rows),
        };
        let smaller = self.loops.resample_size.filter(|&size| size < dataset.units().len());
        let training = smaller.map(|size| format!("{size} of the {training}")).unwrap_or(training);
        let estimated = format!(
            "the {quantity} in predicting {target} for a new {unseen} from {features}, after training on {training}"
        );
        Description {
            quantity,
            estimated,
            naming: Some("of"),
            run: "fit",
            data: vec![Data::Target(dataset, target)],
            warnings,
        }
    }
}

fn named(spec: &str) -> Result<Named> {
    Ok((spec.split_whitespace().collect::<String>().to_ascii_lowercase(), howsure::ml::by_name(spec)?))
}
