//! A draft whose edges are the cells of a matrix: whether it is symmetric, and what its diagonal means.

use std::cmp::Ordering;

use pcacd_core::message;

use super::Draft;
use crate::{Loops, ReadOptions};

/// The share by which rounding may part two cells that were meant to be equal, even in 32-bit floats.
const ROUNDING: f64 = 1e-6;

/// Whether two cells differ only by rounding. A small cell errs as much as the `largest` does if it is their
/// difference, but a matrix may also have cells of very different sizes.
fn are_alike(a: f64, b: f64, largest: f64) -> bool {
    let scale = largest.min(100.0 * a.abs().max(b.abs())).max(ROUNDING * largest);
    let are_counts = a.fract() == 0.0 && b.fract() == 0.0;
    a == b || !are_counts && (a - b).abs() <= ROUNDING * scale
}

impl Draft {
    /// A cell of a dense matrix, in which 0 is no edge and earns no note.
    pub(crate) fn add_cell(&mut self, ends: [u32; 2], value: f64) {
        if value != 0.0 {
            self.add_edge(ends, Some(value));
        }
    }

    fn cells(&self) -> impl Iterator<Item = ([u32; 2], f64)> + Clone {
        self.edges.iter().copied().zip(self.weights.iter().copied().chain(std::iter::repeat(1.0)))
    }

    fn largest(&self) -> f64 {
        self.cells().fold(0.0, |largest, (_, value)| value.abs().max(largest))
    }

    /// Whether each edge is listed in both directions with one weight, but for rounding.
    pub(crate) fn is_symmetric(&self) -> bool {
        let triangle = |side: Ordering| {
            let cells = self.cells().filter(|([a, b], _)| a.cmp(b) == side);
            let mut cells =
                Vec::from_iter(cells.map(|([a, b], value)| (a.min(b), a.max(b), value.to_bits())));
            cells.sort_unstable();
            cells.into_iter().map(|(a, b, value)| ([a, b], f64::from_bits(value)))
        };
        let count = |side| self.edges.iter().filter(|[a, b]| a.cmp(b) == side).count();
        let largest = self.largest();
        count(Ordering::Less) == count(Ordering::Greater)
            && triangle(Ordering::Less)
                .zip(triangle(Ordering::Greater))
                .all(|(upper, lower)| upper.0 == lower.0 && are_alike(upper.1, lower.1, largest))
    }

    /// Turns the cells of a matrix into edges. A symmetric one lists each edge twice, so half are
    /// dropped. Any other is directed, unless it has two sides.
    pub(crate) fn fold_matrix(&mut self, options: &ReadOptions) {
        self.weight_source = "the matrix's values".into();
        self.forget_weights(options);
        if options.bipartite || !self.sides.is_empty() {
            return;
        }
        self.undirected = self.is_symmetric();
        self.directed = !self.undirected;
        if self.undirected {
            self.retain(|[a, b], _| a <= b);
        }
    }

    /// Drops the diagonal of a dense matrix if it only says that each node is most like itself: every node with a
    /// cell has the largest value there. As loops, that would outweigh the ties and leave every node alone.
    pub(crate) fn drop_self_similarity(&mut self, options: &ReadOptions) {
        if options.loops.is_some() || options.bipartite || !self.sides.is_empty() {
            return;
        }
        let (largest, mut has_largest) = (self.largest(), vec![false; self.ids.len()]);
        for ([node, _], value) in self.cells().filter(|([a, b], _)| a == b) {
            has_largest[node as usize] = are_alike(value.abs(), largest, largest);
        }
        let is_everywhere = self.edges.as_flattened().iter().all(|&end| has_largest[end as usize]);
        // Among fractions, a gap in such a diagonal does not make loops of the rest.
        let loops = self.edges.iter().filter(|[a, b]| a == b).count();
        let has_gaps = 2 * loops > self.ids.len()
            && has_largest.iter().filter(|&&has| has).count() == loops
            && self.cells().any(|(_, value)| value.fract() != 0.0);
        if (is_everywhere || has_gaps) && self.edges.iter().any(|[a, b]| a != b) {
            self.retain(|[a, b], _| a != b);
            self.notes.push(message!(
                diagonal_dropped,
                "the diagonal was left out, since it has the largest value throughout, as with correlations or \
                 similarities ([--loops keep] makes self loops of it)"
            ));
        }
    }

    pub(super) fn drop_loops(&mut self, options: &ReadOptions) {
        if options.loops == Some(Loops::Drop) {
            self.retain(|[a, b], _| a != b);
        }
    }
}
