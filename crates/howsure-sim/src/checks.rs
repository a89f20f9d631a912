//! Checks on the models' settings and inputs.

use std::ops::RangeInclusive;

use howsure_core::{Error, Input, Result};

/// The most periods or customers in one run.
pub(crate) const MAX_STEPS: usize = 100_000_000;
/// The largest price, cost, time or stock level. Whole numbers up to here are exact.
pub(crate) const MAX_AMOUNT: f64 = 1e15;

pub(crate) fn count(name: &'static str, value: usize, range: RangeInclusive<usize>) -> Result<usize> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::setting(name, format!("must be from {} to {}, not {value}", range.start(), range.end())))
}

pub(crate) fn number(name: &'static str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    let short = |x: f64| if x.abs() < 1e9 { x.to_string() } else { format!("{x:e}") };
    let [low, high, value] = [*range.start(), *range.end(), value].map(short);
    Err(Error::setting(name, format!("must be a number from {low} to {high}, not {value}")))
}

pub(crate) fn amount(name: &'static str, value: f64) -> Result<f64> {
    number(name, value, 0.0..=MAX_AMOUNT)
}

/// Requires one input for each of `roles`, each a single column with nothing negative in it.
pub(crate) fn inputs(model: &str, inputs: &[Input], roles: &[&str]) -> Result<()> {
    if inputs.len() != roles.len() {
        let wanted = format!("{} ({})", roles.len(), roles.join(", then "));
        let problem = format!("the {model} model takes {wanted}, and was given {}", inputs.len());
        return Err(Error::setting("inputs", problem));
    }
    inputs.iter().zip(roles).try_for_each(|(input, role)| {
        if input.summary().is_some() {
            return Err(Error::data(
                input.name(),
                None,
                format!("is a summary, and {role} must be observations"),
            ));
        }
        if input.width() > 1 {
            let problem = format!("has {} columns, and {role} take one; choose a column", input.width());
            return Err(Error::data(input.name(), None, problem));
        }
        let problem = format!("is negative, which {role} cannot be; correct it or drop the row");
        input.require(|value| value >= 0.0, &problem)
    })
}
