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
    /// A function that gives this partition's adjusted Rand index with any other of the same nodes.
    pub(crate) fn ari_with(&self) -> impl Fn(&Self) -> f64 {
        let members = self.rosters().members;
        let pairs = |side: &Self| pairs(side.sizes().iter().map(|&size| size as usize));
        let own = pairs(self);
        move |other| {
            // A community's counts are offset by its `start`. Those of earlier communities then read as 0, so
            // `counts` needs no clearing.
            let (mut counts, mut start, mut shared) = (vec![0; other.communities()], 0, 0);
            for &size in self.sizes() {
                for &node in &members[start as usize..][..size as usize] {
                    let count: &mut u32 = &mut counts[other.labels()[node as usize] as usize];
                    let earlier = count.saturating_sub(start);
                    (*count, shared) = (start + earlier + 1, shared + u64::from(earlier));
                }
                start += size;
            }
            adjusted_rand(members.len(), [own, pairs(other)], shared)
        }
    }
}

/// The pairs of nodes that share a group.
fn pairs(sizes: impl IntoIterator<Item = usize>) -> u64 {
    sizes.into_iter().map(|size| size as u64 * (size as u64).saturating_sub(1) / 2).sum()
}

/// `sides` counts the pairs of nodes that each grouping puts together, and `shared` those that both do.
fn adjusted_rand(nodes: usize, sides: [u64; 2], shared: u64) -> f64 {
    let [first, second] = sides.map(|pairs| pairs as f64);
    let expected = first * second / pairs([nodes]) as f64;
    match sides == [shared; 2] {
        true => 1.0,
        false => (shared as f64 - expected) / ((first + second) / 2.0 - expected),
    }
}

/// How far two groupings of the same nodes agree. Each index is 1 if they are the same.
#[derive(Clone, Debug)]
pub struct Agreement {
    nodes: usize,
    /// The group sizes of each of the two groupings.
    sides: [Vec<usize>; 2],
    /// The sizes of their intersections.
    cells: Vec<usize>,
}

impl Agreement {
    /// Normalised mutual information, 2·I / (H₁ + H₂), from 0 to 1.
    pub fn nmi(&self) -> f64 {
        self.adjusted(0.0).clamp(0.0, 1.0)
    }

    /// Adjusted mutual information: NMI corrected for chance (Vinh, Epps and Bailey 2010).
    pub fn ami(&self) -> f64 {
        self.adjusted(self.expected_information())
    }

    /// The adjusted Rand index (Hubert and Arabie 1985).
    pub fn ari(&self) -> f64 {
        let pairs = |sizes: &Vec<usize>| pairs(sizes.iter().copied());
        adjusted_rand(self.nodes, self.sides.each_ref().map(pairs), pairs(&self.cells))
    }

    fn adjusted(&self, expected: f64) -> f64 {
        if self.sides.iter().all(|side| side.len() == self.cells.len()) {
            return 1.0;
        }
        let shares = |sizes: &[usize]| {
            Vec::from_iter(sizes.iter().map(|&size| size as f64 / self.nodes as f64))
        };
        let entropy =
            |sizes: &[usize]| shares(sizes).iter().map(|&share| -share * log(share)).sum::<f64>();
        let apart = entropy(&self.sides[0]) + entropy(&self.sides[1]);
        (apart - entropy(&self.cells) - expected) / (apart / 2.0 - expected)
    }

    /// The mean mutual information over all groupings with these sizes. Groups of one size share a term.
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
