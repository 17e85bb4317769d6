//! Which column of an edge list holds the weights, once its ends are known.

use super::table::Table;
use crate::Format;
use crate::error::{Fault, quoted};
use crate::read::table::{Separator, vocabulary};
use crate::read::weight::is_number;

pub(super) struct Weight {
    pub(super) column: usize,
    /// The column holds Python dictionaries, with the weight under this key.
    pub(super) key: Option<String>,
    /// `--columns` must name this column too, since it would not be found from the ends alone.
    pub(super) is_unusual: bool,
}

impl Weight {
    fn new(column: usize) -> Self {
        Self { column, key: None, is_unusual: false }
    }

    /// Where the weights come from, for the user.
    pub(super) fn source(&self, table: &Table) -> String {
        self.key.as_ref().map_or_else(
            || table.name(self.column).to_string(),
            |key| format!("the key {}", quoted(key)),
        )
    }
}

pub(super) fn is_time(table: &Table, column: usize) -> bool {
    vocabulary::is_time(table.columns[column].name) || table.columns[column].looks_like_times()
}

/// Whether a column could be asked for as the weight.
pub(super) fn is_measure(table: &Table, ends: [usize; 2], index: usize) -> bool {
    let column = &table.columns[index];
    let is_index = index < ends[0]
        && (column.counts_up()
            || (index == 0 && column.numbers_rows())
            || (table.has_header() && vocabulary::is_index(column.name)));
    let is_id = !vocabulary::is_measure(column.name)
        && !column.has_fractions()
        && ends
            .iter()
            .any(|&end| table.columns.get(end).is_some_and(|end| column.is_alias_of(end)));
    column.values().any(is_number) && !is_index && !is_id && !vocabulary::is_category(column.name)
}

/// Whether that would also work, as far as the sample shows.
pub(super) fn would_weigh(table: &Table, ends: [usize; 2], column: usize) -> bool {
    let (mut cells, own) = (table.rows.iter().map(|row| row.get(column)), &table.columns[column]);
    let suits = if own.has_negatives() { table.options.signed } else { own.largest() > 0.0 };
    suits && is_measure(table, ends, column) && cells.all(|cell| cell.is_empty() || is_number(cell))
}

/// The column of the weights for these `ends`, or `None` for no weights. Gives both if nothing tells
/// which.
pub(super) fn propose(
    table: &Table,
    ends: [usize; 2],
    format: Format,
) -> Result<Vec<Option<Weight>>, Fault> {
    let options = table.options;
    let asked = options.weight.as_ref().or(options.columns.get(2));
    if table.has_dictionaries() {
        if ends.contains(&2) && options.columns.is_empty() {
            return Ok(Vec::new());
        }
        let key = Some(asked.map_or("weight", String::as_str).into());
        return Ok(vec![Some(Weight { key, ..Weight::new(2) })]);
    } else if format == Format::Ncol && table.sample.width == 2 {
        return Ok(vec![Some(Weight::new(2))]);
    } else if let Some(name) = asked {
        return Ok(vec![Some(Weight::new(table.find(name)?))]);
    }

    let others = Vec::from_iter(table.filled().filter(|column| !ends.contains(column)));
    let named = vocabulary::weight(&table.head.names, &others);
    // With `--unweighted` and `--columns`, an unnamed column is no weight, so a 0 in it does not drop
    // the edge.
    if named.is_some() || (options.ignores_values() && !options.columns.is_empty()) {
        return Ok(vec![named.map(Weight::new)]);
    }
    let mut later = Vec::from_iter(others.iter().copied().filter(|&c| c > ends[0].max(ends[1])));
    // In `node layer node layer weight`, each end has the same columns after it.
    if let [next, _, ..] = later[..]
        && [ends[0] + 2, ends[1] + 1] == [ends[1], next]
        && table.columns[next].agreement(&table.columns[ends[0] + 1]) > 0.5
    {
        later.remove(0);
    }
    let is_spaced = table.sample.dialect.separator == Separator::Space;
    let next = match later[..] {
        // Between spaces, a third word is refused as a weight, since it may be half a name.
        [next, ..] if !table.has_header() && is_spaced && ends == [0, 1] => Some(next),
        [next, ..] if !table.has_header() || later.len() == 1 => {
            Some(next).filter(|&c| is_measure(table, ends, c))
        }
        _ => None,
    };
    if let Some(column) = next.filter(|&column| !is_time(table, column)) {
        return Ok(vec![Some(Weight::new(column))]);
    }

    // Elsewhere in the row, the only numbers that could be weights.
    let could_be = |&c: &usize| {
        table.columns[c].is_numeric() && is_measure(table, ends, c) && !is_time(table, c)
    };
    let measures = Vec::from_iter(others.into_iter().filter(could_be));
    let signs = measures.iter().filter(|&&c| options.signed && table.columns[c].has_negatives());
    if let [&only] = Vec::from_iter(signs)[..] {
        return Ok(vec![Some(Weight::new(only))]);
    }
    let [only] = measures[..] else { return Ok(vec![None]) };
    let column = &table.columns[only];
    let is_skipped = !table.has_header()
        && options.columns.is_empty()
        && !later.contains(&only)
        && !column.rises();
    let weight = Some(Weight { is_unusual: is_skipped, ..Weight::new(only) });
    Ok(match (is_skipped, column.has_negatives()) {
        (false, false) if vocabulary::is_strength(column.name) => vec![weight],
        (true, false) if column.has_fractions() => vec![weight],
        (true, false) => vec![weight, None],
        _ => vec![None],
    })
}
