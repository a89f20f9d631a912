//! Input past a limit is refused early.

use std::io::{self, Read};

use super::*;
use crate::limits::{BYTES, COLUMNS};
use crate::{Selection, TargetKind};

#[test]
fn a_huge_file_is_refused_unread() {
    let mut file = io::repeat(b'1').take(100);
    assert_refused(Table::from_sized_reader("f", &mut file, BYTES as u64 + 1, &options("")), &["1 GiB"]);
    assert_eq!(file.limit(), 100);
}

#[test]
fn an_endless_stream_is_cut_short() {
    for (byte, limit) in [(b'\n', "20000000 lines"), (0, "on one line"), (b',', "on one line")] {
        let mut stream = io::repeat(byte).take(u64::MAX);
        assert_refused(Table::from_reader("f", &mut stream, &options("")), &[limit]);
        assert!(u64::MAX - stream.limit() < 25_000_000);
    }
}

#[test]
fn columns_are_limited() {
    let file = |columns| format!("{}2\n", "1.5,".repeat(columns - 1)).repeat(3);
    assert_eq!(table(file(COLUMNS), "").unwrap().width(), COLUMNS);
    assert_refused(table(file(COLUMNS + 1), ""), &["50000 columns"]);
}

#[test]
fn categories_and_their_cells_are_limited() {
    let read = |rows: usize, labels: usize, target: &str| {
        let lines: String = (0..rows).map(|row| format!("k{},{}\n", row % labels, row % 7)).collect();
        let selection = Selection { target: target.into(), ..Selection::default() };
        table(format!("kind,y\n{lines}"), "")?.dataset(&selection, TargetKind::ByContents)
    };
    assert_eq!(read(2000, 1000, "y").unwrap().dataset.width(), 999);
    assert_refused(read(2002, 1001, "y"), &["column kind", "1001 categories", "--ignore"]);
    assert_refused(read(2002, 1001, "kind"), &["1001 classes"]);
    assert_refused(read(201_000, 1000, "y"), &["column kind", "200000000 cells"]);
}

#[test]
fn a_workbook_is_held_to_its_stated_size() {
    let stating = |size: u32| {
        let mut bytes = crate::fuzz::workbook(b"");
        let entry = bytes.windows(4).rposition(|start| start == b"PK\x01\x02").unwrap();
        bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        table(bytes, "")
    };
    assert_refused(stating(1 << 31), &["when unpacked"]);
    assert_refused(stating(1), &["not a workbook that can be read"]);
}

#[test]
fn the_limits_apply_to_what_is_unpacked() {
    let packed = |byte| super::formats::gzip(&vec![byte; 1 << 20]).repeat(4000);
    assert_refused(table(packed(b'\n'), ""), &["20000000 lines"]);
    assert_refused(table(packed(b'1'), ""), &["on one line"]);

    let cell =
        r#"<table:table-cell table:number-columns-repeated="16000" office:value="1"></table:table-cell>"#;
    let rows = format!(r#"<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>"#);
    assert_refused(table(crate::fuzz::open_document(rows.as_bytes()), ""), &["when unpacked"]);
}
