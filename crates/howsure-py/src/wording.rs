//! A report's JSON in the library's words.

use howsure::{Difference, Estimate, Interval, Report, text};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A name, an estimate, an interval and some sentences about them.
type Row = (String, String, String, String);

fn parse(json: &str) -> PyResult<Report> {
    serde_json::from_str(json).map_err(|error| PyValueError::new_err(format!("not a report: {error}")))
}

/// The report as it prints.
#[pyfunction]
pub(crate) fn summary(json: &str) -> PyResult<String> {
    Ok(parse(json)?.to_string())
}

/// The level, the verdict of a comparison, and a row for each result and then each difference.
#[pyfunction]
pub(crate) fn wording(json: &str) -> PyResult<(String, Option<String>, Vec<Row>)> {
    let report = parse(json)?;
    let row = |name: &str, estimate: f64, interval: Interval, notes: &str| {
        (
            text::printable(name),
            text::figures(estimate, interval).0,
            text::figures(estimate, interval).1,
            text::printable(notes),
        )
    };
    let result = |result: &Estimate| {
        let notes: Vec<String> =
            text::uncertainty(&report, result).into_iter().chain(text::advice(&report, result)).collect();
        row(&result.name, result.estimate, result.interval, &notes.join(" "))
    };
    let difference =
        |gap: &Difference| row(&text::difference_name(&report, gap), gap.estimate, gap.interval, "");
    let rows = report.results.iter().map(result).chain(report.differences.iter().map(difference)).collect();
    let verdict = text::verdict(&report).map(|verdict| text::printable(&verdict));
    Ok((text::level(report.confidence_level), verdict, rows))
}
