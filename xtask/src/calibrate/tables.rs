//! The measurements as tables.

use super::Row;
use super::measure::Measured;
use super::problem::Kind;
use crate::table::{Cell, Table};

/// Each table, with the name of its place in the page.
pub(super) fn all(rows: &[Row]) -> Vec<(String, Table)> {
    let mut tables = vec![("summary".to_owned(), summary(rows))];
    for kind in Kind::ALL {
        let rows: Vec<&Row> = rows.iter().filter(|row| row.kind == kind).collect();
        if let Some(first) = rows.first() {
            tables.push((format!("{}: auto", kind.title()), auto(kind, &rows)));
            tables.extend(
                (!first.rivals.is_empty())
                    .then(|| (format!("{}: others", kind.title()), rivals(kind, &rows))),
            );
        }
    }
    tables
}

/// A method's median width, as a multiple of the ideal for `auto`'s estimate.
pub(super) fn relative_width(measured: &Measured, row: &Row) -> f64 {
    measured.median_width / row.auto[0].ideal_width
}

/// Each method of a kind, `auto` first, with what it did on each problem.
pub(super) fn by_method(kind: Kind, rows: &[Row]) -> Vec<(&'static str, Vec<(&Measured, &Row)>)> {
    let rows = || rows.iter().filter(move |row| row.kind == kind);
    let auto = ("auto", rows().map(|row| (&row.auto[0], row)).collect());
    let rival = |(at, method): (usize, &howsure::Method)| {
        (method.name(), rows().filter_map(|row| Some((row.rivals.get(at)?, row))).collect::<Vec<_>>())
    };
    let all = std::iter::once(auto).chain(kind.rivals().iter().enumerate().map(rival));
    all.filter(|(_, measured)| !measured.is_empty()).collect()
}

fn summary(rows: &[Row]) -> Table {
    let columns =
        ["kind", "method", "problems", "covering 90% or more", "median coverage", "lowest", "median width"];
    let mut table = Table::new("Every method at 95%", columns);
    for kind in Kind::ALL {
        for (method, measured) in by_method(kind, rows) {
            let sorted = |of: fn(&(&Measured, &Row)) -> f64| {
                let mut values: Vec<f64> = measured.iter().map(of).collect();
                values.sort_by(f64::total_cmp);
                values
            };
            let (coverages, widths) =
                (sorted(|one| 100.0 * one.0.coverage), sorted(|one| relative_width(one.0, one.1)));
            table.row([
                kind.title().into(),
                method.into(),
                measured.len().into(),
                measured.iter().filter(|one| one.0.coverage >= 0.9).count().into(),
                Cell::number(coverages[coverages.len() / 2], 1),
                Cell::number(coverages[0], 1),
                Cell::number(widths[widths.len() / 2], 2),
            ]);
        }
    }
    table
}

fn coverage(measured: &Measured) -> Cell {
    Cell::measured(100.0 * measured.coverage, 100.0 * measured.error(), 1)
}

fn auto(kind: Kind, rows: &[&Row]) -> Table {
    let title = format!("{}: auto, on {} data sets", kind.title(), rows[0].auto[0].sets);
    let columns = [
        "problem",
        "truth",
        "covers at 95%",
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
            Cell::number(first.median_width, decimals),
            Cell::number(relative_width(first, row), 2),
            Cell::number(100.0 * first.warned, 0),
            Cell::number(100.0 * first.silent_misses, 1),
        ];
        table.row(cells.into_iter().chain(row.auto[1..].iter().map(coverage)));
    }
    table
}

fn rivals(kind: Kind, rows: &[&Row]) -> Table {
    let title = format!("{}: coverage (width) at 95%, on {} data sets", kind.title(), rows[0].rivals[0].sets);
    let mut table =
        Table::new(title, ["problem"].into_iter().chain(kind.rivals().iter().map(|method| method.name())));
    for row in rows {
        let cell = |measured: &Measured| {
            let (coverage, error) = (100.0 * measured.coverage, 100.0 * measured.error());
            let width = Some(relative_width(measured, row)).filter(|width| width.is_finite());
            let width = width.map_or_else(String::new, |width| {
                if width < 100.0 { format!(" ({width:.1})") } else { " (>99)".to_owned() }
            });
            Cell::from(format!("{coverage:.0} ± {error:.0}{width}"))
        };
        table.row([row.name.as_str().into()].into_iter().chain(row.rivals.iter().map(cell)));
    }
    table
}
