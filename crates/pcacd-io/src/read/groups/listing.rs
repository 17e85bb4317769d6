//! Tells a list of each node's groups from a list of each group's nodes, and from a table.

use foldhash::HashSet;

use crate::read::index::Index;
use crate::read::names::is_digits;
use crate::read::table::{Row, Sample};

/// Whether the rows from `start` on are each a node of its own and its groups, as LFR writes them.
pub(super) fn lists_groups(sample: &Sample, start: usize, index: &Index) -> bool {
    let rows = sample.rows[start..].iter().filter(|row| row.filled() > 1);
    let groups = rows.clone().flat_map(|row| &row.fields[1..]).filter(|cell| !cell.is_empty());
    let (count, distinct) = (rows.clone().count(), HashSet::from_iter(groups.clone()).len());
    let heads = || rows.clone().map(|row| row.get(0));
    // The first rows of a large file may show more groups than nodes.
    let are_fewer = distinct < count || (!sample.is_whole && sample.width == 2);
    are_fewer
        && distinct < groups.count()
        && HashSet::from_iter(heads()).len() == count
        && 2 * index.count(heads()) > count
}

/// Whether each row from `start` on is a node and the numbers of its groups, and most have several.
pub(super) fn is_listing(sample: &Sample, start: usize, index: &Index) -> bool {
    let rows = &sample.rows[start..];
    let has_numbers = |row: &Row| row.trimmed().iter().skip(1).all(|cell| is_digits(cell));
    rows.iter().any(|row| (2..sample.width).contains(&row.fields.len()))
        && rows[0].filled() > 1
        && index.find(rows[0].get(0)).is_some()
        && rows.iter().all(has_numbers)
        && lists_groups(sample, start, index)
}
