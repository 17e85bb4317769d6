use proptest::prelude::*;
use rand::RngExt;

use super::tests::solve;
use super::*;
use crate::search::island_stream;
use crate::testing::{config, is_near, kind_sample, optimum};
use crate::{Objectives, Partition};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_partition_is_measured_as_by_the_sum_over_pairs(sample in kind_sample(24), seed: u64) {
        let (graph, mut rng) = (sample.graph(), island_stream(seed, 0));
        let labels = Vec::from_iter((0..graph.nodes()).map(|_| rng.random_range(0..4)));
        let expected = sample.objectives(&labels, sample.coupling.0);
        prop_assert!(is_near(Objectives::of(&graph, &Partition::new(&labels)), expected));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, ..config() })]

    #[test]
    fn tiny_networks_reach_the_optimum_by_enumeration(sample in kind_sample(8), gamma in 0.2..3.0) {
        let graph = sample.graph();
        let given = gamma * graph.ties().unwrap().unit();
        let settings = MultilevelSettings { resolution: Some((given, given)), ..Default::default() };
        let quality = |labels: &[u32]| sample.objectives(labels, sample.coupling.0).quality(gamma);
        let found = solve(&graph, &settings, 100).into_iter().map(|own| quality(own.partition.labels()));
        let (best, optimum) = (found.fold(f64::MIN, f64::max), optimum(graph.nodes(), &quality));
        prop_assert!((best - optimum).abs() < 1e-9, "{best} is not {optimum}");
    }

    #[test]
    fn a_signed_ladder_reaches_the_least_frustration(sample in kind_sample(8)) {
        prop_assume!(sample.kind.signed && !sample.kind.time);
        let graph = sample.graph();
        let frustrated = |labels: &[u32], tie: &crate::Tie| (tie.weight > 0.0) != (labels[tie.ends[0] as usize] == labels[tie.ends[1] as usize]);
        let content = |labels: &[u32]| -sample.list.iter().filter(|tie| frustrated(labels, tie)).map(|tie| tie.weight.abs()).sum::<f64>();
        let solutions = solve(&graph, &MultilevelSettings::default(), 30);
        let least = solutions.iter().map(|own| graph.ties().unwrap().frustration(&own.partition));
        prop_assert_eq!(least.fold(f64::MAX, f64::min), -optimum(graph.nodes(), &content));
    }

    #[test]
    fn a_ladder_of_couplings_has_the_optimum_at_both_ends(mut sample in kind_sample(8), gamma in 0.5..2.0) {
        prop_assume!(sample.kind.time);
        sample.coupling = (sample.coupling.0.floor(), 3.5);
        let graph = sample.graph();
        let settings = MultilevelSettings { seed: 0, population: Some(2), resolution: Some((gamma, gamma)), resolutions: None };
        let solutions = solve(&graph, &settings, 1000);
        for own in &solutions {
            prop_assert!(is_near(own.objectives, sample.objectives(own.partition.labels(), 0.0)));
        }
        for coupling in [sample.coupling.0, 3.5] {
            let quality = |labels: &[u32]| sample.objectives(labels, coupling).quality(gamma);
            let best = solutions.iter().map(|own| quality(own.partition.labels())).fold(f64::MIN, f64::max);
            let optimum = optimum(graph.nodes(), &quality);
            prop_assert!((best - optimum).abs() < 1e-9, "{best} is not {optimum} at {coupling}");
        }
    }
}
