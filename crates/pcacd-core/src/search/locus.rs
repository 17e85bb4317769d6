//! The locus encoding: gene `a` names a neighbour that shares node `a`'s community.

use rand::{Rng, RngExt};

use crate::Graph;
use crate::graph::partition::NONE;

/// The most genes that one mutation changes.
const MUTATED_GENES: u32 = 3;

/// A node without neighbours names itself.
fn random_gene(graph: &Graph, node: usize, rng: &mut impl Rng) -> u32 {
    match graph.neighbours(node) {
        [] => node as u32,
        neighbours => neighbours[rng.random_range(0..neighbours.len() as u32) as usize],
    }
}

pub(crate) fn randomise(graph: &Graph, genes: &mut [u32], rng: &mut impl Rng) {
    for (node, gene) in genes.iter_mut().enumerate() {
        *gene = random_gene(graph, node, rng);
    }
}

/// Two-point crossover: copies the mate's genes between two random loci.
pub(crate) fn cross(genes: &mut [u32], mate: &[u32], rng: &mut impl Rng) {
    let [a, b] = [(); 2].map(|()| rng.random_range(0..=genes.len() as u32) as usize);
    let span = a.min(b)..a.max(b);
    genes[span.clone()].copy_from_slice(&mate[span]);
}

/// Uniform crossover: takes each gene from the mate with even chances.
pub(crate) fn cross_uniformly(genes: &mut [u32], mate: &[u32], rng: &mut impl Rng) {
    for (genes, mate) in genes.chunks_mut(64).zip(mate.chunks(64)) {
        let mask = rng.next_u64();
        for (bit, (gene, &theirs)) in genes.iter_mut().zip(mate).enumerate() {
            *gene = std::hint::select_unpredictable(mask >> bit & 1 == 1, theirs, *gene);
        }
    }
}

pub(crate) fn mutate(graph: &Graph, genes: &mut [u32], rng: &mut impl Rng) {
    for _ in 0..rng.random_range(1..=MUTATED_GENES) {
        let node = rng.random_range(0..genes.len() as u32) as usize;
        genes[node] = random_gene(graph, node, rng);
    }
}

/// Labels the connected components of the gene links in linear time, and returns their number.
/// `scratch` is one longer than the genes.
///
/// Each component is a cycle with trees hanging from it. Peeling the trees off needs no branch that
/// depends on the genes, so a diverse population decodes as fast as a uniform one.
pub(crate) fn decode(genes: &[u32], labels: &mut [u32], scratch: &mut [u32]) -> usize {
    // Until a node has its label, its entry is NONE less the links that still point at it.
    const ON_CYCLE: u32 = NONE - 1;
    labels.fill(NONE);
    genes.iter().for_each(|&gene| labels[gene as usize] -= 1);
    let mut peeled = list(labels, NONE, scratch);
    let mut next = 0;
    while next < peeled {
        let parent = genes[scratch[next] as usize];
        labels[parent as usize] += 1;
        scratch[peeled] = parent;
        peeled += usize::from(labels[parent as usize] == NONE);
        next += 1;
    }

    let (trees, cycles) = scratch.split_at_mut(peeled);
    let on_cycles = list(labels, ON_CYCLE, cycles);
    let mut count = 0;
    for &start in &cycles[..on_cycles] {
        let (mut node, label) = (start as usize, count);
        count += u32::from(labels[node] == ON_CYCLE);
        while labels[node] == ON_CYCLE {
            labels[node] = label;
            node = genes[node] as usize;
        }
    }
    for &node in trees.iter().rev() {
        labels[node as usize] = labels[genes[node as usize] as usize];
    }
    count as usize
}

/// Writes the nodes whose entry is `wanted` to `nodes`, and returns their number.
fn list(entries: &[u32], wanted: u32, nodes: &mut [u32]) -> usize {
    (0..).zip(entries).fold(0, |count, (node, &entry)| {
        nodes[count] = node;
        count + usize::from(entry == wanted)
    })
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
            let count = decode(&genes, &mut labels, &mut [0; 21]);
            let expected = Partition::new(&pieces(20, (0..).zip(&genes).map(|(a, &b)| [a, b])));
            prop_assert_eq!(count, expected.communities());
            prop_assert_eq!(Partition::new(&labels), expected);
        }
    }
}
