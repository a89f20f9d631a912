//! Learners by the names that the command gives them.

use std::str::FromStr;

use howsure_core::{Error, Learner, Result};

use crate::{Baseline, LeastSquares, Logistic, NearestNeighbours, Ridge};

/// The learner that `spec` names: `ols`, `ridge[:A]`, `logistic[:A]`, `knn[:K]` or `baseline`.
/// The penalty `A` is 1 unless given, and the number of neighbours `K` is 5.
///
/// # Errors
/// If the name is unknown, or its setting is out of range.
pub fn by_name(spec: &str) -> Result<Box<dyn Learner + Send>> {
    let (name, setting) = parts(spec);
    let refuse = |problem: &str| Error::setting("learner", format!("{spec:?} {problem}"));
    let penalty = || parse(setting, || refuse(&format!("needs a number as its penalty, as in {name}:0.5")));
    let neighbours = || parse(setting, || refuse("needs a whole number of neighbours, as in knn:5"));
    Ok(match name.as_str() {
        "ols" | "baseline" if setting.is_some() => {
            return Err(refuse(&format!("takes no setting; write {name}")));
        }
        "ols" => Box::new(LeastSquares::new()),
        "baseline" => Box::new(Baseline),
        "ridge" => Box::new(penalty()?.map_or(Ok(Ridge::default()), Ridge::new)?),
        "logistic" => Box::new(penalty()?.map_or(Ok(Logistic::default()), Logistic::new)?),
        "knn" => Box::new(neighbours()?.map_or(Ok(NearestNeighbours::default()), NearestNeighbours::new)?),
        _ => return Err(refuse("is not one of ols, ridge[:A], logistic[:A], knn[:K], baseline")),
    })
}

/// Whether the learner that `spec` names is for classes or for numbers; `None` if it takes both.
pub fn is_for_classes(spec: &str) -> Option<bool> {
    match parts(spec).0.as_str() {
        "logistic" => Some(true),
        "ols" | "ridge" => Some(false),
        _ => None,
    }
}

/// A learner's name and its setting.
fn parts(spec: &str) -> (String, Option<&str>) {
    let (name, setting) = spec.split_once(':').map_or((spec, None), |(name, rest)| (name, Some(rest)));
    (name.trim().to_ascii_lowercase(), setting)
}

fn parse<T: FromStr>(setting: Option<&str>, error: impl Fn() -> Error) -> Result<Option<T>> {
    setting.map(|text| text.trim().parse().map_err(|_| error())).transpose()
}
