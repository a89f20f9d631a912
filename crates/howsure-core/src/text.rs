//! A report in words, for the command and the Python package. Not part of the stable interface.

use std::fmt;

use crate::{Difference, Estimate, Interval, Report};

/// `text` with control and direction characters written as escapes, so that it is inert in a terminal.
pub fn printable(text: &str) -> String {
    let active = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if active(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// `value` to the digit that `interval` supports: the second of its half-width.
pub fn rounded(value: f64, interval: Interval) -> String {
    let half = interval.width() / 2.0;
    if half <= 0.0 || !half.is_finite() {
        // Twelve digits hide the rounding of the arithmetic.
        let short: f64 = format!("{value:.11e}").parse().unwrap_or(value);
        let plain = short == 0.0 || (1e-6..1e15).contains(&short.abs());
        return if plain { (short + 0.0).to_string() } else { format!("{short:e}") };
    }
    let last = half.log10().floor() as i32 - 1;
    let step = 10f64.powi(last);
    // Adding zero turns -0 into 0.
    let value = (value / step).round() * step + 0.0;
    if (-7..=10).contains(&last) {
        format!("{value:.*}", (-last).max(0) as usize)
    } else if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.*e}", (value.abs().log10().floor() as i32 - last).clamp(0, 16) as usize)
    }
}

/// An interval as `low to high`.
pub fn span(interval: Interval) -> String {
    format!("{} to {}", rounded(interval.low, interval), rounded(interval.high, interval))
}

/// The interval whose width decides how many digits are shown: a one-sided one is mirrored in its `estimate`.
pub fn mirrored(estimate: f64, interval: Interval) -> Interval {
    match (interval.low.is_finite(), interval.high.is_finite()) {
        (true, false) => Interval::around(estimate, (estimate - interval.low).abs()),
        (false, true) => Interval::around(estimate, (interval.high - estimate).abs()),
        _ => interval,
    }
}

/// An estimate, and its interval as `low to high`, `at most high` or `at least low`.
pub fn figures(estimate: f64, interval: Interval) -> (String, String) {
    let shown = |value| rounded(value, mirrored(estimate, interval));
    let ends = match (interval.low.is_finite(), interval.high.is_finite()) {
        (true, false) => format!("at least {}", shown(interval.low)),
        (false, true) => format!("at most {}", shown(interval.high)),
        _ => span(interval),
    };
    (shown(estimate), ends)
}

/// An estimate with its interval at this confidence level, such as `4.1 (95% interval 3.2 to 5.0)`.
pub fn answer(estimate: f64, interval: Interval, confidence_level: f64) -> String {
    let ((value, ends), level) = (figures(estimate, interval), level(confidence_level));
    if interval.width().is_finite() {
        format!("{value} ({level} interval {ends})")
    } else {
        format!("{value} ({ends}, with {level} confidence)")
    }
}

/// A level as a percentage, such as `95%` or `99.9%`.
pub fn level(level: f64) -> String {
    format!("{}%", format!("{:.8}", 100.0 * level).trim_end_matches('0').trim_end_matches('.'))
}

/// A share as a whole percentage; `under 1%` when that would be none.
pub fn percent(share: f64) -> String {
    if share < 0.005 { "under 1%".to_owned() } else { format!("{:.0}%", 100.0 * share) }
}

/// A count with its noun, such as `1 row` or `20,190 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Items as `a`, `a and b` or `a, b and c`; with semicolons if an item holds a comma.
pub fn list(items: &[String]) -> String {
    let comma = if items.iter().any(|item| item.contains(',')) { "; " } else { ", " };
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(comma)),
        _ => items.concat(),
    }
}

/// Each source of a result's variance and its share, the budget's last. Names are not escaped.
pub fn sources(report: &Report, result: &Estimate) -> Vec<(String, f64)> {
    let Some(variance) = result.variance.as_ref().filter(|variance| variance.total() > 0.0) else {
        return Vec::new();
    };
    let label = |name: &str| match report.inputs.iter().find(|input| input.name == name) {
        Some(input) if matches!(name, "rows" | "groups") => {
            format!("having only {}", counted(input.observations, name.trim_end_matches('s')))
        }
        Some(input) => format!("the {} of {name}", counted(input.observations, "observation")),
        None => name.to_owned(),
    };
    let mut parts: Vec<(String, f64)> = match &variance.by_input {
        Some(parts) => parts.iter().map(|(name, &part)| (label(name), part)).collect(),
        None => vec![("the finite data".to_owned(), variance.input)],
    };
    parts.push(("Monte Carlo noise".to_owned(), variance.simulation));
    parts.into_iter().map(|(name, part)| (name, part / variance.total())).collect()
}

/// A sentence on where a result's uncertainty comes from.
pub fn uncertainty(report: &Report, result: &Estimate) -> Option<String> {
    let share = |(name, share): &(String, f64)| format!("{} from {name}", percent(*share));
    let shares: Vec<String> = sources(report, result).iter().map(share).collect();
    (!shares.is_empty()).then(|| format!("Uncertainty: {}.", list(&shares)))
}

/// Sentences on what would narrow a result's interval.
pub fn advice(result: &Estimate) -> Option<String> {
    let advice = result.advice.as_ref()?;
    let effects = format!(
        "Twice the data would narrow the interval by {}, and twice the budget by {}.",
        percent(1.0 - advice.double_data),
        percent(1.0 - advice.double_budget)
    );
    let several = advice.double_input.as_ref().filter(|inputs| inputs.len() > 1);
    Some(match advice.collect_more_of.as_ref().zip(several) {
        Some((name, inputs)) => {
            let gain = percent(1.0 - inputs.get(name).copied().unwrap_or(1.0));
            format!("{effects} Collect more of {name} first: doubling it alone gives {gain}.")
        }
        None => effects,
    })
}

/// A sentence on which alternatives may be best.
pub fn verdict(report: &Report) -> Option<String> {
    let best = report.best.as_ref()?;
    let level = level(report.confidence_level);
    let names = report.results.iter().map(|result| result.name.clone());
    let beaten: Vec<String> = names.filter(|name| !best.contains(name)).collect();
    Some(match (&best[..], &beaten[..]) {
        ([only], _) => format!("{only} is best, with {level} confidence."),
        ([first, second], []) => {
            format!(
                "No clear winner: neither {first} nor {second} can be ruled out as best with {level} confidence."
            )
        }
        (_, []) => format!(
            "No clear winner: none of {} can be ruled out as best with {level} confidence.",
            list(best)
        ),
        _ => format!(
            "{} cannot be ruled out as best; {} can, with {level} confidence.",
            list(best),
            list(&beaten)
        ),
    })
}

/// A difference's name.
pub fn difference_name(difference: &Difference) -> String {
    format!("{} minus {}", difference.first, difference.second)
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let answer = |name: &str, estimate: f64, interval: Interval| {
            format!("{name}: {}", answer(estimate, interval, self.confidence_level))
        };
        let mut lines: Vec<String> = verdict(self).into_iter().collect();
        for result in &self.results {
            lines.push(answer(&result.name, result.estimate, result.interval));
            let notes = uncertainty(self, result).into_iter().chain(advice(result));
            lines.extend(notes.map(|note| format!("  {note}")));
        }
        lines.extend(self.differences.iter().map(|d| answer(&difference_name(d), d.estimate, d.interval)));
        lines.push(format!("Method {}, {} runs, seed {}.", self.method, self.runs, self.seed));
        lines.extend(self.warnings.iter().map(|warning| format!("Warning: {warning}")));
        f.write_str(&lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n"))
    }
}
