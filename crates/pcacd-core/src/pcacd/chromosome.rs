//! Adjacency-based chromosomes: gene `a` names a neighbour that shares node `a`'s community.

use rand::{Rng, RngExt};

use crate::Graph;
use crate::partition::NONE;

/// The most genes that one mutation changes.
const MUTATED_GENES: u32 = 3;

/// A node without neighbours names itself.
fn random_gene(graph: &Graph, node: usize, rng: &mut impl Rng) -> u32 {
    match graph.neighbours(node) {
        [] => node as u32,
        neighbours => neighbours[rng.random_range(0..neighbours.len() as u32) as usize],
    }
}

pub(super) fn randomise(graph: &Graph, genes: &mut [u32], rng: &mut impl Rng) {
    for (node, gene) in genes.iter_mut().enumerate() {
        *gene = random_gene(graph, node, rng);
    }
}

/// Two-point crossover: copies the mate's genes between two random loci.
pub(super) fn cross(genes: &mut [u32], mate: &[u32], rng: &mut impl Rng) {
    let [a, b] = [(); 2].map(|()| rng.random_range(0..=genes.len() as u32) as usize);
    let span = a.min(b)..a.max(b);
    genes[span.clone()].copy_from_slice(&mate[span]);
}

pub(super) fn mutate(graph: &Graph, genes: &mut [u32], rng: &mut impl Rng) {
    for _ in 0..rng.random_range(1..=MUTATED_GENES) {
        let node = rng.random_range(0..genes.len() as u32) as usize;
        genes[node] = random_gene(graph, node, rng);
    }
}

/// Labels the connected components of the gene links in linear time, and returns their number.
pub(super) fn decode(genes: &[u32], labels: &mut [u32]) -> usize {
    labels.fill(NONE);
    let mut count = 0;
    for start in 0..genes.len() {
        if labels[start] != NONE {
            continue;
        }
        let mut node = start;
        while labels[node] == NONE {
            labels[node] = count;
            node = genes[node] as usize;
        }
        let reached = labels[node];
        if reached == count {
            // The walk met itself, so it found a new community.
            count += 1;
            continue;
        }
        node = start;
        while labels[node] == count {
            labels[node] = reached;
            node = genes[node] as usize;
        }
    }
    count as usize
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Partition;
    use crate::testing::{config, pieces};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn decoding_gives_the_components_of_the_links(genes in prop::collection::vec(0..20u32, 20)) {
            let mut labels = [0; 20];
            let count = decode(&genes, &mut labels);
            let expected = Partition::new(&pieces(20, (0..).zip(&genes).map(|(a, &b)| [a, b])));
            prop_assert_eq!(count, expected.communities());
            prop_assert_eq!(Partition::new(&labels), expected);
        }
    }
}
