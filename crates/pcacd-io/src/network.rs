//! A graph together with what its file said about it.

use std::path::Path;

use pcacd_core::{Graph, Repeats};

use crate::error::{Fault, printable};
use crate::names::Names;
use crate::{Error, Format, text};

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
    /// A node attribute to keep for [`Network::attribute_truth`].
    pub node_attribute: Option<String>,
}

/// A graph with named nodes, in an order that does not depend on the file's order or format.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) graph: Graph,
    pub(crate) names: Names,
    /// The file's ids, where the nodes are named by their labels instead.
    pub(crate) ids: Option<Names>,
    pub(crate) attribute: Vec<Option<String>>,
    pub(crate) format: Format,
    pub(crate) weights: Option<String>,
    pub(crate) notes: Vec<String>,
}

impl Network {
    /// Reads a graph file; `-` is standard input.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        Self::parse(path, options).map_err(|fault| fault.in_file(path))
    }

    fn parse(path: &Path, options: &ReadOptions) -> Result<Self, Fault> {
        let mut notes = Vec::new();
        let text = text::read(path, &mut notes)?;
        let format = options.format.map_or_else(|| Format::detect(path, &text), Ok)?;
        let mut draft = format.parse(&text, options)?;
        drop(text);
        draft.notes.splice(0..0, notes);
        let mut network = draft.finish(format, options)?;
        network.notes.iter_mut().for_each(|note| *note = printable(note));
        if let Some(name) = &options.node_attribute
            && network.attribute.iter().all(Option::is_none)
        {
            let cause = format!("no node has the attribute \"{name}\"");
            return Err(Fault::new(cause, "check the name, or give a file of `node label` lines"));
        }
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
