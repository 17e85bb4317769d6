//! GML: nested lists of `key value` pairs, of which `graph`, `node` and `edge` matter.

use std::borrow::Cow;

use pcacd_core::{Message, phrase};

use super::listing::{Attributes, Listing};
use super::{Format, second_graph};
use crate::ReadOptions;
use crate::error::{Fault, fault, quoted};
use crate::read::attributes::ValueType;
use crate::read::draft::Draft;
use crate::read::limits::check_depth;

/// A node's lists are followed while their path is shorter than this.
const PATH: usize = 100;

/// A fault that a file has if it is cut short or is of another format.
fn incomplete(cause: Message) -> Fault {
    fault!(malformed, "{cause}; check that the file is complete and is GML", cause)
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

enum Value<'a> {
    /// A list, whose opening bracket has been read.
    List,
    Scalar(Cow<'a, str>, ValueType),
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
}

/// Whether `graph [` comes among the first few entries.
pub(super) fn resembles(text: &str) -> bool {
    let mut parser = Parser { rest: text, line: 1 };
    let head = std::iter::from_fn(|| parser.entry(false).ok().flatten());
    head.take(10)
        .any(|(key, value)| key.eq_ignore_ascii_case("graph") && matches!(value, Value::List))
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut parser = Parser { rest: text, line: 1 };
    let mut draft = None;
    while let Some((key, value)) = parser.entry(false)? {
        match value {
            Value::List if !key.eq_ignore_ascii_case("graph") => parser.skip_list()?,
            Value::List if draft.is_none() => draft = Some(parse_graph(&mut parser, options)?),
            Value::List => {
                return Err(second_graph().at(parser.line));
            }
            Value::Scalar(..) => {}
        }
    }
    draft.ok_or_else(|| incomplete(phrase!("it has no `graph [` list")))
}

fn parse_graph(parser: &mut Parser, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut listing = Listing::new(Format::Gml, options);
    while let Some((key, value)) = parser.entry(true)? {
        match (key.to_ascii_lowercase().as_str(), value) {
            ("node", Value::List) => {
                let mut node = Attributes::at(parser.line);
                parser.node("", &mut node)?;
                listing.node(node.require("id")?, &node)?;
            }
            ("edge", Value::List) => {
                let edge = parser.edge()?;
                listing.edge([edge.require("source")?, edge.require("target")?], &edge);
            }
            ("directed", Value::Scalar(flag, _)) => listing.draft.directed = flag != "0",
            (_, Value::List) => parser.skip_list()?,
            _ => {}
        }
    }
    // GML is undirected by default, and networkx writes no `directed 0`.
    listing.draft.undirected = !listing.draft.directed;
    listing.finish()
}

impl<'a> Parser<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn take_until(&mut self, end: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest.find(end).unwrap_or(self.rest.len()))
    }

    fn token(&mut self) -> Result<Option<Token<'a>>, Fault> {
        self.take_until(|c| !c.is_whitespace());
        while self.rest.starts_with('#') {
            self.take_until(|c| c == '\n');
            self.take_until(|c| !c.is_whitespace());
        }
        Ok(Some(match self.rest.bytes().next() {
            None => return Ok(None),
            Some(bracket @ (b'[' | b']')) => {
                self.take(1);
                if bracket == b'[' { Token::Open } else { Token::Close }
            }
            Some(b'"') => {
                let length = self.rest[1..]
                    .find('"')
                    .ok_or_else(|| incomplete(phrase!("a quote is never closed")).at(self.line))?;
                Token::Text(&self.take(length + 2)[1..=length])
            }
            Some(_) => {
                Token::Word(self.take_until(|c| c.is_whitespace() || matches!(c, '[' | ']' | '"')))
            }
        }))
    }

    /// The next `key value` pair, or `None` at the end of the list (`nested`) or of the file.
    fn entry(&mut self, nested: bool) -> Result<Option<(&'a str, Value<'a>)>, Fault> {
        let key = match self.token()? {
            Some(Token::Word(key)) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                key
            }
            Some(Token::Close) if nested => return Ok(None),
            None if !nested => return Ok(None),
            None => return Err(incomplete(phrase!("the file ends inside a list")).at(self.line)),
            Some(_) => {
                let fault =
                    fault!(malformed, "a key is missing; check the brackets and quotes up to here");
                return Err(fault.at(self.line));
            }
        };
        let value = match self.token()? {
            Some(Token::Open) => Value::List,
            Some(Token::Word(word)) => Value::Scalar(word.into(), ValueType::of(word)),
            Some(Token::Text(text)) => {
                Value::Scalar(html_escape::decode_html_entities(text), ValueType::Text)
            }
            _ => {
                let cause = phrase!("the key {key} has no value", key = quoted(key));
                return Err(incomplete(cause).at(self.line));
            }
        };
        Ok(Some((key, value)))
    }

    /// Counts brackets, so that no nesting can overflow the stack.
    fn skip_list(&mut self) -> Result<(), Fault> {
        let mut depth = 1usize;
        while depth > 0 {
            check_depth(depth).map_err(|fault| fault.at(self.line))?;
            match self.entry(true)? {
                Some((_, Value::List)) => depth += 1,
                Some(_) => {}
                None => depth -= 1,
            }
        }
        Ok(())
    }

    /// Names each value by its `path`, as in `graphics.x`. networkx writes a list by repeating its key, which gives
    /// `pos` and `pos[2]`.
    fn node(&mut self, path: &str, record: &mut Attributes<'a>) -> Result<(), Fault> {
        let mut last = ("", 0);
        while let Some((key, value)) = self.entry(true)? {
            last = (key, if key == last.0 { last.1 + 1 } else { 1 });
            let name: Cow<str> = match last.1 {
                1 if path.is_empty() => key.into(),
                1 => format!("{path}{key}").into(),
                place => format!("{path}{key}[{place}]").into(),
            };
            match value {
                Value::List if name.len() < PATH => self.node(&format!("{name}."), record)?,
                Value::List => self.skip_list()?,
                Value::Scalar(text, _) if name == "id" => record.push(name, text),
                Value::Scalar(text, kind) => record.keep(name, text, kind),
            }
        }
        Ok(())
    }

    fn edge(&mut self) -> Result<Attributes<'a>, Fault> {
        let mut record = Attributes::at(self.line);
        while let Some((key, value)) = self.entry(true)? {
            match value {
                Value::List => self.skip_list()?,
                Value::Scalar(text, _) => record.push(key, text),
            }
        }
        Ok(record)
    }
}
