//! What is known of the nodes beside their edges. It describes communities, and steers the search only where it is
//! named as the nodes' weights.

mod column;
mod file;
mod gathering;
mod join;
mod value;
mod weights;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use pcacd_core::{Message, message, parallel};
use serde::{Deserialize, Serialize};

pub use self::column::NodeColumn;
pub(crate) use self::gathering::Gathering;
use self::join::NodeTable;
pub use self::value::ValueType;
pub(crate) use self::value::truth;
pub(crate) use self::weights::vertex_weight;
use crate::error::{Error, fault, listed, quoted};
use crate::read::names::Names;
use crate::{Network, ReadOptions};

/// The code of a node that has no value.
pub(crate) const NONE: u32 = u32::MAX;

/// Starts the names of positions, sizes and colours, whatever their format calls them.
pub(crate) const GRAPHICS: &str = "graphics.";

/// What an attribute is good for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Counted,
    Averaged,
    /// A position or a look, which is only passed on.
    Drawing,
    /// What people are shown in place of an id.
    Name,
}

/// One attribute of every node. In time, a node has the same value in all slices.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) name: String,
    pub(crate) kind: ValueType,
    pub(crate) role: Role,
    /// Its name is a path through GML's lists, as `graphics.x` and `pos[2]` are.
    pub(crate) is_nested: bool,
    /// As they were spelt: each once and the commonest first, or without `codes` by node.
    pub(crate) values: Names,
    /// By node, its place among the `values`. Empty for numbers that are no codes.
    pub(crate) codes: Vec<u32>,
    /// By value, its nodes. An empty text says nothing, so it comes last and has no count.
    pub(crate) counts: Vec<u32>,
    /// By node, where there are no `codes`; NaN if it has no finite one.
    pub(crate) numbers: Vec<f64>,
}

impl Attribute {
    pub(crate) fn of(&self, node: usize) -> Option<&str> {
        match self.codes.get(node) {
            Some(&code) => (code != NONE).then(|| self.values.get(code as usize)),
            None => Some(self.values.get(node)).filter(|number| !number.is_empty()),
        }
    }

    /// Whether a community could be told by it. A value that no two nodes share tells nothing.
    pub(crate) fn can_tell(&self) -> bool {
        self.role == Role::Averaged || self.role == Role::Counted && self.counts.first() > Some(&1)
    }
}

impl Network {
    /// The attribute of this name, in any letter case. An exact match comes first.
    pub(crate) fn attribute(&self, name: &str) -> Option<&Arc<Attribute>> {
        let exact = self.attributes.iter().find(|own| own.name == name);
        exact.or_else(|| self.attributes.iter().find(|own| own.name.eq_ignore_ascii_case(name)))
    }

    /// The name of each node attribute, and what is done with it: `counted`, `averaged`, `drawing` or `name`.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = (&str, &'static str)> {
        let roles = ["counted", "averaged", "drawing", "name"];
        self.attributes.iter().map(move |own| (own.name.as_str(), roles[own.role as usize]))
    }

    /// What people are shown of a node, which is counted once for all slices.
    pub(crate) fn shown(&self, node: usize) -> &str {
        let names = self.attributes.iter().find(|own| own.role == Role::Name);
        let name = names.and_then(|names| names.of(node)).filter(|name| !name.is_empty());
        name.unwrap_or_else(|| self.names.get(node))
    }

    /// Adds the attributes that a graph in memory has of its `own`, in the order of the names, and those of a
    /// `frame` with a row for each node. Then applies what `options` say of attributes.
    #[doc(hidden)]
    pub fn with_columns(
        mut self,
        own: Vec<NodeColumn>,
        frame: Option<Vec<NodeColumn>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (started, mut notes) = (Instant::now(), self.notes.messages.clone());
        self.attributes.extend(parallel::map(own, |own| Arc::new(own.finish())));
        let table = match (&options.nodes, frame) {
            (Some(path), _) => Some((NodeTable::read(path, &self, options)?, path.as_path())),
            (None, frame) => frame.map(|own| (NodeTable::of_frame(own), Path::new("nodes"))),
        };
        if let Some((table, path)) = table {
            let joined = table.join(&self, options.nodes_column.as_deref(), path)?;
            notes.extend(joined.notes);
            notes.extend(self.replace(joined.attributes));
        }
        for name in &options.categories {
            let place = self.place_of(name, "categories")?;
            self.attributes[place] = self.attributes[place].as_categories().into();
        }
        if let Some(name) = &options.names {
            let place = self.place_of(name, "names")?;
            Arc::make_mut(&mut self.attributes[place]).role = Role::Name;
        }
        let recorded = &mut self.input.options;
        (recorded.nodes, recorded.nodes_column) =
            (options.nodes.clone(), options.nodes_column.clone());
        (recorded.categories, recorded.names) = (options.categories.clone(), options.names.clone());
        self.read_time += started.elapsed();
        Ok(Self { notes: notes.into_iter().collect(), ..self })
    }

    /// Adds `newer` attributes, with a note if they take the place of some.
    fn replace(&mut self, newer: Vec<Attribute>) -> Option<Message> {
        let is_replaced = |old: &mut Arc<Attribute>| newer.iter().any(|new| new.name == old.name);
        let replaced = Vec::from_iter(self.attributes.extract_if(.., is_replaced));
        self.attributes.extend(newer.into_iter().map(Arc::new));
        let names = listed(replaced.iter().map(|old| old.name.as_str()));
        let note = message!(
            attributes_replaced,
            "the table of nodes takes the place of the graph's own {names}; rename a column to keep both",
            names
        );
        (!replaced.is_empty()).then_some(note)
    }

    fn place_of(&self, name: &str, option: &str) -> Result<usize, Error> {
        let found = self.attribute(name);
        let is_it = |own| found.is_some_and(|found| Arc::ptr_eq(own, found));
        self.attributes.iter().position(is_it).ok_or_else(|| {
            let (name, option) = (quoted(name), Message::option(option, None));
            let fault = match self.attributes.len() {
                0 => fault!(
                    unknown_attribute,
                    "{option} names {name}, but the nodes have no attributes; give a table of them with [--nodes]",
                    option,
                    name
                ),
                _ => fault!(
                    unknown_attribute,
                    "no node has the attribute {name}; give {option} one of {names}",
                    name,
                    option,
                    names = listed(self.attributes().map(|own| own.0))
                ),
            };
            fault.in_file(self.input.options.nodes.as_deref().unwrap_or(&self.path))
        })
    }
}
