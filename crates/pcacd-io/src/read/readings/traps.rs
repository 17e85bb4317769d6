//! Tables whose plain reading would give the wrong graph. Each is an entry that says why, and what to do.

use pcacd_core::{Message, message};

use super::table::Table;
use crate::error::{Fault, quoted};
use crate::read::table::vocabulary;

/// The columns that are compared with each other.
const SEARCHED: usize = 30;

const TRAPS: [fn(&Table) -> Option<Message>; 3] = [id_spaces, loci, lists_in_cells];

/// Whoever names the columns has settled it.
pub(super) fn refuse(table: &Table) -> Result<(), Fault> {
    let trap =
        TRAPS.iter().filter(|_| table.options.columns.is_empty()).find_map(|trap| trap(table));
    trap.map_or(Ok(()), |cause| {
        Err(Fault::from(cause).at(table.rows.first().map_or(1, |row| row.line)))
    })
}

fn id_spaces(table: &Table) -> Option<Message> {
    let spaces = vocabulary::id_spaces(&table.head.names).filter(|_| !table.options.bipartite)?;
    let [first, second] = spaces.map(quoted);
    Some(message!(
        needs_bipartite,
        "its two ends are numbered apart, as {first} and {second}, so one id may be two nodes; read it with \
         [--bipartite]",
        first,
        second
    ))
}

fn loci(table: &Table) -> Option<Message> {
    let is_named = vocabulary::ends(&table.head.names).is_some_and(|ends| ends.is_sure);
    let ends = vocabulary::loci(&table.head.names).filter(|_| !is_named)?;
    let columns = ends.map(|end| table.option_value(end)).join(",");
    Some(message!(
        loci,
        "each end is a chromosome and a position, in two columns; join each pair into one name, or if there is only \
         one chromosome, give [--columns {columns}]",
        columns
    ))
}

fn lists_in_cells(table: &Table) -> Option<Message> {
    let columns = &table.columns[..table.columns.len().min(SEARCHED)];
    let pairs = || {
        (0..columns.len())
            .flat_map(|a| (0..columns.len()).map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
    };
    let (cells, mark) = pairs().find_map(|(a, b)| Some((a, columns[a].lists(&columns[b])?)))?;
    let are_ends = |(a, b): (usize, usize)| {
        ![a, b].contains(&cells)
            && !columns[a].is_numeric()
            && columns[a].similarity(&columns[b]) > 0.2
    };
    let is_named =
        vocabulary::ends(&table.head.names).is_some_and(|ends| !ends.columns.contains(&cells));
    (!is_named && !pairs().any(are_ends)).then(|| {
        message!(
            lists_in_cells,
            "{column} holds lists of nodes, set apart by {mark}; give a row for each edge, as pandas' explode does",
            column = table.name(cells),
            mark = quoted(&mark.to_string())
        )
    })
}
