//! Checks on data and settings that the howsure crates share. Not part of the stable interface.

use crate::numeric::{ascending, mean, normal_quantile};
use crate::plan::Design;
use crate::{Error, MAX_BUDGET, Result, Units, Warning, WarningCode};

pub(crate) const MIN_OBSERVATIONS: usize = 3;
/// The fewest rows or groups that a prediction can be judged on.
pub const MIN_UNITS: usize = 4;
const MAX_ROWS: usize = 1_000_000_000;
/// Below this many observations, measured coverage falls short on skewed data.
const FEW: usize = 20;
/// The variance of a squared loss holds fourth powers, which overflow soon after this.
const LARGEST: f64 = 1e75;

/// Refuses a `count` below the `least`, or past the limit.
pub fn row_count(name: &str, noun: &str, count: usize, least: usize) -> Result<()> {
    let problem = match count {
        few if few < least => {
            format!("too few {noun}: found {count}, and an interval needs at least {least}")
        }
        many if many > MAX_ROWS => format!("too many {noun}: found {count}, and the limit is {MAX_ROWS}"),
        _ => return Ok(()),
    };
    Err(Error::data(name, None, problem))
}

/// Refuses the first of `values`, in rows of `width`, that is not finite or is too large to square twice.
pub fn finite(name: &str, values: &[f64], width: usize) -> Result<()> {
    let Some(at) = values.iter().position(|value| value.is_nan() || value.abs() > LARGEST) else {
        return Ok(());
    };
    let column = if width > 1 { format!(" in column {}", at % width + 1) } else { String::new() };
    let problem = match values[at] {
        large if large.is_finite() => format!("{large:e}{column} is beyond ±{LARGEST:e}; use larger units"),
        other => format!("{other}{column} is not a finite number; correct it or drop the row"),
    };
    Err(Error::data(name, Some(at / width), problem))
}

/// Refuses `values` whose `power`th powers, which a variance is made of, would overflow or all vanish.
pub fn magnitude(name: &str, values: impl Iterator<Item = f64>, power: i32) -> Result<()> {
    let largest = values.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let units = match largest.powi(power) {
        huge if huge > 1e300 => "larger",
        tiny if tiny < 1e-300 && largest > 0.0 => "smaller",
        _ => return Ok(()),
    };
    Err(Error::data(
        name,
        None,
        format!("a variance cannot be computed from values near {largest:.0e}; use {units} units"),
    ))
}

/// Refuses a budget below the `least` that `method` needs, or past the limit.
pub fn budget(budget: usize, least: usize, method: &str) -> Result<()> {
    let problem = match budget {
        small if small < least => format!("{budget} is too small for {method}, which needs at least {least}"),
        large if large > MAX_BUDGET => format!("{budget} is past the limit of {MAX_BUDGET}"),
        _ => return Ok(()),
    };
    Err(Error::setting("budget", problem))
}

/// Refuses a design that was not made for this many `inputs`, each with some rows.
pub fn design(design: &dyn Design, inputs: usize) -> Result<()> {
    let problem = match design.resample_sizes() {
        sizes if sizes.len() != inputs => {
            format!("the design is for {} inputs, and there are {inputs}", sizes.len())
        }
        sizes if sizes.contains(&0) => "the design is for an input with no rows".to_owned(),
        _ => return Ok(()),
    };
    Err(Error::setting("method", format!("{problem}; make it for the sizes of these data")))
}

/// The member of `all` called `given`, in any case and with `_` for `-`.
pub fn one_of<T: Copy>(
    setting: &'static str,
    given: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T> {
    let wanted = given.trim().to_ascii_lowercase().replace('_', "-");
    all.iter().copied().find(|&item| name(item) == wanted).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|&item| name(item)).collect();
        Error::setting(setting, format!("{given:?} is not one of {}", names.join(", ")))
    })
}

/// Refuses an empty list of names, or one with a repeat.
pub fn distinct<'a>(setting: &'static str, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    if let Some(name) = names.into_iter().find(|name| !seen.insert(*name)) {
        return Err(Error::setting(setting, format!("{name:?} is given twice; give each once")));
    }
    if seen.is_empty() { Err(Error::setting(setting, "none was given; give at least one")) } else { Ok(()) }
}

/// The `few-observations` warning, if it is due.
pub fn few_observations(name: &str, noun: &str, count: usize) -> Option<Warning> {
    let message = || {
        format!(
            "{name} has only {count} {noun}. So few cannot show the shape of a distribution, and the \
             interval may be too narrow. Treat it as rough, and collect at least {FEW} if you can."
        )
    };
    (count < FEW).then(|| Warning::new(WarningCode::FewObservations, message()))
}

/// The `serial-correlation` warning, if even the fewest `stretches` of a series depend on each other.
pub fn short_series(name: &str, stretches: &Units) -> Option<Warning> {
    let message = || {
        format!(
            "{name} is short for how long it remembers: even its {} stretches depend on each other, and the \
             interval may be too narrow. Collect a longer series, and take out any trend or warm-up.",
            stretches.len()
        )
    };
    stretches.is_too_short().then(|| Warning::new(WarningCode::SerialCorrelation, message()))
}

/// The `serial-correlation` warning, if the ranks of `series` follow their neighbours or a trend.
/// Independent data set it off about twice in a thousand times.
pub fn serial_correlation(name: &str, series: &[f64], cure: &str) -> Option<Warning> {
    // A longer stretch adds no power against a correlation that is large enough to matter.
    const STRETCH: usize = 20_000;
    let len = series.len().min(STRETCH);
    let ranks = centred_ranks(series[..len].iter().copied());
    let spaced =
        (series.len() > STRETCH).then(|| centred_ranks((0..len).map(|at| series[at * series.len() / len])));
    let squares = |ranks: &[f64]| ranks.iter().map(|rank| rank * rank).sum::<f64>();

    let size = len as f64;
    let lag = ranks.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / squares(&ranks);
    let along = spaced.as_ref().unwrap_or(&ranks);
    let slope: f64 = along.iter().enumerate().map(|(at, rank)| at as f64 * rank).sum();
    let trend = slope / (squares(along) * size * (size * size - 1.0) / 12.0).sqrt();

    // Ties make the ranks lumpy: with few values off the commonest, one chance pair would do.
    let fourths: f64 = ranks.iter().map(|rank| rank.powi(4)).sum();
    let lumpy = fourths * fourths / squares(&ranks).powi(4) * size * size > 100.0;
    let threshold = (-normal_quantile(0.0005) / size.sqrt()).max(0.1);
    let seen = if !lumpy && (lag + 1.0 / size).abs() > threshold {
        format!("neighbouring values of {name} are correlated (rank correlation {lag:.2})")
    } else if trend.abs() > threshold {
        format!("{name} has a trend (rank correlation {trend:.2} with its position)")
    } else {
        return None;
    };
    let message = format!(
        "{seen}. The interval assumes independent observations, and may be too narrow. {cure}. \
         If the rows were merely sorted, no harm is done."
    );
    Some(Warning::new(WarningCode::SerialCorrelation, message))
}

/// The `heavy-tail` warning, if one of `values` lies much further out than an exponential tail reaches.
pub(crate) fn heavy_tail(name: &str, mut values: Vec<f64>) -> Option<Warning> {
    let at_share = |values: &mut [f64], share: f64| {
        let rank = (share * (values.len() - 1) as f64).ceil() as usize;
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    };
    let (median, reach) = (at_share(&mut values, 0.5), 2.0 * ((values.len() as f64).ln() + 6.0));
    let mut distances: Vec<f64> =
        values.iter().map(|value| (value - median).abs()).filter(|&gap| gap > 0.0).collect();
    let furthest = distances.iter().copied().reduce(f64::max)?;
    let times = furthest / at_share(&mut distances, 0.75);
    let message = format!(
        "a value of {name} lies {times:.0} times as far from the median as most do. With such a tail, values \
         that were not observed can matter more than those that were, and the interval may be too narrow. \
         Check that value, and collect more data if it is real."
    );
    (times > reach).then(|| Warning::new(WarningCode::HeavyTail, message))
}

/// Ranks less their mean; ties share their middle rank.
fn centred_ranks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let (mut ranks, mut below) = (vec![0.0; values.len()], 0);
    for tied in ascending(&values).chunk_by(|&a, &b| values[a as usize] == values[b as usize]) {
        tied.iter().for_each(|&at| ranks[at as usize] = below as f64 + tied.len() as f64 / 2.0);
        below += tied.len();
    }
    let centre = mean(&ranks);
    ranks.iter_mut().for_each(|rank| *rank -= centre);
    ranks
}
