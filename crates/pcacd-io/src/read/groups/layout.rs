//! The ways in which a table can hold groups, for the [judge](crate::read::table::judge) to choose from.

use pcacd_core::phrase;

use super::lines::{self, Communities};
use super::members::Members;
use super::options::GroupOptions;
use super::table::{self, Table};
use super::times::Times;
use super::traps;
use crate::error::{Fault, fault, flag, quoted};
use crate::read::index::Index;
use crate::read::table::judge::{CLEAR_LEAD, Candidate, Judge, Offer, weigh};
use crate::read::table::{Sample, Separator, is_hash_name};
use crate::read::text::Text;
use crate::{ColumnName, Network};

/// The points of a reading that explains every cell.
const EXPLAINED: f64 = 10.0;

/// A column ties with the best if it has this share of its aptness.
const AS_APT: f64 = 0.85;

enum Layout<'a> {
    Table(Table<'a>),
    Communities(Communities<'a>),
    /// A group a line, in the order of the nodes.
    InOrder,
}

impl Candidate for Layout<'_> {
    type Table<'t> = GroupOptions;

    /// Options can only choose among the columns of a table. Of two columns, the other has the groups.
    fn offer(&self, options: &GroupOptions, rival: &Self) -> Option<Offer> {
        let (Self::Table(own), Self::Table(rival)) = (self, rival) else { return None };
        let is_free = |column: &usize| ![own.nodes, rival.nodes].contains(column);
        let groups = (0..own.sample.width).rfind(is_free).filter(|_| own.differs(rival))?;
        Some(Offer {
            preview: phrase!(
                "the groups of the nodes in {column}",
                column = ColumnName::of(&own.names, own.nodes)
            ),
            option: flag(options.column_flag, Some(format!("{},{}", own.nodes + 1, groups + 1))),
        })
    }
}

/// Fills in the `members` by the reading that explains the most of the cells.
pub(super) fn read(
    text: &mut Text,
    network: &Network,
    indexes: &[Index],
    options: &GroupOptions,
    members: &mut Members,
) -> Result<(), Fault> {
    let (times, has_hash_names) = (Times::of(network), network.names.iter().any(is_hash_name));
    let separators = if text.is_sheet() { &[Separator::Tab][..] } else { &Separator::ALL };
    let sample = Sample::best(text, separators, has_hash_names, table::is_header)?;
    traps::refuse_one_row(&sample, network)?;
    let is_column = sample.width < 2
        || 2 * sample.rows.iter().filter(|row| row.fields.len() == 1).count() > sample.rows.len();
    let tables = if is_column { Vec::new() } else { Table::all(&sample, indexes, times.as_ref()) };
    let explained = match tables.first() {
        Some(table) => table.explained(),
        None if is_column && sample.rows.len() >= network.names.len() => 1.0,
        None => 0.5,
    };
    let (tables, wanted) = Table::allowed(tables, options)?;
    let above = tables.first().map(|best| &sample.rows[best.start.saturating_sub(1)]);
    let most_apt = tables.first().map_or(1.0, |best| best.aptness);
    let as_table = tables.into_iter().map(|table| {
        let lag = CLEAR_LEAD * (table.aptness / most_apt).log(AS_APT);
        (EXPLAINED * explained - lag, Layout::Table(table))
    });
    let in_order = is_column.then_some((EXPLAINED * explained, Layout::InOrder));
    let as_lines = Communities::best(text, indexes, has_hash_names)?.map(|lines| {
        // Where many nodes have left the graph, long lines explain little, but they are still no table.
        let is_long = sample.width > 3 && explained < 1.0 && lines.are_lists;
        let points = weigh(&[
            (true, EXPLAINED * lines.explained),
            (is_long && lines.explained > 0.25, EXPLAINED),
        ]);
        (points, Layout::Communities(lines))
    });
    let as_lines =
        as_lines.filter(|lines| options.column.is_none() && lines.0 > EXPLAINED * explained);
    let no_known_nodes = || {
        fault!(
            no_known_nodes,
            "it names no node of the graph; name the nodes as the graph does, such as {example}",
            example = quoted(network.names.get(0))
        )
    };
    let judge = Judge::new(as_table.chain(in_order).chain(as_lines));
    if let Some(Layout::Table(table)) = judge.leader() {
        traps::refuse_foreign_names(table, network)?;
    }
    match judge.decide(options, above.map_or(1, |row| row.line))?.ok_or_else(no_known_nodes)? {
        Layout::Communities(lines) => lines.read(text, network, members),
        Layout::InOrder => lines::in_order(text, &sample, network, members),
        Layout::Table(table) => {
            let groups = table.group_column(wanted, options)?;
            let (names, edge) = (table.names.clone(), traps::edge_of(&table));
            if table.has_times() {
                members.split(network.graph.slices());
            }
            table.read(groups, text, network, options, members)?;
            traps::refuse_shift((&names, edge), members, network)?;
            if members.placed() == 0 && members.absent.len() > 0 {
                Err(no_known_nodes())
            } else {
                Ok(())
            }
        }
    }
}
