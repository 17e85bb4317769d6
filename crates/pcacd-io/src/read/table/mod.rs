//! Rows of fields, as edge lists, matrices and files of groups have them.

pub(crate) mod column;
pub(crate) mod head;
pub(crate) mod judge;
mod missing;
mod sample;
mod separators;
mod split;
pub(crate) mod vocabulary;

use std::borrow::Cow;

pub(crate) use self::missing::{Missing, is_missing_word};
pub(crate) use self::sample::{Row, Sample};
pub(crate) use self::split::Field;
pub use self::split::Separator;
use self::split::{Splitter, stray_quote};
use crate::error::Fault;
use crate::read::limits;
use crate::read::text::{self, Text};

/// The lines at the start of a file that are scanned apart from the rest.
const HEAD: usize = 100;

/// How a table is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub(crate) separator: Separator,
    /// A line may start with a name such as `#tag`.
    pub(crate) hash_names: bool,
}

/// Whether the line is a comment, or the code fence of a table that was pasted from a web page.
pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("// ") || line.starts_with("```")
}

/// Whether the text starts like `#tag`, and so could be a name as well as a comment.
pub(crate) fn is_hash_name(text: &str) -> bool {
    text.strip_prefix(['#', '%'])
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
}

/// A line that is not empty.
pub(crate) enum Line<'a, 'b> {
    Comment(&'a str),
    Row(&'b [Field<'a>]),
}

impl Dialect {
    /// Visits what is left of `text`, with the line numbers. A fault gets its number, and ends
    /// the visit unless the text counts its bad rows.
    pub(crate) fn for_each(
        self,
        text: &mut Text,
        mut visit: impl FnMut(usize, Line) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.for_each_but(text, &mut (), |(), _, _| (0, 0), |(), number, line| visit(number, line))
    }

    /// The same, but the `shortcut` may take lines from the start of each block first. It is given the first
    /// one's number, and tells how many bytes and lines it took.
    pub(crate) fn for_each_but<R>(
        self,
        text: &mut Text,
        reader: &mut R,
        shortcut: impl Fn(&mut R, usize, &str) -> (usize, usize),
        mut visit: impl FnMut(&mut R, usize, Line) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (mut open, mut bad_rows) = (0, text.bad_rows.take());
        let mut unless_skipped = |number, fault: Fault| match &mut bad_rows {
            Some(rows) => {
                rows.add(number, fault);
                Ok(())
            }
            None => Err(fault.at(number)),
        };
        loop {
            let (first, lines) = text.lines(open)?;
            // A header keeps the shortcut from all the lines that come with it, so those are few.
            let head = lines.match_indices('\n').nth(HEAD).filter(|_| (first, open) == (1, 0));
            let lines = head.map_or(lines, |(end, _)| &lines[..=end]);
            let (taken, count) = shortcut(reader, first, lines);
            let visit = |number, line: Result<Line, _>| {
                let visited = line.and_then(|line| visit(reader, number, line));
                visited.or_else(|fault| unless_skipped(number, fault)).map(|()| true)
            };
            let (used, next) = self.scan(first + count, &lines[taken..], visit)?;
            let mut used = taken + used;
            let is_stuck = lines.len() == open;
            open = lines.len() - used;
            if open > 0 && (is_stuck || open > limits::QUOTED) {
                let line = lines[used..].split_inclusive('\n').next().unwrap_or_default();
                unless_skipped(next, stray_quote(line.trim_end_matches('\n')))?;
                (used, open) = (used + line.len(), 0);
            } else if is_stuck {
                text.bad_rows = bad_rows;
                return Ok(());
            }
            text.consume(used);
        }
    }

    /// Visits whole `lines` while `visit` says so, up to a quote that stays open. Returns the bytes
    /// used and the number of the next line.
    fn scan(
        self,
        mut number: usize,
        lines: &str,
        mut visit: impl FnMut(usize, Result<Line, Fault>) -> Result<bool, Fault>,
    ) -> Result<(usize, usize), Fault> {
        let (mut splitter, mut fields) = (Splitter::new(self.separator), Vec::new());
        let (mut rest, mut goes_on) = (lines, true);
        while goes_on && !rest.is_empty() {
            let first_line = || rest.split_inclusive('\n').next().unwrap_or(rest);
            let content =
                if rest.as_bytes()[0].is_ascii_alphanumeric() { "" } else { first_line().trim() };
            let (length, line) =
                if is_comment(content) && !(self.hash_names && is_hash_name(content)) {
                    (first_line().len(), Ok(Line::Comment(content)))
                } else {
                    match splitter.split(rest, &mut fields) {
                        Ok(None) => break,
                        Ok(Some(length)) => (length, Ok(Line::Row(&fields))),
                        Err(fault) => (first_line().len(), Err(fault)),
                    }
                };
            // Only a field that had to be copied can hold a line end, so the others need no count.
            let is_copy = |field: &Field| matches!(field.text, Cow::Owned(_));
            let may_span = matches!(line, Ok(Line::Row(fields)) if fields.iter().any(is_copy));
            if !matches!(line, Ok(Line::Row(fields)) if fields.iter().all(|field| field.is_empty()))
            {
                goes_on = visit(number, line).map_err(|fault| fault.at(number))?;
            }
            number += if may_span { text::count(b'\n', &rest.as_bytes()[..length]) } else { 1 };
            rest = &rest[length..];
        }
        Ok((lines.len() - rest.len(), number))
    }

    /// One line without its end as a row, which has no fields if it cannot be split.
    pub(crate) fn row(self, line: &str) -> Row {
        let (line, mut fields) = (format!("{line}\n"), Vec::new());
        let is_split =
            matches!(Splitter::new(self.separator).split(&line, &mut fields), Ok(Some(_)));
        Row::new(0, if is_split { &fields } else { &[] })
    }
}
