//! From the times of edges to slices.

mod date;
mod line;
mod notation;
mod number;
mod width;

use pcacd_core::{Message, message, phrase};

use self::line::{Timeline, Written};
use self::number::{ONE, Ticks};
use self::width::DAY;
pub(crate) use self::width::Width;
use crate::ReadOptions;
use crate::error::{Fault, counted, fault};
use crate::read::names::Names;

/// The name of each slice, and the slice of each of the `times`, which are in the file's order. There
/// must be at least one.
pub(crate) fn slices(
    times: &[Written],
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<(Names, Vec<u32>), Fault> {
    let width = options.slice_width.as_deref().and_then(Width::parse);
    let calendar = matches!(width, Some(Width::Seconds(_) | Width::Months(_)));
    let rewritten = rewritten(times, calendar);
    let usual =
        times.iter().zip(&rewritten).map(|(time, own)| (own.as_deref().unwrap_or(time.0), time.1));
    let mut line = Timeline::new(&Vec::from_iter(usual), calendar, options, notes)?;
    if matches!(width, Some(Width::Months(_)))
        || matches!(width, Some(Width::Seconds(own)) if own % DAY == 0)
    {
        line.follow_summer_time();
    }
    let spans = width.map(|width| Spans::new(width, &line, times, notes)).transpose()?;
    let outside_calendar = |time: usize| {
        let fault = fault!(
            bad_time,
            "this time's slice lies outside the calendar; correct it, or [--slice-width]"
        );
        fault.at(times[time].1)
    };
    let mut keyed = Vec::with_capacity(times.len());
    for (time, &ticks) in line.ticks.iter().enumerate() {
        let key = spans.as_ref().map_or(Some(ticks), |spans| spans.of(ticks));
        keyed.push((key.ok_or_else(|| outside_calendar(time))?, time));
    }
    keyed.sort_unstable();
    let (mut names, mut slices) = (Names::default(), vec![0; times.len()]);
    for slice in keyed.chunk_by(|a, b| a.0 == b.0) {
        slice.iter().for_each(|&(_, time)| slices[time] = names.len() as u32);
        match &spans {
            Some(spans) => {
                names.push(&spans.name(slice[0].0).ok_or_else(|| outside_calendar(slice[0].1))?)
            }
            // Of several spellings, one that does not depend on the order of the lines.
            None => names.push(slice.iter().map(|&(_, time)| times[time].0).min().unwrap_or("")),
        }
    }
    let empty = keyed[keyed.len() - 1].0 - keyed[0].0 + 1 - names.len() as Ticks;
    if spans.is_some() && empty > 0 {
        let empty = counted(empty.try_into().unwrap_or(usize::MAX), "span");
        notes.push(message!(empty_slices, "left out {empty} of time without an edge", empty));
    }
    Ok((names, slices))
}

/// Each time in the usual notation, where it has another. Digits alone are a date only on a `calendar`, and if all are.
fn rewritten(times: &[Written], calendar: bool) -> Vec<Option<String>> {
    let date = |time: &Written| {
        let own = notation::of_digits(time.0).filter(|_| calendar)?;
        date::parse(&own, date::YEAR_FIRST).is_some().then_some(Some(own))
    };
    let dates: Option<_> = times.iter().map(date).collect();
    dates.unwrap_or_else(|| times.iter().map(|time| notation::usual(time.0)).collect())
}

/// Whether some notation explains it.
pub(crate) fn could_be_time(text: &str) -> bool {
    let usual = notation::usual(text);
    let orders = [date::YEAR_FIRST, date::DAY_FIRST, date::MONTH_FIRST];
    number::parse(&text.replacen(',', ".", 1)).is_some()
        || orders
            .into_iter()
            .any(|order| date::parse(usual.as_deref().unwrap_or(text), order).is_some())
}

/// Spans of one width. They start at the earliest number, at the midnight before the earliest time, or
/// with its year.
struct Spans<'a> {
    width: Width,
    /// The start of the first span: in months if the width is, and otherwise in ticks.
    origin: Ticks,
    /// How many of the file's numbers make a second.
    per_second: Ticks,
    style: Option<date::Style<'a>>,
}

impl<'a> Spans<'a> {
    fn new(
        width: Width,
        line: &Timeline<'a>,
        times: &[Written],
        notes: &mut Vec<Message>,
    ) -> Result<Self, Fault> {
        let refuse = |what: Message, widths: Message| {
            let fault = fault!(
                unsuited_slice_width,
                "the times are {what}; give [--slice-width] in {widths}",
                what,
                widths
            );
            Err(fault.at(times[0].1))
        };
        let mut spans = Self { width, origin: 0, per_second: 1, style: line.style };
        match (width, line.style) {
            (Width::Plain(_), Some(_)) => {
                return refuse(phrase!("dates"), phrase!("a unit, such as 1h or 7d"));
            }
            (Width::Seconds(_), Some(style)) if !style.has_day => {
                return refuse(phrase!("months"), phrase!("months or years, such as 3mo or 1y"));
            }
            (Width::Seconds(width), Some(style))
                if style.clock_separator.is_none() && width % DAY != 0 =>
            {
                return refuse(
                    phrase!("whole days"),
                    phrase!("days or more, such as 7d, or 1mo for a month"),
                );
            }
            (_, Some(_)) => {}
            (Width::Plain(_), None) => notes.extend(line.fine_unit().map(|(_, unit)| {
                message!(
                    time_unit,
                    "the times look like {unit}, which a [--slice-width] without a unit counts too",
                    unit
                )
            })),
            (Width::Months(months), None) if months % 12 == 0 && line.are_years() => {
                spans.width = Width::Plain((months / 12).saturating_mul(ONE));
            }
            (_, None) => {
                let (per_second, unit) = line.unit(times)?;
                spans.per_second = per_second;
                notes.push(message!(
                    time_unit,
                    "the times were taken as {unit} (a [--slice-width] without a unit counts as \
                     they do)",
                    unit
                ));
            }
        }
        let first = spans.clock(line.ticks.iter().copied().min().unwrap_or(0));
        spans.origin = match spans.width {
            Width::Plain(_) => first,
            Width::Seconds(_) => first - first.rem_euclid(DAY),
            Width::Months(_) => date::month_of(first).map_or(0, |month| month - month % 12),
        };
        Ok(spans)
    }

    /// The time in seconds, in the one zone in which all slices are cut.
    fn clock(&self, ticks: Ticks) -> Ticks {
        ticks / self.per_second + self.style.map_or(0, |style| style.offset)
    }

    fn of(&self, ticks: Ticks) -> Option<Ticks> {
        Some(match self.width {
            Width::Plain(width) | Width::Seconds(width) => {
                (self.clock(ticks) - self.origin) / width
            }
            Width::Months(width) => (date::month_of(self.clock(ticks))? - self.origin) / width,
        })
    }

    /// The span's start, as the file would write it.
    fn name(&self, span: Ticks) -> Option<String> {
        let start = match self.width {
            Width::Plain(width) | Width::Seconds(width) => self.origin + span * width,
            Width::Months(width) => date::start_of_month(self.origin + span * width)?,
        };
        match self.style {
            Some(style) => style.write(start),
            None => Some(number::write(start * self.per_second)),
        }
    }
}
