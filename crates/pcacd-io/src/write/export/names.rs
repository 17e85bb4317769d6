//! How each export format spells the name of a node, a layer or a time, and the names that it cannot hold.

use pcacd_core::{Message, message, phrase};

use super::ExportFormat;
use crate::error::quoted;
use crate::read::names::is_formula;

/// XML has no way to write these, not even as references.
fn is_beyond_xml(c: char) -> bool {
    matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

fn reference(c: char) -> String {
    format!("&#{};", u32::from(c))
}

/// Writes the characters that are not `plain` as references.
fn escaped(name: &str, plain: impl Fn(char) -> bool) -> String {
    let mut text = String::with_capacity(name.len());
    for c in name.chars() {
        match c {
            '&' => text.push_str("&amp;"),
            '"' => text.push_str("&quot;"),
            _ if is_beyond_xml(c) => text.extend(c.escape_unicode()),
            _ if c.is_control() || !plain(c) => text.push_str(&reference(c)),
            _ => text.push(c),
        }
    }
    text
}

pub(super) fn xml(name: &str) -> String {
    escaped(name, |c| !matches!(c, '<' | '>'))
}

/// GML is ASCII.
pub(super) fn gml(name: &str) -> String {
    escaped(name, |c| c.is_ascii())
}

/// Few readers know character references, so only what would break the line or read as something else
/// is escaped.
pub(super) fn pajek(name: &str) -> String {
    let mut text = String::with_capacity(name.len());
    for (at, c) in name.char_indices() {
        let rest = &name[at + c.len_utf8()..];
        let is_plain = match c {
            '\\' => !rest.is_empty() && !rest.starts_with('\\'),
            '&' => !rest.starts_with('#'),
            _ => c != '"' && !c.is_control(),
        };
        if is_plain { text.push(c) } else { text.push_str(&reference(c)) }
    }
    text
}

/// Why some reader would get another name back.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    Formula,
    Empty,
    PajekReferences,
    Controls,
    GmlReferences,
}

impl Loss {
    fn of(format: ExportFormat, name: &str, raw_names: bool) -> Option<Self> {
        use ExportFormat::{Clu, Csv, Gml, Pajek};
        match format {
            Csv if !raw_names && is_formula(name) => Some(Self::Formula),
            Csv | Clu => None,
            _ if name.is_empty() => Some(Self::Empty),
            Pajek => (pajek(name) != name).then_some(Self::PajekReferences),
            _ if name.contains(is_beyond_xml) => Some(Self::Controls),
            Gml if gml(name).contains("&#") => Some(Self::GmlReferences),
            _ => None,
        }
    }

    /// With what to do about it.
    fn reason(self) -> Message {
        match self {
            Self::Formula => phrase!(
                "an apostrophe was put in front, lest a spreadsheet run a formula ([--raw-names] \
                 leaves it out)"
            ),
            Self::Empty => phrase!("readers take an empty name for none (.csv holds it)"),
            Self::PajekReferences => phrase!(
                "quotes, line breaks and the like were written as references such as &#34;, \
                 which networkx and igraph leave so (.csv holds any name)"
            ),
            Self::Controls => phrase!("control characters were spelt out (.csv holds any name)"),
            Self::GmlReferences => phrase!(
                "all but plain ASCII was written as references such as &#233;, which igraph \
                 leaves so (.graphml holds them)"
            ),
        }
    }
}

/// A note for each way in which `names` would come back changed. `noun` says what they are.
pub(super) fn notes<'a>(
    format: ExportFormat,
    noun: &str,
    names: impl Iterator<Item = &'a str>,
    raw_names: bool,
) -> Vec<Message> {
    let mut losses: Vec<(Loss, &str, usize)> = Vec::new();
    for name in names {
        let Some(loss) = Loss::of(format, name, raw_names) else { continue };
        match losses.iter_mut().find(|earlier| earlier.0 == loss) {
            Some((.., count)) => *count += 1,
            None => losses.push((loss, name, 1)),
        }
    }
    let note = |(loss, first, count): (Loss, &str, usize)| {
        let first = quoted(first);
        let which = match count {
            1 => phrase!("the {noun} {first}", noun, first),
            _ => phrase!("{count} {noun}s, such as {first},", count, noun, first),
        };
        message!(
            names_changed,
            "{which} may come back changed: {reason}",
            which,
            reason = loss.reason()
        )
    };
    losses.into_iter().map(note).collect()
}
