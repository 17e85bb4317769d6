//! Turns a list of edges into sorted rows, in little more memory than the rows take.

use prefetch_index::prefetch_index;

use crate::{Repeats, parallel};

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
        sort_rows(offsets, neighbours, weights);
        let (mut loops, mut kept) = (Vec::new(), 0);
        for node in 0..offsets.len() - 1 {
            let (mut next, end) = (std::mem::replace(&mut offsets[node], kept), offsets[node + 1]);
            while next < end {
                let (first, to) = (next, neighbours[next]);
                next += neighbours[first..end].iter().take_while(|&&own| own == to).count();
                let weight = match (weights.get(first..next), repeats) {
                    (Some(run), Repeats::Sum) => run.iter().sum(),
                    (Some(run), Repeats::Once) => run[run.len() - 1],
                    (None, _) => 1.0,
                };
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

/// Sorts each row by neighbour and then by weight, so that rounding does not depend on the order of the input.
fn sort_rows(offsets: &[usize], mut neighbours: &mut [u32], mut weights: &mut [f64]) {
    let blocks = parallel::blocks(offsets.len() - 1, neighbours.len()).map(|nodes| {
        let ends = &offsets[nodes.start..=nodes.end];
        let arcs = ..ends[nodes.len()] - ends[0];
        (ends, neighbours.split_off_mut(arcs).unwrap_or_default(), weights.split_off_mut(arcs))
    });
    parallel::for_each(blocks, |(ends, neighbours, mut weights)| {
        let mut arcs = Vec::new();
        for row in ends.windows(2).map(|row| row[0] - ends[0]..row[1] - ends[0]) {
            let Some(weights) = weights.as_mut().map(|weights| &mut weights[row.clone()]) else {
                neighbours[row].sort_unstable();
                continue;
            };
            let neighbours = &mut neighbours[row];
            // Positive floats sort as their bits do.
            let arc =
                |(&to, weight): (&u32, &f64)| u128::from(to) << 64 | u128::from(weight.to_bits());
            arcs.clear();
            arcs.extend(neighbours.iter().zip(&*weights).map(arc));
            arcs.sort_unstable();
            for ((to, weight), &arc) in neighbours.iter_mut().zip(weights).zip(&arcs) {
                (*to, *weight) = ((arc >> 64) as u32, f64::from_bits(arc as u64));
            }
        }
    });
}

fn grow<T: Clone + Default>(values: &mut Vec<T>, length: usize) {
    values.reserve_exact(length - values.len());
    values.resize(length, T::default());
    values.shrink_to_fit();
}
