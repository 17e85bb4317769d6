//! Notes, warnings and errors as values, which each front end spells in its own way.

use std::borrow::Cow;
use std::{fmt, io, path};

use serde::{Deserialize, Serialize};

/// A sentence for the user. Programs tell messages apart by their kind, never by their words.
///
/// Make one with [`message!`](crate::message!). Displayed, it names options as the command line does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    /// Empty for a [phrase](crate::phrase!), which is only a part of another message.
    kind: String,
    parts: Vec<Part>,
}

/// A piece of a [`Message`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// Our own words.
    Words(String),
    /// A count, a name or the like. It may be the user's text, so it is never respelt.
    Fact {
        /// Its name in the template.
        name: String,
        /// As it is shown.
        value: String,
    },
    /// An option, such as `--effort quick`.
    Option {
        /// Its flag without the leading dashes.
        name: String,
        /// As the command line takes it.
        value: Option<String>,
    },
}

/// Makes a [`Message`] of a kind, a template and its facts.
///
/// `{name}` stands for a fact, such as a number, a text or another message. Options stand in
/// square brackets. The compiler checks that the template names exactly the facts given.
///
/// ```
/// let idle = 3;
/// let note = pcacd_core::message!(idle_islands, "{idle} idle; use [--population {more}]", idle, more = 8);
/// assert_eq!((note.kind(), note.fact("idle")), ("idle_islands", Some("3")));
/// assert_eq!(note.to_string(), "3 idle; use --population 8");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($kind:ident, $($rest:tt)+) => {
        $crate::phrase!($($rest)+).of_kind(stringify!($kind))
    };
}

/// As [`message!`], for words that are only a part of a message and so have no kind.
#[doc(hidden)]
#[macro_export]
macro_rules! phrase {
    ($template:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        // Through `concat!`, a template cannot capture a variable that is not given as a fact.
        let _ = || format!(concat!($template) $(, $name = "")*);
        $crate::Message::fill($template, &[$((
            stringify!($name),
            $crate::message::Fact::named($crate::phrase!(@value $name $($value)?), stringify!($name)),
        )),*])
    }};
    (@value $name:ident) => { &$name };
    (@value $name:ident $value:expr) => { &$value };
}

/// What can stand in a template.
pub trait Fact {
    /// A phrase of this alone.
    fn named(&self, name: &str) -> Message;
}

macro_rules! displayed_facts {
    ($($type:ty),*) => {$(
        impl Fact for $type {
            fn named(&self, name: &str) -> Message {
                Message::of(Part::Fact { name: name.into(), value: self.to_string() })
            }
        }
    )*};
}
displayed_facts!(
    str,
    String,
    Cow<'_, str>,
    char,
    path::Display<'_>,
    io::Error,
    i32,
    i64,
    u32,
    u64,
    usize,
    f64
);

/// It keeps its own facts and options.
impl Fact for Message {
    fn named(&self, _name: &str) -> Message {
        self.clone()
    }
}

/// `None` adds nothing.
impl<T: Fact> Fact for Option<T> {
    fn named(&self, name: &str) -> Message {
        self.as_ref().map(|fact| fact.named(name)).unwrap_or_default()
    }
}

impl<T: Fact + ?Sized> Fact for &T {
    fn named(&self, name: &str) -> Message {
        (**self).named(name)
    }
}

impl Message {
    fn of(part: Part) -> Self {
        Self { kind: String::new(), parts: vec![part] }
    }

    /// A phrase of an option whose name is known only at run time. `_` may stand for `-`.
    pub fn option(name: &str, value: Option<String>) -> Self {
        Self::of(Part::Option { name: name.replace('_', "-"), value })
    }

    /// The `phrases` with the words `between` them.
    pub fn join(phrases: impl IntoIterator<Item = Self>, between: &str) -> Self {
        let mut joined = Self::default();
        for (place, phrase) in phrases.into_iter().enumerate() {
            joined.push_words(if place > 0 { between } else { "" });
            joined.append(&phrase);
        }
        joined
    }

    /// The same words as a message of this kind.
    pub fn of_kind(self, kind: &str) -> Self {
        Self { kind: kind.into(), ..self }
    }

    /// What it is about, such as `idle_islands`. Rewording a message keeps its kind.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// Its pieces, in order.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The first fact of this name.
    pub fn fact(&self, wanted: &str) -> Option<&str> {
        self.parts.iter().find_map(|part| match part {
            Part::Fact { name, value } if name == wanted => Some(value.as_str()),
            _ => None,
        })
    }

    /// For [`phrase!`](crate::phrase!), which has checked the template.
    pub fn fill(template: &str, facts: &[(&str, Self)]) -> Self {
        let (mut message, mut rest) = (Self::default(), template);
        while let Some((before, after)) = rest.split_once("[--")
            && let Some((option, after)) = after.split_once(']')
        {
            message.push_filled(before, facts);
            let (name, value) =
                option.split_once(' ').map_or((option, None), |(a, b)| (a, Some(b)));
            let filled = |text| Self::fill(text, facts).to_string();
            message.parts.push(Part::Option { name: filled(name), value: value.map(filled) });
            rest = after;
        }
        message.push_filled(rest, facts);
        message
    }

    /// Appends a piece of a template that has no option. As in `format!`, a doubled brace is a brace.
    fn push_filled(&mut self, mut rest: &str, facts: &[(&str, Self)]) {
        while let Some(place) = rest.find(['{', '}']) {
            let (words, tail) = rest.split_at(place);
            self.push_words(words);
            let named = tail[1..].split_once('}').and_then(|(name, after)| {
                Some((&facts.iter().find(|fact| fact.0 == name)?.1, after))
            });
            if let Some((fact, after)) = named {
                self.append(fact);
                rest = after;
            } else {
                debug_assert!(tail[1..].starts_with(&tail[..1]), "a fact takes no format: {tail}");
                self.push_words(&tail[..1]);
                rest = tail[1..].strip_prefix(&tail[..1]).unwrap_or(&tail[1..]);
            }
        }
        self.push_words(rest);
    }

    /// Words that meet become one part.
    fn append(&mut self, phrase: &Self) {
        for part in &phrase.parts {
            match part {
                Part::Words(words) => self.push_words(words),
                other => self.parts.push(other.clone()),
            }
        }
    }

    fn push_words(&mut self, words: &str) {
        match self.parts.last_mut() {
            _ if words.is_empty() => {}
            Some(Part::Words(last)) => last.push_str(words),
            _ => self.parts.push(Part::Words(words.into())),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|part| match part {
            Part::Words(text) | Part::Fact { value: text, .. } => out.write_str(text),
            Part::Option { name, value: None } => write!(out, "--{name}"),
            Part::Option { name, value: Some(value) } => write!(out, "--{name} {value}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(message: &Message) -> Vec<(&str, Option<&str>)> {
        let options = message.parts().iter().filter_map(|part| match part {
            Part::Option { name, value } => Some((name.as_str(), value.as_deref())),
            _ => None,
        });
        options.collect()
    }

    #[test]
    fn a_message_inside_another_keeps_its_options_and_facts() {
        let remedy =
            &phrase!("use [--resolution {lo}:{hi}] or [--exact] on {n}", lo = 1, hi = 2, n = 5);
        let message = message!(test, "{{no}} [luck]; {remedy}", remedy);
        assert_eq!(message.to_string(), "{no} [luck]; use --resolution 1:2 or --exact on 5");
        assert_eq!(message.parts()[0], Part::Words("{no} [luck]; use ".into()));
        assert_eq!(options(&message), [("resolution", Some("1:2")), ("exact", None)]);
        assert_eq!((message.kind(), message.fact("n")), ("test", Some("5")));
    }

    #[test]
    fn a_users_text_is_never_taken_for_an_option_or_a_fact() {
        let message = phrase!("{name} is {other}", name = "[--exact] {other}", other = 1);
        assert_eq!(message.to_string(), "[--exact] {other} is 1");
        assert_eq!(options(&message), []);
    }
}
