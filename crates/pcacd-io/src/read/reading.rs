//! The record of how a table was read.

use std::fmt::{self, Display};

use pcacd_core::Message;
use pcacd_core::message::Fact;
use serde::Serialize;

use crate::error::{printable_message, quoted};

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum ColumnName {
    /// As the header has it.
    Name(String),
    /// From 1, where the header has none.
    Number(usize),
}

impl ColumnName {
    /// Of the column at `index`, under a header that has these `names`.
    pub(crate) fn of(names: &[String], index: usize) -> Self {
        let name = names.get(index).filter(|name| !name.is_empty());
        name.map_or(Self::Number(index + 1), |name| Self::Name(name.clone()))
    }
}

impl Display for ColumnName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "the column {}", quoted(name)),
            Self::Number(number) => write!(f, "column {number}"),
        }
    }
}

#[doc(hidden)]
impl Fact for ColumnName {
    fn named(&self, name: &str) -> Message {
        self.to_string().named(name)
    }
}

/// How a table was read. Displayed, it is the one line that says so, and is safe to print.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The column of each edge's first node; in lists and matrices, the first column.
    pub source: ColumnName,
    /// The column of its second node; in lists and matrices, the first of them.
    pub target: ColumnName,
    /// The column of an edge list's weights.
    pub weight: Option<ColumnName>,
    /// The column of its layers, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<ColumnName>,
    /// The column of its times, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<ColumnName>,
    /// The column of its signs, if they were asked for and stand apart from the weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign: Option<ColumnName>,
    /// The columns that hold something and were not used.
    pub ignored: Vec<ColumnName>,
    /// The rows that gave no edge, such as titles and rows with a missing node, but not the header.
    pub skipped_rows: usize,
    #[serde(skip)]
    pub(crate) message: Message,
    /// Two columns of edges and nothing else, which is no guess.
    #[serde(skip)]
    pub(crate) is_plain: bool,
}

impl Reading {
    /// Of a table whose nodes are in the columns `ends`, as `message` says.
    pub(crate) fn new(names: &[String], ends: [usize; 2], message: Message) -> Self {
        let [source, target] = ends.map(|column| ColumnName::of(names, column));
        Self {
            source,
            target,
            weight: None,
            layer: None,
            time: None,
            sign: None,
            ignored: Vec::new(),
            skipped_rows: 0,
            message: printable_message(&message.of_kind("table_reading")),
            is_plain: false,
        }
    }

    /// The line that it displays, as a value.
    #[doc(hidden)]
    pub fn message(&self) -> &Message {
        &self.message
    }
}

impl Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}
