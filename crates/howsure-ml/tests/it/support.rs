use howsure_core::{Dataset, Folds, Seed, Split};
use howsure_ml::by_name;
use ndarray::Array2;

pub(crate) const FOR_NUMBERS: [&str; 4] = ["ols", "ridge:2", "knn:3", "baseline"];
pub(crate) const FOR_CLASSES: [&str; 3] = ["logistic", "knn:3", "baseline"];

pub(crate) fn learners(data: &Dataset) -> &'static [&'static str] {
    if data.classes().is_empty() { &FOR_NUMBERS } else { &FOR_CLASSES }
}

/// The complete rows and numeric features of a shipped table.
pub(crate) fn shipped(name: &str) -> Dataset {
    let path = format!("{}/../../data/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    let records = csv::Reader::from_path(path).unwrap().into_records().map(Result::unwrap);
    let records: Vec<_> = records.filter(|record| record.iter().all(|field| field != "NA")).collect();
    let target = if ["diabetes", "breast_cancer"].contains(&name) { records[0].len() - 1 } else { 0 };
    let number = |row: usize, column: usize| records[row][column].parse::<f64>();
    let columns: Vec<_> = (0..records[0].len()).filter(|&at| at != target && number(0, at).is_ok()).collect();
    let features =
        Array2::from_shape_fn((records.len(), columns.len()), |(row, at)| number(row, columns[at]).unwrap());
    match (0..records.len()).map(|row| number(row, target)).collect::<Result<Vec<_>, _>>() {
        Ok(numbers) => Dataset::regression(features, numbers),
        Err(_) => {
            Dataset::classification(features, &records.iter().map(|it| &it[target]).collect::<Vec<_>>())
        }
    }
    .unwrap()
}

/// Uniform features. The target is their first's noisy value or, given `classes`, which slice that is in.
pub(crate) fn random(rows: usize, width: usize, classes: usize, noise: f64, seed: u64) -> Dataset {
    let mut stream = Seed::new(seed).stream();
    let features = Array2::from_shape_simple_fn((rows, width), || stream.uniform());
    let signal = |row| features.get((row, 0)).unwrap_or(&0.0) + noise * stream.uniform();
    let target: Vec<f64> = (0..rows).map(signal).collect();
    if classes == 0 {
        return Dataset::regression(features, target).unwrap();
    }
    let slice = |value: &f64| target.iter().filter(|&other| other < value).count() * classes / rows;
    Dataset::classification(features, &target.iter().map(slice).collect::<Vec<_>>()).unwrap()
}

/// The same target, with `width` features made from each row's number and old features.
pub(crate) fn refeatured(
    data: &Dataset,
    width: usize,
    feature: impl Fn(usize, &[f64], usize) -> f64,
) -> Dataset {
    let features = Array2::from_shape_fn((data.rows(), width), |(row, at)| feature(row, data.row(row), at));
    if data.classes().is_empty() {
        Dataset::regression(features, data.target()).unwrap()
    } else {
        let labels: Vec<usize> = data.target().iter().map(|&class| class as usize).collect();
        Dataset::classification(features, &labels).unwrap()
    }
}

/// Predictions for every row.
pub(crate) fn predict(spec: &str, data: &Dataset, counts: &[u32]) -> Vec<f64> {
    predict_split(spec, data, &Split::new(counts.to_vec(), (0..data.rows()).collect()))
}

pub(crate) fn predict_split(spec: &str, data: &Dataset, split: &Split) -> Vec<f64> {
    let mut out = vec![f64::NAN; split.test().len() * data.outputs()];
    by_name(spec).unwrap().predict(data, split, &mut out).unwrap();
    out
}

/// Deals every `step`th row into `count` folds.
pub(crate) fn deal(data: &Dataset, count: usize, step: usize) -> Folds {
    let mut folds = Folds::default();
    folds.deal_some(data.units(), |row| row % step == 0, count, Seed::new(3));
    folds
}

pub(crate) fn predict_folds(spec: &str, data: &Dataset, folds: &Folds) -> Vec<f64> {
    let mut out = vec![f64::NAN; folds.rows().len() * data.outputs()];
    by_name(spec).unwrap().predict_folds(data, folds, &mut out).unwrap();
    out
}

/// Each fold's training counts and test rows.
pub(crate) fn splits(folds: &Folds) -> impl Iterator<Item = Split> {
    (0..folds.len()).map(|fold| {
        let mut split = Split::default();
        split.fold(folds, fold);
        split
    })
}

#[track_caller]
pub(crate) fn assert_folds_match_single_fits(spec: &str, data: &Dataset, folds: &Folds) {
    let singly: Vec<f64> = splits(folds).flat_map(|split| predict_split(spec, data, &split)).collect();
    assert_close(&predict_folds(spec, data, folds), &singly, tolerance(spec), spec);
}

/// Logistic regression iterates to a tolerance; the rest are exact but for rounding.
pub(crate) fn tolerance(spec: &str) -> f64 {
    if spec.starts_with("logistic") { 2e-6 } else { 1e-8 }
}

#[track_caller]
pub(crate) fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (at, (found, expected)) in found.iter().zip(expected).enumerate() {
        let close = (found - expected).abs() <= tolerance * expected.abs().max(1.0);
        assert!(close, "{what}: value {at} is {found}, not {expected}");
    }
}
