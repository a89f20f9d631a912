//! A target beside predictions of it that are already made.

use std::collections::{BTreeSet, HashSet};

use howsure_core::Warning;

use crate::Table;
use crate::column::Contents;
use crate::dataset::{TargetKind, Variable};
use crate::error::Result;
use crate::factor::Factor;
use crate::labels::{Labels, without_point_zero};
use crate::rows::{CompleteCases, Origin};

/// A column of numbers or of labels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name as the file spells it, or its number.
    pub name: String,
    /// A value for each row.
    pub values: Values,
}

/// What a [`Column`] holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Finite numbers.
    Numbers(Vec<f64>),
    /// Labels. Each column has its own codes, so compare two columns by the labels' text.
    Labels(Labels),
}

/// A target and predictions of it in the file's order, without the rows in which any is missing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Predictions {
    /// The true values.
    pub target: Column,
    /// The predictions, in the order asked for.
    pub predicted: Vec<Column>,
    /// Each row's group, if a column was named for it.
    pub groups: Option<Labels>,
    /// What was skipped or dropped.
    pub warnings: Vec<Warning>,
    /// The lines that the rows came from. It explains errors about `target`, `groups`, or a
    /// predicted column by its name.
    pub origin: Origin,
}

impl Table {
    /// A `target`, columns of predictions of it, and a column of groups, all on the same rows.
    ///
    /// Against a target of classes, a predicted column is labels if it is text or holds only the
    /// target's labels, and otherwise numbers. Against numbers, it has to be numbers.
    ///
    /// # Errors
    /// If a column is not found, is named twice, has a word among its numbers, or no row is left.
    pub fn predictions(
        &self,
        target: &str,
        predicted: &[String],
        group: Option<&str>,
        kind: TargetKind,
    ) -> Result<Predictions> {
        let (target_at, predicted_at) = (self.find(target)?, self.find_all(predicted)?);
        let group_at = group.map(|group| self.find(group)).transpose()?;
        let mut named = HashSet::from([target_at]);
        if let Some(&twice) = predicted_at.iter().chain(&group_at).find(|&&column| !named.insert(column)) {
            let problem = "is named twice among --target, --predicted and --group; name it once";
            return Err(self.error(problem).in_column(&self.name(twice)));
        }

        let target = match (self.contents(target_at), kind) {
            (Contents::Text, TargetKind::ByContents) => {
                Variable::Categories(Factor::of_text(self, target_at))
            }
            (Contents::Empty, _) => Variable::Numbers(self.numbers(target_at, Contents::Empty)?),
            (_, TargetKind::Classes) => Variable::Categories(Factor::of_text(self, target_at)),
            (contents, _) => Variable::Numbers(self.numbers(target_at, contents)?),
        };
        let predicted = predicted_at.iter().map(|&column| Ok((column, self.predicted(column, &target)?)));
        let mut variables = predicted.collect::<Result<Vec<_>>>()?;
        variables.insert(0, (target_at, target));
        let group = group_at.map(|column| (column, Factor::of_text(self, column)));

        let mut complete = CompleteCases::new(self);
        let (mut classes, mut with_classes) = (BTreeSet::new(), Vec::new());
        for (column, variable) in &variables {
            match variable {
                Variable::Numbers(values) => complete.require(*column, values.iter().map(|v| v.is_nan())),
                Variable::Categories(factor) => {
                    complete.require(*column, factor.missing());
                    classes.extend(factor.names.iter().cloned());
                    with_classes.push(self.name(*column));
                }
            }
        }
        group.iter().for_each(|(column, factor)| complete.require_labels(*column, factor));
        let parts = [("target".to_owned(), Some(target_at)), ("groups".to_owned(), group_at)].into_iter();
        let parts = parts.chain(predicted_at.iter().map(|&column| (self.name(column), Some(column))));
        let parts = parts.map(|(part, column)| (part, column.map(|column| self.name(column))));
        let (rows, origin, mut warnings) = complete.finish(parts.collect());
        if rows.is_empty() {
            return Err(origin.error(&self.name(target_at), None, "has no row with every value"));
        }
        // A prediction of "Yes" for the class "yes" would count as wrong.
        let classes = Factor { names: classes.into_iter().collect(), codes: Vec::new() };
        warnings.extend(classes.similar(&with_classes.join(" or ")));

        let mut predicted: Vec<Column> =
            variables.iter().map(|(column, variable)| self.kept(*column, variable, &rows)).collect();
        let groups = group.map(|(column, factor)| Labels::new(self.name(column), &factor, &rows));
        Ok(Predictions { target: predicted.remove(0), predicted, groups, warnings, origin })
    }

    fn predicted(&self, column: usize, target: &Variable<'_>) -> Result<Variable<'_>> {
        let contents = self.contents(column);
        if let Variable::Categories(target) = target {
            let classes: HashSet<&str> = target.names.iter().map(|name| without_point_zero(name)).collect();
            let is_class = |(_, cell)| classes.contains(without_point_zero(cell));
            let is_labels = match contents {
                Contents::Text => true,
                Contents::Empty => false,
                _ => self.present(column).all(is_class),
            };
            if is_labels {
                return Ok(Variable::Categories(Factor::of_text(self, column)));
            }
        }
        self.numbers(column, contents).map(Variable::Numbers)
    }

    fn kept(&self, column: usize, variable: &Variable<'_>, rows: &[usize]) -> Column {
        let name = self.name(column);
        let values = match variable {
            Variable::Numbers(values) => Values::Numbers(rows.iter().map(|&row| values[row]).collect()),
            Variable::Categories(factor) => Values::Labels(Labels::new(name.clone(), factor, rows)),
        };
        Column { name, values }
    }
}
