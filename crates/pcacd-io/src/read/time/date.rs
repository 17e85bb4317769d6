//! Dates and times of day: reads them, and writes others alike.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::number::{ONE, Ticks};

const NANOSECOND: Ticks = ONE / 1_000_000_000;

/// The places of the year, the month and the day among a date's numbers.
pub(super) type Order = [usize; 3];
pub(super) const YEAR_FIRST: Order = [0, 1, 2];
pub(super) const DAY_FIRST: Order = [2, 1, 0];
pub(super) const MONTH_FIRST: Order = [2, 0, 1];

/// How a date is written.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    order: Order,
    /// What stands between its numbers.
    mark: &'a str,
    pub(super) has_day: bool,
    /// What stands before the time of day, if it has one.
    pub(super) clock_separator: Option<char>,
    has_seconds: bool,
    /// As it is written, or empty.
    pub(super) zone: &'a str,
    /// How far the zone is ahead of UTC.
    pub(super) offset: Ticks,
}

/// The seconds since 1970 in UTC, which is also the zone of a date that names none.
pub(super) fn parse(text: &str, order: Order) -> Option<(Ticks, Style<'_>)> {
    let (date, rest) = text.split_once(['T', ' ']).unwrap_or((text, ""));
    let mark = date.matches(['-', '/', '.']).next().unwrap_or_default();
    let numbers = match mark {
        "" if date.len() == 8 => vec![date.get(..4)?, date.get(4..6)?, date.get(6..)?],
        "" => return None,
        _ => date.split(mark).collect(),
    };
    let [year, month, day] = match numbers[..] {
        [year, month] if order == YEAR_FIRST && mark != "." => [year, month, "1"],
        [_, _, _] => order.map(|place| numbers[place]),
        _ => return None,
    };
    let (clock, zone) = rest
        .split_at(rest.find(|c| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(rest.len()));
    let mut iso = format!("{year}-{month:0>2}-{day:0>2}");
    if !rest.is_empty() {
        let padding = if clock.find(':') == Some(1) { "0" } else { "" };
        let zone = if matches!(zone.trim(), "UTC" | "GMT") { "Z" } else { zone.trim() };
        iso += &format!("T{padding}{clock}{zone}");
    }
    let pieces = Pieces::parse(&iso).ok().filter(|_| year.len() == 4)?;
    // A zone's name alone would need the rules of every country.
    let offset = pieces.to_numeric_offset().or(zone.is_empty().then_some(Offset::UTC))?;
    let offset = Ticks::from(offset.seconds()) * ONE;
    let style = Style {
        order,
        mark,
        has_day: numbers.len() == 3,
        clock_separator: text[date.len()..].chars().next(),
        has_seconds: clock.len() > 5,
        zone,
        offset,
    };
    Some((ticks(pieces.date().to_datetime(pieces.time().unwrap_or_default()))? - offset, style))
}

fn ticks(time: DateTime) -> Option<Ticks> {
    Some(Offset::UTC.to_timestamp(time).ok()?.as_nanosecond() * NANOSECOND)
}

fn civil(ticks: Ticks) -> Option<DateTime> {
    Some(Offset::UTC.to_datetime(Timestamp::from_nanosecond(ticks.div_euclid(NANOSECOND)).ok()?))
}

/// The months from the year 0 to a time.
pub(super) fn month_of(ticks: Ticks) -> Option<Ticks> {
    civil(ticks).map(|time| 12 * Ticks::from(time.year()) + Ticks::from(time.month()) - 1)
}

pub(super) fn start_of_month(month: Ticks) -> Option<Ticks> {
    let year = month.div_euclid(12).try_into().ok()?;
    ticks(Date::new(year, month.rem_euclid(12) as i8 + 1, 1).ok()?.into())
}

impl Style<'_> {
    /// Writes a time in this style. `ticks` already include the zone's offset.
    pub(super) fn write(&self, ticks: Ticks) -> Option<String> {
        let time = civil(ticks)?;
        let mut numbers = [const { String::new() }; 3];
        numbers[self.order[0]] = format!("{:04}", time.year());
        numbers[self.order[1]] = format!("{:02}", time.month());
        numbers[self.order[2]] = format!("{:02}", time.day());
        let date = numbers[..if self.has_day { 3 } else { 2 }].join(self.mark);
        let Some(clock_separator) = self.clock_separator else { return Some(date) };
        let clock = time.time().to_string();
        let short = clock.strip_suffix(":00").filter(|_| !self.has_seconds);
        Some(format!("{date}{clock_separator}{}{}", short.unwrap_or(&clock), self.zone))
    }
}
