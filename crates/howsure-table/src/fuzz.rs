//! What must hold for any bytes at all. The fuzzer and the property tests share it.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::error::Result;
use crate::options::{Decimal, Delimiter};
use crate::{DateOrder, Query, ReadOptions, Records, Selection, ShortTime, Table, TargetKind, formats, time};

/// Reads `bytes` with no flags, and with flags that their length picks.
pub fn file(bytes: &[u8]) {
    fn pick<T: Copy>(choices: &[T], left: &mut usize) -> Option<T> {
        let choice = choices.get(*left % (choices.len() + 1)).copied();
        *left /= choices.len() + 1;
        choice
    }
    let left = &mut bytes.len().wrapping_mul(7919);
    let flags = ReadOptions {
        delimiter: pick(&[Delimiter::None, Delimiter::Spaces, Delimiter::Mark(b';')], left),
        decimal: pick(&[Decimal::Point, Decimal::Comma], left),
        header: pick(&[true, false], left),
        skip_lines: pick(&[0, 2], left),
        skip_footer: pick(&[0, 3], left),
        missing: pick(&["?"], left).into_iter().map(Into::into).collect(),
        date_order: pick(DateOrder::ALL, left),
        short_time: pick(ShortTime::ALL, left),
        wanted: pick(&["x", "2020"], left).into_iter().map(Into::into).collect(),
        ..ReadOptions::default()
    };
    for options in [ReadOptions::default(), flags] {
        if let Some(table) = printable_error(Table::from_reader("file", bytes, &options)) {
            take_data(&table);
        }
        if let Some(records) = printable_error(Records::from_reader("file", bytes, &options)) {
            for cells in
                (0..records.names().len()).filter_map(|column| printable_error(records.cells(column)))
            {
                assert_eq!(cells.len(), records.rows());
            }
        }
    }
}

/// Does the same with the bytes as the cells of a workbook's sheet.
pub fn sheet(cells: &[u8]) {
    file(&workbook(cells));
    file(&open_document(cells));
}

/// Reads the bytes as one time, and then as a log with a time on each line.
pub fn times(bytes: &[u8]) {
    if let Some(time::Time::Timestamp(stamp)) = time::parse(&String::from_utf8_lossy(bytes)) {
        for nanos in DateOrder::ALL.iter().filter_map(|&order| stamp.nanos(order)) {
            assert!(time::timestamp_text(nanos).is_some());
        }
    }
    file(&[b"x\n", bytes].concat());
}

/// Reads the bytes as the Arrow schema of a Parquet file.
pub fn arrow_schema(bytes: &[u8]) {
    const COLUMNS: usize = 100;
    assert!(formats::duration_units(bytes, COLUMNS).is_none_or(|units| units.len() <= COLUMNS));
}

/// The least archive that passes for an .ods workbook, with `rows` as the XML of its sheet.
pub(crate) fn open_document(rows: &[u8]) -> Vec<u8> {
    archive([
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        ("content.xml", [br#"<table:table table:name="a">"#, rows, b"</table:table>"].concat()),
    ])
}

/// The least archive that passes for a workbook, with `cells` as the XML of its sheet's rows.
pub(crate) fn workbook(cells: &[u8]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="1" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let styles = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;
    archive([
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").into()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml").into()),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="a" r:id="1"/></sheets></workbook>"#.into()),
        ("xl/sharedStrings.xml", "<sst><si><t>x</t></si><si><t>1,5</t></si></sst>".into()),
        ("xl/styles.xml", styles.into()),
        ("xl/worksheets/1.xml", [b"<worksheet><sheetData>", cells, b"</sheetData></worksheet>"].concat()),
    ])
}

fn archive<const N: usize>(parts: [(&str, Vec<u8>); N]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in parts {
        let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).expect("the names differ");
        archive.write_all(&part).expect("memory takes any write");
    }
    archive.finish().expect("memory takes any write").into_inner()
}

/// Checks that an error is one line with nothing in it for a terminal to act on.
fn printable_error<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(!error.to_string().contains(char::is_control), "{error:?}")).ok()
}

fn take_data(table: &Table) {
    let last = table.width().to_string();
    for columns in [vec![], vec!["x".to_owned()], vec!["1".to_owned(), last.clone()]] {
        if let Some(numbers) = printable_error(table.input(&Query::new(columns).width(1))) {
            assert_eq!(numbers.values.len(), numbers.input.observations() * numbers.columns.len());
            assert!(numbers.values.iter().all(|value| value.is_finite()));
            let all_used = numbers.input.observations() == table.rows();
            assert!(all_used || !numbers.warnings.is_empty(), "rows went missing in silence");
        }
    }
    for (times, group) in
        [(format!("1..{last}"), None), ("1..".into(), None), (format!("{last}.."), Some("1"))]
    {
        if let Some(numbers) = printable_error(table.input(&Query::new([times]).group(group))) {
            assert!(numbers.values.iter().all(|value| value.is_finite()));
        }
    }
    printable_error(table.input(&Query::new([&last]).by(Some("1"))).and_then(|numbers| numbers.split_by()));
    printable_error(table.predictions("1", std::slice::from_ref(&last), None, TargetKind::ByContents));
    for (kind, group) in [(TargetKind::ByContents, None), (TargetKind::Classes, Some("1"))] {
        let selection =
            Selection { target: last.clone(), group: group.map(Into::into), ..Selection::default() };
        if let Some(examples) = printable_error(table.dataset(&selection, kind)) {
            assert_eq!(examples.features.len(), examples.dataset.width());
            let all_used = examples.dataset.rows() == table.rows();
            assert!(all_used || !examples.warnings.is_empty(), "rows went missing in silence");
        }
    }
}
