//! Splits one row of a table into its fields.

use std::borrow::Cow;
use std::ops::Deref;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};
use serde::{Deserialize, Serialize};

use crate::error::{Fault, fault, quoted};
use crate::read::limits::COLUMNS;

/// What stands between the fields of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Separator {
    /// One tab.
    Tab,
    /// `;`
    Semicolon,
    /// `,`
    Comma,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Space,
}

impl Separator {
    /// From the least likely to be part of a name to the most.
    pub(crate) const ALL: [Self; 5] =
        [Self::Tab, Self::Semicolon, Self::Comma, Self::Pipe, Self::Space];

    pub(crate) fn byte(self) -> u8 {
        b"\t;,| "[self as usize]
    }
}

/// A field without its quotes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Field<'a> {
    pub(super) text: Cow<'a, str>,
    pub(crate) is_quoted: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(text: impl Into<Cow<'a, str>>, is_quoted: bool) -> Self {
        Self { text: text.into(), is_quoted }
    }
}

impl Deref for Field<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.text
    }
}

type Fields<'a> = Vec<Field<'a>>;

pub(super) struct Splitter {
    separator: Separator,
    /// Made at the first quote, which most tables never have.
    csv: Option<csv_core::Reader>,
}

impl Splitter {
    pub(super) fn new(separator: Separator) -> Self {
        Self { separator, csv: None }
    }

    /// Splits the row at the start of `text`, which is whole lines. Returns the bytes that it takes,
    /// or `None` if the text ends inside quotes.
    #[inline]
    pub(super) fn split<'a>(
        &mut self,
        text: &'a str,
        fields: &mut Fields<'a>,
    ) -> Result<Option<usize>, Fault> {
        fields.clear();
        let mut rest = text;
        loop {
            let field = match self.separator {
                Separator::Space => word(rest, fields)?,
                _ => self.cell(rest, fields)?,
            };
            let Some(length) = field else { return Ok(None) };
            let is_last = rest.as_bytes()[length] == b'\n';
            rest = &rest[length + 1..];
            if is_last {
                return Ok(Some(text.len() - rest.len()));
            }
            if fields.len() > COLUMNS {
                return Err(fault!(
                    line_too_long,
                    "the row has more than {most} fields; give one edge a line",
                    most = COLUMNS
                ));
            }
        }
    }

    /// Takes one field, and returns the place of the separator or line end after it.
    #[inline]
    fn cell<'a>(&mut self, text: &'a str, fields: &mut Fields<'a>) -> Result<Option<usize>, Fault> {
        let start = run(text, |byte| byte == b' ');
        if text.as_bytes()[start] == b'"' {
            let length = self.quoted_cell(&text[start..], fields)?;
            return Ok(length.map(|length| start + length));
        }
        let separator = self.separator.byte();
        let end = run(text, |byte| byte != separator && byte != b'\n');
        fields.push(Field::new(trim(&text[..end]), false));
        Ok(Some(end))
    }

    fn quoted_cell<'a>(
        &mut self,
        text: &'a str,
        fields: &mut Fields<'a>,
    ) -> Result<Option<usize>, Fault> {
        // Most quoted fields hold no quote and no line end, and need no copy.
        let close = 1 + run(&text[1..], |byte| byte != b'"' && byte != b'\n');
        if let [b'"', next, ..] = text.as_bytes()[close..]
            && (next == b'\n' || next == self.separator.byte())
        {
            fields.push(Field::new(&text[1..close], true));
            return Ok(Some(close + 1));
        }
        let (mut used, mut content, mut piece) = (0, Vec::new(), [0; 128]);
        let reader = || {
            ReaderBuilder::new()
                .delimiter(self.separator.byte())
                .terminator(Terminator::Any(b'\n'))
                .build()
        };
        let csv = self.csv.get_or_insert_with(reader);
        csv.reset();
        loop {
            if used == text.len() {
                return Ok(None);
            }
            let (result, read, written) = csv.read_field(&text.as_bytes()[used..], &mut piece);
            used += read;
            content.extend_from_slice(&piece[..written]);
            if matches!(result, ReadFieldResult::Field { .. }) {
                break;
            }
        }
        // `csv_core` forgives stray quotes, which could make one name of many rows.
        let raw = text[..used - 1].trim_ascii_end();
        let is_proper = raw.ends_with('"')
            && used - 3 == content.len() + crate::read::text::count(b'"', &content);
        if is_proper {
            content.truncate(content.len() - (used - 1 - raw.len()));
            fields.push(Field::new(String::from_utf8(content).unwrap_or_default(), true));
        } else if raw.contains('\n') {
            return Err(stray_quote(raw));
        } else {
            fields.push(Field::new(raw, false));
        }
        Ok(Some(used - 1))
    }
}

/// The length of the start of `text` whose bytes all pass.
#[inline]
fn run(text: &str, passes: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !passes(byte)).unwrap_or(text.len())
}

#[inline]
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim(),
    }
}

/// As [`Splitter::cell`], between spaces. After two fields, `#` starts a comment and `{` a dictionary.
#[inline]
fn word<'a>(text: &'a str, fields: &mut Fields<'a>) -> Result<Option<usize>, Fault> {
    let start = run(text, |byte| byte == b' ' || byte == b'\t');
    let rest = &text[start..];
    let line = || &rest[..run(rest, |byte| byte != b'\n')];
    let (field, length) = match rest.as_bytes()[0] {
        b'\n' => return Ok(Some(start)),
        b'#' if fields.len() >= 2 => return Ok(Some(start + line().len())),
        b'{' if fields.len() >= 2 => (line().trim_end(), line().len()),
        b'"' => {
            let ends_field = |at: &usize| rest.as_bytes()[at + 1].is_ascii_whitespace();
            let quotes = memchr::memchr2_iter(b'"', b'\n', rest.as_bytes()).skip(1);
            let close = quotes.take_while(|&at| rest.as_bytes()[at] == b'"').find(ends_field);
            let close = close.ok_or_else(|| stray_quote(line()))?;
            (&rest[1..close], close + 1)
        }
        _ => {
            let length = run(rest, |byte| byte > b' ' || !matches!(byte, b' ' | b'\t' | b'\n'));
            (&rest[..length], length)
        }
    };
    fields.push(Field::new(field, rest.starts_with('"')));
    Ok(Some(start + length))
}

pub(super) fn stray_quote(text: &str) -> Fault {
    fault!(
        stray_quote,
        "the quotes in {text} do not enclose a whole field; put one quote at each end of the \
         field, and double those inside",
        text = quoted(text)
    )
}
