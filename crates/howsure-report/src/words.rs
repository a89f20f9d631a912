//! The sentences that text, Markdown and the web page share. Nothing here is escaped.

use howsure_core::text::{self, counted, figures, rounded};
use howsure_core::{Difference, Estimate, Interval, Report};

use crate::Description;

/// With more differences than this, only those with the likeliest best are put in words.
const DIFFERENCES_IN_WORDS: usize = 6;

pub(crate) struct Words<'a> {
    pub(crate) report: &'a Report,
    pub(crate) description: &'a Description,
}

impl Words<'_> {
    pub(crate) fn level(&self) -> String {
        text::level(self.report.confidence_level)
    }

    /// The quantity, to start a line.
    pub(crate) fn quantity(&self) -> String {
        let mut letters = self.description.quantity.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }

    /// The answer: the verdict of a comparison, or else a line for each result.
    pub(crate) fn answers(&self) -> Vec<String> {
        let answer = |result: &Estimate| {
            let answer = text::answer(result.estimate, result.interval, self.report.confidence_level);
            format!("{}: {answer}", self.title(result))
        };
        match text::verdict(self.report) {
            Some(verdict) => vec![verdict],
            None => self.report.results.iter().map(answer).collect(),
        }
    }

    /// What one result is, such as `Mean wait with 2 servers`.
    pub(crate) fn title(&self, result: &Estimate) -> String {
        let quantity = self.quantity();
        match &self.description.naming {
            Some(joint) => format!("{quantity} {joint} {}", result.name),
            None if self.report.results.len() == 1 => quantity,
            None => result.name.clone(),
        }
    }

    pub(crate) fn estimated(&self) -> String {
        format!("Estimated: {}.{}", self.description.estimated, self.direction().unwrap_or_default())
    }

    /// Which end of a comparison is best, unless all are level.
    fn direction(&self) -> Option<&'static str> {
        let (leader, results) = (self.leader()?, &self.report.results);
        let best = results.iter().find(|result| result.name == *leader)?.estimate;
        let other = results.iter().find(|result| result.estimate != best)?.estimate;
        Some(if best < other { " Lower is better." } else { " Higher is better." })
    }

    pub(crate) fn is_comparison(&self) -> bool {
        self.report.best.is_some()
    }

    /// A heading and a row for each result: name, estimate, interval, and its standing in a comparison.
    pub(crate) fn table(&self) -> Vec<[String; 4]> {
        let heading = [String::new(), self.quantity(), format!("{} interval", self.level()), String::new()];
        let row = |result: &Estimate| {
            let (value, ends) = figures(result.estimate, result.interval);
            [result.name.clone(), value, ends, self.standing(result).to_owned()]
        };
        [heading].into_iter().chain(self.report.results.iter().map(row)).collect()
    }

    pub(crate) fn standing(&self, result: &Estimate) -> &'static str {
        match self.report.best.as_deref() {
            Some([only]) if *only == result.name => "best",
            Some(best) if best.contains(&result.name) => "may be best",
            _ => "",
        }
    }

    fn leader(&self) -> Option<&String> {
        self.report.best.as_ref()?.first()
    }

    /// The differences that a reader needs.
    pub(crate) fn main_differences(&self) -> Vec<&Difference> {
        let all = &self.report.differences;
        let with_leader =
            |d: &Difference| self.leader().is_none_or(|name| [&d.first, &d.second].contains(&name));
        all.iter().filter(|d| all.len() <= DIFFERENCES_IN_WORDS || with_leader(d)).collect()
    }

    /// What introduces the [`differences`](Self::differences).
    pub(crate) fn differences_heading(&self) -> String {
        let (quantity, level) = (&self.description.quantity, self.level());
        match self.report.differences.len() {
            1 => format!("Difference in {quantity}, with its {level} interval"),
            2..=DIFFERENCES_IN_WORDS => {
                format!("Differences in {quantity}, with intervals that hold together at {level}")
            }
            all => {
                format!("Main differences in {quantity}; the intervals of all {all} hold together at {level}")
            }
        }
    }

    pub(crate) fn differences(&self) -> Vec<String> {
        self.main_differences().into_iter().map(|each| in_words(each, &self.description.quantity)).collect()
    }

    /// The results whose uncertainty is worth explaining: of a comparison, only the likeliest best.
    pub(crate) fn explained(&self) -> impl Iterator<Item = &Estimate> {
        self.report.results.iter().filter(|result| self.leader().is_none_or(|name| *name == result.name))
    }

    /// Where the uncertainty comes from and what would shrink it.
    pub(crate) fn uncertainty(&self) -> Vec<String> {
        let sentences = |result: &Estimate| {
            let sources =
                text::uncertainty(self.report, result).map(|sentence| match self.report.results.len() {
                    1 => sentence,
                    _ => sentence.replacen(':', &format!(" for {}:", result.name), 1),
                });
            sources.into_iter().chain(text::advice(result))
        };
        self.explained().flat_map(sentences).collect()
    }

    pub(crate) fn method(&self) -> String {
        let Report { method, runs, seed, .. } = self.report;
        let each = if self.is_comparison() { " each" } else { "" };
        format!("Method {method}, {}{each}, seed {seed}.", counted(*runs, &self.description.run))
    }
}

fn in_words(difference: &Difference, quantity: &str) -> String {
    let Difference { ref first, ref second, estimate, interval, .. } = *difference;
    let size = |value: f64| rounded(value.abs(), text::mirrored(estimate, interval));
    let Interval { low, high } = interval;
    let clear = |side: &str, least: f64, most: f64| {
        let ends = if most.is_finite() {
            format!("{} to {}", size(least), size(most))
        } else {
            format!("at least {}", size(least))
        };
        format!("{first} gives a {side} {quantity} than {second}, by {} ({ends}).", size(estimate))
    };
    if low > 0.0 {
        clear("higher", low, high)
    } else if high < 0.0 {
        clear("lower", high, low)
    } else if interval.width() == 0.0 {
        format!("{first} and {second} came out the same every time.")
    } else if interval.width().is_infinite() {
        let (most, side) = if high.is_finite() { (size(high), "higher") } else { (size(low), "lower") };
        format!("The {quantity} of {first} is at most {most} {side} than that of {second}.")
    } else {
        let (lower, higher) = (size(low), size(high));
        format!(
            "{first} and {second} cannot be told apart: the first is from {lower} lower to {higher} higher."
        )
    }
}
