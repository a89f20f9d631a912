//! The measurements as tables.

use howsure_core::numeric::{quantile, sorted};

use super::Row;
use super::measure::Measured;
use super::problem::{HELD_OUT, Kind};
use crate::table::{Cell, Table};

/// One kind's tables, the summary first, each with the name of its place in the page.
pub(super) fn all(kind: Kind, rows: &[Row]) -> Vec<(String, Table)> {
    let tables = [
        ("summary", Some(summary(kind, rows))),
        ("auto", Some(auto(kind, rows))),
        ("others", rivals(kind, rows)),
    ];
    tables
        .into_iter()
        .filter_map(|(place, table)| Some((format!("{}: {place}", kind.title()), table?)))
        .collect()
}

/// A method's median width, as a multiple of the ideal for `auto`'s estimate.
pub(super) fn relative_width(measured: &Measured, row: &Row) -> f64 {
    measured.median_width / row.auto[0].ideal_width
}

/// Each method of a kind, `auto` first, with what it did on each problem.
pub(super) fn by_method(kind: Kind, rows: &[Row]) -> Vec<(&'static str, Vec<(&Measured, &Row)>)> {
    let auto = ("auto", rows.iter().map(|row| (&row.auto[0], row)).collect());
    let rival = |(at, method): (usize, &howsure::Method)| {
        (
            method.name(),
            rows.iter().filter_map(|row| Some((row.rivals[at].as_ref()?, row))).collect::<Vec<_>>(),
        )
    };
    let all = std::iter::once(auto).chain(kind.rivals().iter().enumerate().map(rival));
    all.filter(|(_, measured)| !measured.is_empty()).collect()
}

fn summary(kind: Kind, rows: &[Row]) -> Table {
    let columns = ["method", "problems", "covering 90% or more", "median coverage", "lowest", "median width"];
    let mut table = Table::new(format!("{}: every method at 95%", kind.title()), columns);
    let mut methods: Vec<_> =
        by_method(kind, rows).into_iter().map(|(name, all)| (name.to_owned(), all)).collect();
    let (held_out, tuning): (Vec<_>, Vec<_>) =
        methods[0].1.iter().partition(|one| one.1.name.ends_with(HELD_OUT));
    if !held_out.is_empty() && !tuning.is_empty() {
        methods.splice(
            1..1,
            [("auto, tuned on".to_owned(), tuning), (format!("auto, held out {HELD_OUT}"), held_out)],
        );
    }
    for (method, measured) in methods {
        let coverages = sorted(measured.iter().map(|one| 100.0 * one.0.coverage).collect());
        let widths = sorted(measured.iter().map(|one| relative_width(one.0, one.1)).collect());
        table.row([
            method.into(),
            measured.len().into(),
            measured.iter().filter(|one| one.0.coverage >= 0.9).count().into(),
            Cell::number(quantile(&coverages, 0.5), 1),
            Cell::number(coverages[0], 1),
            Cell::number(quantile(&widths, 0.5), 2),
        ]);
    }
    table
}

/// The data sets behind some measurements, as `1000` or `200 to 1000`.
fn sets<'a>(measured: impl Iterator<Item = &'a Measured>) -> String {
    let (least, most) =
        measured.fold((usize::MAX, 0), |(least, most), one| (least.min(one.sets), most.max(one.sets)));
    if least == most { most.to_string() } else { format!("{least} to {most}") }
}

fn coverage(measured: &Measured) -> Cell {
    Cell::measured(100.0 * measured.coverage, 100.0 * measured.error(), 1)
}

fn auto(kind: Kind, rows: &[Row]) -> Table {
    let title = format!("{}: auto, on {} data sets", kind.title(), sets(rows.iter().map(|row| &row.auto[0])));
    let columns = [
        "problem",
        "truth",
        "covers at 95%",
        "below",
        "above",
        "length",
        "width",
        "warns",
        "silent misses",
        "at 80%",
        "at 90%",
        "at 99%",
    ];
    let mut table = Table::new(title, columns);
    for row in rows {
        let first = &row.auto[0];
        let decimals = (2.0 - first.median_width.log10().floor()).clamp(0.0, 5.0) as usize;
        let cells = [
            row.name.as_str().into(),
            Cell::number(row.truth, decimals),
            coverage(first),
            Cell::number(100.0 * first.misses[0], 1),
            Cell::number(100.0 * first.misses[1], 1),
            Cell::number(first.median_width, decimals),
            Cell::number(relative_width(first, row), 2),
            Cell::number(100.0 * first.warned, 0),
            Cell::number(100.0 * first.silent_misses, 1),
        ];
        table.row(cells.into_iter().chain(row.auto[1..].iter().map(coverage)));
    }
    table
}

fn rivals(kind: Kind, rows: &[Row]) -> Option<Table> {
    let is_measured = |at: usize| rows.iter().any(|row| row.rivals[at].is_some());
    let shown: Vec<usize> = (0..kind.rivals().len()).filter(|&at| is_measured(at)).collect();
    shown.first()?;
    let sets = sets(rows.iter().flat_map(|row| row.rivals.iter().flatten()));
    let title = format!("{}: coverage (width) at 95%, on {sets} data sets", kind.title());
    let mut table =
        Table::new(title, ["problem"].into_iter().chain(shown.iter().map(|&at| kind.rivals()[at].name())));
    for row in rows.iter().filter(|row| row.rivals.iter().any(Option::is_some)) {
        let cell = |measured: &Option<Measured>| {
            let Some(measured) = measured else { return Cell::Empty };
            let (coverage, error) = (100.0 * measured.coverage, 100.0 * measured.error());
            let width = Some(relative_width(measured, row)).filter(|width| width.is_finite());
            let width = width.map_or_else(String::new, |width| {
                if width < 100.0 { format!(" ({width:.1})") } else { " (>99)".to_owned() }
            });
            Cell::from(format!("{coverage:.0} ± {error:.0}{width}"))
        };
        table
            .row([row.name.as_str().into()].into_iter().chain(shown.iter().map(|&at| cell(&row.rivals[at]))));
    }
    Some(table)
}
