//! Times as exact numbers, since floats would cut spans of 0.1 wrongly and merge Unix nanoseconds.

/// A number or a count of seconds, in units of which [`ONE`] make 1.
pub(super) type Ticks = i128;

const PLACES: usize = 18;
pub(super) const ONE: Ticks = 10i128.pow(PLACES as u32);

/// Leaves room to subtract any two.
const MOST: Ticks = Ticks::MAX / 4;

pub(super) fn parse(text: &str) -> Option<Ticks> {
    if text.contains(['e', 'E']) {
        return parse(&text.parse::<f64>().ok()?.to_string());
    }
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.len() + fraction.len() == 0 || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let fraction = &fraction[..fraction.len().min(PLACES)];
    let value = whole.chars().chain(fraction.chars()).try_fold(0, |value: Ticks, digit| {
        value.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
    })?;
    let value = value.checked_mul(10i128.pow((PLACES - fraction.len()) as u32))?;
    (value < MOST).then_some(if text.starts_with('-') { -value } else { value })
}

pub(super) fn write(ticks: Ticks) -> String {
    let sign = if ticks < 0 { "-" } else { "" };
    let text = format!("{sign}{}.{:0PLACES$}", ticks.abs() / ONE, ticks.abs() % ONE);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
