//! Splits text into rows of fields, as edge lists and truth files have them.

use crate::error::{Fault, quoted};
use crate::text;

/// The rows that decide how a file is split.
const SAMPLE: usize = 1000;

pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%'])
}

pub(crate) struct Table<'a> {
    text: &'a str,
    /// Only tabs separate fields, so names may hold spaces.
    tabs: bool,
}

impl<'a> Table<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let mut table = Self { text, tabs: false };
        let tabs = table.lines().take(SAMPLE).all(|(_, line)| line.contains('\t'));
        table.tabs = tabs;
        table
    }

    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let trimmed = text::lines(self.text).map(|(number, line)| (number, line.trim_ascii()));
        trimmed.filter(|(_, line)| !line.is_empty() && !is_comment(line))
    }

    /// Visits each row with its line number. A fault gets that number.
    pub(crate) fn for_each_row(
        &self,
        mut visit: impl FnMut(usize, &[&'a str]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut fields = Vec::new();
        for (number, line) in self.lines() {
            let row = self.split(line, &mut fields).and_then(|()| visit(number, &fields));
            row.map_err(|fault| fault.at(number))?;
        }
        Ok(())
    }

    /// The first line that was skipped as a comment, but looks like a row of `width` fields whose
    /// first name starts with `#` or `%`.
    pub(crate) fn doubtful_comment(&self, width: usize) -> Option<usize> {
        let mut fields = Vec::new();
        let mut comments = text::lines(self.text).filter(|(_, line)| is_comment(line));
        let doubtful = comments.find(|(_, line)| {
            line[1..].starts_with(char::is_alphanumeric)
                && self.split(line, &mut fields).is_ok()
                && fields.len() == width
        });
        doubtful.map(|(number, _)| number)
    }

    fn split(&self, line: &'a str, fields: &mut Vec<&'a str>) -> Result<(), Fault> {
        let separates = |c: char| c == '\t' || (c == ' ' && !self.tabs);
        fields.clear();
        let mut rest = line;
        while !rest.is_empty() {
            let (field, after) = if fields.len() >= 2 && rest.starts_with('#') {
                break;
            } else if fields.len() >= 2 && rest.starts_with('{') {
                (rest, "")
            } else if let Some(inner) = rest.strip_prefix('"') {
                let closed = inner.split_once('"');
                closed
                    .filter(|(_, after)| after.is_empty() || after.starts_with([' ', '\t']))
                    .ok_or_else(|| {
                        let cause =
                            format!("the quotes in {} do not enclose a whole field", quoted(rest));
                        Fault::new(
                            cause,
                            "put one quote at each end of the name, then a space or a tab",
                        )
                    })?
            } else {
                let (field, after) = rest.split_once(separates).unwrap_or((rest, ""));
                (field.trim_ascii_end(), after)
            };
            fields.push(field);
            rest = after.trim_ascii_start();
        }
        if fields.first().is_some_and(|first| first.ends_with([',', ';'])) || fields.len() < 2 {
            let cause =
                format!("{} is not two or more fields with spaces or tabs between", quoted(line));
            return Err(Fault::new(
                cause,
                "separate the fields so, or start the line with # to skip it",
            ));
        }
        Ok(())
    }
}
