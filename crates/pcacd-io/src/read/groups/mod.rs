//! A group for each node, from a file or a node attribute: known groups, or anyone's partition.

mod index;
mod lines;
mod members;
mod options;
mod table;
mod times;

use std::io::Read;
use std::path::Path;

use pcacd_core::{Cover, Partition, Truth};

use self::index::Index;
use self::lines::Communities;
use self::members::Members;
pub use self::options::GroupOptions;
use self::table::Table;
use self::times::Times;
use crate::error::{Fault, counted, file_name, printable, quoted};
use crate::read::names::{Names, Numbering};
use crate::read::options::attribute;
use crate::read::table::{Sample, Separator, is_missing_word, is_tag};
use crate::read::text::workbook::Sheet;
use crate::read::text::{Text, source};
use crate::{Error, Network};

/// The groups of some or all of a network's nodes. In time, a node counts once for every slice.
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
    /// encoding unless `options` name another, and `FILE#SHEET` is a sheet of a workbook.
    pub fn from_source(
        source: &Path,
        network: &Network,
        options: &GroupOptions,
    ) -> Result<Self, Error> {
        if let Some(name) = attribute(source) {
            return Self::of_attribute(network, name);
        }
        let encoding = options.encoding.clone().or_else(|| network.input.options.encoding.clone());
        let in_book = source.to_str().and_then(|path| path.rsplit_once('#'));
        let (source, sheet) =
            match in_book.filter(|(book, _)| !source.exists() && Path::new(book).exists()) {
                Some((book, sheet)) => (Path::new(book), Some(sheet.into())),
                None => (source, options.sheet.clone()),
            };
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
        let sheet = Sheet {
            given: options.sheet.as_deref(),
            usual,
            flag: &format!("{}#", file_name(name)),
        };
        let read = |text: Text, _: &Path| parse(text, network, options);
        let Members { of, labels, notes, slices, .. } =
            source::with_text(source, name, options.encoding.as_deref(), sheet, read)
                .map_err(|fault| fault.in_file(name))?;
        let groups = Self::new(of, labels, &file_name(name), notes, slices > 1);
        Ok(groups.repeated(network.graph.slices() / slices))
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
        Ok(Self::listed(values.iter().map(Option::as_deref), name).repeated(network.graph.slices()))
    }

    /// Takes the name of each node's group, or `None`, in the order of [`Network::names`].
    pub fn from_names<S: AsRef<str>>(groups: impl IntoIterator<Item = Option<S>>) -> Self {
        Self::listed(groups.into_iter(), "the groups")
    }

    fn listed<S: AsRef<str>>(groups: impl Iterator<Item = Option<S>>, source: &str) -> Self {
        let mut labels = Numbering::default();
        let of = groups.map(|group| Some(labels.number(group?.as_ref()))).collect();
        Self::new(of, labels, source, Vec::new(), false)
    }

    /// With each node's group in so many slices.
    fn repeated(self, slices: usize) -> Self {
        let of = self.of.iter().flat_map(|&group| std::iter::repeat_n(group, slices)).collect();
        Self { of, ..self }
    }

    fn new(
        of: Vec<Option<u32>>,
        labels: Numbering,
        source: &str,
        mut notes: Vec<String>,
        is_by_slice: bool,
    ) -> Self {
        if let missing @ 1.. = of.iter().filter(|group| group.is_none()).count() {
            notes.push(match is_by_slice {
                true => {
                    format!("no group for {missing} of the {} pairs of node and slice", of.len())
                }
                false => format!("no group for {} of the graph", counted(missing, "node")),
            });
        }
        let doubtful = labels.names().iter().find(|label| is_missing_word(label));
        notes.extend(doubtful.map(|label| {
            format!(
                "{} was taken as a group; leave the cell empty where a group is unknown",
                quoted(label)
            )
        }));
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

    /// Each node's group, numbered from 0; the first, if it has several.
    #[doc(hidden)]
    pub fn numbers(&self) -> &[Option<u32>] {
        &self.of
    }

    /// Every group of every node.
    pub fn cover(&self) -> Cover {
        Cover::new(self.of.iter().copied())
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

/// Takes the reading that explains the most of the file's cells.
fn parse(mut text: Text, network: &Network, options: &GroupOptions) -> Result<Members, Fault> {
    let (indexes, has_tags) = (Index::all(network), network.names.iter().any(is_tag));
    let times = Times::of(network);
    let separators = if text.is_sheet() { &[Separator::Tab][..] } else { &Separator::ALL };
    let sample = Sample::best(&mut text, separators, has_tags, table::is_header)?;
    let is_column = sample.width < 2
        || 2 * sample.rows.iter().filter(|row| row.fields.len() == 1).count() > sample.rows.len();
    let tables = if is_column { Vec::new() } else { Table::all(&sample, &indexes, times.as_ref()) };
    // A line for each node explains all.
    let to_beat = match tables.first() {
        Some(table) => table.explained(),
        None => {
            if is_column && sample.rows.len() >= network.names.len() {
                1.0
            } else {
                0.5
            }
        }
    };
    let communities = Communities::best(&mut text, &indexes, has_tags)?;
    let mut members = Members::new(network.names.len());
    if let Some(lines) =
        communities.filter(|lines| lines.explained > to_beat && options.column.is_none())
    {
        lines.read(&mut text, &mut members)?;
    } else if is_column {
        lines::in_order(&mut text, &sample, network, &mut members)?;
    } else if tables.is_empty() {
        let remedy =
            format!("name the nodes as the graph does, such as {}", quoted(network.names.get(0)));
        return Err(Fault::new("it names no node of the graph", remedy));
    } else {
        let (table, groups) = Table::choose(tables, options)?;
        if table.has_times() {
            members.split(network.graph.slices());
        }
        table.read(groups, &mut text, &mut members)?;
    }
    members.notes.extend(text.notes());
    Ok(members)
}
