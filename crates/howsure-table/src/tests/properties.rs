//! Any table, in any mixture of forms, reads back the same.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::fuzz;

#[derive(Clone, Debug)]
struct Saving {
    delimiter: &'static str,
    decimal_comma: bool,
    thousands: bool,
    sign: (&'static str, &'static str),
    quote_all: bool,
    padding: &'static str,
    above: &'static str,
    header: bool,
    empty_rows: bool,
    empty_columns: usize,
    line_end: &'static str,
    encoding: &'static str,
}

prop_compose! {
    fn saving()(
        delimiter in select(&[",", ";", "\t", " ", "|"][..]),
        [decimal_comma, thousands, quote_all, header, empty_rows] in any::<[bool; 5]>(),
        sign in select(&[("", ""), ("$", ""), ("", " €"), ("", "%")][..]),
        padding in select(&["", " "][..]),
        above in select(&["", "sep=", "Café sales for the whole year", "# Made: today"][..]),
        empty_columns in 0..3usize,
        line_end in select(&["\n", "\r\n", "\r"][..]),
        encoding in select(&["utf-8", "bom", "utf-16le", "utf-16be", "1252"][..]),
    ) -> Saving {
        Saving {
            delimiter, decimal_comma, thousands, sign, quote_all, padding, above, header, empty_rows,
            empty_columns, line_end, encoding,
        }
    }
}

impl Saving {
    fn number(&self, hundredths: i64) -> String {
        let (mark, separator) = if self.decimal_comma { (',', '.') } else { ('.', ',') };
        let mut whole = (hundredths.abs() / 100).to_string();
        for at in (1..whole.len()).rev().skip(2).step_by(3).filter(|_| self.thousands) {
            whole.insert(at, separator);
        }
        let minus = if hundredths < 0 { "-" } else { "" };
        format!("{minus}{}{whole}{mark}{:02}{}", self.sign.0, hundredths.abs() % 100, self.sign.1)
    }

    fn line(&self, cells: impl Iterator<Item = String>) -> String {
        let written = cells.map(|cell| {
            let quote = self.quote_all || cell.contains(self.delimiter) || cell.contains(['"', '\n']);
            let cell = if quote { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell };
            format!("{}{cell}", self.padding)
        });
        written.collect::<Vec<_>>().join(self.delimiter) + &self.delimiter.repeat(self.empty_columns)
    }

    fn save(&self, rows: &[Vec<String>]) -> Vec<u8> {
        let mut lines = match self.above {
            "" => vec![],
            "sep=" => vec![format!("sep={}", self.delimiter)],
            above => vec![above.to_owned()],
        };
        if self.header {
            lines.push(self.line((0..rows[0].len()).map(|column| format!("é{column}"))));
        }
        for row in rows {
            lines.push(self.line(row.iter().cloned()));
            lines.extend(self.empty_rows.then(|| self.delimiter.repeat(row.len() - 1)));
        }
        let text = lines.join(self.line_end);
        match self.encoding {
            "bom" => format!("\u{feff}{text}").into(),
            "utf-16le" => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            "utf-16be" => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            "1252" => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            _ => text.into(),
        }
    }
}

const LABELS: [&str; 6] = ["red", "crème brûlée", "a, b", "x;y", "say \"hi\"", "two\nlines"];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_table_reads_back_the_same(
        saving in saving(),
        width in 1..4usize,
        labelled: bool,
        rows in vec((vec(prop_oneof![-999..999i64, -999_999_999..999_999_999i64], 3), select(&LABELS[..])), 4..12),
    ) {
        let cells = |(numbers, label): &(Vec<i64>, &str)| {
            let numbers = numbers[..width].iter().map(|&number| saving.number(number));
            numbers.chain(labelled.then(|| label.to_string())).collect()
        };
        let file = saving.save(&rows.iter().map(cells).collect::<Vec<_>>());
        let shown = String::from_utf8_lossy(&file);
        // Without a header, a lone column of 1,25 or 1,100.25 is also two columns.
        let flags = match (!saving.header && width == 1, saving.decimal_comma, saving.thousands) {
            (true, true, _) => "--decimal comma",
            (true, false, true) => "--decimal point",
            _ => "",
        };
        let name = |column: usize| if saving.header { format!("É{column}") } else { (column + 1).to_string() };
        let columns: Vec<String> = (0..width).map(name).collect();
        let expected: Vec<f64> = rows.iter().flat_map(|row| &row.0[..width]).map(|&n| n as f64 / 100.0).collect();
        let read = numbers(&file, &columns.join(","), flags).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
        prop_assert_eq!(read.values, expected, "{:?}", shown);
        // A first row of millions above single digits is rightly doubted.
        let is_due = |warning: &Warning| !saving.header && warning.message.contains("--header yes");
        prop_assert!(read.warnings.iter().all(is_due), "{:?}", shown);

        let table = table(&file, flags).unwrap();
        prop_assert_eq!(table.width(), width + usize::from(labelled), "{:?}", shown);
        prop_assert!(!labelled || table.cells(width).eq(rows.iter().map(|row| row.1)), "{:?}", shown);
    }

    #[test]
    fn no_text_causes_a_panic_or_a_silent_loss(
        pieces in vec(select(&[
            "1", "0", "234", ".", ",", ";", " ", "\t", "\"", "\n", "\n", "\r", "x", "é", "NA", "%", "-", "# ", "Total",
        ][..]), 0..60),
    ) {
        fuzz::file(pieces.concat().as_bytes());
    }
}

#[test]
fn extreme_cells_of_a_sheet_cause_no_panic() {
    for (place, style, value) in
        [("XFD1048576", 0, "1"), ("A1", 1, "1e300"), ("A1", 2, "-1e300"), ("A0", 9, "nan")]
    {
        fuzz::sheet(format!(r#"<row><c r="{place}" s="{style}"><v>{value}</v></c></row>"#).as_bytes());
    }
}

#[test]
fn the_fuzzer_s_seeds_cause_no_panic_when_changed() {
    let mut stream = howsure_core::Seed::new(1).stream();
    for (target, read) in [("times", fuzz::times as fn(&[u8])), ("arrow_schema", fuzz::arrow_schema)] {
        let folder = format!("{}/../../fuzz/seeds/{target}", env!("CARGO_MANIFEST_DIR"));
        let mut paths: Vec<_> =
            std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        for seed in paths.iter().map(|path| std::fs::read(path).unwrap()) {
            for _ in 0..500 {
                let mut bytes = seed.clone();
                (0..3).for_each(|_| bytes[stream.index(seed.len())] = seed[stream.index(seed.len())]);
                read(&bytes);
                bytes.split(|&byte| byte == b'\n').take(2).for_each(read);
            }
        }
    }
}
