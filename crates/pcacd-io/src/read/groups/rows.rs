//! Reads the rows of a table of groups, once its columns are chosen.

use pcacd_core::{message, phrase};

use super::cells::Cells;
use super::doubts;
use super::members::Members;
use super::options::GroupOptions;
use super::table::{Table, is_header, is_ours};
use crate::error::{Fault, counted, fault, quoted};
use crate::read::names::{is_digits, is_formula};
use crate::read::table::{Line, Separator};
use crate::read::text::Text;
use crate::{ColumnName, Network};

impl Table<'_> {
    pub(super) fn read(
        self,
        groups: usize,
        text: &mut Text,
        network: &Network,
        options: &GroupOptions,
        members: &mut Members,
    ) -> Result<(), Fault> {
        let Self { sample, index, nodes, time, start, ref names, .. } = self;
        let above = sample.line_above(start);
        if start > 0 && !(start == 1 && is_header(&sample.rows[0])) {
            members.notes.push(message!(
                skipped_title,
                "all above line {line} was taken as a header",
                line = above + 1
            ));
        }
        let is_listing = options.column.is_none() && self.is_listing();
        let width = if is_listing { 2 } else { sample.width };
        if width > 2 {
            let [nodes, groups] = [nodes, groups].map(|column| ColumnName::of(names, column));
            let times = time.map(|time| {
                phrase!(", the times from {times}", times = ColumnName::of(names, time.0))
            });
            members.notes.push(message!(
                groups_reading,
                "the nodes are from {nodes}{times}, and the groups from {groups}",
                nodes,
                times,
                groups
            ));
        }
        let heading = names.get(groups).map_or("", String::as_str);
        let cells = Cells::new(sample, heading, groups, start, options.overlap);
        let strengths = self.strengths().filter(|&column| column != groups);
        let (is_guarded, mut has_ended, mut has_lists) = (is_ours(names), false, false);
        // The rows whose time is no slice, and the first of them.
        let (mut unsliced, mut first) = (0, None);
        let mut zero_strength = Vec::new();
        sample.dialect.for_each(text, |number, line| {
            let (Line::Row(fields), true) = (line, number > above) else { return Ok(()) };
            // Below its tree, Infomap's .ftree lists links.
            has_ended |= cells.is_tree && fields[0].starts_with('*');
            let field = |column: usize| fields.get(column).map_or("", |field| field);
            let (name, mut node) = (field(nodes), index.find(field(nodes)));
            let is_short = sample.dialect.separator == Separator::Space && fields.len() < width;
            let is_long = fields.iter().skip(width).any(|field| !field.is_empty());
            // In `Apollo 11 3`, the 11 is part of a name.
            let is_list = is_long
                && groups + 1 == width
                && (node.is_some() || is_digits(name))
                && cells.are_groups(&fields[groups..]);
            if has_ended {
                return Ok(());
            } else if is_short || (is_long && !is_list) {
                return Err(fault!(
                    wrong_width,
                    "{fields}, where most rows have {width}; give one node and its group a line, \
                     and quote names with spaces",
                    fields = counted(fields.len(), "field"),
                    width = sample.width
                ));
            }
            let own = fields.iter().skip(groups).take(if is_list { fields.len() } else { 1 });
            let labels = Vec::from_iter(own.flat_map(|cell| cells.groups(cell)).map(|label| {
                Some(label.trim_start_matches('\''))
                    .filter(|rest| is_guarded && is_formula(rest))
                    .unwrap_or(label)
            }));
            (members.line, has_lists) = (number, has_lists || labels.len() > 1);
            if let Some((column, times)) = time {
                let Some(slice) = times.find(field(column)) else {
                    unsliced += 1;
                    first.get_or_insert_with(|| (quoted(field(column)), number));
                    labels.iter().for_each(|label| _ = members.absent.number(label));
                    return Ok(());
                };
                node = node.map(|node| node * members.slices as u32 + slice);
            }
            let is_zero = |column| field(column).replace(',', ".").parse() == Ok(0.0);
            match (node, &labels[..]) {
                (_, []) => members.add(name, node, None),
                (Some(node), [label]) if strengths.is_some_and(is_zero) => {
                    zero_strength.push((node, members.absent.number(label)));
                    Ok(())
                }
                _ => labels.iter().try_for_each(|label| members.add(name, node, Some(label))),
            }
        })?;
        // A strength of 0 is no membership beside others, but may be the degree of an isolated node.
        for (node, label) in zero_strength {
            let label = members.absent.names().get(label as usize);
            members.of[node as usize].get_or_insert_with(|| members.labels.number(label));
        }
        if let (Some((cell, line)), Some((_, times))) = (first, time) {
            if members.labels.len() == 0 {
                let fault = fault!(
                    unknown_slice,
                    "the time {cell} is not one of the graph's slices; write times as the slices \
                     are named, such as {example}",
                    cell,
                    example = quoted(times.first())
                );
                return Err(fault.at(line));
            }
            let rows = counted(unsliced, "row");
            members.notes.push(message!(
                unknown_slice,
                "skipped {rows} whose time is no slice, such as {cell}",
                rows,
                cell
            ));
        }
        members.notes.extend(cells.doubtful().map(|name| {
            message!(
                doubtful_group,
                "{name} was taken as one group; if it is several, give each a row",
                name = quoted(name)
            )
        }));
        if !members.further.is_empty() {
            let one_of = (!has_lists).then(|| phrase!("one of "));
            let order = (nodes > groups && width == 2).then(|| phrase!(", the group first"));
            members.notes.push(message!(
                groups_reading,
                "each row was read as a node and {one_of}its groups{order}",
                one_of,
                order
            ));
        }
        members.has_strengths = strengths.is_some();
        members.finish(index);
        members.check_overlap(|| {
            let others = (0..names.len()).filter(|column| ![nodes, groups].contains(column));
            let is_named = self.names_groups(groups);
            let is_chosen = options.column.is_some();
            doubts::several_partitions(members, others.map(|column| &*names[column])).or_else(
                || {
                    (!is_named).then(|| {
                        doubts::nodes_as_groups(members, index, &network.graph, is_chosen)
                    })?
                },
            )
        })
    }
}
