//! Errors that name the file, the line, the cause and the remedy.

use std::io;
use std::path::Path;

use pcacd_core::message::{Fact, Part};
use pcacd_core::{Message, phrase};

/// Stands for the file of a network that was given in memory.
pub(crate) const IN_MEMORY: &str = "the network";

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(Message);

impl Error {
    /// It starts with the fact `file`, and then `line` if one is known. In a network that was given in
    /// memory, `edge` (from 1) stands for `line`.
    #[doc(hidden)]
    pub fn message(&self) -> Message {
        self.0.clone()
    }
}

/// What a parser knows of an error: all but the file's name.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    /// The cause, a semicolon and the remedy.
    message: Message,
}

/// A remedy in a constant table, which cannot hold a message itself.
pub(crate) type Remedy = fn() -> Message;

/// Makes a [`Fault`] as [`message!`](pcacd_core::message!) makes a message.
macro_rules! fault {
    ($($message:tt)+) => {
        $crate::error::Fault::from(pcacd_core::message!($($message)+))
    };
}
pub(crate) use fault;

impl From<Message> for Fault {
    fn from(message: Message) -> Self {
        Self { line: None, message }
    }
}

impl Fault {
    pub(crate) fn unreadable(cause: io::Error) -> Self {
        Self::io(phrase!("read it"), &cause)
    }

    pub(crate) fn io(doing: Message, cause: &io::Error) -> Self {
        let remedy = match cause.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => phrase!("check the path"),
            io::ErrorKind::IsADirectory => phrase!("name a file, not a folder"),
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => phrase!("free some space"),
            _ => phrase!("check the path and its permissions"),
        };
        Self::io_with_remedy(doing, cause, remedy)
    }

    pub(crate) fn io_with_remedy(doing: Message, cause: &io::Error, remedy: Message) -> Self {
        let kind =
            if cause.kind() == io::ErrorKind::NotFound { "missing_file" } else { "io_error" };
        phrase!("cannot {doing}: {cause}; {remedy}", doing, cause, remedy).of_kind(kind).into()
    }

    pub(crate) fn workbook() -> Self {
        fault!(
            unsupported_workbook,
            "it is a workbook, but not a plain .xlsx one; save the sheet as CSV or .xlsx, and \
             give that"
        )
    }

    /// Whether one row of a table is at fault, and the others can be read without it.
    pub(crate) fn is_of_a_row(&self) -> bool {
        let kinds = ["wrong_width", "incomplete_row", "bad_weight", "negative_weight", "bad_sign"];
        kinds.contains(&self.message.kind())
    }

    /// With one more remedy.
    pub(crate) fn and(self, advice: Message) -> Self {
        let both = phrase!("{fault}; {advice}", fault = self.message, advice);
        Self { message: both.of_kind(self.message.kind()), ..self }
    }

    pub(crate) fn into_message(self) -> Message {
        self.message
    }

    /// Names the line, unless a closer look already has.
    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Error {
        let line = self.line.map(|line| phrase!(", line {line}", line));
        self.located(&file_name(path), line)
    }

    pub(crate) fn in_memory(self) -> Error {
        let edge = self.line.map(|edge| phrase!(", line {edge}", edge));
        self.located(IN_MEMORY, edge)
    }

    fn located(&self, file: &str, line: Option<Message>) -> Error {
        let whole = phrase!("{file}{line}: {fault}", file, line, fault = self.message);
        Error(printable_message(&whole.of_kind(self.message.kind())))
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

/// The message with every fact and every option's value made [`printable`].
pub fn printable_message(message: &Message) -> Message {
    let parts = message.parts().iter().map(|part| match part {
        Part::Words(words) => Message::join([Message::default(), Message::default()], words),
        Part::Fact { name, value } => printable(value).named(name),
        Part::Option { name, value } => Message::option(name, value.as_deref().map(printable)),
    });
    Message::join(parts, "").of_kind(message.kind())
}

/// Messages that are safe to print, with their texts for the accessors that lend strings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) messages: Vec<Message>,
    pub(crate) texts: Vec<String>,
}

impl FromIterator<Message> for Notes {
    fn from_iter<I: IntoIterator<Item = Message>>(notes: I) -> Self {
        let messages = Vec::from_iter(notes.into_iter().map(|note| printable_message(&note)));
        Self { texts: messages.iter().map(Message::to_string).collect(), messages }
    }
}

/// An option that another crate names as the command line does, such as `--checkpoint`. A program with
/// no command line may give any other name, which stays as it is.
pub(crate) fn flag(spelling: &str, value: Option<String>) -> Message {
    match (spelling.strip_prefix("--").filter(|name| !name.contains('_')), value) {
        (Some(name), value) => Message::option(name, value),
        (None, Some(value)) => phrase!("{spelling} {value}", spelling, value),
        (None, None) => phrase!("{spelling}", spelling),
    }
}

/// A piece of a file for a message, cut short if it is long.
#[doc(hidden)]
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first few of some `texts`, each in quotes.
pub(crate) fn listed<'a>(mut texts: impl Iterator<Item = &'a str>) -> String {
    let first = Vec::from_iter(texts.by_ref().take(12).map(quoted)).join(", ");
    match texts.count() {
        0 => first,
        more => format!("{first} and {more} more"),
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
