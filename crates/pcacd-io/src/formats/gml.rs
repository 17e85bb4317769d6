//! GML: nested lists of `key value` pairs, of which `graph`, `node` and `edge` matter.

use std::borrow::Cow;

use crate::ReadOptions;
use crate::draft::{Draft, parse_weight};
use crate::error::{Fault, quoted};
use crate::names::Numbering;

const INCOMPLETE: &str = "check that the file is complete and is GML";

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
    Scalar(Cow<'a, str>),
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
}

/// The scalar entries of a node or an edge.
struct Record<'a> {
    line: usize,
    entries: Vec<(&'a str, Cow<'a, str>)>,
}

struct Edge<'a> {
    line: usize,
    ends: [Cow<'a, str>; 2],
    /// Under each of the keys that may hold the weight.
    weights: [Option<Cow<'a, str>>; 2],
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
                return Err(parser.fault("a second graph starts here", "keep one graph a file"));
            }
            Value::Scalar(_) => {}
        }
    }
    draft.ok_or_else(|| Fault::new("it has no `graph [` list", INCOMPLETE))
}

fn parse_graph(parser: &mut Parser, options: &ReadOptions) -> Result<Draft, Fault> {
    let weight_keys = options.weight.as_deref().map_or(["weight", "value"], |name| [name, name]);
    let mut draft = Draft::default();
    let mut ids = Numbering::default();
    let mut edges = Vec::new();
    while let Some((key, value)) = parser.entry(true)? {
        match (key.to_ascii_lowercase().as_str(), value) {
            ("node", Value::List) => {
                let node = parser.record()?;
                let id = node.require("id")?;
                if ids.number(&id) as usize != draft.labels.len() {
                    let cause = format!("two nodes have the id {}", quoted(&id));
                    return Err(Fault::new(cause, "give each node its own id").at(node.line));
                }
                draft
                    .labels
                    .push(node.get("label").or_else(|| node.get("name")).map(Cow::into_owned));
                if let Some(name) = &options.node_attribute {
                    draft.attribute.push(node.get(name).map(Cow::into_owned));
                }
            }
            ("edge", Value::List) => {
                let edge = parser.record()?;
                let ends = [edge.require("source")?, edge.require("target")?];
                edges.push(Edge {
                    line: edge.line,
                    ends,
                    weights: weight_keys.map(|key| edge.get(key)),
                });
            }
            ("directed", Value::Scalar(flag)) => draft.directed = flag != "0",
            (_, Value::List) => parser.skip_list()?,
            _ => {}
        }
    }

    let used = (0..2)
        .find(|&key| !options.unweighted && edges.iter().any(|edge| edge.weights[key].is_some()));
    if let Some(key) = used {
        draft.weight_source = format!("the attribute {}", quoted(weight_keys[key]));
    }
    for Edge { line, ends, weights } in &edges {
        let node = |id: &str| {
            let cause = || format!("an edge names the id {}, which no node has", quoted(id));
            ids.find(id)
                .ok_or_else(|| Fault::new(cause(), "add the node, or remove the edge").at(*line))
        };
        let weight = used.and_then(|key| weights[key].as_deref()).map(parse_weight).transpose();
        draft
            .add_edge([node(&ends[0])?, node(&ends[1])?], weight.map_err(|fault| fault.at(*line))?);
    }
    draft.ids = ids.into_names();
    Ok(draft)
}

impl<'a> Record<'a> {
    fn get(&self, key: &str) -> Option<Cow<'a, str>> {
        let exact = self.entries.iter().find(|entry| entry.0 == key);
        let found =
            exact.or_else(|| self.entries.iter().find(|entry| entry.0.eq_ignore_ascii_case(key)));
        found.map(|entry| entry.1.clone())
    }

    fn require(&self, key: &str) -> Result<Cow<'a, str>, Fault> {
        self.get(key)
            .ok_or_else(|| Fault::new(format!("this list has no `{key}`"), "add it").at(self.line))
    }
}

impl<'a> Parser<'a> {
    fn fault(&self, cause: &str, remedy: &str) -> Fault {
        Fault::new(cause, remedy).at(self.line)
    }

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
                    .ok_or_else(|| self.fault("a quote is never closed", INCOMPLETE))?;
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
            None => return Err(self.fault("the file ends inside a list", INCOMPLETE)),
            Some(_) => {
                return Err(
                    self.fault("a key is missing", "check the brackets and quotes up to here")
                );
            }
        };
        let value = match self.token()? {
            Some(Token::Open) => Value::List,
            Some(Token::Word(word)) => Value::Scalar(word.into()),
            Some(Token::Text(text)) => Value::Scalar(html_escape::decode_html_entities(text)),
            _ => {
                return Err(
                    self.fault(&format!("the key {} has no value", quoted(key)), INCOMPLETE)
                );
            }
        };
        Ok(Some((key, value)))
    }

    /// Counts brackets, so that no nesting can overflow the stack.
    fn skip_list(&mut self) -> Result<(), Fault> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.entry(true)? {
                Some((_, Value::List)) => depth += 1,
                Some(_) => {}
                None => depth -= 1,
            }
        }
        Ok(())
    }

    fn record(&mut self) -> Result<Record<'a>, Fault> {
        let mut record = Record { line: self.line, entries: Vec::new() };
        while let Some((key, value)) = self.entry(true)? {
            match value {
                Value::List => self.skip_list()?,
                Value::Scalar(text) => record.entries.push((key, text)),
            }
        }
        Ok(record)
    }
}
