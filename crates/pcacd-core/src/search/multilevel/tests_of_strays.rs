use proptest::prelude::*;
use rand::RngExt;

use super::tests::{drive, solve};
use super::*;
use crate::kernel::Kernel;
use crate::search::island_stream;
use crate::testing::{KindSample, Sample, config, is_near, kind_sample, optimum, sample_of};
use crate::{Partition, Tie};

/// A pair, a triangle with a tail and a lone node, on the nodes from 0 to 6.
const STRAYS: [[u32; 2]; 5] = [[0, 1], [2, 3], [3, 4], [2, 4], [4, 5]];

fn connected(mut sample: Sample) -> Sample {
    sample.edges.extend((1..sample.nodes as u32).map(|node| [node - 1, node]));
    sample.weights.resize(sample.edges.len(), 1.0);
    sample
}

fn with_strays(mut sample: Sample) -> Sample {
    sample.edges.extend(STRAYS.map(|ends| ends.map(|end| end + sample.nodes as u32)));
    sample.weights.resize(sample.edges.len(), 1.0);
    Sample { nodes: sample.nodes + 7, ..sample }
}

fn kind_with_strays(mut sample: KindSample) -> KindSample {
    let first = sample.nodes as u32;
    let path = (1..first).map(|node| [node - 1, node]);
    let ends = path.chain(STRAYS.map(|ends| ends.map(|end| end + first)));
    sample.list.extend(ends.map(|ends| Tie { ends, weight: 2.0, layer: 0, slice: 0 }));
    KindSample { nodes: sample.nodes + 7, ..sample }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_main_part_gets_the_partitions_that_it_would_get_alone(sample in sample_of(16..60), seed: u64) {
        let (alone, settings) = (connected(sample), MultilevelSettings { seed, population: Some(6), resolution: None, resolutions: None });
        let main_parts = |sample: &Sample| {
            let solutions = solve(&sample.graph(), &settings, 2);
            let mut parts = Vec::from_iter(solutions.iter().map(|own| Partition::new(&own.partition.labels()[..alone.nodes])));
            parts.dedup();
            parts
        };
        prop_assert_eq!(main_parts(&with_strays(alone.clone())), main_parts(&alone));
    }

    #[test]
    fn the_strays_get_their_best_partition(sample in sample_of(16..30), gamma in 1.0..200.0) {
        let sample = with_strays(connected(sample));
        let settings = MultilevelSettings { seed: 0, population: Some(1), resolution: Some((gamma, gamma)), resolutions: None };
        let found = &drive(&Multilevel::new(&sample.graph(), &settings).unwrap(), 0)[0];
        let labels = found.partition.labels();
        prop_assert!(is_near(found.objectives, sample.objectives(labels)));
        let quality = |tailed: &[u32]| {
            let mut other = labels.to_vec();
            other[sample.nodes - 5..].iter_mut().zip(tailed).for_each(|(own, label)| *own = 99 + label);
            sample.objectives(&other).quality(gamma)
        };
        prop_assert!(found.objectives.quality(gamma) >= optimum(4, &quality) - 1e-12);
    }

    #[test]
    fn the_levels_terms_give_the_whole_networks_for_every_kind(sample in kind_sample(64), seed: u64) {
        prop_assume!(!sample.kind.time || sample.coupling.0 > 1e-3);
        let sample = kind_with_strays(sample);
        let graph = sample.graph();
        let reduction = Steering::new(&graph, None, Fixed::default()).reduce(&graph);
        let (level, mut rng) = (&reduction.level, island_stream(seed, 0));
        prop_assert!(reduction.communities_aside() >= 3);
        let mut labels = Vec::from_iter((0..level.nodes()).map(|_| rng.random_range(0..3)));
        let mut kernel = Kernel::new(level, Halt::default());
        kernel.load(level, &mut labels);
        let (own, expected) = (kernel.objectives(), sample.objectives(&reduction.unfold(&labels), sample.coupling.0));
        prop_assert!(is_near(reduction.in_whole(own), expected), "{:?} is not {expected:?}", reduction.in_whole(own));
        prop_assert!(is_near(reduction.in_level(expected), own));
    }
}
