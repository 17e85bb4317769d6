//! Errors that name the file, the line, the cause and the remedy.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
pub struct Error {
    file: String,
    fault: Fault,
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault { line, cause, remedy } = &self.fault;
        let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
        f.write_str(&printable(&format!("{}{line}: {cause}; {remedy}", self.file)))
    }
}

/// What a parser knows of an error: all but the file's name.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    remedy: String,
}

impl Fault {
    pub(crate) fn new(cause: impl Display, remedy: impl Display) -> Self {
        Self { line: None, cause: cause.to_string(), remedy: remedy.to_string() }
    }

    pub(crate) fn io(doing: &str, cause: &io::Error) -> Self {
        let remedy = match cause.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "check the path",
            io::ErrorKind::IsADirectory => "name a file, not a folder",
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space",
            _ => "check the path and its permissions",
        };
        Self::new(format!("cannot {doing}: {cause}"), remedy)
    }

    pub(crate) fn workbook() -> Self {
        Self::new(
            "it is a workbook, but not a plain .xlsx one",
            "save the sheet as CSV or .xlsx, and give that",
        )
    }

    /// Names the line, unless a closer look already has.
    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Error {
        Error { file: file_name(path), fault: self }
    }
}

pub(crate) fn file_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Spells out the characters that would steer a terminal, so that users' text stays text.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || reorders(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// A piece of a file for a message, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// "1 node", "2 nodes", "3 communities".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}
