//! Files of groups that are no tables: the members of a community a line, or a node's group a line.

use foldhash::HashSet;
use pcacd_core::{Message, message, phrase};

use super::doubts::{self, overlap_advice};
use super::listing::lists_groups;
use super::members::Members;
use super::table::has_group_name;
use crate::Network;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::index::Index;
use crate::read::names::is_digits;
use crate::read::table::column::Column;
use crate::read::table::{Dialect, Line, Missing, Row, Sample, Separator, is_comment};
use crate::read::text::Text;

/// One community a line, as SNAP, MCL and CFinder write them.
pub(super) struct Communities<'a> {
    dialect: Dialect,
    index: &'a Index,
    /// Each line starts with the community's name.
    is_labelled: bool,
    /// The lines start with 1, 2, 3 or the like.
    is_numbered: bool,
    /// The lines have not the shape of a table, so a node may well be in several.
    pub(super) are_lists: bool,
    /// The share of the cells that this reading explains, as a group's name or as the first mention of
    /// a node. In lists, a node counts once in each line.
    pub(super) explained: f64,
}

impl<'a> Communities<'a> {
    /// The best such reading. Two fields in every row are a node and its group, unless no node comes twice.
    pub(super) fn best(
        text: &mut Text,
        indexes: &'a [Index],
        hash_names: bool,
    ) -> Result<Option<Self>, Fault> {
        let mut best: Option<Self> = None;
        for separator in Separator::ALL {
            let sample = Sample::new(text, Dialect { separator, hash_names })?;
            let (dialect, rows) = (sample.dialect, &sample.rows);
            let cells: usize = rows.iter().map(|row| row.filled()).sum();
            let widest = rows.iter().map(|row| row.filled()).max().unwrap_or(0);
            let is_pairs = widest == 2 && rows.iter().all(|row| row.fields.len() == 2);
            for index in indexes.iter().filter(|index| !lists_groups(&sample, 0, index)) {
                let count = |rows: &[Row], skip| {
                    let names = rows.iter().flat_map(|row| row.fields.iter().skip(skip));
                    index.count(names.map(String::as_str))
                };
                let by_line = |skip| rows.chunks(1).map(|row| count(row, skip)).sum::<usize>();
                let (all, later) = (count(rows, 0), count(rows, 1));
                let heads = Column::new("", rows, 0);
                let is_numbered = heads.counts_up() && heads.largest() <= rows.len() as f64;
                let has_labels =
                    is_numbered || (heads.is_distinct() && index.count(heads.values()) == 0);
                let are_lists = are_lists(rows, all);
                let named = match (are_lists, has_labels) {
                    (false, _) => [all, later],
                    (true, false) => [by_line(0), 0],
                    // The number that starts a line counts as a member only if no line lists that node.
                    (true, true) => [by_line(1) + all - later, by_line(1)],
                };
                let unlabelled = widest > 1 && (!is_pairs || (all == cells && rows.len() > 2));
                let labelled =
                    widest > 2 && has_labels && (are_lists || later + rows.len() >= cells * 9 / 10);
                for (is_labelled, is_possible) in [(false, unlabelled), (true, labelled)] {
                    let named = named[usize::from(is_labelled)];
                    // A name explains less than a node does, since anything could be one.
                    let labels = if is_labelled { 0.5 * rows.len() as f64 } else { 0.0 };
                    let explained = (named as f64 + labels) / cells.max(1) as f64;
                    if is_possible
                        && named > 0
                        && best.as_ref().is_none_or(|best| explained > best.explained)
                    {
                        best = Some(Self {
                            dialect,
                            index,
                            is_labelled,
                            is_numbered,
                            are_lists,
                            explained,
                        });
                    }
                }
            }
        }
        Ok(best)
    }

    pub(super) fn read(
        self,
        text: &mut Text,
        network: &Network,
        members: &mut Members,
    ) -> Result<(), Fault> {
        // For each line with several fields, `widths` has their number and `heads` the node that comes
        // first.
        let (mut count, mut widths, mut heads) = (0, Vec::new(), Vec::new());
        self.dialect.for_each(text, |number, line| {
            let Line::Row(fields) = line else { return Ok(()) };
            (count, members.line) = (count + 1, number);
            if let width @ 2.. = fields.iter().filter(|field| !field.is_empty()).count() {
                widths.push(width);
                heads.extend(self.index.find_member(&fields[0]));
            }
            let label = if self.is_labelled {
                fields[0].trim_end_matches(':').into()
            } else {
                count.to_string()
            };
            let mut names =
                fields.iter().skip(self.is_labelled.into()).filter(|name| !name.is_empty());
            names.try_for_each(|name| members.add(name, self.index.find_member(name), Some(&label)))
        })?;
        let name = self.is_labelled.then(|| phrase!("the name and "));
        members.notes.push(message!(
            groups_reading,
            "each line was read as {name}the members of one group",
            name
        ));
        members.finish(self.index);
        members.check_overlap(|| self.doubt(members, network, widths, &heads))
    }

    /// Why lines that overlap may be something else.
    fn doubt(
        &self,
        members: &Members,
        network: &Network,
        widths: Vec<usize>,
        heads: &[u32],
    ) -> Option<Message> {
        let (lines, nodes) = (widths.len(), members.placed());
        let are_short = 10 * widths.iter().filter(|&&width| width <= 4).count() > 9 * lines;
        let is_by_node = 10 * HashSet::from_iter(heads).len() > 9 * lines;
        let shared_heads = heads.iter().filter(|&&node| members.is_shared(node)).count();
        let heads_overlap =
            shared_heads == members.further.len() || (lines > 3 && 2 * shared_heads > lines);
        if 2 * lines > nodes && (are_short || is_by_node || is_regular(widths)) {
            Some(phrase!(
                "{lines} for {nodes} suggest a table, or a list of edges or neighbours; check \
                 the file; {advice}",
                lines = counted(lines, "such line"),
                nodes = counted(nodes, "node"),
                advice = overlap_advice()
            ))
        } else if self.is_labelled {
            doubts::nodes_as_groups(members, self.index, &network.graph, true)
        } else if self.is_numbered && heads_overlap {
            Some(phrase!(
                "the number that starts each line may be the group's name; if it is, put a colon \
                 after it; {advice}",
                advice = overlap_advice()
            ))
        } else {
            None
        }
    }
}

/// Whether nearly all rows have one width.
fn is_regular(mut widths: Vec<usize>) -> bool {
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).any(|alike| 5 * alike.len() >= 4 * widths.len())
}

/// Whether the rows are too uneven for a table, or too few for the number of `nodes` that they name.
fn are_lists(rows: &[Row], nodes: usize) -> bool {
    let widths = Vec::from_iter(rows.iter().map(|row| row.trimmed().len()).filter(|&own| own > 1));
    let long = widths.iter().filter(|&&width| width > 2).count();
    long > 1 && 4 * long > widths.len() && (2 * rows.len() <= nodes || !is_regular(widths))
}

/// One group a line, as METIS and Pajek write partitions.
pub(super) fn in_order(
    text: &mut Text,
    sample: &Sample,
    network: &Network,
    members: &mut Members,
) -> Result<(), Fault> {
    let mut listed = Vec::new();
    let mut is_header =
        sample.rows.first().is_some_and(|row| row.fields.len() == 1 && has_group_name(row));
    text.for_each_line(|_, line| {
        if !line.is_empty()
            && !line.starts_with('*')
            && !is_comment(line)
            && !std::mem::take(&mut is_header)
        {
            listed.push(line.to_owned());
        }
        Ok(())
    })?;
    // R heads a bare vector with x.
    let is_headed = listed.len() == members.of.len() + 1
        && !listed[1..].contains(&listed[0])
        && listed[0].trim_matches('"') == "x";
    let listed = &listed[usize::from(is_headed)..];
    if listed.len() != members.of.len() {
        return Err(fault!(
            wrong_count,
            "it has {lines} for {nodes}; give one group for each node, or a node and its group \
             on each line",
            lines = counted(listed.len(), "line"),
            nodes = counted(members.of.len(), "node")
        ));
    }
    let order = network.numbered_order();
    let first = quoted(network.names.get(order[0] as usize));
    let are_numbers = network.format == crate::Format::Pajek || network.names.iter().all(is_digits);
    let sorted =
        (!are_numbers).then(|| phrase!(" of their sorted names, not that of the graph's file"));
    members.notes.push(message!(
        groups_reading,
        "it names no nodes, so its lines go to them in order{sorted}, from {first}",
        sorted,
        first
    ));
    let missing = Missing::of(sample, 0, 1);
    order.iter().zip(listed).try_for_each(|(&node, label)| {
        members.add(
            "",
            Some(node),
            Some(label.as_str()).filter(|label| !missing.marks(label, false)),
        )
    })
}
