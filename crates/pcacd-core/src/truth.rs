//! Known groups, and how well a partition agrees with them.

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

    /// Normalised mutual information, 2·I / (H₁ + H₂), from 0 to 1.
    ///
    /// # Panics
    /// If the partition lacks a node whose group is known.
    pub fn nmi(&self, partition: &Partition) -> f64 {
        let pairs = self.known.iter().map(|&(node, group)| (group, partition.labels()[node]));
        let apart = entropy(pairs.clone().map(|p| p.0)) + entropy(pairs.clone().map(|p| p.1));
        if apart == 0.0 {
            // Both put all nodes together, so they agree.
            return 1.0;
        }
        (2.0 * (apart - entropy(pairs)) / apart).clamp(0.0, 1.0)
    }
}

fn entropy<T: Ord>(values: impl Iterator<Item = T>) -> f64 {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    let shares = values.chunk_by(T::eq).map(|run| run.len() as f64 / values.len() as f64);
    shares.map(|share| -share * libm::log(share)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nmi_matches_cases_worked_out_from_the_definition() {
        let truth = Truth::new(&[Some(5), Some(5), Some(2), Some(2), None]);
        let nmi = |labels: &[u32]| truth.nmi(&Partition::new(labels));
        assert_eq!(nmi(&[0, 0, 1, 1, 0]), 1.0);
        assert!(nmi(&[0, 1, 0, 1, 0]) < 1e-12);
        // I = ln 2, H₁ = ln 2, H₂ = ln 4.
        assert!((nmi(&[0, 1, 2, 3, 0]) - 2.0 / 3.0).abs() < 1e-12);
    }
}
