//! A group for each node, from a file or a node attribute: known groups, or anyone's partition.

mod table;

use std::io::Read;
use std::path::Path;

use pcacd_core::{Partition, Truth};

use self::table::parse;
use crate::error::{Fault, counted, file_name, printable, quoted};
use crate::read::names::{Names, Numbering};
use crate::read::options::attribute;
use crate::read::text;
use crate::{Error, Network};

/// How to read a file of groups. The default tells everything from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GroupOptions {
    /// The column of the groups, by name or by number from 1.
    pub column: Option<String>,
    /// The flag that gives `column`, for messages.
    pub column_flag: &'static str,
    /// As [`ReadOptions::encoding`](crate::ReadOptions).
    pub encoding: Option<String>,
}

/// The groups of some or all of a network's nodes.
#[derive(Clone, Debug)]
pub struct Groups {
    /// By node, numbered from 0.
    pub(crate) of: Vec<Option<u32>>,
    /// By group.
    pub(crate) names: Names,
    notes: Vec<String>,
}

impl Groups {
    /// The groups in a file or, if `source` is `attribute:NAME`, in a node attribute that
    /// [`ReadOptions::keep_groups`](crate::ReadOptions::keep_groups) kept. A file has the network's
    /// encoding unless `options` name another.
    pub fn from_source(
        source: &Path,
        network: &Network,
        options: &GroupOptions,
    ) -> Result<Self, Error> {
        if let Some(name) = attribute(source) {
            return Self::of_attribute(network, name);
        }
        let encoding = options.encoding.clone().or_else(|| network.input.options.encoding.clone());
        Self::read(source, network, &GroupOptions { encoding, ..options.clone() })
    }

    /// Reads a table of nodes and their groups, or one group a line in the order of the nodes' numbers.
    pub fn read(path: &Path, network: &Network, options: &GroupOptions) -> Result<Self, Error> {
        Self::read_from(
            text::open(path).map_err(|fault| fault.in_file(path))?,
            path,
            network,
            options,
        )
    }

    /// Reads them from any source. `name` stands in errors.
    pub fn read_from(
        source: impl Read,
        name: &Path,
        network: &Network,
        options: &GroupOptions,
    ) -> Result<Self, Error> {
        let (mut labels, mut notes) = (Numbering::default(), Vec::new());
        let of = parse(Box::new(source), network, options, &mut labels, &mut notes)
            .map_err(|fault| fault.in_file(name))?;
        Ok(Self::new(of, labels, &file_name(name), notes))
    }

    /// The groups in one of [`ReadOptions::node_attributes`](crate::ReadOptions).
    pub fn of_attribute(network: &Network, name: &str) -> Result<Self, Error> {
        let kept = network
            .attributes
            .iter()
            .find(|(key, values)| key == name && values.iter().any(Option::is_some));
        let (_, values) = kept.ok_or_else(|| {
            let cause = format!("no node has the attribute {}", quoted(name));
            Fault::new(cause, "check the name, or give a table of nodes and groups")
                .in_file(&network.path)
        })?;
        Ok(Self::listed(values.iter().map(Option::as_deref), name))
    }

    /// Takes the name of each node's group, or `None`, in the order of [`Network::names`].
    pub fn from_names<S: AsRef<str>>(groups: impl IntoIterator<Item = Option<S>>) -> Self {
        Self::listed(groups.into_iter(), "the groups")
    }

    fn listed<S: AsRef<str>>(groups: impl Iterator<Item = Option<S>>, source: &str) -> Self {
        let mut labels = Numbering::default();
        let of = groups.map(|group| Some(labels.number(group?.as_ref()))).collect();
        Self::new(of, labels, source, Vec::new())
    }

    fn new(of: Vec<Option<u32>>, labels: Numbering, source: &str, mut notes: Vec<String>) -> Self {
        if let missing @ 1.. = of.iter().filter(|group| group.is_none()).count() {
            notes.push(format!("no group for {} of the graph", counted(missing, "node")));
        }
        Self {
            of,
            names: labels.into_names(),
            notes: notes.iter().map(|note| printable(&format!("{source}: {note}"))).collect(),
        }
    }

    /// For comparisons, which leave out the nodes without a group.
    pub fn truth(&self) -> Truth {
        Truth::new(&self.of)
    }

    /// The number of nodes, with a group or without.
    pub fn nodes(&self) -> usize {
        self.of.len()
    }

    /// The number of nodes without a group.
    pub fn missing(&self) -> usize {
        self.of.iter().filter(|group| group.is_none()).count()
    }

    /// As a partition, in which each node without a group is a community of its own.
    pub fn partition(&self) -> Partition {
        let mut unused = self.of.iter().flatten().max().map_or(0, |last| last + 1)..;
        let labels: Vec<_> =
            self.of.iter().filter_map(|group| group.or_else(|| unused.next())).collect();
        Partition::new(&labels)
    }

    /// How the file was read, and the nodes that it lacks or adds. Safe to print.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
