//! The usual descriptions of each kind of analysis.

use howsure_core::text::{counted, list};
use howsure_core::{Dataset, Loss, Report};

use crate::Description;

impl Description {
    /// The little that `report` says of itself, for one that was stored without its description.
    pub fn of(report: &Report) -> Self {
        let is_prediction = matches!(&report.inputs[..], [only] if ["rows", "groups"].contains(&&*only.name));
        let description = match &report.results[..] {
            [only] => Self::new(&only.name, ""),
            _ => Self::new(if is_prediction { "prediction error" } else { "value" }, ""),
        };
        description.counting(if is_prediction { "fit" } else { "run" })
    }

    /// For the `report` on a simulation of the user's own. `subject` is their word for it, such as `model`.
    /// `only_means` is false if there are ratios or quantiles among the results.
    pub fn simulation(report: &Report, subject: &str, only_means: bool) -> Self {
        if !only_means {
            let estimated = format!(
                "each output's mean, and the ratios or quantiles, if the {subject}'s inputs followed their true \
                 distributions"
            );
            return Self::new("estimate", estimated);
        }
        let estimated =
            format!("the {subject}'s expected output, if its inputs followed their true distributions");
        match &report.results[..] {
            [only] if only.name == "output" => Self::new("mean output", estimated),
            _ => Self::new("mean", estimated).naming("of"),
        }
    }

    /// For the `report` on the `loss` in predicting the column `target` of `data`, with a plot of it.
    ///
    /// `features` is their number, if it is known; `group` is what one group is, if the rows have groups;
    /// and `trained_on` is the rows or groups of a training set, if the method does not use them all.
    pub fn prediction_error(
        report: &Report,
        (data, target, loss): (&Dataset, &str, Loss),
        features: Option<usize>,
        group: Option<&str>,
        trained_on: Option<usize>,
    ) -> Self {
        let quantity = match loss {
            Loss::Squared => "mean squared error".to_owned(),
            Loss::Absolute => "mean absolute error".to_owned(),
            Loss::ZeroOne => "error rate".to_owned(),
            Loss::Brier => "Brier score".to_owned(),
            other => format!("{other} loss"),
        };
        let (units, rows) = (data.units().len(), counted(data.rows(), "row"));
        let (unseen, training) = match group {
            Some(group) => (group, format!("{} ({rows})", counted(units, "group"))),
            None => ("row", rows),
        };
        let smaller = trained_on.filter(|&size| size < units);
        let training = smaller.map(|size| format!("{size} of the {training}")).unwrap_or(training);
        let from = features.map(|count| format!(" from {}", counted(count, "feature"))).unwrap_or_default();
        let estimated = format!(
            "the {quantity} in predicting {target} for a new {unseen}{from}, after training on {training}"
        );
        let description = Self::new(quantity, estimated).counting("fit").plot_target(data, target);
        match &report.results[..] {
            [only] if only.name == "prediction error" => description,
            _ => description.naming("of"),
        }
    }

    /// For the `report` on a statistic of these `columns`. The statistic is known by its result's name.
    pub fn statistic(report: &Report, columns: &[String]) -> Self {
        let name = report.results.first().map_or("statistic", |result| &result.name);
        let quantity = match (name.split_once(':'), columns) {
            (Some(("quantile", probability)), [column]) => format!("{probability} quantile of {column}"),
            (_, [first, second]) if name == "ratio" => format!("ratio of mean {first} to mean {second}"),
            _ => format!("{name} of {}", list(columns)),
        };
        let source = match &report.inputs[..] {
            [only] => format!("population that these {}", counted(only.observations, "row")),
            several => format!("populations that these {}", counted(several.len(), "sample")),
        };
        let estimated = format!("the {quantity} in the {source} were drawn from");
        Self::new(quantity, estimated).counting("resample")
    }
}
