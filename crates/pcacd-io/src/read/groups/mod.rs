//! A group for each node, from a file or a node attribute: known groups, or anyone's partition.

mod cells;
mod changes;
mod doubts;
mod folder;
mod json;
mod labels;
mod layout;
mod lines;
mod listing;
mod members;
mod options;
mod rows;
mod table;
mod times;
mod traps;

use std::io::Read;
use std::path::Path;

use pcacd_core::{Cover, Message, Partition, Truth, message, phrase};

pub use self::changes::Change;
use self::members::Members;
pub use self::options::GroupOptions;
use crate::error::{Fault, Notes, counted, fault, file_name, quoted};
use crate::read::index::Index;
use crate::read::names::Names;
use crate::read::options::attribute;
use crate::read::table::is_missing_word;
use crate::read::text::workbook::{Sheet, split_sheet};
use crate::read::text::{Text, source};
use crate::{Error, Network};

/// The groups of some or all of a network's nodes. In time, a node counts once for every slice.
#[derive(Clone, Debug)]
pub struct Groups {
    /// Each node's first group, numbered from 0.
    pub(crate) of: Vec<Option<u32>>,
    /// Each node with a further group, in order of node.
    further: Vec<(u32, u32)>,
    has_strengths: bool,
    /// By group.
    pub(crate) names: Names,
    /// The groups of the nodes that the network lacks.
    absent: Box<Names>,
    /// For each of those nodes, its group among them.
    departed: Box<[u32]>,
    notes: Notes,
}

impl Groups {
    /// The groups in a file or, if `source` is `attribute:NAME`, in a node attribute. A file has the network's
    /// encoding unless `options` name another, `FILE#SHEET` is a sheet of a workbook, and a result folder
    /// stands for its chosen solution.
    pub fn from_source(
        source: &Path,
        network: &Network,
        options: &GroupOptions,
    ) -> Result<Self, Error> {
        if let Some(name) = attribute(source) {
            return Self::kept(network, name, options);
        }
        if let Some(file) = folder::groups_file(source, options.overlap) {
            return Self::read(&file, network, options);
        }
        let encoding = options.encoding.clone().or_else(|| network.input.options.encoding.clone());
        let (source, sheet) = split_sheet(source);
        let sheet = sheet.map(String::from).or_else(|| options.sheet.clone());
        Self::read(source, network, &GroupOptions { encoding, sheet, ..options.clone() })
    }

    /// Reads a table of nodes and their groups, the members of a group a line, or a node's group a line
    /// in the order of the nodes' numbers.
    pub fn read(path: &Path, network: &Network, options: &GroupOptions) -> Result<Self, Error> {
        Self::read_from(
            source::open(path).map_err(|fault| fault.in_file(path))?,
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
        let usual =
            &["group", "communit", "cluster", "truth", "class", "node", "vertices", "attribute"];
        let sheet =
            Sheet { given: options.sheet.as_deref(), usual, after_hash: Some(&file_name(name)) };
        let read = |text: Text, _: &Path| parse(text, network, options);
        let members = source::with_text(source, name, options.encoding.as_deref(), sheet, read)
            .map_err(|fault| fault.in_file(name))?;
        let copies = network.graph.slices() / members.slices;
        Ok(Self::new(members, &file_name(name)).repeated(copies))
    }

    /// The groups in one of the [attributes](Network::attributes).
    pub fn of_attribute(network: &Network, name: &str) -> Result<Self, Error> {
        Self::kept(network, name, &GroupOptions::default())
    }

    fn kept(network: &Network, name: &str, options: &GroupOptions) -> Result<Self, Error> {
        let (nodes, is_partial) = (0..network.names.len(), options.is_partial);
        let ids = network.ids.as_ref().unwrap_or(&network.names);
        let groups =
            match (network.groups.iter().find(|own| own.0 == name), network.attribute(name)) {
                (Some((_, groups)), _) => Some(Self::listed(groups.iter(), name, is_partial)),
                (_, Some(own)) => {
                    Some(Self::listed(nodes.map(|node| own.of(node)), name, is_partial))
                }
                _ => (name == "id").then(|| Self::listed(ids.iter().map(Some), name, is_partial)),
            };
        let groups = groups.filter(|own| own.missing() < own.nodes()).ok_or_else(|| {
            let fault = fault!(
                unknown_attribute,
                "no node has the attribute {name}; check the name, or give a table of nodes and \
                 groups",
                name = quoted(name)
            );
            fault.in_file(&network.path)
        })?;
        if let Some((&(node, _), remedy)) =
            groups.further.first().zip(overlap_remedy(network, options))
        {
            let node = quoted(network.name(node as usize));
            let fault =
                fault!(overlapping_groups, "{node} is in several groups; {remedy}", node, remedy);
            return Err(fault.in_file(name.as_ref()));
        }
        let copies = network.graph.nodes() / groups.nodes();
        Ok(groups.repeated(copies))
    }

    /// Takes the name of each node's group, or `None`, in the order of [`Network::names`].
    pub fn from_names<S: AsRef<str>>(groups: impl IntoIterator<Item = Option<S>>) -> Self {
        Self::from_memberships(groups)
    }

    /// Takes the names of each node's groups, in the order of [`Network::names`].
    pub fn from_memberships<S: AsRef<str>>(
        groups: impl IntoIterator<Item = impl IntoIterator<Item = S>>,
    ) -> Self {
        Self::listed(groups.into_iter(), "the groups", false)
    }

    fn listed<S: AsRef<str>>(
        groups: impl Iterator<Item = impl IntoIterator<Item = S>>,
        source: &str,
        is_partial: bool,
    ) -> Self {
        let mut members = Members::new(0, None);
        members.is_partial = is_partial;
        for (node, names) in (0..).zip(groups) {
            let mut own = names.into_iter().map(|name| members.labels.number(name.as_ref()));
            let first = own.next();
            members.further.extend(own.filter(|&own| Some(own) != first).map(|own| (node, own)));
            members.of.push(first);
        }
        Self::new(members, source)
    }

    /// Copies each node's group `slices` times, once for each slice of time.
    fn repeated(self, slices: usize) -> Self {
        let of = self.of.iter().flat_map(|&group| std::iter::repeat_n(group, slices)).collect();
        Self { of, ..self }
    }

    fn new(mut members: Members, source: &str) -> Self {
        if members.is_partial {
            members.free_placeholder(source);
        }
        let Members {
            of, further, has_strengths, labels, absent, departed, mut notes, slices, ..
        } = members;
        if let missing @ 1.. = of.iter().filter(|group| group.is_none()).count()
            && !members.is_partial
        {
            notes.push(match slices > 1 {
                true => {
                    message!(
                        ungrouped_nodes,
                        "no group for {missing} of the {all} pairs of node and slice",
                        missing,
                        all = of.len()
                    )
                }
                false => message!(
                    ungrouped_nodes,
                    "no group for {nodes} of the graph",
                    nodes = counted(missing, "node")
                ),
            });
        }
        let doubtful = labels.names().iter().find(|label| is_missing_word(label));
        notes.extend(doubtful.map(|label| {
            message!(
                doubtful_group,
                "{name} was taken as a group; leave the cell empty where a group is unknown",
                name = quoted(label)
            )
        }));
        Self {
            of,
            further,
            has_strengths,
            names: labels.into_names(),
            absent: absent.into_names().into(),
            departed: departed.into(),
            notes: notes
                .iter()
                .map(|note| phrase!("{file}: {note}", file = source, note).of_kind(note.kind()))
                .collect(),
        }
    }

    /// For comparisons, which leave out the nodes without a group. A node with several has its first.
    pub fn truth(&self) -> Truth {
        Truth::new(&self.of)
    }

    /// Each node's group, numbered from 0; the first, if it has several.
    #[doc(hidden)]
    pub fn numbers(&self) -> &[Option<u32>] {
        &self.of
    }

    /// Every group of every node.
    pub fn cover(&self) -> Cover {
        let mut further = self.further.chunk_by(|a, b| a.0 == b.0).peekable();
        Cover::new((0..).zip(&self.of).map(|(node, &first)| {
            let own = further.next_if(|own| own[0].0 == node).unwrap_or_default();
            first.into_iter().chain(own.iter().map(|own| own.1))
        }))
    }

    /// Whether some node has several groups, or the table has a column `strength`, as `memberships.csv` does.
    pub fn is_cover(&self) -> bool {
        self.has_strengths || self.overlaps()
    }

    /// Whether some node has several groups.
    #[doc(hidden)]
    pub fn overlaps(&self) -> bool {
        !self.further.is_empty()
    }

    /// The number of nodes, with a group or without.
    pub fn nodes(&self) -> usize {
        self.of.len()
    }

    /// The number of nodes without a group.
    pub fn missing(&self) -> usize {
        self.of.iter().filter(|group| group.is_none()).count()
    }

    /// As a partition, in which each node without a group is a community of its own, and one with
    /// several is in its first.
    pub fn partition(&self) -> Partition {
        let mut unused = self.of.iter().flatten().max().map_or(0, |last| last + 1)..;
        let labels: Vec<_> =
            self.of.iter().filter_map(|group| group.or_else(|| unused.next())).collect();
        Partition::new(&labels)
    }

    /// How the file was read, and the nodes that it lacks or adds. Safe to print.
    pub fn notes(&self) -> &[String] {
        &self.notes.texts
    }

    /// The [notes](Self::notes) as values.
    #[doc(hidden)]
    pub fn messages(&self) -> &[Message] {
        &self.notes.messages
    }
}

/// What the error advises if a node is in several groups, or `None` if that is allowed.
fn overlap_remedy(network: &Network, options: &GroupOptions) -> Option<Message> {
    match (options.overlap, network.graph.kind().time) {
        (false, _) => Some(phrase!("give each node one group")),
        (true, true) => {
            Some(phrase!("[--time] takes no overlap, so give each node one group in each slice"))
        }
        (true, false) => None,
    }
}

fn parse(mut text: Text, network: &Network, options: &GroupOptions) -> Result<Members, Fault> {
    let indexes = Index::all(network);
    let mut members = Members::new(network.names.len(), overlap_remedy(network, options));
    members.is_partial = options.is_partial;
    match json::resembles(text.head()) {
        true => json::read(&text.whole()?, &indexes[0], &mut members)?,
        false => layout::read(&mut text, network, &indexes, options, &mut members)?,
    }
    members.notes.extend(text.notes());
    Ok(members)
}
