//! A report's JSON in the library's words.

use howsure::{Difference, Estimate, Interval, Report, text};
use howsure_report::Description;
use pyo3::prelude::*;

use crate::errors::OrRaise;

/// A name, an estimate and an interval.
type Row = (String, String, String);

/// The report, and the description that came with it or else what it says of itself.
fn parse(json: &str) -> PyResult<(Report, Description)> {
    let report = howsure_report::from_json(json).or_raise()?;
    let members = serde_json::from_str::<serde_json::Value>(json).ok();
    let stored = members.and_then(|mut members| serde_json::from_value(members["description"].take()).ok());
    let description = stored.unwrap_or_else(|| Description::of(&report));
    Ok((report, description))
}

/// The report as the command prints it, with the warnings.
#[pyfunction]
pub(crate) fn summary(json: &str) -> PyResult<String> {
    let (report, description) = parse(json)?;
    let warnings = report.warnings.iter().map(|warning| text::printable(&format!("Warning: {warning}")));
    let text = howsure_report::text(&report, &description).trim_end().to_owned();
    Ok([text].into_iter().chain(warnings).collect::<Vec<_>>().join("\n"))
}

/// The command's page.
#[pyfunction]
pub(crate) fn html(json: &str) -> PyResult<String> {
    parse(json).map(|(report, description)| howsure_report::html(&report, &description))
}

/// The table that a notebook shows.
#[pyfunction]
pub(crate) fn html_table(json: &str) -> PyResult<String> {
    parse(json).map(|(report, description)| howsure_report::html_table(&report, &description))
}

/// A plot's labels: the level, the verdict of a comparison, and a row for each result and then each
/// difference. In a study, which has a plot for each output, the rows leave the output out.
#[pyfunction]
pub(crate) fn wording(json: &str) -> PyResult<(String, Option<String>, Vec<Row>)> {
    let (report, _) = parse(json)?;
    let row = |name: &str, estimate: f64, interval: Interval| {
        let (estimate, span) = text::figures(estimate, interval);
        (text::printable(name), estimate, span)
    };
    let result = |one: &Estimate| row(text::alternative(one), one.estimate, one.interval);
    let difference = |one: &Difference| {
        let mut bare = one.clone();
        bare.output = None;
        row(&text::difference_name(&report, &bare), one.estimate, one.interval)
    };
    let rows = report.results.iter().map(result).chain(report.differences.iter().map(difference)).collect();
    let verdict = text::verdict(&report).map(|verdict| text::printable(&verdict));
    Ok((text::level(report.confidence_level), verdict, rows))
}
