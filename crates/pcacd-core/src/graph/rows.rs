//! Turns a list of edges into sorted rows, in little more memory than the rows take.

use prefetch_index::prefetch_index;

use crate::Repeats;

/// How many arcs ahead a row is fetched. Rows are filled at random, so each arc would miss the cache twice.
const AHEAD: usize = 16;

/// Compressed sparse rows.
pub(crate) struct Rows {
    pub(crate) offsets: Vec<usize>,
    pub(crate) neighbours: Vec<u32>,
    /// Empty when every weight is 1.
    pub(crate) weights: Vec<f64>,
}

/// Turns counts into the end of each row, and returns their sum.
pub(crate) fn accumulate(counts: &mut [usize]) -> usize {
    counts.iter_mut().fold(0, |sum, count| {
        *count += sum;
        *count
    })
}

impl Rows {
    /// Lists each edge at its lower end, and leaves out those of weight 0. `weights` may be empty.
    pub(crate) fn upper(nodes: usize, edges: &[[u32; 2]], weights: &[f64]) -> Self {
        let present =
            || edges.iter().enumerate().filter(|&(edge, _)| weights.get(edge) != Some(&0.0));
        let mut offsets = vec![0; nodes + 1];
        present().for_each(|(_, &[a, b])| offsets[a.min(b) as usize] += 1);
        let count = accumulate(&mut offsets);
        let mut rows = Self {
            offsets,
            neighbours: vec![0; count],
            weights: vec![0.0; count.min(weights.len())],
        };
        present().for_each(|(edge, &[a, b])| {
            rows.prefetch(
                [1, 2].map(|steps| edges.get(edge + steps * AHEAD).map(|&[a, b]| a.min(b))),
            );
            rows.prepend(a.min(b), a.max(b), weights.get(edge).copied())
        });
        rows
    }

    /// Prefetches for `prepend`: the offset of the row `later`, and the next free entry of the row `soon`.
    #[inline]
    fn prefetch(&self, [soon, later]: [Option<u32>; 2]) {
        if let (Some(soon), Some(later)) = (soon, later) {
            prefetch_index(&self.offsets, later as usize);
            let place = self.offsets[soon as usize].wrapping_sub(1);
            prefetch_index(&self.neighbours, place);
            if !self.weights.is_empty() {
                prefetch_index(&self.weights, place);
            }
        }
    }

    /// An offset starts at its row's end, and has reached the row's start when the row is full.
    #[inline]
    fn prepend(&mut self, from: u32, to: u32, weight: Option<f64>) {
        let place = &mut self.offsets[from as usize];
        *place -= 1;
        self.neighbours[*place] = to;
        if let Some(weight) = weight {
            self.weights[*place] = weight;
        }
    }

    /// Sorts each row and merges its repeats. Takes out the self loops, and returns them.
    pub(crate) fn merge(&mut self, repeats: Repeats) -> Vec<(u32, f64)> {
        let Self { offsets, neighbours, weights } = self;
        if repeats == Repeats::Sum {
            weights.resize(neighbours.len(), 1.0);
        }
        let (mut loops, mut row, mut kept) = (Vec::new(), Vec::new(), 0);
        for node in 0..offsets.len() - 1 {
            let places = std::mem::replace(&mut offsets[node], kept)..offsets[node + 1];
            // Positive floats sort as their bits do, and summing in sorted order makes the rounding
            // independent of the order of the input.
            let arc = |place: usize| {
                u128::from(neighbours[place]) << 64
                    | u128::from(weights.get(place).unwrap_or(&1.0).to_bits())
            };
            row.clear();
            row.extend(places.map(arc));
            row.sort_unstable();
            for run in row.chunk_by(|a, b| a >> 64 == b >> 64) {
                let values = run.iter().map(|&arc| f64::from_bits(arc as u64));
                let weight =
                    if repeats == Repeats::Sum { values.sum() } else { values.fold(0.0, f64::max) };
                let to = (run[0] >> 64) as u32;
                if to as usize == node {
                    loops.push((to, weight));
                    continue;
                }
                neighbours[kept] = to;
                if let Some(place) = weights.get_mut(kept) {
                    *place = weight;
                }
                kept += 1;
            }
        }
        offsets.pop();
        offsets.push(kept);
        neighbours.truncate(kept);
        weights.truncate(kept);
        loops
    }

    /// Lists each merged edge at its upper end too, in place and in order.
    pub(crate) fn mirrored(mut self) -> Self {
        let upper = std::mem::take(&mut self.offsets);
        let mut ends: Vec<usize> = upper.windows(2).map(|row| row[1] - row[0]).chain([0]).collect();
        self.neighbours.iter().for_each(|&to| ends[to as usize] += 1);
        let arcs = accumulate(&mut ends);
        self.offsets = ends;
        grow(&mut self.neighbours, arcs);
        let weighted = !self.weights.is_empty();
        grow(&mut self.weights, if weighted { arcs } else { 0 });
        // Rows move last first, each to the end of its new range, so that none overwrites one yet to move.
        for (node, row) in upper.windows(2).enumerate().rev() {
            self.offsets[node] -= row[1] - row[0];
            let start = self.offsets[node];
            self.neighbours.copy_within(row[0]..row[1], start);
            if weighted {
                self.weights.copy_within(row[0]..row[1], start);
            }
            for (old, place) in (row[0]..row[1]).zip(start..) {
                let to_come = |steps| Some(self.neighbours[old.checked_sub(steps * AHEAD)?]);
                self.prefetch([1, 2].map(to_come));
                self.prepend(self.neighbours[place], node as u32, self.weights.get(place).copied());
            }
        }
        self
    }
}

fn grow<T: Clone + Default>(values: &mut Vec<T>, length: usize) {
    values.reserve_exact(length - values.len());
    values.resize(length, T::default());
    values.shrink_to_fit();
}
