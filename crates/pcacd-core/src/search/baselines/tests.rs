use proptest::prelude::*;

use super::lab::Individual;
use super::pareto::{crowding, dominates, fronts};
use super::*;
use crate::testing::{config, sample};
use crate::{Repeats, Solution};

const METHODS: [Method; 6] = [
    Method::Mmcd,
    Method::MoggaPlus,
    Method::Ncmoea,
    Method::MogaNet,
    Method::Mocd,
    Method::Louvain,
];

fn at(costs: [f64; 2]) -> Individual {
    Individual { genes: Vec::new(), costs, modularity: 0.0, communities: 1, born: None }
}

/// Breeds for `generations`. Each is first halted at check number `halt_at`, then restored and bred again.
fn solve(
    graph: &Graph,
    method: Method,
    settings: &BaselineSettings,
    generations: usize,
    halt_at: Option<usize>,
) -> Vec<Solution> {
    let algorithm = Baseline::new(graph, method, settings).unwrap();
    let mut search = algorithm.start(0, 1, vec![0]);
    for _ in 0..generations {
        let mut checks = 0..;
        if !search.advance(&mut || checks.next() == halt_at) {
            let state = search.save();
            search = algorithm.start(0, 1, vec![0]);
            assert!(search.restore(vec![state]) && search.advance(&mut || false));
        }
    }
    search.into_solutions()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_rank_is_the_longest_chain_of_dominators(points in prop::collection::vec([0..8u8, 0..8u8], 1..40)) {
        let fronts = fronts(Vec::from_iter(points.iter().map(|point| at(point.map(f64::from)))));
        prop_assert_eq!(fronts.concat().len(), points.len());
        for (rank, front) in fronts.iter().enumerate() {
            for member in front {
                let last_dominator = fronts.iter().rposition(|front| front.iter().any(|other| dominates(other, member)));
                prop_assert_eq!(last_dominator, rank.checked_sub(1));
            }
        }
    }

    #[test]
    fn mogga_keeps_exactly_the_communities_asked_for(sample in sample(), seed: u64, count in 2..9usize) {
        let communities = Some(count.min(sample.nodes));
        prop_assume!(sample.nodes > 1);
        let settings = BaselineSettings { seed, population: Some(4), communities, ..Default::default() };
        for solution in solve(&sample.graph(), Method::MoggaPlus, &settings, 20, None) {
            prop_assert_eq!(Some(solution.partition.communities()), communities);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, ..config() })]

    #[test]
    fn a_halted_generation_is_bred_again_alike(sample in sample(), seed: u64, halt_at in 0..5usize) {
        let settings = BaselineSettings { seed, population: Some(5), ..Default::default() };
        for method in METHODS {
            let [whole, halted] = [None, Some(halt_at)].map(|halt| solve(&sample.graph(), method, &settings, 12, halt));
            prop_assert_eq!(whole, halted);
        }
    }
}

#[test]
fn crowding_cloning_and_normals_on_a_front_worked_by_hand() {
    let front = [[0.0, 8.0], [1.0, 4.0], [2.0, 2.0], [8.0, 0.0]].map(at);
    assert_eq!(
        crowding(&front),
        [f64::INFINITY, 2.0 / 8.0 + 6.0 / 8.0, 7.0 / 8.0 + 4.0 / 8.0, f64::INFINITY]
    );
    assert_eq!(
        mmcd::clones(&[f64::INFINITY, 1.0, 2.0, f64::INFINITY], 11),
        [0, 0, 0, 0, 1, 2, 2, 3, 3, 3, 3]
    );
    assert_eq!(
        [0, 1, 2].map(|place| mmcd::pseudonormal(&front.each_ref(), place)),
        [0.0, 2.0 / 6.0, 7.0 / 4.0]
    );
}

#[test]
fn struc2vec_sets_hubs_apart_from_their_leaves_wherever_they_are() {
    let spokes = (0..30u32).flat_map(|hub| (0..6).map(move |leaf| [hub, 30 + 6 * hub + leaf]));
    let graph = Graph::unweighted(210, Vec::from_iter(spokes), Repeats::Once).unwrap();
    let settings = BaselineSettings { population: Some(2), ..Default::default() };
    let mut lab = lab::Lab {
        graph: &graph,
        settings: &settings,
        objectives: [Measure::KernelKMeans, Measure::RatioCut],
        encoding: lab::Encoding::Labels,
        rng: crate::search::island_stream(0, 0),
        generation: 0,
        evaluations: 0,
        halt: &mut || false,
    };
    assert_eq!(
        ncmoea::Ncmoea::default().start(&mut lab).unwrap().candidates,
        Vec::from_iter(0..30)
    );
}
