use proptest::prelude::*;

use super::*;
use crate::Repeats;
use crate::testing::{config, sample};

/// A ring of 40 nodes, each also joined to the next but one.
fn ring() -> Graph {
    let edges: Vec<_> = (0..40).flat_map(|a| [[a, (a + 1) % 40], [a, (a + 2) % 40]]).collect();
    Graph::unweighted(40, &edges, Repeats::Once).unwrap()
}

#[test]
fn breeding_allocates_nothing() {
    let graph = ring();
    let pcacd = Pcacd::new(&graph, &PcacdSettings::default()).unwrap();
    let mut search = pcacd.start(0, 1, (0..100).collect());
    search.advance(&mut || false);
    let counted = allocation_counter::measure(|| {
        for _ in 0..10 {
            search.advance(&mut || false);
        }
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn only_new_elitists_of_other_groups_emigrate() {
    let graph = ring();
    let pcacd = Pcacd::new(&graph, &PcacdSettings::default()).unwrap();
    let mut search = pcacd.start(0, 2, (0..50).collect());
    search.advance(&mut || false);
    assert!(search.emigrants().iter().all(|starter| starter.address == Address::Everyone));
    search.advance(&mut || false);
    let emigrants = search.emigrants();
    assert!(!emigrants.is_empty());
    assert!(emigrants.iter().all(|emigrant| matches!(&emigrant.address, Address::Owners(cones) if matches!(cones[..], [50..100]))));
    assert!(search.emigrants().is_empty());
}

#[test]
fn halting_and_going_on_changes_nothing() {
    let graph = ring();
    let pcacd = Pcacd::new(&graph, &PcacdSettings::default()).unwrap();
    let run = |every: u32| {
        let mut search = pcacd.start(0, 1, (0..100).collect());
        let mut asked = 0;
        let mut halt = || {
            asked += 1;
            asked % every == 0
        };
        for _ in 0..5 {
            while !search.advance(&mut halt) {}
        }
        search.into_solutions()
    };
    assert_eq!(run(7), run(u32::MAX));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn solutions_are_connected_and_rightly_measured(sample in sample(), seed: u64) {
        let graph = sample.graph();
        let settings = PcacdSettings { seed, population: 6, mutation_rate: 0.5, ..Default::default() };
        let pcacd = Pcacd::new(&graph, &settings).unwrap();
        let mut search = pcacd.start(0, 1, (0..6).collect());
        for _ in 0..5 {
            search.advance(&mut || false);
        }
        for solution in search.into_solutions() {
            let expected = sample.objectives(solution.partition.labels());
            prop_assert!((solution.objectives.intra - expected.intra).abs() < 1e-12);
            prop_assert!((solution.objectives.inter - expected.inter).abs() < 1e-12);
            prop_assert!(sample.is_connected(solution.partition.labels()));
        }
    }
}

#[test]
fn islands_make_one_individual_per_cone_between_them_and_take_turns_with_the_remainder() {
    let graph = ring();
    let pcacd =
        Pcacd::new(&graph, &PcacdSettings { population: 20, ..Default::default() }).unwrap();
    let group = |island| Vec::from_iter((island..20).step_by(8));
    let mut islands: Vec<_> = (0..8).map(|island| pcacd.island(island, 8, group(island))).collect();
    for generation in 0..=8 {
        assert!(islands.iter_mut().all(|island| island.advance(&mut || false)));
        assert_eq!(islands.iter().map(Search::children).sum::<u64>(), 20 + 20 * generation);
        let rounds = Vec::from_iter(islands.iter_mut().map(Search::emigrants));
        for (own, island) in islands.iter_mut().enumerate() {
            let others = rounds[..own].iter().chain(&rounds[own + 1..]).flatten();
            island.immigrate(others.map(|emigrant| emigrant.migrant.clone()).collect());
        }
    }
    assert!(islands.iter().all(|island| island.children() == 20 + island.group.len() as u64));
}

#[test]
fn an_island_makes_the_starters_that_do_not_come() {
    let graph = ring();
    let pcacd = Pcacd::new(&graph, &PcacdSettings::default()).unwrap();
    let mut island = pcacd.start(0, 4, (0..25).collect());
    let children = [(); 2].map(|()| (island.advance(&mut || false), island.children()));
    assert_eq!(children, [(true, 25), (true, 125)]);
}

#[test]
fn a_migrant_of_another_graph_is_dropped() {
    let graph = ring();
    let pcacd = Pcacd::new(&graph, &PcacdSettings::default()).unwrap();
    let mut island = pcacd.island(0, 1, (0..100).collect());
    island.advance(&mut || false);
    let perfect = |genes| Individual {
        born: None,
        genes,
        objectives: crate::Objectives { intra: 1.0, inter: 0.0 },
        fresh: false,
    };
    assert_eq!(island.immigrate(vec![perfect(vec![40; 40]), perfect(vec![0; 39])]), 0);
    assert_eq!(island.immigrate(vec![perfect(vec![0; 40])]), 1);
}
