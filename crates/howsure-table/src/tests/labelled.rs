//! Numbers with their rows' labels, and saved predictions.

use super::*;
use crate::TargetKind::{self, ByContents, Classes};
use crate::{Labels, Predictions, Values};

const TRIAL: &str = "site,arm,a,b\n10,new,5,1\n9,old,7,2\n,new,3,3\n9.0,new,NA,4\n2,old,4,5\n10,new,8,6\n9.0,old,1,7\n2,new,2,9\n";

fn text(labels: Option<&Labels>) -> String {
    labels.unwrap().iter().collect::<Vec<_>>().join(" ")
}

#[test]
fn labels_are_on_the_kept_rows_in_the_file_s_order() {
    let read = table(TRIAL, "").unwrap().input(&query("a").group(Some("site")).strata(Some("ARM"))).unwrap();
    assert_eq!(read.values, [5.0, 7.0, 4.0, 8.0, 1.0, 2.0]);
    assert_eq!(text(read.groups.as_ref()), "10 9 2 10 9 2");
    assert_eq!(text(read.strata.as_ref()), "new old old new old new");
    assert_eq!(read.groups.unwrap().names, ["2", "9", "10"]);
    assert!(
        read.warnings[0]
            .message
            .contains("2 of 8 rows for missing values (1 in column a and 1 in column site)")
    );
}

#[test]
fn a_column_of_labels_is_never_the_values() {
    let table = table(TRIAL, "").unwrap();
    assert_eq!(table.input(&query("").group(Some("site"))).unwrap().columns, ["a", "b"]);
    assert_refused(table.input(&query("a").by(Some("a"))), &["column a", "--by"]);
}

#[test]
fn numbers_split_by_label_and_by_column() {
    let table = table(TRIAL, "").unwrap();
    let arms = table.input(&query("a").by(Some("arm"))).unwrap().split_by().unwrap();
    assert_eq!((arms[1].input.name(), &arms[1].values[..]), ("old", &[7.0, 4.0, 1.0][..]));
    let refusal = arms[1].input.require(|value| value > 1.0, "is too low").unwrap_err();
    assert_eq!(
        arms[1].origin.explain(&refusal).unwrap().to_string(),
        "f.csv, line 8, column a: 1 is too low"
    );
    assert_refused(
        table.input(&query("a").by(Some("site"))).unwrap().split_by(),
        &["too few", "site is \"2\""],
    );

    let paired = table.input(&query("a,b").group(Some("site"))).unwrap().split_columns().unwrap();
    assert_eq!((paired[1].input.name(), &paired[1].values[..]), ("b", &[1.0, 2.0, 5.0, 6.0, 7.0, 9.0][..]));
    assert_eq!(paired[0].groups, paired[1].groups);
}

fn predictions(file: &str, predicted: &str, kind: TargetKind) -> Result<Predictions> {
    table(file, "")?.predictions("y", &names(predicted), None, kind)
}

fn labels(values: &Values) -> String {
    let Values::Labels(labels) = values else { panic!("{values:?}") };
    text(Some(labels))
}

#[test]
fn predictions_are_scores_or_labels_on_the_same_rows() {
    let file = "y,p,guess,who\nyes,0.9,yes,a\nno,,no,a\nno,0.2,Yes,b\nyes,0.6,no,c\n";
    let read = table(file, "").unwrap().predictions("y", &names("p,guess"), Some("who"), ByContents).unwrap();
    assert_eq!(labels(&read.target.values), "yes no yes");
    assert_eq!(read.predicted[0].values, Values::Numbers(vec![0.9, 0.2, 0.6]));
    assert_eq!(labels(&read.predicted[1].values), "yes Yes no");
    assert_eq!(text(read.groups.as_ref()), "a b c");
    assert_eq!(codes(&read.warnings), ["rows-dropped", "similar-labels"]);
    assert_eq!(read.origin.error("p", Some(1), "is low").to_string(), "f.csv, line 4, column p: is low");
}

#[test]
fn numbers_are_classes_on_request() {
    let file = "y,p,guess\n1,0.9,1.0\n0,0.3,1.0\n0,0.2,0.0\n";
    assert_eq!(
        predictions(file, "p", ByContents).unwrap().target.values,
        Values::Numbers(vec![1.0, 0.0, 0.0])
    );
    let read = predictions(file, "p,guess", Classes).unwrap();
    assert_eq!(read.predicted[0].values, Values::Numbers(vec![0.9, 0.3, 0.2]));
    assert_eq!(labels(&read.predicted[1].values), "1 1 0");
    assert_refused(predictions(&file.replace("0.3", "oops"), "p", Classes), &["line 3, column p"]);
    assert_refused(predictions(file, "p,y", Classes), &["column y", "twice"]);
}
