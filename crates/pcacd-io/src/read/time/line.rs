//! Turns the times of a file into numbers on one scale, whatever their notation.

use pcacd_core::{Message, message, phrase};

use super::date::{self, DAY_FIRST, MONTH_FIRST, Order, Style, YEAR_FIRST};
use super::number::{self, ONE, Ticks};
use super::width::DAY;
use crate::error::{Fault, fault, quoted};
use crate::{DecimalMark, ReadOptions};

/// A time as the file has it, and the first line that does.
pub(crate) type Written<'a> = (&'a str, usize);

/// The Unix times from 1973 to 2128, in seconds.
const UNIX: std::ops::Range<Ticks> = 100_000_000 * ONE..5_000_000_000 * ONE;

const UNITS: [(Ticks, &str); 3] =
    [(1_000, "milliseconds"), (1_000_000, "microseconds"), (1_000_000_000, "nanoseconds")];

pub(super) struct Timeline<'a> {
    /// In the order given. Dates are seconds since 1970.
    pub(super) ticks: Vec<Ticks>,
    /// By date, how far its zone is ahead of UTC.
    offsets: Vec<Ticks>,
    /// How slices are named: like the earliest of the dates that are written in most detail. `None` for
    /// numbers.
    pub(super) style: Option<Style<'a>>,
}

impl<'a> Timeline<'a> {
    /// With a `calendar`, numbers such as 20200131 are dates.
    pub(super) fn new(
        times: &[Written<'a>],
        calendar: bool,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self, Fault> {
        let number = |text: &str| match text.split_once(',') {
            // 1,234 may be a thousand.
            Some((_, end)) if end.len() == 3 && options.decimal != Some(DecimalMark::Comma) => None,
            Some((whole, fraction)) => number::parse(&format!("{whole}.{fraction}")),
            None => number::parse(text),
        };
        let is_day = |(text, _): &Written| {
            text.len() == 8
                && (text.starts_with("19") || text.starts_with("20"))
                && date::parse(text, YEAR_FIRST).is_some()
        };
        if number(times[0].0).is_some() && !(calendar && times.iter().all(is_day)) {
            let ticks = times.iter().map(|time| number(time.0).ok_or_else(|| unlike(time, times)));
            return Ok(Self {
                ticks: ticks.collect::<Result<_, _>>()?,
                offsets: Vec::new(),
                style: None,
            });
        }
        let (first, line) = times[0];
        let fits =
            |order| times.iter().take_while(move |time| date::parse(time.0, order).is_some());
        // Only those who put the day first write dates with points.
        let has_points = first.matches(['-', '/', '.']).next() == Some(".");
        let order = match date::parse(first, YEAR_FIRST) {
            Some(_) => YEAR_FIRST,
            None if has_points => DAY_FIRST,
            None => match [DAY_FIRST, MONTH_FIRST].map(|order| fits(order).count()) {
                [days, months] if days.min(months) == times.len() => {
                    let fault = fault!(
                        ambiguous_date,
                        "the date {date} may start with the day or the month; write dates as in \
                         2020-12-31",
                        date = quoted(first)
                    );
                    return Err(fault.at(line));
                }
                [days, months] => {
                    let (order, part) =
                        if days > months { (DAY_FIRST, "day") } else { (MONTH_FIRST, "month") };
                    notes.push(message!(
                        date_order,
                        "the dates can only start with the {part}, and were read so",
                        part
                    ));
                    order
                }
            },
        };
        Self::of_dates(times, order)
    }

    fn of_dates(times: &[Written<'a>], order: Order) -> Result<Self, Fault> {
        let (mut ticks, mut model) = (Vec::with_capacity(times.len()), None::<(_, Style)>);
        let mut offsets = Vec::with_capacity(times.len());
        for time in times {
            let (value, style) = date::parse(time.0, order).ok_or_else(|| unlike(time, times))?;
            if model.is_some_and(|(_, model)| model.zone.is_empty() != style.zone.is_empty()) {
                let [first, own] = [times[0].0, time.0].map(quoted);
                let fault = fault!(
                    mixed_zones,
                    "only one of the times {first} and {own} names its zone; give every time a \
                     zone, or none",
                    first,
                    own
                );
                return Err(fault.at(time.1));
            }
            let rank = (style.clock_separator.is_none(), !style.has_day, value, time.0);
            if model.is_none_or(|(best, _)| rank < best) {
                model = Some((rank, style));
            }
            ticks.push(value);
            offsets.push(style.offset);
        }
        Ok(Self { ticks, offsets, style: model.map(|(_, style)| style) })
    }

    /// Where the zones are an hour apart and never alternate within a week, they are one place's summer and winter.
    /// Each time then keeps its own clock, so that a local midnight starts its day.
    pub(super) fn follow_summer_time(&mut self) {
        let Some(style) = self.style else { return };
        let mut times = Vec::from_iter(self.ticks.iter().zip(&self.offsets));
        times.sort_unstable();
        let changes = Vec::from_iter(times.windows(2).filter(|pair| pair[0].1 != pair[1].1));
        let is_one_place = changes.iter().all(|pair| (pair[0].1 - pair[1].1).abs() == 3600 * ONE)
            && changes.windows(2).all(|both| both[1][1].0 - both[0][0].0 > 7 * DAY);
        for (ticks, offset) in self.ticks.iter_mut().zip(&self.offsets).filter(|_| is_one_place) {
            *ticks += offset - style.offset;
        }
    }

    pub(super) fn are_years(&self) -> bool {
        self.ticks.iter().all(|ticks| ticks % ONE == 0 && (1000..3000).contains(&(ticks / ONE)))
    }

    /// If the numbers are Unix times in parts of a second: how many make one, and their name.
    pub(super) fn fine_unit(&self) -> Option<(Ticks, &'static str)> {
        let fits = |parts| self.ticks.iter().all(|ticks| UNIX.contains(&(ticks / parts)));
        UNITS.into_iter().find(|&(parts, _)| fits(parts))
    }

    /// How many of the numbers make a second, and their name.
    pub(super) fn unit(&self, times: &[Written]) -> Result<(Ticks, &'static str), Fault> {
        match (self.fine_unit(), self.ticks.iter().position(|ticks| ticks.abs() >= UNIX.end)) {
            (Some(unit), _) => Ok(unit),
            (None, None) => Ok((1, "seconds")),
            (None, Some(large)) => {
                let (text, line) = times[large];
                let fault = fault!(
                    unknown_time_unit,
                    "the time {time} is too large for seconds, and the times are not all Unix \
                     times in one smaller unit; give [--slice-width] without a unit, to count as \
                     the file does",
                    time = quoted(text)
                );
                Err(fault.at(line))
            }
        }
    }
}

fn unlike(&(text, line): &Written, times: &[Written]) -> Fault {
    let time = quoted(text);
    let cause = match times[0].0 {
        first if first == text => phrase!("the time {time} is no number and no date", time),
        first => {
            phrase!("the time {time} is not a valid one like {first}", time, first = quoted(first))
        }
    };
    let fault = fault!(
        bad_time,
        "{cause}; write all times as numbers, or as in 2020-12-31 or 2020-12-31T23:59:00+01:00",
        cause
    );
    fault.at(line)
}
