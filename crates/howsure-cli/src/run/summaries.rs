//! The flags that give an input by a summary of its observations.

use clap::Args;
use howsure::{Error, Input, Summary};

use crate::flags::values::number;

/// Inputs that are known only by a summary.
#[derive(Args)]
#[command(next_help_heading = "Inputs", about = None, long_about = None)]
pub(super) struct Summaries {
    /// K cases out of N; the worker gets a probability
    #[arg(long = "share", value_name = "NAME=K/N", value_parser = share, group = "any_input")]
    shares: Vec<Input>,

    /// How often each outcome was seen; the worker gets an object of probabilities
    #[arg(long, value_name = "NAME=A:12,B:30", value_parser = counts, group = "any_input")]
    counts: Vec<Input>,

    /// K events in a time T; the worker gets a rate, or a list of them for K/T,K/T,...
    #[arg(long = "rate", value_name = "NAME=K/T", value_parser = rate, group = "any_input")]
    rates: Vec<Input>,

    /// The mean and standard deviation of N values; the worker gets an object with mean and sd
    #[arg(long = "mean", value_name = "NAME=MEAN,SD,N", value_parser = mean, group = "any_input")]
    means: Vec<Input>,
}

impl Summaries {
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Input> {
        [&self.shares, &self.counts, &self.rates, &self.means].into_iter().flatten()
    }
}

/// The input that `given` names. `parse` reads what follows the equals sign, and `form` says what should.
fn named(given: &str, form: &str, parse: fn(&str) -> Option<Summary>) -> Result<Input, String> {
    let parts = given.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    let (name, summary) = parts.and_then(|(name, rest)| Some((name, parse(rest)?))).ok_or(form)?;
    Input::from_summary(name, summary).map_err(|error| match error {
        Error::Data { problem, .. } => problem,
        other => other.to_string(),
    })
}

fn fraction(text: &str) -> Option<(f64, f64)> {
    let (above, below) = text.split_once('/')?;
    number(above).ok().zip(number(below).ok())
}

fn share(given: &str) -> Result<Input, String> {
    named(given, "give a name, the cases and their total, as in admitted=14/100", |rest| {
        fraction(rest).map(|(cases, total)| Summary::Share { cases, total })
    })
}

fn counts(given: &str) -> Result<Input, String> {
    named(given, "give a name, and each outcome's label and count, as in route=home:12,ward:30", |rest| {
        let outcome = |text: &str| {
            let (label, count) = text.rsplit_once(':').filter(|(label, _)| !label.trim().is_empty())?;
            Some((label.trim().to_owned(), number(count).ok()?))
        };
        rest.split(',').map(outcome).collect::<Option<_>>().map(Summary::Counts)
    })
}

fn rate(given: &str) -> Result<Input, String> {
    named(
        given,
        "give a name, the events and the time in which they were seen, as in arrivals=412/24",
        |rest| {
            let periods: Vec<(f64, f64)> = rest.split(',').map(fraction).collect::<Option<_>>()?;
            Some(match periods[..] {
                [(events, exposure)] => Summary::Rate { events, exposure },
                _ => Summary::Rates(periods),
            })
        },
    )
}

fn mean(given: &str) -> Result<Input, String> {
    named(
        given,
        "give a name, the mean, the standard deviation and the count, as in stay=7.4,8.6,230",
        |rest| match rest.split(',').map(|text| number(text).ok()).collect::<Option<Vec<_>>>()?[..] {
            [mean, sd, n] => Some(Summary::Mean { mean, sd, n }),
            _ => None,
        },
    )
}

/// The names of a summary's values, where a worker gets them as an object.
pub(super) fn labels(summary: &Summary) -> Option<Vec<&str>> {
    match summary {
        Summary::Counts(counts) => Some(counts.iter().map(|(label, _)| label.as_str()).collect()),
        Summary::Mean { .. } => Some(vec!["mean", "sd"]),
        _ => None,
    }
}
