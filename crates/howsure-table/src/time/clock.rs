//! Times with colons and no date.

use super::{DAY, HOUR, MINUTE, Nanos, SECOND};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clock {
    /// A length of time. A time of day is the time since midnight.
    Duration(Nanos),
    /// `5:39.2`, whose fraction shows that it is minutes and seconds.
    MinutesSeconds(Nanos),
    /// `5:39`, which may be hours and minutes, or minutes and seconds; as a count of the smaller unit.
    Short(i128),
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn whole(text: &str) -> Option<i128> {
    text.parse::<u64>().ok().filter(|_| is_digits(text)).map(Into::into)
}

/// The two digits of minutes or seconds.
pub(super) fn below_sixty(text: &str) -> Option<i128> {
    whole(text).filter(|&count| text.len() == 2 && count < 60)
}

/// `text` without the fraction at its end, and that fraction in billionths.
pub(super) fn without_fraction(text: &str) -> Option<(&str, Option<i128>)> {
    let Some((before, digits)) = text.split_once(['.', ',']) else { return Some((text, None)) };
    let padded = digits.bytes().chain(std::iter::repeat(b'0')).take(9);
    is_digits(digits)
        .then(|| (before, Some(padded.fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0')))))
}

/// `0:05:39`, `5:39.2` or `5:39`.
pub(super) fn with_colons(text: &str) -> Option<Clock> {
    let (text, fraction) = without_fraction(text)?;
    let mut fields = text.split(':');
    let short = 60 * whole(fields.next()?)? + below_sixty(fields.next()?)?;
    match (fields.next(), fraction, fields.next()) {
        (None, None, _) => Some(Clock::Short(short)),
        (None, Some(fraction), _) => Some(Clock::MinutesSeconds(short * SECOND + fraction)),
        (Some(seconds), _, None) => {
            Some(Clock::Duration(short * MINUTE + below_sixty(seconds)? * SECOND + fraction.unwrap_or(0)))
        }
        _ => None,
    }
}

/// `09:04`, `21:04:15.2` or `9:04 PM`, as the time since midnight.
pub(super) fn time_of_day(text: &str) -> Option<Nanos> {
    let (clock, half) = text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let nanos = match with_colons(clock.trim_end())? {
        Clock::Duration(nanos) => nanos,
        Clock::Short(minutes) => minutes * MINUTE,
        _ => return None,
    };
    let is = |spellings: [&str; 2]| spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(half));
    match half {
        "" => (nanos <= DAY).then_some(nanos),
        _ if nanos >= 13 * HOUR => None,
        _ if is(["am", "a.m."]) => Some(nanos % (12 * HOUR)),
        _ if is(["pm", "p.m."]) => Some(nanos % (12 * HOUR) + 12 * HOUR),
        _ => None,
    }
}
