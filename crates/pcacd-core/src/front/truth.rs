//! Known groups, and how well a partition agrees with them.

use libm::log;

use crate::Partition;

/// The known group of some or all of the nodes.
#[derive(Clone, Debug)]
pub struct Truth {
    /// (node, group)
    known: Vec<(usize, u32)>,
}

impl Truth {
    /// Takes each node's group, or `None` where it is unknown. Unknown nodes are left out of
    /// every comparison.
    pub fn new(groups: &[Option<u32>]) -> Self {
        let known = groups.iter().enumerate().filter_map(|(node, group)| Some((node, (*group)?)));
        Self { known: known.collect() }
    }

    /// Compares a partition with the known groups.
    ///
    /// # Panics
    /// If the partition lacks a node whose group is known.
    pub fn agreement(&self, partition: &Partition) -> Agreement {
        let pairs = self.known.iter().map(|&(node, group)| (group, partition.labels()[node]));
        let sides = [counts(pairs.clone().map(|p| p.0)), counts(pairs.clone().map(|p| p.1))];
        Agreement { nodes: self.known.len(), sides, cells: counts(pairs) }
    }
}

impl Partition {
    /// The adjusted Rand index of two partitions of the same nodes.
    pub(crate) fn ari(&self, other: &Self) -> f64 {
        let sides =
            [self, other].map(|side| side.sizes().iter().map(|&size| size as usize).collect());
        let cells = self.overlaps(other).iter().map(|cell| cell[2] as usize).collect();
        Agreement { nodes: self.labels().len(), sides, cells }.ari()
    }
}

/// How far two groupings of the same nodes agree. Each index is 1 if they are the same.
#[derive(Clone, Debug)]
pub struct Agreement {
    nodes: usize,
    /// The sizes of the groups of each.
    sides: [Vec<usize>; 2],
    /// The sizes of their intersections.
    cells: Vec<usize>,
}

impl Agreement {
    /// Normalised mutual information, 2·I / (H₁ + H₂), from 0 to 1.
    pub fn nmi(&self) -> f64 {
        self.adjusted(0.0).clamp(0.0, 1.0)
    }

    /// The same, less what chance would give (Vinh, Epps and Bailey 2010).
    pub fn ami(&self) -> f64 {
        self.adjusted(self.expected_information())
    }

    /// The adjusted Rand index (Hubert and Arabie 1985).
    pub fn ari(&self) -> f64 {
        let pairs = |sizes: &[usize]| {
            sizes.iter().map(|&size| size as f64 * (size as f64 - 1.0)).sum::<f64>()
        };
        let (first, second) = (pairs(&self.sides[0]), pairs(&self.sides[1]));
        self.index(
            pairs(&self.cells),
            first * second / pairs(&[self.nodes]),
            (first + second) / 2.0,
        )
    }

    fn index(&self, found: f64, expected: f64, most: f64) -> f64 {
        let is_same = self.sides.iter().all(|side| side.len() == self.cells.len());
        if is_same { 1.0 } else { (found - expected) / (most - expected) }
    }

    fn adjusted(&self, expected: f64) -> f64 {
        let shares = |sizes: &[usize]| {
            Vec::from_iter(sizes.iter().map(|&size| size as f64 / self.nodes as f64))
        };
        let entropy =
            |sizes: &[usize]| shares(sizes).iter().map(|&share| -share * log(share)).sum::<f64>();
        let apart = entropy(&self.sides[0]) + entropy(&self.sides[1]);
        self.index(apart - entropy(&self.cells), expected, apart / 2.0)
    }

    /// The mean over all groupings with these sizes. Groups of one size are summed together.
    fn expected_information(&self) -> f64 {
        let n = self.nodes;
        let ln_factorial: Vec<f64> = (0..=n).map(|k| libm::lgamma(k as f64 + 1.0)).collect();
        let ln_choose =
            |n: usize, k: usize| ln_factorial[n] - ln_factorial[k] - ln_factorial[n - k];
        let [first, second] = self.sides.clone().map(|mut sizes| {
            sizes.sort_unstable();
            Vec::from_iter(sizes.chunk_by(usize::eq).map(|run| (run[0], run.len() as f64)))
        });
        let mut sum = 0.0;
        for (&(a, rows), &(b, columns)) in
            first.iter().flat_map(|a| second.iter().map(move |b| (a, b)))
        {
            for shared in (a + b).saturating_sub(n).max(1)..=a.min(b) {
                let chance = libm::exp(
                    ln_choose(a, shared) + ln_choose(n - a, b - shared) - ln_choose(n, b),
                );
                let information = log(n as f64 * shared as f64 / (a as f64 * b as f64));
                sum += rows * columns * chance * shared as f64 / n as f64 * information;
            }
        }
        sum
    }
}

fn counts<T: Ord>(values: impl Iterator<Item = T>) -> Vec<usize> {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    values.chunk_by(T::eq).map(<[T]>::len).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nmi_matches_cases_worked_out_from_the_definition() {
        let truth = Truth::new(&[Some(5), Some(5), Some(2), Some(2), None]);
        let nmi = |labels: &[u32]| truth.agreement(&Partition::new(labels)).nmi();
        assert_eq!(nmi(&[0, 0, 1, 1, 0]), 1.0);
        assert!(nmi(&[0, 1, 0, 1, 0]) < 1e-12);
        // I = ln 2, H₁ = ln 2, H₂ = ln 4.
        assert!((nmi(&[0, 1, 2, 3, 0]) - 2.0 / 3.0).abs() < 1e-12);
    }
}
