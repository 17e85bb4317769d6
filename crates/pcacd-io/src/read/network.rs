//! A graph together with what its file said about it.

use std::io::Read;
use std::path::{Path, PathBuf};

use pcacd_core::{Graph, Repeats};

use crate::error::{Fault, printable};
use crate::read::names::Names;
use crate::read::text::{self, Text};
use crate::{DecimalMark, Error, Format, Separator};

/// How to read a graph file. The default tells everything from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrides the format that name and content suggest.
    pub format: Option<Format>,
    /// Ignores all weights.
    pub unweighted: bool,
    /// The attribute or column that holds the weights.
    pub weight: Option<String>,
    /// By default repeats count once without weights and add up with them.
    pub repeats: Option<Repeats>,
    /// The node attributes to keep for [`Groups::of_attribute`](crate::Groups::of_attribute).
    pub node_attributes: Vec<String>,
    /// The encoding of text that is not Unicode, such as `windows-1251`.
    pub encoding: Option<String>,
    /// A table's columns of source, target and perhaps weight, by name or by number from 1.
    pub columns: Vec<String>,
    /// What separates a table's fields.
    pub separator: Option<Separator>,
    /// Whether a table has a header.
    pub header: Option<bool>,
    /// The decimal mark of a table's weights.
    pub decimal: Option<DecimalMark>,
    /// A table's rows may start with a name such as `#tag`, which is otherwise a comment.
    pub hash_names: bool,
}

impl ReadOptions {
    /// The flag of an option that is set and that only tables use.
    pub(crate) fn table_flag(&self) -> Option<&'static str> {
        let flags = [
            (!self.columns.is_empty(), "--columns"),
            (self.separator.is_some(), "--separator"),
            (self.header.is_some(), "--header"),
            (self.decimal.is_some(), "--decimal"),
            (self.hash_names, "--hash-names"),
        ];
        flags.into_iter().find_map(|(is_set, flag)| is_set.then_some(flag))
    }
}

/// A graph with named nodes, in an order that does not depend on the file's order or format.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) path: PathBuf,
    pub(crate) graph: Graph,
    pub(crate) names: Names,
    /// The file's ids, where the nodes are named by their labels instead.
    pub(crate) ids: Option<Names>,
    /// Those that were asked for, each with its values by node.
    pub(crate) attributes: Vec<(String, Vec<Option<String>>)>,
    pub(crate) format: Format,
    pub(crate) weights: Option<String>,
    pub(crate) notes: Vec<String>,
}

impl Network {
    /// Reads a graph file; `-` is standard input.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        Self::read_from(text::open(path).map_err(|fault| fault.in_file(path))?, path, options)
    }

    /// Reads a graph from any source. `name` hints at the format, and stands in errors.
    pub fn read_from(source: impl Read, name: &Path, options: &ReadOptions) -> Result<Self, Error> {
        Self::parse(Box::new(source), name, options).map_err(|fault| fault.in_file(name))
    }

    fn parse(
        source: Box<dyn Read + '_>,
        name: &Path,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let mut text = Text::new(source, options.encoding.as_deref())?;
        let format = options.format.map_or_else(|| Format::detect(name, &text), Ok)?;
        let mut draft = format.parse(&mut text, options)?;
        draft.notes.splice(0..0, text.note());
        drop(text);
        let mut network = draft.finish(name, options)?;
        network.notes.iter_mut().for_each(|note| *note = printable(note));
        Ok(network)
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The nodes' names, in the graph's order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.names.iter()
    }

    /// The nodes in the order of a partition that does not name them: a Pajek file's own, or sorted.
    pub(crate) fn numbered_order(&self) -> Vec<u32> {
        self.ids
            .as_ref()
            .filter(|_| self.format == Format::Pajek)
            .unwrap_or(&self.names)
            .canonical_order()
    }

    /// The format that the file was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Where in the file the weights came from, if it had any.
    pub fn weights(&self) -> Option<&str> {
        self.weights.as_deref()
    }

    /// What the user should know about how the file was read, safe to print.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
