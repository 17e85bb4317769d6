//! The width of a slice.

use super::number::{self, ONE, Ticks};

pub(super) const DAY: Ticks = 86_400 * ONE;

#[derive(Clone, Copy)]
pub(crate) enum Width {
    /// In the unit of the file's own numbers.
    Plain(Ticks),
    Seconds(Ticks),
    Months(Ticks),
}

impl Width {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let count = text.trim().trim_end_matches(char::is_alphabetic);
        let width = |unit: &str, count: Ticks| {
            let seconds = |each: Ticks| count.checked_mul(each).map(Self::Seconds);
            let months = |each| (count % ONE == 0).then(|| Self::Months(count / ONE * each));
            match unit {
                "" => Some(Self::Plain(count)),
                "s" => seconds(1),
                "m" | "min" => seconds(60),
                "h" | "H" => seconds(3600),
                "d" | "D" => seconds(86_400),
                "w" | "W" => seconds(7 * 86_400),
                "mo" => months(1),
                "y" | "Y" => months(12),
                _ => None,
            }
        };
        let value = number::parse(count.trim_end()).filter(|&value| value > 0)?;
        width(&text.trim()[count.len()..], value)
    }
}
