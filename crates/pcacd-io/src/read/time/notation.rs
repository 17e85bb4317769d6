//! Rewrites the other ways of writing a time in the one that [`date`](super::date) reads.

use jiff::civil::{ISOWeekDate, Weekday};
use jiff::fmt::strtime;

use crate::read::names::is_digits;

/// With names for days and months: Twitter's, e-mail's, C's, Apache's logs, and as people write them.
const WORDED: [&str; 10] = [
    "%a %b %d %H:%M:%S %z %Y",
    "%a, %d %b %Y %H:%M:%S %z",
    "%a %b %d %H:%M:%S %Y",
    "%d/%b/%Y:%H:%M:%S %z",
    "%d %b %Y %H:%M:%S",
    "%d %b %Y %H:%M",
    "%d %b %Y",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%B %d, %Y",
];

/// `None` if it is in none of those ways. A quarter or a week stands for its start.
pub(super) fn usual(text: &str) -> Option<String> {
    [twelve_hours, quarter, week, worded].iter().find_map(|rewrite| rewrite(text))
}

fn twelve_hours(text: &str) -> Option<String> {
    let (rest, half) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let afternoon = ["AM", "PM"].iter().position(|own| own.eq_ignore_ascii_case(half))?;
    let (date, clock) = rest.trim_end().rsplit_once(' ')?;
    let (hour, later) = clock.split_once(':').unwrap_or((clock, "00"));
    let hour = hour.parse().ok().filter(|hour| (1..=12usize).contains(hour))?;
    Some(format!("{} {:02}:{later}", date.trim_end_matches(','), hour % 12 + 12 * afternoon))
}

/// `2020Q3`, `2020-Q3` or `Q3 2020`.
fn quarter(text: &str) -> Option<String> {
    let (before, after) = text.split_once(['Q', 'q'])?;
    let (quarter, later) = after.split_at_checked(1)?;
    let year = format!("{before}{later}").replace([' ', '-', '/'], "");
    let quarter = quarter.parse().ok().filter(|quarter| (1..=4u8).contains(quarter))?;
    (year.len() == 4 && is_digits(&year)).then(|| format!("{year}-{:02}", 3 * quarter - 2))
}

/// `2020-W05`, or pandas' `2020-01-27/2020-02-02`.
fn week(text: &str) -> Option<String> {
    if let Some((start, end)) = text.split_once('/') {
        return [start, end]
            .iter()
            .all(|day| day.parse::<jiff::civil::Date>().is_ok())
            .then(|| start.into());
    }
    let (year, week) = text.split_once('W')?;
    let monday = ISOWeekDate::new(
        year.trim_end_matches('-').parse().ok()?,
        week.parse().ok()?,
        Weekday::Monday,
    );
    Some(monday.ok()?.date().to_string())
}

fn worded(text: &str) -> Option<String> {
    let has_word =
        text.as_bytes().windows(3).any(|three| three.iter().all(u8::is_ascii_alphabetic));
    let formats = WORDED.iter().filter(|_| has_word);
    let time = { formats }.find_map(|format| strtime::parse(format, text).ok())?;
    let format = match (time.hour(), time.offset()) {
        (None, _) => "%F",
        (_, None) if time.second().is_none() => "%F %R",
        (_, None) => "%F %T",
        _ => "%F %T%:z",
    };
    time.to_string(format).ok()
}

/// A month, hour, minute or second in digits alone, such as 202011 or 202011301405. It may as well be a number.
pub(super) fn of_digits(text: &str) -> Option<String> {
    let is_recent = is_digits(text) && (text.starts_with("19") || text.starts_with("20"));
    let part = |at: usize| text.get(at..at + 2).unwrap_or("00");
    let month = format!("{}-{}", text.get(..4).filter(|_| is_recent)?, part(4));
    match text.len() {
        6 => Some(month),
        10 | 12 => Some(format!("{month}-{} {}:{}", part(6), part(8), part(10))),
        14 => Some(format!("{month}-{} {}:{}:{}", part(6), part(8), part(10), part(12))),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_notation_becomes_the_usual_one() {
        for (written, expected) in [
            ("3/13/2021 12:05 AM", "3/13/2021 00:05"),
            ("2021-03-13, 12:05:07 pm", "2021-03-13 12:05:07"),
            ("2021-03-13 9PM", "2021-03-13 21:00"),
            ("2020Q4", "2020-10"),
            ("Q1 2021", "2021-01"),
            ("2021-W01", "2021-01-04"),
            ("2020-10-26/2020-11-01", "2020-10-26"),
            ("Sat Mar 13 09:05:07 +0100 2021", "2021-03-13 09:05:07+01:00"),
            ("13 Mar 2021 09:05", "2021-03-13 09:05"),
            ("13 Mar 2021 09:05:07", "2021-03-13 09:05:07"),
            ("March 3, 2021", "2021-03-03"),
        ] {
            assert_eq!(usual(written).as_deref(), Some(expected));
        }
        for other in ["2020Q5", "2021-W54", "3/13/2021 13:05 PM", "2021-03-13T09:05Z", "3/4", "é"]
        {
            assert_eq!(usual(other), None, "{other}");
        }
    }
}
