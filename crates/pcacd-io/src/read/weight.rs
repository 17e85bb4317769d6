//! Reads weights, with a decimal point or a decimal comma.

use pcacd_core::{Message, message, phrase};
use serde::{Deserialize, Serialize};

use crate::ReadOptions;
use crate::error::{Fault, fault, quoted};

/// What stands before the fraction of a number. The other mark may then group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalMark {
    /// This mark, and the one that groups thousands.
    fn characters(self) -> [char; 2] {
        if self == Self::Point { ['.', ','] } else { [',', '.'] }
    }
}

/// Whether the text is a number with either mark.
pub(crate) fn is_number(text: &str) -> bool {
    let text = text.trim_ascii();
    let text = text.strip_prefix('\u{2212}').unwrap_or(text);
    text.contains(|c: char| c.is_ascii_digit())
        && text
            .replacen('.', "", usize::from(text.contains(',')))
            .replace(',', ".")
            .parse::<f64>()
            .is_ok()
}

/// Reads a weight with a decimal point.
#[inline]
fn parse_weight(text: &str, signed: bool) -> Result<f64, Fault> {
    check(text, number(text), signed)
}

/// Parses a number, which may have the minus sign of typeset text.
#[inline]
fn number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| text.strip_prefix('\u{2212}')?.parse().ok().map(|size: f64| -size))
}

/// Reads the weight in a cell of a matrix, with a decimal point.
pub(crate) fn cell_weight(text: &str, options: &ReadOptions) -> Result<f64, Fault> {
    parse_weight(cell(text, options), options.signed)
}

/// The cell without its minus sign, if the options ignore both weights and signs.
pub(crate) fn cell<'a>(text: &'a str, options: &ReadOptions) -> &'a str {
    if options.ignores_values() { text.trim_start_matches(['-', '\u{2212}']) } else { text }
}

/// 1, -1 or 0, from a number or a word.
pub(crate) fn parse_sign(text: &str) -> Result<f64, Fault> {
    match (text.trim().to_lowercase().as_str(), text.trim().replace(',', ".").parse::<f64>()) {
        (_, Ok(0.0)) => Ok(0.0),
        (_, Ok(number)) if !number.is_nan() => Ok(number.signum()),
        ("+" | "pos" | "positive", _) => Ok(1.0),
        ("-" | "\u{2212}" | "neg" | "negative", _) => Ok(-1.0),
        _ => Err(fault!(
            bad_sign,
            "{text} is not a sign; write 1 and -1, + and -, or positive and negative",
            text = quoted(text)
        )),
    }
}

/// An edge's weight. If weights are ignored it may be anything, and only a 0 counts: it is no edge.
#[inline]
pub(crate) fn edge_weight(text: &str, options: &ReadOptions) -> Result<Option<f64>, Fault> {
    if !options.ignores_values() {
        return parse_weight(text, options.signed).map(Some);
    }
    let digits = text
        .trim_ascii()
        .trim_start_matches(['-', '+'])
        .split(['e', 'E'])
        .next()
        .unwrap_or_default();
    Ok((digits.bytes().all(|byte| b"0.,".contains(&byte)) && is_number(text)).then_some(0.0))
}

#[inline]
fn check(text: &str, number: Option<f64>, signed: bool) -> Result<f64, Fault> {
    let has_digits =
        || text.split(['e', 'E']).next().is_some_and(|d| d.contains(|c| matches!(c, '1'..='9')));
    match number {
        Some(weight) if weight < 0.0 && !signed => Err(negative_weight(text)),
        Some(weight) if weight.is_finite() && (weight != 0.0 || !has_digits()) => Ok(weight),
        _ => Err(bad_weight(text, number, signed)),
    }
}

#[cold]
fn negative_weight(text: &str) -> Fault {
    fault!(
        negative_weight,
        "the weight {weight} is negative; read it as a hostile tie with [--signed], or ignore \
         all weights with [--unweighted]",
        weight = quoted(text)
    )
}

#[cold]
fn bad_weight(text: &str, number: Option<f64>, signed: bool) -> Fault {
    let what = match number {
        Some(weight) if weight.is_infinite() => phrase!("infinite"),
        Some(0.0) => phrase!("too small for a 64-bit float"),
        _ => phrase!("not a number"),
    };
    let other = match signed {
        true => phrase!("name other weights with [--weight]"),
        false => phrase!("ignore all weights with [--unweighted]"),
    };
    fault!(
        bad_weight,
        "the weight {weight} is {what}; correct it, or {other}",
        weight = quoted(text),
        what,
        other
    )
}

/// The weights of one table, which must all use the same decimal mark.
pub(crate) struct Weights<'a> {
    options: &'a ReadOptions,
    /// Semicolons separate the fields, as they do where commas are decimal.
    expects_comma: bool,
    /// For the point and the comma, the first line and weight that was read with it.
    first: [Option<(usize, String)>; 2],
    /// Some weight is not like `1,234`, which either mark explains.
    is_clear: bool,
}

impl<'a> Weights<'a> {
    pub(crate) fn new(options: &'a ReadOptions, expects_comma: bool) -> Self {
        Self { options, expects_comma, first: [None, None], is_clear: false }
    }

    /// Whether a further weight with a decimal point would tell nothing new of the table's mark.
    pub(crate) fn knows_point(&self) -> bool {
        self.first[DecimalMark::Point as usize].is_some() && (self.is_clear || !self.expects_comma)
    }

    /// As [`edge_weight`], with this table's mark.
    #[inline]
    pub(crate) fn of_edge(&mut self, line: usize, text: &str) -> Result<Option<f64>, Fault> {
        if self.options.ignores_values() {
            edge_weight(text, self.options)
        } else {
            self.parse(line, text).map(Some)
        }
    }

    #[inline]
    pub(crate) fn parse(&mut self, line: usize, text: &str) -> Result<f64, Fault> {
        let (text, signed) = (text.trim_ascii(), self.options.signed);
        let Some(last) = text.bytes().rfind(|byte| b".,".contains(byte)) else {
            return parse_weight(text, signed);
        };
        let own = if last == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
        let [mark, group] = self.options.decimal.unwrap_or(own).characters();
        if self.options.decimal.is_none() {
            self.first[own as usize].get_or_insert_with(|| (line, text.into()));
            self.is_clear = self.is_clear || !is_grouped(text, mark);
        }
        if mark == '.' && !text.contains(group) {
            return parse_weight(text, signed);
        }
        let whole = text.split(mark).next().unwrap_or(text);
        let plain = text.replace(group, "").replace(mark, ".");
        let is_sound = !text[whole.len()..].contains(group)
            && (!whole.contains(group) || is_grouped(whole, group));
        check(text, number(&plain).filter(|_| is_sound), signed)
    }

    /// Fails if the weights could mean something else, and notes a guess.
    pub(crate) fn finish(self, notes: &mut Vec<Message>) -> Result<(), Fault> {
        let either = |mark: &str, weight: &str| {
            phrase!(
                "the {mark} in {weight} may be decimal or group thousands",
                mark,
                weight = quoted(weight)
            )
        };
        let (line, cause) = match self.first {
            [Some((a, point)), Some((b, comma))] => {
                let [point, comma] = [&point, &comma].map(|weight| quoted(weight));
                (
                    a.max(b),
                    phrase!("the weights {point} and {comma} end in different marks", point, comma),
                )
            }
            [None, Some((line, weight))] if !self.is_clear && !self.expects_comma => {
                (line, either("comma", &weight))
            }
            [Some((line, weight)), None] if !self.is_clear && self.expects_comma => {
                (line, either("point", &weight))
            }
            [None, Some(_)] => {
                notes.push(message!(decimal_commas, "the weights have decimal commas"));
                return Ok(());
            }
            _ => return Ok(()),
        };
        let fault = fault!(
            ambiguous_decimal_mark,
            "{cause}; name the decimal mark with [--decimal point] or [--decimal comma]",
            cause
        );
        Err(fault.at(line))
    }
}

/// Whether the text is a whole number with `mark` between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let text = text.strip_prefix('-').unwrap_or(text);
    let mut groups = text.split(mark);
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads
        && groups.all(|group| group.len() == 3)
        && text.chars().all(|c| c == mark || c.is_ascii_digit())
}
