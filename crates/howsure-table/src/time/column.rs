//! Columns of durations, clock times or timestamps.

use super::cell::{Time, parse};
use super::clock::Clock;
use super::date::Timestamp;
use super::{MINUTE, Nanos, SECOND};
use crate::Table;
use crate::error::{Result, quoted};
use crate::options::{DateOrder, ShortTime};

/// A value for each row, unless it is missing.
pub(crate) type Times = Vec<Option<Nanos>>;

/// One way to read some columns of times.
pub(crate) struct Reading {
    pub(crate) columns: Vec<Times>,
    /// The order that was taken for dates that show none.
    pub(crate) order: DateOrder,
}

/// Columns that all hold timestamps, or all hold times with no date.
pub(crate) struct TimeColumns<'a> {
    table: &'a Table,
    columns: Vec<(usize, Vec<Option<Time>>)>,
}

impl Table {
    /// A column of durations in the time unit, with NaN for a missing one.
    pub(crate) fn durations(&self, column: usize) -> Result<Vec<f64>> {
        let times = TimeColumns::new(self, &[column])?;
        if times.have_dates() {
            let name = self.name(column);
            let problem = format!(
                "is a date, not a number; write {} for the times between rows, or {} for the time to column END",
                quoted(&format!("{name}..")),
                quoted(&format!("{name}..END"))
            );
            return Err(self.first_cell_error(column, &problem));
        }
        let reading = times.readings(false)?.swap_remove(0);
        Ok(reading.columns[0]
            .iter()
            .map(|nanos| nanos.map_or(f64::NAN, |it| self.in_time_unit(it)))
            .collect())
    }

    pub(crate) fn in_time_unit(&self, nanos: Nanos) -> f64 {
        nanos as f64 / (SECOND as f64 * f64::from(self.options.time_unit.unwrap_or_default().seconds()))
    }
}

impl<'a> TimeColumns<'a> {
    pub(crate) fn new(table: &'a Table, columns: &[usize]) -> Result<Self> {
        let read = |&column: &usize| {
            let mut times = vec![None; table.rows()];
            for (row, cell) in table.present(column) {
                times[row] = Some(parse(cell).ok_or_else(|| {
                    let problem = format!(
                        "is not a time such as 0:05:39 or 2025-03-04 09:05:39+01:00; correct it, or pass \
                         --missing {} to drop such rows",
                        quoted(cell)
                    );
                    table.cell_error(row, column, &problem)
                })?);
            }
            Ok((column, times))
        };
        let all = Self { table, columns: columns.iter().map(read).collect::<Result<_>>()? };
        all.require_alike(|time| matches!(time, Time::Timestamp(_)), "a date")?;
        let has_offset = |time| matches!(time, Time::Timestamp(Timestamp { offset: Some(_), .. }));
        all.require_alike(has_offset, "an offset from UTC")?;
        Ok(all)
    }

    /// Each time with its row and column.
    fn each(&self) -> impl Iterator<Item = (usize, usize, Time)> + Clone {
        self.columns.iter().flat_map(|(column, times)| {
            times.iter().enumerate().filter_map(|(row, time)| Some((row, *column, (*time)?)))
        })
    }

    fn require_alike(&self, has: fn(Time) -> bool, part: &str) -> Result<()> {
        let Some((_, _, first)) = self.each().next() else { return Ok(()) };
        let Some((row, column, odd)) = self.each().find(|&(.., time)| has(time) != has(first)) else {
            return Ok(());
        };
        let verb = if has(odd) { "has" } else { "lacks" };
        let problem = format!("{verb} {part}, unlike the other times; write them all in one way");
        Err(self.table.cell_error(row, column, &problem))
    }

    pub(crate) fn have_dates(&self) -> bool {
        matches!(self.each().next(), Some((.., Time::Timestamp(_))))
    }

    /// The dates that do not show their own order, with their rows and columns.
    pub(crate) fn unordered_dates(&self) -> impl Iterator<Item = (usize, usize, Timestamp)> + Clone {
        self.each().filter_map(|(row, column, time)| match time {
            Time::Timestamp(stamp) if stamp.order.is_none() => Some((row, column, stamp)),
            _ => None,
        })
    }

    /// The columns under each order of dates that suits them all; there is at least one.
    ///
    /// `are_events` says that the times are when things happened, not how long they took.
    pub(crate) fn readings(&self, are_events: bool) -> Result<Vec<Reading>> {
        let smaller_unit = match self.short_time(are_events)? {
            ShortTime::HoursMinutes => MINUTE,
            ShortTime::MinutesSeconds => SECOND,
        };
        let under = |order: DateOrder| {
            let column = |(column, times): &(usize, Vec<Option<Time>>)| {
                let value = |(row, time): (usize, &Option<Time>)| match *time {
                    None => Ok(None),
                    Some(Time::Clock(Clock::Duration(nanos) | Clock::MinutesSeconds(nanos))) => {
                        Ok(Some(nanos))
                    }
                    Some(Time::Clock(Clock::Short(count))) => Ok(Some(count * smaller_unit)),
                    Some(Time::Timestamp(stamp)) => stamp.nanos(order).map(Some).ok_or((*column, row)),
                };
                times.iter().enumerate().map(value).collect::<std::result::Result<Times, _>>()
            };
            let columns = self.columns.iter().map(column).collect::<std::result::Result<_, (usize, usize)>>();
            columns.map(|columns| Reading { columns, order })
        };
        let (mut readings, mut furthest) = (Vec::new(), None);
        for order in self.date_orders() {
            match under(order) {
                Ok(reading) => readings.push(reading),
                Err(place) => furthest = furthest.max(Some(place)),
            }
        }
        match furthest.filter(|_| readings.is_empty()) {
            Some((column, row)) => {
                let problem =
                    "is not a date in the same order as the others; correct it, or set --date-order";
                Err(self.table.cell_error(row, column, problem))
            }
            None => Ok(readings),
        }
    }

    fn date_orders(&self) -> Vec<DateOrder> {
        let dates = self.unordered_dates().map(|(.., stamp)| stamp);
        let range = |at: usize| {
            let numbers = dates.clone().map(|stamp| stamp.fields[at]);
            numbers.clone().max().unwrap_or(0) - numbers.min().unwrap_or(0)
        };
        match self.table.options.date_order {
            Some(order) => vec![order],
            None if dates.clone().next().is_none() => vec![DateOrder::YearMonthDay],
            // Nearly any 13/03/25 could be in 2013, but years change more slowly than days.
            None if dates.clone().all(|stamp| stamp.short_year) && range(0) < range(2) => {
                DateOrder::ALL.into()
            }
            None => vec![DateOrder::DayMonthYear, DateOrder::MonthDayYear],
        }
    }

    /// What `5:39` means in these columns.
    fn short_time(&self, are_events: bool) -> Result<ShortTime> {
        /// In minutes. A stopwatch would have started before six, or gone on past 24.
        const WAKING_HOURS: std::ops::RangeInclusive<i128> = 6 * 60..=24 * 60;
        let short = self.each().filter_map(|(row, column, time)| match time {
            Time::Clock(Clock::Short(count)) => Some((row, column, count)),
            _ => None,
        });
        let (Some((row, column, _)), None) = (short.clone().next(), self.table.options.short_time) else {
            return Ok(self.table.options.short_time.unwrap_or(ShortTime::HoursMinutes));
        };
        if self.each().any(|(.., time)| matches!(time, Time::Clock(Clock::MinutesSeconds(_)))) {
            Ok(ShortTime::MinutesSeconds)
        } else if are_events && short.clone().all(|(.., count)| WAKING_HOURS.contains(&count)) {
            Ok(ShortTime::HoursMinutes)
        } else {
            let problem = "is ambiguous; pass --short-time h:mm if it is hours and minutes, or --short-time m:ss \
                           for minutes and seconds";
            Err(self.table.cell_error(row, column, problem))
        }
    }
}
