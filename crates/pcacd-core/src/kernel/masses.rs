//! What takes the place of a degree where a network has directions, signs, layers or slices.
//!
//! A node or a community has a *row* of masses, in order of stratum. A row is sparse, since a node is in few of a
//! thousand slices. Once it has a fair share of the strata from its first to its last, the gaps are filled with
//! zeros. Such a row is *full*: a stratum is found in it without a search, and adding to it moves nothing.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::weight::Weight;
use crate::graph::rows::accumulate;

/// A community's row is filled if that makes it at most this many times as long.
const FILLING: usize = 4;

/// The weight that leaves some nodes in one stratum, and that reaches them. Both are scaled by
/// √(volume / the stratum's weight), so that the plain null model serves for their products.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mass {
    pub(super) stratum: u32,
    pub(super) is_hostile: bool,
    pub(super) ends: [Weight; 2],
}

impl Mass {
    fn zero(stratum: u32) -> Self {
        Self { stratum, is_hostile: false, ends: [0; 2] }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.ends == [0; 2]
    }

    #[inline]
    fn add(&mut self, other: &Self, times: Weight) {
        self.is_hostile |= other.is_hostile;
        self.ends = [0, 1].map(|end| self.ends[end] + times * other.ends[end]);
    }
}

#[derive(Clone, Copy, Debug)]
struct Row {
    start: usize,
    length: u32,
    /// The length to which it can grow where it is.
    room: u32,
}

/// The rows of all the nodes of a level, or of all communities, in one allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Masses {
    rows: Vec<Row>,
    /// A row that outgrows its room moves to the end.
    all: Vec<Mass>,
    /// The number of strata in the network.
    strata: usize,
}

impl Masses {
    /// Sums a `list` of masses, each with its row. Those of one row come in order of stratum.
    pub(super) fn from_list(rows: usize, list: impl Iterator<Item = (u32, Mass)> + Clone) -> Self {
        let (mut own, mut lasts) = (Self::default(), vec![u32::MAX; rows]);
        let mut ends = vec![0; rows];
        list.clone().for_each(|(row, Mass { stratum, .. })| {
            let last = std::mem::replace(&mut lasts[row as usize], stratum);
            ends[row as usize] += usize::from(last != stratum);
            own.strata = own.strata.max(stratum as usize + 1);
        });
        own.rows =
            Vec::from_iter(ends.iter().map(|&room| Row { start: 0, length: 0, room: room as u32 }));
        own.all = vec![Mass::zero(0); accumulate(&mut ends)];
        own.rows.iter_mut().zip(ends).for_each(|(row, end)| row.start = end - row.room as usize);
        list.for_each(|(row, mass)| {
            let Row { start, length, .. } = &mut own.rows[row as usize];
            match own.all[*start..][..*length as usize].last_mut() {
                Some(last) if last.stratum == mass.stratum => last.add(&mass, 1),
                _ => (own.all[*start + *length as usize], *length) = (mass, *length + 1),
            }
        });
        own
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn strata(&self) -> usize {
        self.strata
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[Mass] {
        let Row { start, length, .. } = self.rows[row];
        &self.all[start..start + length as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[Mass]> {
        (0..self.len()).map(|row| self.row(row))
    }

    /// Leaves no rows, and keeps the memory for those of a network `like` another's.
    pub(super) fn clear(&mut self, like: &Self) {
        self.rows.clear();
        self.all.clear();
        self.strata = like.strata;
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.clear(other);
        self.rows.extend_from_slice(&other.rows);
        self.all.extend_from_slice(&other.all);
    }

    /// Keeps only these `rows`, in their order.
    pub(super) fn select(&mut self, rows: &[u32]) {
        self.rows = rows.iter().take(self.len()).map(|&row| self.rows[row as usize]).collect();
    }

    /// Fetches a row into the cache.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) {
        let start = self.rows[row].start;
        [0, 3, 5].iter().for_each(|ahead| prefetch_index(&self.all, start + ahead));
    }

    pub(super) fn truncate(&mut self, rows: usize) {
        self.rows.truncate(rows);
    }

    /// Appends a row.
    pub(super) fn push(&mut self, masses: impl IntoIterator<Item = Mass>) {
        let start = self.all.len();
        self.all.extend(masses);
        let length = (self.all.len() - start) as u32;
        self.rows.push(Row { start, length, room: length });
    }

    /// The same rows in this `order`. A plain graph has none.
    pub(super) fn reordered(&self, order: &[u32]) -> Self {
        let mut own = Self { strata: self.strata, ..Self::default() };
        own.all.reserve_exact(self.all.len());
        for &row in order.iter().take(self.len()) {
            own.push(self.row(row as usize).iter().copied());
        }
        own
    }

    /// Becomes the sums of the rows of `nodes` by their `labels`, which are below `count`.
    pub(super) fn sum(&mut self, nodes: &Self, labels: &[u32], count: usize) {
        self.clear(nodes);
        if count * self.strata > 2 * nodes.all.len() {
            return self.sum_sparse(nodes, labels, count);
        }
        (0..count).for_each(|_| self.push((0..nodes.strata as u32).map(Mass::zero)));
        for (masses, &label) in nodes.iter().zip(labels) {
            let row = &mut self.all[label as usize * nodes.strata..];
            masses.iter().for_each(|mass| row[mass.stratum as usize].add(mass, 1));
        }
    }

    /// Sums one row at a time in a full one, with a bit for each stratum that it has.
    fn sum_sparse(&mut self, nodes: &Self, labels: &[u32], count: usize) {
        let (mut starts, mut members) = (vec![0; count + 1], vec![0; labels.len()]);
        labels.iter().for_each(|&label| starts[label as usize] += 1);
        accumulate(&mut starts);
        for (node, &label) in labels.iter().enumerate().rev() {
            starts[label as usize] -= 1;
            members[starts[label as usize]] = node as u32;
        }
        let mut sums = Vec::from_iter((0..self.strata as u32).map(Mass::zero));
        let mut bits = vec![0u64; self.strata.div_ceil(64)];
        for members in starts.windows(2).map(|ends| &members[ends[0]..ends[1]]) {
            if let &[node] = members {
                self.push(nodes.row(node as usize).iter().copied());
                continue;
            }
            let (mut span, mut length) = (self.strata..0, 0);
            for mass in members.iter().flat_map(|&node| nodes.row(node as usize)) {
                let stratum = mass.stratum as usize;
                let (word, bit) = (&mut bits[stratum / 64], 1 << (stratum % 64));
                length += usize::from(*word & bit == 0);
                *word |= bit;
                sums[stratum].add(mass, 1);
                span = span.start.min(stratum)..span.end.max(stratum + 1);
            }
            let take = |at: usize| std::mem::replace(&mut sums[at], Mass::zero(at as u32));
            let words = span.start / 64..span.end.div_ceil(64);
            match span.len() <= FILLING * length {
                true => self.push(span.map(take)),
                false => self.push(words.clone().flat_map(|at| ones(bits[at], 64 * at)).map(take)),
            }
            words.for_each(|at| bits[at] = 0);
        }
    }

    /// Call after [`sum`](Self::sum), for the nodes of a level. Their rows are read from end to end, so each
    /// drops its zeros, unless few lie between its ends.
    pub(super) fn compact(&mut self) {
        let mut end = 0;
        for row in &mut self.rows {
            let places = row.start..row.start + row.length as usize;
            let kept = places.clone().filter(|&at| !self.all[at].is_zero());
            let (first, last) = (kept.clone().next(), kept.clone().next_back());
            let span = first.zip(last).map_or(0..0, |(first, last)| first..last + 1);
            let stays_full = 4 * kept.count() >= 3 * span.len();
            row.start = end;
            for at in span {
                self.all[end] = self.all[at];
                end += usize::from(stays_full || !self.all[at].is_zero());
            }
            row.length = (end - row.start) as u32;
            row.room = row.length;
        }
        self.all.truncate(end);
    }

    /// Adds `masses` to a row, or with `times` −1 takes out what was added. The strata that this empties stay,
    /// since they are often filled again.
    #[inline]
    pub(super) fn add(&mut self, row: usize, masses: &[Mass], times: Weight) {
        let Some(ends) = span(masses) else { return };
        let Row { start, length, .. } = self.rows[row];
        let own = &mut self.all[start..start + length as usize];
        match full_from(own) {
            Some(first) if first <= ends.start && ends.end <= first + length => {
                masses.iter().for_each(|mass| own[(mass.stratum - first) as usize].add(mass, times))
            }
            _ => self.add_sparse(row, masses, times),
        }
    }

    fn add_sparse(&mut self, row: usize, masses: &[Mass], times: Weight) {
        let Row { start, length, .. } = self.rows[row];
        let spans = [span(self.row(row)), span(masses)].into_iter().flatten();
        let both = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        if times > 0 && both.len() <= FILLING * (length as usize + masses.len()) {
            self.fill(row, both);
            return self.add(row, masses, times);
        }
        let (own, mut place, mut missing) = (&mut self.all[start..start + length as usize], 0, 0);
        for mass in masses {
            place = seek(own, place, mass.stratum);
            match own.get_mut(place).filter(|own| own.stratum == mass.stratum) {
                Some(own) => own.add(mass, times),
                None => missing += 1,
            }
        }
        if times > 0 {
            self.insert(row, masses, missing);
        }
    }

    /// Makes a row full, with these `strata`.
    fn fill(&mut self, row: usize, strata: Range<u32>) {
        let (length, first) = (self.rows[row].length as usize, full_from(self.row(row)));
        let own = self.lengthen(row, strata.len());
        let clear = |own: &mut [Mass], places: Range<usize>| {
            places.for_each(|place| own[place] = Mass::zero(strata.start + place as u32))
        };
        let mut end = own.len();
        if let Some(shift) = first.map(|first| (first - strata.start) as usize) {
            if shift > 0 {
                own.copy_within(..length, shift);
            }
            clear(own, shift + length..end);
            return clear(own, 0..shift);
        }
        for old in (0..length).rev() {
            let place = (own[old].stratum - strata.start) as usize;
            own[place] = own[old];
            clear(own, place + 1..std::mem::replace(&mut end, place));
        }
        clear(own, 0..end);
    }

    /// Inserts those of the `masses` whose strata the row lacks, which number `missing`. Going from the back moves
    /// each of its own only once.
    fn insert(&mut self, row: usize, masses: &[Mass], mut missing: usize) {
        let mut kept = self.rows[row].length as usize;
        let own = self.lengthen(row, kept + missing);
        for mass in masses.iter().rev() {
            while missing > 0 && kept > 0 && own[kept - 1].stratum > mass.stratum {
                kept -= 1;
                own[kept + missing] = own[kept];
            }
            if missing > 0 && (kept == 0 || own[kept - 1].stratum != mass.stratum) {
                missing -= 1;
                own[kept + missing] = *mass;
            }
        }
    }

    /// Gives the row at its new `length`, with anything past the old one.
    fn lengthen(&mut self, row: usize, length: usize) -> &mut [Mass] {
        let row = &mut self.rows[row];
        if length > row.room as usize {
            let (start, room) = (self.all.len(), (length + length / 2).min(self.strata));
            self.all.extend_from_within(row.start..row.start + row.length as usize);
            self.all.resize(start + room, Mass::zero(0));
            (row.start, row.room) = (start, room as u32);
        }
        row.length = length as u32;
        &mut self.all[row.start..row.start + length]
    }
}

/// The strata from a row's first to its last.
#[inline(always)]
fn span(row: &[Mass]) -> Option<Range<u32>> {
    Some(row.first()?.stratum..row.last()?.stratum + 1)
}

/// The first stratum of a row that is full.
#[inline(always)]
pub(super) fn full_from(row: &[Mass]) -> Option<u32> {
    span(row).filter(|span| span.len() == row.len()).map(|span| span.start)
}

/// The places of the bits that are set in `word`, counted from `first`.
fn ones(word: u64, first: usize) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest > 0).map(move |rest| first + rest.trailing_zeros() as usize)
}

/// The first place from `start` whose stratum is not before `stratum`.
#[inline(always)]
pub(super) fn seek(masses: &[Mass], start: usize, stratum: u32) -> usize {
    let Some(first) = masses.get(start).filter(|first| first.stratum < stratum) else {
        return start;
    };
    // Where it is in a full row.
    let last = (start + (stratum - first.stratum) as usize).min(masses.len() - 1);
    match masses[last].stratum == stratum {
        true => last,
        false => start + masses[start..=last].partition_point(|mass| mass.stratum < stratum),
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
            strata in 1u32..400,
            mut list in vec((0u32..30, 0u32..400, 1i64..9, 0i64..9), 1..300),
            mut labels in vec(0u32..12, 30),
            moves in vec((0usize..30, 0u32..12), 0..60),
        ) {
            list.sort_by_key(|own| own.1 % strata);
            let masses = list.iter().map(|&(node, stratum, out, into)| {
                (node, Mass { stratum: stratum % strata, is_hostile: stratum % strata % 3 == 0, ends: [out, into] })
            });
            let (nodes, mut sums, mut level) = (Masses::from_list(30, masses.clone()), Masses::default(), Masses::default());
            sums.sum(&nodes, &labels, 12);
            for (node, target) in moves {
                sums.add(std::mem::replace(&mut labels[node], target) as usize, nodes.row(node), -1);
                sums.add(target as usize, nodes.row(node), 1);
            }
            level.sum(&nodes, &labels, 12);
            level.compact();

            let mut table = vec![vec![[0; 2]; strata as usize]; 12];
            for (node, Mass { stratum, ends, .. }) in masses {
                let cell = &mut table[labels[node as usize] as usize][stratum as usize];
                *cell = [cell[0] + ends[0], cell[1] + ends[1]];
            }
            let mut spread = Spread::default();
            for (a, b) in (0..12).flat_map(|a| (0..12).map(move |b| (a, b))) {
                let cells = table[a].iter().zip(&table[b]).enumerate();
                let signed = cells.map(|(stratum, (x, y))| (x[0] * y[1] + x[1] * y[0]) * if stratum % 3 == 0 { -1 } else { 1 });
                let expected = signed.sum::<i64>() as f64;
                prop_assert_eq!(product(level.row(a), sums.row(b), false), expected);
                spread.load(level.row(a), nodes.strata());
                prop_assert_eq!(spread.product_below(level.row(a), sums.row(b), f64::MAX), Some(expected));
            }
        }
    }
}
