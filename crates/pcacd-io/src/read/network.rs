//! A graph together with what its file said about it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pcacd_core::{Graph, Message, Ties};

use super::attributes::Attribute;
use super::format::Format;
use super::names::Names;
use super::options::Input;
use super::reading::Reading;
use crate::error::Notes;

/// A graph with named nodes, in an order that does not depend on the file's order or format.
///
/// Clones share the graph and the names.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) path: PathBuf,
    pub(crate) graph: Arc<Graph>,
    /// Each node once, though the graph has it in every slice.
    pub(crate) names: Arc<Names>,
    /// Empty unless the network has layers.
    pub(crate) layers: Arc<Names>,
    /// By slice. Empty unless the network has time.
    pub(crate) times: Arc<Names>,
    /// The file's ids, where the nodes are named by their labels instead.
    pub(crate) ids: Option<Arc<Names>>,
    pub(crate) attributes: Vec<Arc<Attribute>>,
    /// Groups that a program has given a name, each by node and slice.
    pub(crate) groups: Vec<(String, Arc<[Vec<String>]>)>,
    /// The edges' attributes that were not read.
    pub(crate) unread: Vec<String>,
    pub(crate) format: Format,
    pub(crate) weights: Option<String>,
    pub(crate) notes: Notes,
    pub(crate) reading: Option<Reading>,
    pub(crate) input: Input,
    pub(crate) read_time: Duration,
}

impl Network {
    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The nodes' names, in the graph's order. In time, each comes once for every slice.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.graph.nodes()).map(|node| self.name(node))
    }

    pub(crate) fn name(&self, node: usize) -> &str {
        self.names.get(node / self.graph.slices())
    }

    /// The names of the layers, if it has any.
    pub fn layers(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.layers.iter()
    }

    /// The time of each slice, if it has any.
    pub fn times(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.times.iter()
    }

    /// The order of the nodes in a partition file that does not name them: by a Pajek file's numbers,
    /// or else by name. The first of two sides comes first, as in Pajek.
    pub(crate) fn numbered_order(&self) -> Vec<u32> {
        let ids = self.ids.as_ref().filter(|_| self.format == Format::Pajek);
        let mut order = ids.unwrap_or(&self.names).canonical_order();
        let sides = self.graph.ties().map_or(&[][..], Ties::sides);
        order.sort_by_key(|&node| sides.get(node as usize));
        order
    }

    /// The same network, in which `attribute:NAME` stands for these groups of each of its [nodes](Self::names).
    #[doc(hidden)]
    pub fn with_attribute(&self, name: &str, groups: Vec<Vec<String>>) -> Option<Self> {
        let mut network = (groups.len() == self.graph.nodes()).then(|| self.clone())?;
        network.groups.insert(0, (name.into(), groups.into()));
        Some(network)
    }

    /// The format that the file was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Where in the file the weights came from, if it had any.
    pub fn weights(&self) -> Option<&str> {
        self.weights.as_deref()
    }

    /// What became of each column, if the file is a table.
    pub fn reading(&self) -> Option<&Reading> {
        self.reading.as_ref()
    }

    /// Where it came from, and how to read it again.
    pub fn input(&self) -> Input {
        self.input.clone()
    }

    /// The time that it took to read.
    #[doc(hidden)]
    pub fn read_time(&self) -> Duration {
        self.read_time
    }

    /// What the user should know about how the file was read, safe to print.
    pub fn notes(&self) -> &[String] {
        &self.notes.texts
    }

    /// The [notes](Self::notes) as values.
    #[doc(hidden)]
    pub fn messages(&self) -> &[Message] {
        &self.notes.messages
    }
}
