//! The time from one column to another, and from each row to the next.

use std::ops::Sub;

use howsure_core::{Warning, WarningCode};

use super::column::{Reading, TimeColumns};
use super::{DAY, HOUR, Nanos, SECOND};
use crate::Table;
use crate::column::Contents;
use crate::error::{Result, counted, quoted};
use crate::factor::Factor;
use crate::field::Measured;

/// A difference for each row that has one.
type Differences<T> = Vec<Option<T>>;

impl Table {
    /// `START..END`. Columns of plain numbers, such as a simulation's clock, keep their own unit.
    pub(crate) fn spans(&self, start: usize, end: usize) -> Result<Measured> {
        if let Some([starts, ends]) = self.plain_times([start, end])? {
            return Ok(match serial_dates(&starts).zip(serial_dates(&ends)) {
                Some((starts, ends)) => self.timed(&self.subtract(&starts, &ends, [start, end], "")?),
                None => plain(self.subtract(&starts, &ends, [start, end], "")?),
            });
        }
        let times = TimeColumns::new(self, &[start, end])?;
        let advice = if times.have_dates() { "" } else { ", or add the dates if it is past midnight" };
        let spans =
            |reading: &Reading| self.subtract(&reading.columns[0], &reading.columns[1], [start, end], advice);
        Ok(self.timed(&self.under_any_order(&times, spans)?))
    }

    /// `COLUMN..`: on each row, the time until the next row with the same labels in all the `groups`.
    pub(crate) fn gaps(&self, column: usize, groups: &[&Factor<'_>]) -> Result<Measured> {
        let members = self.members(groups);
        let mut overnight = None;
        let mut between = |times: &[Option<Nanos>], with_dates| {
            let (gaps, last) = self.successive(times, &members, column, with_dates)?;
            overnight = self.overnight(column, times, &gaps).filter(|_| groups.is_empty());
            Ok((gaps, last))
        };
        let (gaps, last) = if let Some([numbers]) = self.plain_times([column])? {
            let Some(times) = serial_dates(&numbers) else {
                let (gaps, last) = self.successive(&numbers, &members, column, false)?;
                return Ok(Measured { without_value: last, ..plain(gaps) });
            };
            between(&times, true)?
        } else {
            let times = TimeColumns::new(self, &[column])?;
            self.under_any_order(&times, |reading| between(&reading.columns[0], times.have_dates()))?
        };
        Ok(Measured { without_value: last, warning: overnight, ..self.timed(&gaps) })
    }

    /// The columns as numbers, unless one of them holds times.
    fn plain_times<const N: usize>(&self, columns: [usize; N]) -> Result<Option<[Differences<f64>; N]>> {
        let contents = columns.map(|column| self.contents(column));
        if contents.iter().any(|it| matches!(it, Contents::Durations | Contents::Dates | Contents::Text)) {
            return Ok(None);
        }
        let mut numbers = [const { Vec::new() }; N];
        for ((numbers, column), contents) in numbers.iter_mut().zip(columns).zip(contents) {
            *numbers = self.numbers(column, contents)?.iter().map(|&v| (!v.is_nan()).then_some(v)).collect();
        }
        Ok(Some(numbers))
    }

    fn timed(&self, nanos: &Differences<Nanos>) -> Measured {
        let values = nanos.iter().map(|nanos| nanos.map_or(f64::NAN, |it| self.in_time_unit(it))).collect();
        Measured { unit: Some(self.options.time_unit.unwrap_or_default()), ..Measured::new(values) }
    }

    /// What `compute` gives, if that is the same under every order of dates that suits the columns.
    fn under_any_order<T: PartialEq>(
        &self,
        times: &TimeColumns<'_>,
        mut compute: impl FnMut(&Reading) -> Result<T>,
    ) -> Result<T> {
        let readings = times.readings(true)?;
        let mut results: Vec<Result<T>> = readings.iter().map(&mut compute).collect();
        if results.windows(2).all(|pair| pair[0].as_ref().ok() == pair[1].as_ref().ok()) {
            return results.swap_remove(0);
        }
        let mut dates = times.unordered_dates();
        let differs = dates.clone().find(|(.., stamp)| stamp.fields[0] != stamp.fields[1]);
        let (row, column) = differs.or(dates.next()).map_or((0, 0), |(row, column, _)| (row, column));
        let flags: Vec<String> =
            readings.iter().map(|it| format!("--date-order {}", it.order.name())).collect();
        let problem =
            format!("is ambiguous: no row shows which number is the day; pass {}", flags.join(" or "));
        Err(self.cell_error(row, column, &problem))
    }

    fn subtract<T: Copy + PartialOrd + Sub<Output = T>>(
        &self,
        starts: &[Option<T>],
        ends: &[Option<T>],
        [start, end]: [usize; 2],
        advice: &str,
    ) -> Result<Differences<T>> {
        let span = |row: usize| match starts[row].zip(ends[row]) {
            Some((from, to)) if to < from => {
                let (from, name) = (quoted(self.cell(row, start)), self.name(start));
                Err(self.cell_error(
                    row,
                    end,
                    &format!("is before its start, {from} in {name}; correct it{advice}"),
                ))
            }
            both => Ok(both.map(|(from, to)| to - from)),
        };
        (0..self.rows()).map(span).collect()
    }

    /// The rows of each group, in the file's order. A row that lacks a label is in none.
    fn members(&self, groups: &[&Factor<'_>]) -> Vec<Vec<usize>> {
        let key = |row: usize| groups.iter().map(move |factor| factor.codes[row]);
        let mut rows: Vec<usize> =
            (0..self.rows()).filter(|&row| key(row).all(|code| code.is_some())).collect();
        rows.sort_by(|&a, &b| key(a).cmp(key(b)));
        rows.chunk_by(|&a, &b| key(a).eq(key(b))).map(Vec::from).collect()
    }

    /// Each row's gap, and the last row of each group, which has none.
    ///
    /// Only times `with_dates` are sorted. Any others that go back are more likely from another day or run.
    fn successive<T: Copy + PartialOrd + Sub<Output = T>>(
        &self,
        times: &[Option<T>],
        members: &[Vec<usize>],
        column: usize,
        with_dates: bool,
    ) -> Result<(Differences<T>, Vec<usize>)> {
        /// A row that has a time, and its place among its group's rows and among those with times.
        struct Event<T> {
            time: T,
            row: usize,
            place: usize,
            rank: usize,
        }
        let (mut gaps, mut last) = (vec![None; times.len()], Vec::new());
        for rows in members {
            let timed = rows.iter().enumerate().filter_map(|(place, &row)| Some((times[row]?, row, place)));
            let mut events: Vec<_> =
                timed.zip(0..).map(|((time, row, place), rank)| Event { time, row, place, rank }).collect();
            if with_dates {
                events.sort_by(|a, b| a.time.partial_cmp(&b.time).unwrap_or(std::cmp::Ordering::Equal));
            }
            for [this, next] in events.array_windows() {
                if next.time < this.time {
                    let problem = format!(
                        "is earlier than {} above it; sort the rows, or pass --group with the column that tells \
                         the days or runs apart",
                        quoted(self.cell(this.row, column))
                    );
                    return Err(self.cell_error(next.row, column, &problem));
                }
                // Across a row whose time is missing, this would be two gaps in one.
                let skips_a_row = this.rank.abs_diff(next.rank) == 1 && this.place.abs_diff(next.place) > 1;
                gaps[this.row] = (!skips_a_row).then(|| next.time - this.time);
            }
            last.extend(events.last().map(|event| event.row));
        }
        Ok((gaps, last))
    }

    /// A warning if the gaps from one day to the next look like closing hours.
    fn overnight(&self, column: usize, times: &[Option<Nanos>], gaps: &[Option<Nanos>]) -> Option<Warning> {
        let (mut nights, mut shortest_night, mut by_day, mut longest_by_day) = (0, i128::MAX, 0, 0);
        for (time, gap) in times.iter().zip(gaps).filter_map(|(time, gap)| time.zip(*gap)) {
            if gap >= 4 * HOUR && (gap >= 12 * HOUR || time.div_euclid(DAY) < (time + gap).div_euclid(DAY)) {
                (nights, shortest_night) = (nights + 1, shortest_night.min(gap));
            } else {
                (by_day, longest_by_day) = (by_day + 1, longest_by_day.max(gap));
            }
        }
        (nights > 0 && by_day > 2 * nights && shortest_night > 2 * longest_by_day).then(|| {
            let message = format!(
                "The times between rows of {} include {} from one day to the next, far longer than the rest. \
                 To leave out the closing hours, pass --group with a column of days.",
                self.name(column),
                counted(nights, "gap")
            );
            Warning::new(WarningCode::HeavyTail, message)
        })
    }
}

fn plain(differences: Differences<f64>) -> Measured {
    Measured::new(differences.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}

/// The numbers as times, if they are a spreadsheet's timestamps without their format: days since 1900
/// whose long fractions are all whole seconds. Other numbers are so with a chance of 1 in 50 each.
fn serial_dates(numbers: &[Option<f64>]) -> Option<Differences<Nanos>> {
    /// From 1970 to 2099.
    const DAYS: std::ops::Range<f64> = 25_569.0..73_051.0;
    const SECONDS: f64 = (DAY / SECOND) as f64;
    let is_whole = |value: f64| (value - value.round()).abs() < 0.01;
    let mut days = numbers.iter().flatten();
    let long_fractions = days.clone().filter(|&day| !is_whole(1e4 * day)).count();
    let nanos = |day: f64| (day * SECONDS).round() as Nanos * SECOND;
    (long_fractions >= 3 && days.all(|day| DAYS.contains(day) && is_whole(day * SECONDS)))
        .then(|| numbers.iter().map(|day| day.map(nanos)).collect())
}
