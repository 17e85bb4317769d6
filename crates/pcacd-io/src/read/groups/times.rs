//! The column of a table of groups that says which slice a row is about.

use foldhash::HashSet;

use crate::Network;
use crate::read::names::{Numbering, in_digits};
use crate::read::table::{Row, vocabulary};

/// Finds a network's slices by their times.
pub(super) struct Times<'a> {
    names: Numbering,
    /// What the graph's file calls them.
    name: &'a str,
}

impl<'a> Times<'a> {
    pub(super) fn of(network: &'a Network) -> Option<Self> {
        let name = network.input.options.time.as_deref()?;
        Some(Self { names: network.times().collect(), name })
    }

    /// The slice of a time, which may be spelt as pandas and R spell a whole number.
    pub(super) fn find(&self, time: &str) -> Option<u32> {
        let find = |time: &str| self.names.find(time);
        find(time).or_else(|| find(&in_digits(time)?)).or_else(|| find(&format!("{time}.0")))
    }

    pub(super) fn first(&self) -> &str {
        self.names.names().get(0)
    }

    /// The column of the times, in `rows` of `width` fields that have the nodes in the column `nodes`.
    /// Unless it is named `time` or as in the graph's file, its values must prove it, since a node's
    /// year of birth is no slice.
    pub(super) fn column(
        &self,
        names: &[String],
        rows: &[Row],
        width: usize,
        nodes: usize,
    ) -> Option<usize> {
        let name = |column: usize| names.get(column).map_or("", String::as_str);
        let columns = (0..width.min(20)).filter(|&column| column != nodes && width > 2);
        let is_named = |&column: &usize| {
            ["time", self.name].iter().any(|own| name(column).eq_ignore_ascii_case(own))
        };
        let count = |columns: [usize; 2]| {
            HashSet::from_iter(rows.iter().map(|row| columns.map(|column| row.get(column)))).len()
        };
        let has_repeats = count([nodes; 2]) < rows.len();
        let holds_slices = |&column: &usize| {
            let slices = rows.iter().filter(|row| self.find(row.get(column)).is_some()).count();
            let is_likely = vocabulary::is_time(name(column))
                || name(column).eq_ignore_ascii_case("slice")
                || (has_repeats && names.is_empty());
            is_likely && 2 * slices > rows.len() && count([nodes, column]) == rows.len()
        };
        columns.clone().find(is_named).or_else(|| { columns }.find(holds_slices))
    }
}
