//! A random order of nodes that still reads memory in runs.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

/// Nodes that fit in a core's own cache with their rows. One chunk is finished before the next.
pub(super) const CHUNK: usize = 4096;

/// Nodes visited in a row. Longer runs are faster, and make the children more alike.
const RUN: usize = 8;

#[derive(Default)]
pub(super) struct Shuffle {
    chunks: Vec<u32>,
    runs: Vec<u32>,
}

impl Shuffle {
    /// Fills `order` with `0..nodes`.
    pub(super) fn fill(&mut self, order: &mut Vec<u32>, nodes: usize, rng: &mut impl Rng) {
        let run = (nodes / 64).clamp(1, RUN);
        order.clear();
        for &chunk in shuffled(&mut self.chunks, 0..nodes as u32, CHUNK, rng) {
            let end = (chunk + CHUNK as u32).min(nodes as u32);
            for &start in shuffled(&mut self.runs, chunk..end, run, rng) {
                order.extend(start..(start + run as u32).min(end));
            }
        }
    }
}

fn shuffled<'a>(
    starts: &'a mut Vec<u32>,
    range: Range<u32>,
    step: usize,
    rng: &mut impl Rng,
) -> &'a [u32] {
    starts.clear();
    starts.extend(range.step_by(step));
    starts.shuffle(rng);
    starts
}
