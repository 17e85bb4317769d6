//! Files of groups whose plain reading would give the nodes the wrong groups.

use super::members::Members;
use super::table::{Table, is_ours};
use crate::Network;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::names::is_digits;
use crate::read::table::Sample;
use crate::read::table::column::Column;

pub(super) fn refuse_one_row(sample: &Sample, network: &Network) -> Result<(), Fault> {
    let [row] = &sample.rows[..] else { return Ok(()) };
    let labels = foldhash::HashSet::from_iter(row.trimmed());
    match row.filled() == network.names.len() && labels.len() < row.filled() && row.filled() > 2 {
        true => Err(fault!(
            one_row,
            "its one row seems to have a group for each of the {nodes}; put each on a line of its own",
            nodes = counted(row.filled(), "node")
        )
        .at(row.line)),
        false => Ok(()),
    }
}

/// In a graph of numbered nodes, any column of counts names some. The table's own names are then the better clue.
pub(super) fn refuse_foreign_names(table: &Table, network: &Network) -> Result<(), Fault> {
    let rows = &table.sample.rows[table.start..];
    let (first, own) = (Column::new("", rows, 0), Column::new("", rows, table.nodes));
    let are_names =
        first.is_distinct() && !first.is_numeric() && table.index.count(first.values()) == 0;
    let is_for_each = rows.len() == network.names.len() || !table.sample.is_whole;
    let is_poor = 10 * table.index.count(own.values()) < 9 * rows.len();
    let example =
        first.values().next().filter(|_| are_names && is_for_each && is_poor && own.is_numeric());
    example.map_or(Ok(()), |name| {
        Err(fault!(
            no_known_nodes,
            "its rows go by names such as {name}, and the graph's nodes by numbers; name both alike, or if they \
             are in one order, give the column of the groups alone, a line for each node",
            name = quoted(name)
        )
        .at(rows[0].line))
    })
}

/// `edge` has the first and the last of the nodes that a table names.
pub(super) fn refuse_shift(
    (names, edge): (&[String], [String; 2]),
    members: &Members,
    network: &Network,
) -> Result<(), Fault> {
    let (nodes, count) = (&network.names, network.names.len());
    let lacking =
        Vec::from_iter((0..members.of.len()).filter(|&node| members.of[node].is_none()).take(2));
    let is_counted = |first: usize| {
        nodes.iter().zip(first..).all(|(name, own)| is_digits(name) && name.parse() == Ok(own))
    };
    let [theirs, ours] = match lacking[..] {
        _ if is_ours(names) || members.slices > 1 => return Ok(()),
        [last] if last + 1 == count && edge[0] == "0" && is_counted(1) => [0, 1],
        [0] if edge[0] == "1"
            && [String::new(), count.to_string()].contains(&edge[1])
            && is_counted(0) =>
        {
            [1, 0]
        }
        _ => return Ok(()),
    };
    Err(fault!(
        shifted_nodes,
        "it numbers the nodes from {theirs} and the graph from {ours}, so each group would be off by one; number both \
         alike, or give the groups alone, a line for each node",
        theirs,
        ours
    ))
}

/// What [`refuse_shift`] needs of a table. The last node is empty if the sample does not reach it.
pub(super) fn edge_of(table: &Table) -> [String; 2] {
    let mut nodes = table.sample.column(table.nodes, table.start);
    let first = nodes.next();
    [first, nodes.last().filter(|_| table.sample.is_whole)]
        .map(|name| name.unwrap_or_default().into())
}
