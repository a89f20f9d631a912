//! Targets, features and groups.

use ndarray::array;

use super::*;
use crate::TargetKind::{self, ByContents, Classes};
use crate::{Examples, Selection};

fn examples(file: &str, flags: &str, kind: TargetKind) -> Result<Examples> {
    let mut selection = Selection::new(flags.split(' ').next().unwrap());
    for pair in pairs(flags) {
        match pair {
            ("features", columns) => selection.features = names(columns),
            ("ignore", columns) => selection.ignore = names(columns),
            ("group", column) => selection.group = Some(column.into()),
            ("categorical", columns) => selection.categorical = names(columns),
            other => panic!("no option {other:?}"),
        }
    }
    table(file, "")?.dataset(&selection, kind)
}

fn shipped(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../data/{name}.csv", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn text_becomes_indicators_without_the_commonest() {
    let read = examples("c,x,y\nred,5,1\nblue,6,0\nred,7,3\npink,,9\ngreen,8,2\nred,4,2\n", "y", ByContents)
        .unwrap();
    assert_eq!(read.features, ["c=blue", "c=green", "x"]);
    assert_eq!(
        read.dataset.features(),
        array![[0., 0., 5.], [1., 0., 6.], [0., 0., 7.], [0., 1., 8.], [0., 0., 4.]]
    );
    assert_eq!(read.dataset.target(), [1.0, 0.0, 3.0, 2.0, 2.0]);
    assert_eq!(codes(&read.warnings), ["rows-dropped"]);
}

#[test]
fn the_shipped_data_keep_their_columns() {
    let longley = examples(&shipped("longley"), "totemp", ByContents).unwrap();
    assert_eq!((longley.features.len(), &*longley.target, longley.warnings), (6, "TOTEMP", vec![]));
    let penguins = examples(&shipped("penguins"), "species", ByContents).unwrap();
    assert_eq!(penguins.dataset.classes(), ["Adelie", "Chinstrap", "Gentoo"]);
    assert_eq!((penguins.dataset.rows(), penguins.dataset.width()), (333, 8));
    let without_sex = examples(&shipped("penguins"), "species --ignore sex", ByContents).unwrap();
    assert_eq!(without_sex.dataset.rows(), 342);
}

#[test]
fn what_only_identifies_a_row_is_left_out() {
    for (name, cells) in [
        ("n", "1 2 3 4 5"),
        ("n", "0 1 2 3 4"),
        ("", "7 2 9 4 0"),
        ("ID", "101 105 107 108 120"),
        ("name", "Ann Bo Cy Di Ed"),
        ("day", "2024-01-01 2024-01-01 2024-01-02 2024-01-02 2024-01-02"),
        ("notes", "NA NA NA NA NA"),
    ] {
        let rows: String =
            cells.split(' ').zip([5, 3, 8, 1, 1]).map(|(cell, x)| format!("{cell},{x},{x}.5\n")).collect();
        let read = examples(&format!("{name},x,y\n{rows}"), "y", ByContents).unwrap();
        assert_eq!((read.features, codes(&read.warnings)), (names("x"), names("column-ignored")), "{cells}");
    }
    let asked = examples("n,y\n1,5\n2,3\n3,8\n4,1\n", "y --features n", ByContents).unwrap();
    assert_eq!((asked.features, asked.warnings), (names("n"), vec![]));
}

#[test]
fn a_group_is_never_a_feature() {
    let file = "who,x,y\n7,5,1\n7,6,2\n8,4,3\n9,1,3\n3,2,5\n";
    for flags in ["y --group who", "y --group who --features who,x,x"] {
        let read = examples(file, flags, ByContents).unwrap();
        assert_eq!((read.features, read.dataset.units().len()), (names("x"), 4));
    }
    assert_refused(examples(file, "y --group y", ByContents), &["--group"]);
    assert_refused(examples(file, "y --features x,y", ByContents), &["column y", "--features"]);
    assert_refused(
        examples(&file.replace('9', "8"), "y --group who", ByContents),
        &["column who", "too few groups"],
    );
}

#[test]
fn numbers_as_classes_sort_by_value() {
    let file = "x,y\n5,10\n3,9\n8,9.0\n1,-1\n";
    for read in [examples(file, "y", Classes), examples(file, "y --categorical y", ByContents)] {
        let dataset = read.unwrap().dataset;
        assert_eq!((dataset.classes(), dataset.target()), (&names("-1,9,10")[..], &[2.0, 1.0, 1.0, 0.0][..]));
    }
    assert_refused(
        examples(&shipped("diabetes"), "progression", Classes),
        &["214 different", "--learner ols"],
    );
    assert_refused(examples(&shipped("penguins"), "species", TargetKind::Numbers), &["line 2", "logistic"]);
}

#[test]
fn a_stray_word_is_not_a_category_unless_asked() {
    let file = "rooms,y\n2,5\n2,3\n5+,8\n3,1\n2,4\n";
    assert_refused(examples(file, "y", ByContents), &["line 4, column rooms", "--categorical"]);
    assert_refused(examples(file, "rooms", Classes), &["line 4, column rooms"]);
    assert_eq!(
        examples(file, "y --categorical rooms", ByContents).unwrap().features,
        ["rooms=3", "rooms=5+"]
    );
    let rows: String =
        (0..30).map(|n| if n % 3 == 0 { format!("{n},1\n") } else { "?,2\n".into() }).collect();
    assert_refused(examples(&format!("x,y\n{rows}"), "y", ByContents), &["line 3", "--missing"]);
}

#[test]
fn labels_that_are_nearly_the_same_get_a_warning() {
    for (odd, classes, warnings) in
        [("Not yet", 3, 1), ("not  yet", 3, 1), ("not yet ", 2, 1), ("not yet", 2, 0), ("ne\u{301}", 2, 0)]
    {
        let read = examples(&format!("x,y\n5,not yet\n3,né\n8,{odd}\n1,né\n"), "y", ByContents).unwrap();
        assert_eq!(read.dataset.classes().len(), classes, "{odd}");
        assert_eq!(codes(&read.warnings), vec!["similar-labels"; warnings], "{odd}");
    }
}
