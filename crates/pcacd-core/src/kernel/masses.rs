//! What takes the place of a degree where a network has directions, signs, layers or slices.
//!
//! The masses form a table. A node or a community has a *row*, and each stratum a *column*. With directions a
//! stratum has two: an even one for the weight that leaves, and the next for the weight that arrives.
//!
//! A row is sparse, since a node is in few of a thousand slices. Once it has a fair share of the columns from its
//! first to its last, the gaps are filled with zeros. Such a row is *full*: a column is found in it without a
//! search, and adding to it moves nothing.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::weight::Weight;
use crate::graph::partition::NONE;
use crate::graph::rows::accumulate;

/// A community's row is filled if that makes it at most this many times as long.
const FILLING: usize = 3;

/// The masses of one node or community, in order of column. Each is scaled so that the plain null model serves
/// for their products, and a hostile one is negative.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Row<'a> {
    pub(super) columns: &'a [u32],
    pub(super) masses: &'a [Weight],
    /// Its first column, if it is full.
    pub(super) full_from: Option<u32>,
    /// 1 with directions, where chance pairs a column with the other of its stratum, and else 0.
    pub(super) flip: u32,
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.masses.len()
    }

    #[inline(always)]
    pub(super) fn cells(self) -> impl DoubleEndedIterator<Item = (u32, Weight)> + Clone + 'a {
        self.columns.iter().copied().zip(self.masses.iter().copied())
    }

    pub(super) fn has_enemies(self) -> bool {
        self.masses.iter().any(|&mass| mass < 0)
    }

    /// The columns from its first to its last.
    #[inline(always)]
    fn span(self) -> Option<Range<u32>> {
        Some(*self.columns.first()?..self.columns.last()? + 1)
    }
}

/// Where a row is kept.
#[derive(Clone, Copy, Debug)]
struct Extent {
    start: usize,
    length: u32,
    /// The length to which it can grow where it is.
    room: u32,
    /// `NONE` unless it is full.
    full_from: u32,
}

impl Extent {
    fn places(self) -> Range<usize> {
        self.start..self.start + self.length as usize
    }
}

/// The rows of all the nodes of a level, or of all communities. One that outgrows its room moves to the end.
#[derive(Debug, Default)]
pub(super) struct Masses {
    rows: Vec<Extent>,
    /// Apart from the masses, since a full row is read without them.
    columns: Vec<u32>,
    masses: Vec<Weight>,
    /// The number of columns.
    width: usize,
    flip: u32,
}

impl Clone for Masses {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, other: &Self) {
        self.clear(other);
        self.rows.extend_from_slice(&other.rows);
        self.columns.extend_from_slice(&other.columns);
        self.masses.extend_from_slice(&other.masses);
    }
}

impl Masses {
    /// Sums a `list` of masses, each with its row and column. Those of one row come in order of column.
    pub(super) fn from_list(
        rows: usize,
        has_directions: bool,
        list: impl Iterator<Item = (u32, u32, Weight)> + Clone,
    ) -> Self {
        let mut own = Self { flip: has_directions.into(), ..Self::default() };
        let (mut lasts, mut ends) = (vec![NONE; rows], vec![0; rows]);
        list.clone().for_each(|(row, column, _)| {
            let last = std::mem::replace(&mut lasts[row as usize], column);
            ends[row as usize] += usize::from(last != column);
            own.width = own.width.max((column | own.flip) as usize + 1);
        });
        let empty =
            |&room: &usize| Extent { start: 0, length: 0, room: room as u32, full_from: NONE };
        own.rows = ends.iter().map(empty).collect();
        own.resize(accumulate(&mut ends));
        own.rows.iter_mut().zip(ends).for_each(|(row, end)| row.start = end - row.room as usize);
        list.for_each(|(row, column, mass)| {
            let row = &mut own.rows[row as usize];
            row.length += u32::from(own.columns[row.places()].last() != Some(&column));
            own.columns[row.places().end - 1] = column;
            own.masses[row.places().end - 1] += mass;
        });
        (0..rows).for_each(|row| own.note_if_full(row));
        own
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> Row<'_> {
        let own = self.rows[row];
        Row {
            columns: &self.columns[own.places()],
            masses: &self.masses[own.places()],
            full_from: Some(own.full_from).filter(|&first| first != NONE),
            flip: self.flip,
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.len()).map(|row| self.row(row))
    }

    /// Leaves no rows, and keeps the memory for those of a network `like` another's.
    pub(super) fn clear(&mut self, like: &Self) {
        self.rows.clear();
        self.resize(0);
        (self.width, self.flip) = (like.width, like.flip);
    }

    fn resize(&mut self, cells: usize) {
        self.columns.resize(cells, 0);
        self.masses.resize(cells, 0);
    }

    /// Keeps only these `rows`, in their order.
    pub(super) fn select(&mut self, rows: &[u32]) {
        self.rows = rows.iter().take(self.len()).map(|&row| self.rows[row as usize]).collect();
    }

    /// Fetches a row into the cache.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) {
        let start = self.rows[row].start;
        prefetch_index(&self.columns, start);
        prefetch_index(&self.masses, start);
    }

    pub(super) fn truncate(&mut self, rows: usize) {
        self.rows.truncate(rows);
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.masses.iter_mut().for_each(|mass| *mass = (*mass as f64 * factor) as Weight);
    }

    /// Appends a row.
    pub(super) fn push(&mut self, row: Row) {
        self.columns.extend_from_slice(row.columns);
        self.masses.extend_from_slice(row.masses);
        self.end_row(row.len());
    }

    /// Makes a row of the last cells.
    fn end_row(&mut self, length: usize) {
        let (start, length) = (self.masses.len() - length, length as u32);
        self.rows.push(Extent { start, length, room: length, full_from: NONE });
        self.note_if_full(self.len() - 1);
    }

    fn note_if_full(&mut self, row: usize) {
        let span = self.row(row).span().filter(|span| span.len() == self.row(row).len());
        self.rows[row].full_from = span.map_or(NONE, |span| span.start);
    }

    /// The same rows in this `order`. A plain graph has none.
    pub(super) fn reordered(&self, order: &[u32]) -> Self {
        let mut own = Self::default();
        own.clear(self);
        let rows = order.iter().take(self.len()).map(|&row| self.row(row as usize));
        let cells = rows.clone().map(Row::len).sum();
        own.columns.reserve_exact(cells);
        own.masses.reserve_exact(cells);
        rows.for_each(|row| own.push(row));
        own
    }

    /// Becomes the sums of the rows of `nodes` by their `labels`, which are below `count`.
    pub(super) fn sum(&mut self, nodes: &Self, labels: &[u32], count: usize) {
        self.clear(nodes);
        if count * self.width > FILLING * nodes.masses.len() {
            return self.sum_sparse(nodes, labels, count);
        }
        for row in 1..=count {
            self.columns.extend(0..self.width as u32);
            self.masses.resize(row * self.width, 0);
            self.end_row(self.width);
        }
        for (row, &label) in nodes.iter().zip(labels) {
            add_to_full(&mut self.masses[label as usize * self.width..], 0, row, 1);
        }
    }

    /// Sums one row at a time in a full one, with a bit for each column that it has.
    fn sum_sparse(&mut self, nodes: &Self, labels: &[u32], count: usize) {
        let (mut starts, mut members) = (vec![0; count + 1], vec![0; labels.len()]);
        labels.iter().for_each(|&label| starts[label as usize] += 1);
        accumulate(&mut starts);
        for (node, &label) in labels.iter().enumerate().rev() {
            starts[label as usize] -= 1;
            members[starts[label as usize]] = node as u32;
        }
        let (mut sums, mut bits) = (vec![0; self.width], vec![0u64; self.width.div_ceil(64)]);
        for members in starts.windows(2).map(|ends| &members[ends[0]..ends[1]]) {
            if let &[node] = members {
                self.push(nodes.row(node as usize));
                continue;
            }
            let mut span = self.width..0;
            for row in members.iter().map(|&node| nodes.row(node as usize)) {
                let Some(own) = row.span() else { continue };
                span = span.start.min(own.start as usize)..span.end.max(own.end as usize);
                add_to_full(&mut sums, 0, row, 1);
                row.columns.iter().for_each(|&at| bits[at as usize / 64] |= 1 << (at % 64));
            }
            let (words, start) = (span.start / 64..span.end.div_ceil(64), self.columns.len());
            let length: u32 = words.clone().map(|word| bits[word].count_ones()).sum();
            let is_filled = span.len() <= FILLING * length as usize;
            for word in words {
                let mut rest = std::mem::take(&mut bits[word]);
                while rest > 0 && !is_filled {
                    self.columns.push(64 * word as u32 + rest.trailing_zeros());
                    rest &= rest - 1;
                }
            }
            self.columns.extend(span.filter(|_| is_filled).map(|column| column as u32));
            let take = |&column: &u32| std::mem::take(&mut sums[column as usize]);
            self.masses.extend(self.columns[start..].iter().map(take));
            self.end_row(self.columns.len() - start);
        }
    }

    /// Call after [`sum`](Self::sum), for the nodes of a level. Their rows are read from end to end, so each
    /// drops its zeros, unless few lie between its ends.
    pub(super) fn compact(&mut self) {
        let mut end = 0;
        for row in 0..self.len() {
            let kept = self.rows[row].places().filter(|&at| self.masses[at] != 0);
            let (first, last) = (kept.clone().next(), kept.clone().next_back());
            let span = first.zip(last).map_or(0..0, |(first, last)| first..last + 1);
            let (start, stays_full) = (end, 4 * kept.count() >= 3 * span.len());
            for at in span {
                (self.columns[end], self.masses[end]) = (self.columns[at], self.masses[at]);
                end += usize::from(stays_full | (self.masses[end] != 0));
            }
            let length = (end - start) as u32;
            self.rows[row] = Extent { start, length, room: length, full_from: NONE };
            self.note_if_full(row);
        }
        self.resize(end);
    }

    /// Adds `other` to a row, or with `times` −1 takes out what was added. The cells that this empties stay,
    /// since they are often filled again.
    #[inline]
    pub(super) fn add(&mut self, row: usize, other: Row, times: Weight) {
        let Some(span) = other.span() else { return };
        let own = self.rows[row];
        match own.full_from <= span.start && span.end <= own.full_from + own.length {
            true => add_to_full(&mut self.masses[own.places()], own.full_from, other, times),
            false => self.add_sparse(row, other, times),
        }
    }

    fn add_sparse(&mut self, row: usize, other: Row, times: Weight) {
        let (own, start) = (self.row(row), self.rows[row].start);
        let spans = [own.span(), other.span()].into_iter().flatten();
        let both = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        if times > 0 && both.len() <= FILLING * (own.len() + other.len()) {
            self.fill(row, both);
            return self.add(row, other, times);
        }
        // Each search starts afresh, so that the processor can run several at once.
        let (columns, mut missing) = (&self.columns[self.rows[row].places()], 0);
        for (column, mass) in other.cells() {
            match columns.binary_search(&column) {
                Ok(place) => self.masses[start + place] += times * mass,
                Err(_) => missing += 1,
            }
        }
        if times > 0 && missing > 0 {
            self.insert(row, other, missing);
        }
    }

    /// Makes a row full, with these `columns`.
    fn fill(&mut self, row: usize, columns: Range<u32>) {
        let old = self.rows[row];
        let start = self.lengthen(row, columns.len());
        let (own, masses) = (&mut self.columns[start..], &mut self.masses[start..]);
        // A row in time grows at its end, and then keeps its cells where they are.
        let kept = if old.full_from == columns.start { old.length as usize } else { 0 };
        masses[old.length as usize..columns.len()].fill(0);
        for place in (kept..old.length as usize).rev() {
            masses[(own[place] - columns.start) as usize] = std::mem::take(&mut masses[place]);
        }
        own[kept..].iter_mut().zip(columns.clone().skip(kept)).for_each(|(own, new)| *own = new);
        self.rows[row].full_from = columns.start;
    }

    /// Inserts those cells of `other` whose columns the row lacks, which number `missing`. Going from the back
    /// moves each of its own only once.
    fn insert(&mut self, row: usize, other: Row, mut missing: usize) {
        let mut kept = self.rows[row].length as usize;
        let start = self.lengthen(row, kept + missing);
        let (columns, masses) = (&mut self.columns[start..], &mut self.masses[start..]);
        for (column, mass) in other.cells().rev() {
            while missing > 0 && kept > 0 && columns[kept - 1] > column {
                kept -= 1;
                (columns[kept + missing], masses[kept + missing]) = (columns[kept], masses[kept]);
            }
            if missing > 0 && (kept == 0 || columns[kept - 1] != column) {
                missing -= 1;
                (columns[kept + missing], masses[kept + missing]) = (column, mass);
            }
        }
        self.note_if_full(row);
    }

    /// Gives a row a new `length`, with anything past the old one, and returns its start.
    fn lengthen(&mut self, row: usize, length: usize) -> usize {
        let old = self.rows[row];
        if length > old.room as usize {
            let (start, room) = (self.masses.len(), (length + length / 2).min(self.width));
            self.columns.extend_from_within(old.places());
            self.masses.extend_from_within(old.places());
            self.resize(start + room);
            (self.rows[row].start, self.rows[row].room) = (start, room as u32);
        }
        self.rows[row].length = length as u32;
        self.rows[row].start
    }
}

/// Adds `row` to the `masses` of a full one that starts at the column `first`.
#[inline(always)]
fn add_to_full(masses: &mut [Weight], first: u32, row: Row, times: Weight) {
    match row.full_from {
        Some(own) => {
            let cells = masses[(own - first) as usize..].iter_mut().zip(row.masses);
            cells.for_each(|(sum, &mass)| *sum += if times < 0 { -mass } else { mass });
        }
        None => row.cells().for_each(|(at, mass)| masses[(at - first) as usize] += times * mass),
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::super::expectation::{Spread, product};
    use super::*;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn rows_of_any_density_hold_and_multiply_as_a_plain_table_does(
            width in 1u32..400,
            has_directions: bool,
            mut list in vec((0u32..30, 0u32..400, 1i64..9), 1..300),
            mut labels in vec(0u32..12, 30),
            moves in vec((0usize..30, 0u32..12), 0..60),
        ) {
            list.sort_by_key(|own| own.1 % width);
            let sign = |column: u32| if (column / 2).is_multiple_of(3) { -1 } else { 1 };
            let cells = list.iter().map(|&(node, column, mass)| (node, column % width, (sign(column % width) * mass) << 32));
            let nodes = Masses::from_list(30, has_directions, cells.clone());
            let (mut sums, mut level) = (Masses::default(), Masses::default());
            sums.sum(&nodes, &labels, 12);
            for (node, target) in moves {
                sums.add(std::mem::replace(&mut labels[node], target) as usize, nodes.row(node), -1);
                sums.add(target as usize, nodes.row(node), 1);
            }
            level.sum(&nodes, &labels, 12);
            level.compact();

            let mut table = vec![[0.0; 400]; 12];
            cells.for_each(|(node, column, mass)| table[labels[node as usize] as usize][column as usize] += mass as f64);
            let mut spread = Spread::default();
            for (a, b) in (0..12).flat_map(|a| (0..12).map(move |b| (a, b))) {
                let term = |at: usize| table[a][at] * table[b][at ^ usize::from(has_directions)].abs();
                let expected: f64 = (0..400).map(term).sum();
                prop_assert_eq!(product(level.row(a), sums.row(b), false), expected);
                spread.load(level.row(a), nodes.width());
                prop_assert_eq!(spread.product_below(level.row(a), sums.row(b), f64::MAX), Some(expected));
            }
        }
    }
}
