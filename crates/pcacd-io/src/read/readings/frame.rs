//! The columns of a data frame, judged as those of the same table in a file would be.

use super::edges::Edges;
use super::table::Table;
use super::weights::{is_time, would_weigh};
use super::{Layout, choose, traps};
use crate::error::{Error, Fault};
use crate::read::table::head::Head;
use crate::read::table::judge::CLEAR_LEAD;
use crate::read::table::{Sample, vocabulary};
use crate::{Format, ReadOptions};

/// What a frame's columns hold, each by its place.
#[derive(Debug)]
pub struct FrameColumns {
    /// Each edge's two nodes.
    pub ends: [usize; 2],
    /// Whether the columns' names tell that those are the nodes.
    pub are_ends_named: bool,
    /// The weights.
    pub weight: Option<usize>,
    /// The signs, if they were asked for and stand apart from the weights.
    pub sign: Option<usize>,
    /// The first that is not used, and could be asked for as the weights.
    pub unused_measure: Option<usize>,
    /// The same for times.
    pub unused_time: Option<usize>,
}

impl FrameColumns {
    /// Judges a frame with these column `names` by its first `rows`. A frame has a row for each edge.
    pub fn judge(
        names: Vec<String>,
        rows: &[Vec<String>],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let sample = Sample::of_rows(rows, names.len());
        Self::of(Table::new(&sample, &Head { names, ..Head::default() }, options))
            .map_err(Fault::in_memory)
    }

    fn of(mut table: Table) -> Result<Self, Fault> {
        table.extras = table.find_extras()?;
        traps::refuse(&table)?;
        // Programs rely on a frame's first two columns being taken where nothing speaks clearly against them.
        let first_two = Vec::from_iter(table.filled().take(2));
        let are_row_ids = first_two
            .first()
            .map(|&first| &table.columns[first])
            .is_some_and(|own| own.is_distinct() && vocabulary::is_category(own.name));
        let reading = |(points, edges): (f64, Edges)| {
            let favour =
                if edges.ends[..] == first_two && !are_row_ids { 2.0 * CLEAR_LEAD } else { 0.0 };
            (points + favour, Layout::Edges(edges))
        };
        let readings = Edges::propose(&table, Format::EdgeList)?.into_iter().map(reading).collect();
        let Layout::Edges(Edges { ends, weight }) = choose(readings, &table)? else {
            unreachable!("only edges were proposed")
        };
        let weight = weight.map(|weight| weight.column);
        let unused =
            table.filled().filter(|column| !ends.contains(column) && Some(*column) != weight);
        let is_measure =
            |&column: &usize| would_weigh(&table, ends, column) && !is_time(&table, column);
        Ok(Self {
            ends,
            are_ends_named: vocabulary::ends(&table.head.names)
                .is_some_and(|named| named.columns == ends),
            weight,
            sign: table.extras.sign.as_ref().map(|place| place.column),
            unused_measure: unused.clone().find(is_measure),
            unused_time: { unused }.find(|&column| is_time(&table, column)),
        })
    }
}
