//! A target, features and groups as a [`Dataset`].

use howsure_core::{Dataset, Warning, WarningCode};
use ndarray::Array2;

use crate::column::Contents;
use crate::error::{Result, TableError, quoted, shortened};
use crate::factor::Factor;
use crate::rows::{CompleteCases, Origin};
use crate::{Table, limits};

/// A numeric target with more values than this is a measurement, not a set of classes.
const NUMERIC_CLASSES: usize = 100;

/// The columns of a prediction problem, each by name or by number.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The column to predict.
    pub target: String,
    /// The columns to predict from. If empty, all the others but for row numbers, names and dates.
    pub features: Vec<String>,
    /// Columns to leave out of the features.
    pub ignore: Vec<String>,
    /// A column that says which rows belong together, such as one subject's.
    pub group: Option<String>,
    /// Columns to treat as categories even though they hold numbers.
    pub categorical: Vec<String>,
}

impl Selection {
    /// Predicts `target` from the other columns.
    pub fn new(target: impl Into<String>) -> Self {
        Self { target: target.into(), ..Self::default() }
    }
}

/// What the target is to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TargetKind {
    /// Classes if it is text or is named in [`Selection::categorical`], and otherwise numbers.
    ByContents,
    /// Classes, even if they are written as numbers.
    Classes,
    /// Numbers; text is an error.
    Numbers,
}

/// A prediction problem, without the rows in which a column that it uses is missing.
#[derive(Debug)]
#[non_exhaustive]
pub struct Examples {
    /// The features, the target and any groups.
    pub dataset: Dataset,
    /// The target's name as the file spells it.
    pub target: String,
    /// The name of each of the data set's columns; an indicator's is `column=label`.
    pub features: Vec<String>,
    /// What was skipped, dropped or left out.
    pub warnings: Vec<Warning>,
    /// The lines that the rows came from.
    pub origin: Origin,
}

pub(crate) enum Variable<'a> {
    Numbers(Vec<f64>),
    Categories(Factor<'a>),
}

impl Table {
    /// The selected columns as a prediction problem. A text feature becomes a 0/1 column for each
    /// category but the commonest.
    ///
    /// # Errors
    /// If a column is not found or does not suit its part, or too few rows are left.
    pub fn dataset(&self, selection: &Selection, kind: TargetKind) -> Result<Examples> {
        let target_at = self.find(&selection.target)?;
        let group_at = selection.group.as_deref().map(|group| self.find(group)).transpose()?;
        if group_at == Some(target_at) {
            return Err(self.error("--group names the target; name the column that says whose row each is"));
        }
        let categorical = self.find_all(&selection.categorical)?;
        let mut column_warnings = Vec::new();
        let target = self.target(target_at, kind, categorical.contains(&target_at))?;
        let features = self.features(selection, target_at, group_at, &categorical, &mut column_warnings)?;
        let group = group_at.map(|column| (column, Variable::Categories(Factor::of_text(self, column))));

        let mut complete = CompleteCases::new(self);
        let others = features.iter().chain(&group).map(|(column, variable)| (*column, variable));
        for (column, variable) in [(target_at, &target)].into_iter().chain(others) {
            match variable {
                Variable::Numbers(values) => complete.require(column, values.iter().map(|v| v.is_nan())),
                Variable::Categories(labels) => {
                    complete.require(column, labels.missing());
                    let padded = || labels.unevenly_padded(self, column).filter(|_| column == target_at);
                    column_warnings.extend(labels.similar(&self.name(column)).or_else(padded));
                }
            }
        }
        let parts = [("target", Some(target_at)), ("groups", group_at), ("features", None)];
        let parts = parts.map(|(part, column)| (part.to_owned(), column.map(|column| self.name(column))));
        let (rows, origin, mut warnings) = complete.finish(parts.into());
        warnings.append(&mut column_warnings);

        let (matrix, names) = self.encode(&features, &rows)?;
        drop(features);
        let mut dataset = match &target {
            Variable::Numbers(values) => {
                Dataset::regression(matrix, rows.iter().map(|&row| values[row]).collect::<Vec<_>>())
            }
            Variable::Categories(labels) => {
                Dataset::from_class_codes(matrix, labels.at(&rows), &labels.names)
            }
        };
        if let Some((_, Variable::Categories(labels))) = &group {
            dataset = dataset.and_then(|dataset| dataset.grouped(labels.at(&rows)));
        }
        let dataset = dataset.map_err(|error| origin.locate(&error))?;
        Ok(Examples { dataset, target: self.name(target_at), features: names, warnings, origin })
    }

    /// A fault of a whole column, shown on its first value.
    fn first_cell_error(&self, column: usize, problem: &str) -> TableError {
        self.cell_error(self.present(column).next().map_or(0, |(row, _)| row), column, problem)
    }

    /// A column as categories if it is text or `categorical`, and otherwise as numbers.
    fn variable(&self, column: usize, contents: Contents, categorical: bool) -> Result<Variable<'_>> {
        Ok(match (contents, categorical) {
            (Contents::Numbers(Ok(values)), true) => Variable::Categories(Factor::of_numbers(&values)),
            (Contents::Text, _) | (Contents::Numbers(_), true) => {
                let labels = Factor::of_text(self, column);
                if let Some(unit) = labels.unit().filter(|_| !categorical) {
                    let problem = format!(
                        "is a number with a unit; take {} off the column's values, or name it with --categorical",
                        quoted(unit)
                    );
                    return Err(self.first_cell_error(column, &problem));
                }
                Variable::Categories(labels)
            }
            (Contents::Numbers(Err(error)), false) => {
                return Err(error.or("if the column holds categories, name it with --categorical"));
            }
            (contents, _) => Variable::Numbers(self.numbers(column, contents)?),
        })
    }

    fn target(&self, column: usize, kind: TargetKind, categorical: bool) -> Result<Variable<'_>> {
        let contents = self.contents(column);
        let refuse = |problem: String| Err(self.error(problem).in_column(&self.name(column)));
        if kind == TargetKind::Numbers {
            let advice = "to predict classes, use --learner logistic and --loss zero-one";
            let is_text = matches!(contents, Contents::Text);
            let values = self.numbers(column, contents);
            return values
                .map(Variable::Numbers)
                .map_err(|error| if is_text { error.or(advice) } else { error });
        }
        let labels = match self.variable(column, contents, categorical)? {
            Variable::Numbers(values) if kind == TargetKind::Classes => {
                let labels = Factor::of_numbers(&values);
                let count = labels.names.len();
                if count > NUMERIC_CLASSES || count > 10 && 2 * count > values.len() {
                    return refuse(format!(
                        "has {count} different numbers, too many to be classes; to predict a number use \
                         --learner ols and --loss squared, or else name it with --categorical"
                    ));
                }
                labels
            }
            Variable::Categories(labels) => labels,
            numbers => return Ok(numbers),
        };
        match labels.names.len() {
            count if count > limits::CATEGORIES => {
                refuse(format!("has {count} classes, past the limit of {}; merge some", limits::CATEGORIES))
            }
            count if count > 10 && labels.is_nearly_unique() => {
                let problem = "is text that differs on nearly every row; --target needs numbers or classes";
                Err(self.first_cell_error(column, problem))
            }
            _ => Ok(Variable::Categories(labels)),
        }
    }

    fn features(
        &self,
        selection: &Selection,
        target: usize,
        group: Option<usize>,
        categorical: &[usize],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<(usize, Variable<'_>)>> {
        let by_default = selection.features.is_empty();
        let columns =
            if by_default { (0..self.width()).collect() } else { self.find_all(&selection.features)? };
        if !by_default && columns.contains(&target) {
            return Err(self.error("is the target; take it out of --features").in_column(&self.name(target)));
        }
        let mut taken = vec![false; self.width()];
        for column in self.find_all(&selection.ignore)?.into_iter().chain([target]).chain(group) {
            taken[column] = true;
        }
        let (mut features, mut left_out) = (Vec::new(), Vec::new());
        for column in columns.into_iter().filter(|&column| !std::mem::replace(&mut taken[column], true)) {
            let contents = self.contents(column);
            let unnamed = self.layout.has_header && self.heading(column).is_empty();
            if by_default
                && (matches!(contents, Contents::Empty)
                    || unnamed && 2 * self.present(column).count() < self.rows())
            {
                left_out.push((column, "few or no values"));
                continue;
            }
            let categorical = categorical.contains(&column);
            let variable = self.variable(column, contents, categorical)?;
            let reason = match &variable {
                _ if !by_default || categorical => None,
                Variable::Numbers(values) => self.is_row_number(column, values).then_some("a row number"),
                Variable::Categories(labels) if labels.are_dates() => Some("dates or times"),
                Variable::Categories(labels) => {
                    labels.is_nearly_unique().then_some("text that differs on nearly every row")
                }
            };
            match reason {
                Some(reason) => left_out.push((column, reason)),
                None => features.push((column, variable)),
            }
        }
        if let (true, Some(&(column, reason))) = (features.is_empty(), left_out.first()) {
            let problem = format!(
                "was left out ({reason}), and no other feature is left; name it with --features or --ignore"
            );
            return Err(self.error(problem).in_column(&self.name(column)));
        }
        warnings.extend(self.left_out(&left_out));
        Ok(features)
    }

    /// One warning for each reason.
    fn left_out(&self, columns: &[(usize, &str)]) -> Vec<Warning> {
        let mut columns = columns.to_vec();
        columns.sort_by_key(|&(_, reason)| reason);
        let warning = |alike: &[(usize, &str)]| {
            let message = format!(
                "Left {} {} out of the features: {}. Choose the columns yourself with --features or --ignore.",
                if alike.len() == 1 { "column" } else { "columns" },
                self.names(alike.iter().map(|&(column, _)| column)),
                alike[0].1
            );
            Warning::new(WarningCode::ColumnIgnored, message)
        };
        columns.chunk_by(|a, b| a.1 == b.1).map(warning).collect()
    }

    /// The features of `rows` as a matrix, and the names of its columns.
    fn encode(
        &self,
        features: &[(usize, Variable<'_>)],
        rows: &[usize],
    ) -> Result<(Array2<f64>, Vec<String>)> {
        // Each feature's first column in the matrix, and the labels that get one.
        let (mut names, mut places) = (Vec::new(), Vec::new());
        for (column, variable) in features {
            let (name, first) = (self.name(*column), names.len());
            let refuse =
                |problem: String| Err(self.error(problem).in_column(&name).or("leave it out with --ignore"));
            let mut indicators = Vec::new();
            match variable {
                Variable::Numbers(_) => names.push(name.clone()),
                Variable::Categories(labels) => {
                    indicators = labels.indicators(rows);
                    if indicators.len() >= limits::CATEGORIES {
                        let count = indicators.len() + 1;
                        return refuse(format!(
                            "has {count} categories, past the limit of {}",
                            limits::CATEGORIES
                        ));
                    }
                    let label =
                        |&code: &usize| format!("{}={}", shortened(&name), shortened(&labels.names[code]));
                    names.extend(indicators.iter().map(label));
                }
            }
            if names.len() > limits::COLUMNS || names.len().saturating_mul(rows.len()) > limits::CELLS {
                let (columns, cells) = (limits::COLUMNS, limits::CELLS);
                return refuse(format!(
                    "takes the features past the limit of {columns} columns or {cells} cells"
                ));
            }
            places.push((first, indicators));
        }
        let mut matrix = Array2::zeros((rows.len(), names.len()));
        for (mut cells, &row) in matrix.rows_mut().into_iter().zip(rows) {
            for ((_, variable), (first, indicators)) in features.iter().zip(&places) {
                match variable {
                    Variable::Numbers(values) => cells[*first] = values[row],
                    Variable::Categories(labels) => {
                        let code = labels.codes[row].unwrap_or_default() as usize;
                        if let Ok(offset) = indicators.binary_search(&code) {
                            cells[first + offset] = 1.0;
                        }
                    }
                }
            }
        }
        Ok((matrix, names))
    }
}
