//! Files of groups that are no tables: the members of a community a line, or a node's group a line.

use super::index::Index;
use super::members::Members;
use super::table::has_group_name;
use crate::Network;
use crate::error::{Fault, counted, quoted};
use crate::read::table::column::Column;
use crate::read::table::{Dialect, Line, Missing, Row, Sample, Separator, is_comment};
use crate::read::text::Text;

/// One community a line, as SNAP, MCL and CFinder write them.
pub(super) struct Communities<'a> {
    dialect: Dialect,
    index: &'a Index,
    /// Each line starts with the community's name.
    is_labelled: bool,
    /// The share of the cells that this explains, as a node's first mention or a name.
    pub(super) explained: f64,
}

impl<'a> Communities<'a> {
    /// The best such reading. Two fields in every row are a node and its group, unless no node comes twice.
    pub(super) fn best(
        text: &mut Text,
        indexes: &'a [Index],
        tags: bool,
    ) -> Result<Option<Self>, Fault> {
        let mut best: Option<Self> = None;
        for separator in Separator::ALL {
            let Sample { dialect, rows, .. } = Sample::new(text, Dialect { separator, tags })?;
            let cells: usize = rows.iter().map(|row| row.filled()).sum();
            let widest = rows.iter().map(|row| row.filled()).max().unwrap_or(0);
            let is_pairs = widest == 2 && rows.iter().all(|row| row.fields.len() == 2);
            for (index, skip) in indexes.iter().flat_map(|index| [(index, 0), (index, 1)]) {
                let named = index.count(
                    rows.iter().flat_map(|row| row.fields.iter().skip(skip)).map(String::as_str),
                );
                let is_possible = match skip {
                    0 => widest > 1 && (!is_pairs || (named == cells && rows.len() > 2)),
                    _ => {
                        widest > 2
                            && are_labels(&rows, index)
                            && named + rows.len() >= cells * 9 / 10
                    }
                };
                // A name explains less than a node does, since anything could be one.
                let explained =
                    (named as f64 + 0.5 * (skip * rows.len()) as f64) / cells.max(1) as f64;
                if is_possible
                    && named > 0
                    && best.as_ref().is_none_or(|best| explained > best.explained)
                {
                    best = Some(Self { dialect, index, is_labelled: skip == 1, explained });
                }
            }
        }
        Ok(best)
    }

    pub(super) fn read(self, text: &mut Text, members: &mut Members) -> Result<(), Fault> {
        let mut count = 0;
        self.dialect.for_each(text, |_, line| {
            let Line::Row(fields) = line else { return Ok(()) };
            count += 1;
            let label = if self.is_labelled {
                fields[0].trim_end_matches(':').into()
            } else {
                count.to_string()
            };
            let mut names =
                fields.iter().skip(self.is_labelled.into()).filter(|name| !name.is_empty());
            names.try_for_each(|name| members.add(name, self.index.find_member(name), Some(&label)))
        })?;
        let start = if self.is_labelled { "the name and " } else { "" };
        members.notes.push(format!("each line was read as {start}the members of one group"));
        members.finish(self.index);
        Ok(())
    }
}

/// Whether the rows start with names of their own: their numbers, or words that are no nodes.
fn are_labels(rows: &[Row], index: &Index) -> bool {
    let column = Column::new("", rows, 0);
    let is_serial = column.counts_up() && column.largest() <= rows.len() as f64;
    is_serial || (column.is_distinct() && index.count(column.values()) == 0)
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
        let cause = format!(
            "it has {} for {}",
            counted(listed.len(), "line"),
            counted(members.of.len(), "node")
        );
        return Err(Fault::new(
            cause,
            "give one group for each node, or a node and its group on each line",
        ));
    }
    let order = network.numbered_order();
    let first = quoted(network.names.get(order[0] as usize));
    members
        .notes
        .push(format!("it names no nodes, so its lines go to them in order, from {first}"));
    let missing = Missing::of(sample, 0, 1);
    order.iter().zip(listed).try_for_each(|(&node, label)| {
        members.add(
            "",
            Some(node),
            Some(label.as_str()).filter(|label| !missing.marks(label, false)),
        )
    })
}
