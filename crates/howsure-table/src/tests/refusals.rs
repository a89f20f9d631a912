//! Files that cannot be read for sure, and what their errors say.

use super::*;
use crate::{Selection, TargetKind};

#[test]
fn each_error_names_the_place_and_the_way_out() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("", "", &["f.csv: is empty"]),
        ("x,y\n", "x", &["no rows of data"]),
        ("x\n1\n2\noops\n4\n", "", &["f.csv, line 4, column x: \"oops\" is not a number", "--missing"]),
        ("x\noops\n1\n2\n4\n", "", &["line 2", "\"oops\""]),
        ("x\n1\n2\n4\noops\n", "", &["line 5", "\"oops\""]),
        ("wait time\nabout 5\n1\n2\n4\n", "", &["line 2", "about 5"]),
        ("x,y\n1,oops\n2,3\n4,5\n6,7\n", "y", &["line 2", "\"oops\""]),
        ("k,x\na,NA\nb,oops\nc,3\nd,5\ne,7\n", "x", &["line 3", "\"oops\""]),
        ("x,name\noops,a\n2,b\n4,c\n6,d\n", "x", &["line 2", "\"oops\""]),
        ("x,y\n1,2\n3,4\n5,6\nx,y\n7,8\n", "y", &["line 5"]),
        ("x\n1\n10²\n2\n4\n", "", &["line 3"]),
        ("x\n1\n12,34,5\n2\n4\n", "", &["line 3"]),
        ("x\n1\n-inf\n2\n", "", &["line 3", "not a finite number"]),
        ("x\n1\n1e999\n2\n", "", &["line 3", "not a finite number"]),
        ("x\n1\nNA\n1e99\n2\n", "", &["line 4", "larger units"]),
        ("x\n1,234\n2,345\n3,456\n", "", &["line 2", "ambiguous", "--decimal point to read it as 1234"]),
        ("1,234\n2,345\n3,456\n", "", &["ambiguous", "--decimal"]),
        ("1,5\n2,25\n3,75\n", "", &["ambiguous", "--decimal"]),
        ("x\n157\n1.205\n123\n216\n", "", &["line 3", "ambiguous"]),
        ("x;y\n1.234;1\n2.345;2\n3.456;3\n", "x", &["line 2", "ambiguous"]),
        ("x\n1.5\n2,5\n3.5\n", "", &["line 3", "--decimal"]),
        ("x\n1%\n0.5\n3%\n", "", &["line 3", "one unit"]),
        ("x\n$1\n€2\n$3\n", "", &["line 3", "one unit"]),
        ("x\n12 kg\n300 g\n2 kg\n", "", &["line 2", "not a number"]),
        ("x,y\n1,2\n3\n5,6\n7,8\n", "x", &["line 3", "1 cell where the table has 2 columns"]),
        ("x,y\n1,2\n3,4,5\n5,6\n7,8\n", "x", &["line 3", "3 cells"]),
        ("x,y\n7,5,2\n3,4,5\n5,6,1\n", "x", &["line 2", "3 cells"]),
        ("x,y\n1,a\n2,\"b\n3,c\n4,d\n", "x", &["line 3", "quote"]),
        ("x,y\n1,a\n2,\"b\n3,c\n4,\"d\"\n5,e\n", "x", &["line 3", "quote"]),
        ("1.5,oops\n2,3\n4,5\n6,7\n", "1", &["line 1", "--header"]),
        ("12x\n2\n4\n6\n", "", &["line 1", "--header"]),
        ("x\n12\n15\n11\n19\n13\n70\n", "", &["line 7", "sum of the rows above", "--skip-footer 1"]),
        ("a,b\n5,6\n1,1\n2,2\n", "", &["2 numeric columns (a and b); choose one", "--columns"]),
        ("n,x\n1,5 kg\n2,6 kg\n3,4 kg\n", "", &["0 numeric columns besides a row number"]),
        ("x\n1\n5\n---\n2\n", "", &["line 4"]),
        ("demand,b\n5,6\n1,1\n2,2\n", "demnad", &["did you mean \"demand\"?"]),
        ("5.5,6\n1,1\n2,2\n", "x", &["number from 1 to 2"]),
        ("a,a\n5,6\n1,1\n2,2\n", "a", &["columns 1 and 2", "use a number"]),
        ("x,y\n1,\n2,\n3,\n", "y", &["column y: has no values"]),
        ("x\n1\nNA\n2\n", "", &["too few observations", "dropped 1 of 3 rows"]),
        ("{\"x\": [1, 2, 3]}", "", &["JSON"]),
        ("x\n1\n\u{1b}[31mred\n2\n3\n", "", &["\\u{1b}[31mred"]),
    ];
    for (file, columns, parts) in cases {
        assert_refused(numbers(file, columns, ""), parts);
    }
}

#[test]
fn what_is_not_a_table_is_named() {
    assert_refused(table(b"\x1f\x8b\x08\0", ""), &["gzip"]);
    assert_refused(table(b"\xd0\xcf\x11\xe0\xa1", ""), &["not a workbook"]);
    assert_refused(table(b"PK\x03\x04 and no more", ""), &["not a workbook"]);
    assert_refused(table((0..=255).collect::<Vec<u8>>(), ""), &["not text"]);
    assert_refused(table(b"x\n1\n\xe9\n", "--encoding utf-8"), &["line 3", "UTF-8"]);
    let folder = tempfile::tempdir().unwrap();
    assert_refused(
        Table::read(folder.path().join("absent.csv"), &options("")),
        &["absent.csv: no such file"],
    );
    assert_refused(Table::read(".", &options("")), &[".: "]);
}

#[test]
fn a_model_s_refusal_gets_the_true_line() {
    let file = "Demand by day\n\nnote,demand\n\"two\nlines\",5\n\nb,NA\n\"c\",-2\nd,-7\n";
    for end in ["\n", "\r\n", "\r"] {
        let read = table(file.replace('\n', end), "").unwrap().input(&query("").named("orders")).unwrap();
        for (least, message) in [(0.0, "line 8, column demand: -2"), (-5.0, "line 9, column demand: -7")] {
            let refusal = read.input.require(|value| value >= least, "is too low").unwrap_err();
            assert_eq!(
                read.origin.explain(&refusal).unwrap().to_string(),
                format!("f.csv, {message} is too low")
            );
        }
        assert!(read.origin.explain(&howsure_core::Error::data("other", Some(0), "is odd")).is_none());
    }
}

#[test]
fn features_are_not_lost_or_turned_into_categories_in_silence() {
    let file = |feature: fn(usize) -> String| {
        (1..=40).fold("x,y\n".to_owned(), |file, row| format!("{file}{},{}\n", feature(row), row * 7 % 11))
    };
    let selection = Selection { target: "y".into(), ..Selection::default() };
    let read = |feature| table(file(feature), "").unwrap().dataset(&selection, TargetKind::Numbers);
    assert_refused(
        read(|row| format!("{}.5 kg", row % 20)),
        &["line 2, column x", "\"kg\"", "--categorical"],
    );
    assert_refused(read(|row| row.to_string()), &["column x", "a row number", "--features"]);
    assert_eq!(read(|row| format!("{} GB", 64 << (row % 3))).unwrap().dataset.width(), 2);
}

#[test]
fn truth_values_are_numbers_and_summaries_are_not_data() {
    assert_eq!(values("late\nTRUE\nFALSE\nfalse\nTrue\n", "", ""), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(values("k,x\nK,1\nL,5\nM,2\nN,4\n", "x", ""), [1.0, 5.0, 2.0, 4.0]);
    for last in ["Std dev", "Std. Dev.", "Standard deviation", "Variance", "N"] {
        let read = numbers(format!("k,x\na,1\nb,5\nc,3\nAverage,3\n{last},2\n"), "x", "").unwrap();
        assert_eq!(
            (read.values, codes(&read.warnings)),
            (vec![1.0, 5.0, 3.0], vec!["lines-skipped".to_owned()])
        );
    }
}
