//! The kernel asks its halt at each contraction and each round of moves, so the questions count its work.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::tests::{ring, steered};
use super::tests_of_plans::as_large;
use super::*;
use crate::kernel::{Kernel, Tuning};
use crate::testing::is_near;
use crate::{Kind, Objectives, Repeats, Tie};

fn work(reduction: &Reduction, task: impl FnOnce(&mut Kernel)) -> usize {
    let asked = Arc::new(AtomicUsize::new(0));
    let own = asked.clone();
    task(&mut Kernel::new(
        &reduction.level,
        Halt::when(move || own.fetch_add(1, Relaxed) == usize::MAX),
    ));
    asked.load(Relaxed)
}

fn of_kind(kind: Kind, nodes: usize, ties: impl Iterator<Item = ([u32; 2], u32)>) -> Graph {
    let list = ties.map(|(ends, slice)| Tie { ends, weight: 1.0, layer: 0, slice }).collect();
    Graph::of_ties(Ties::new(kind, nodes, list, Repeats::Once).unwrap()).unwrap()
}

/// Groups of 50 nodes of mean degree 16. With the chance `mixing`, an edge ends anywhere.
fn planted(nodes: u32, mixing: f64) -> Graph {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let edges = (0..8 * nodes).map(|edge| match (edge / 8, rng.random_bool(mixing)) {
        (own, true) => [own, rng.random_range(0..nodes)],
        (own, false) => [own, own / 50 * 50 + rng.random_range(0..50)],
    });
    Graph::unweighted(nodes as usize, Vec::from_iter(edges), Repeats::Once).unwrap()
}

#[test]
fn lone_nodes_and_pairs_take_no_part_in_the_search() {
    let mut edges = Vec::from_iter((0..2000).map(|pair| [100 + 2 * pair, 101 + 2 * pair]));
    ring(25).for_each_edge(|ends, _| edges.push(ends));
    let plain = Graph::unweighted(9000, edges.clone(), Repeats::Once).unwrap();
    let cpm = of_kind(
        Kind { cpm: true, ..Kind::default() },
        9000,
        edges.into_iter().map(|ends| (ends, 0)),
    );
    for graph in [plain, cpm] {
        let search = Multilevel::new(
            &graph,
            &MultilevelSettings { population: Some(4), ..Default::default() },
        )
        .unwrap();
        assert_eq!(search.reduction.level.nodes(), 100);
        let mut island = search.start(0, 1, vec![0, 1, 2, 3]);
        island.advance(&mut || false);
        let told = island.best_modularity();
        let solutions = island.into_solutions();
        assert!(solutions.iter().any(|own| (own.objectives.modularity() - told).abs() < 1e-9));
        assert!(
            solutions
                .iter()
                .all(|own| is_near(own.objectives, Objectives::of(&graph, &own.partition)))
        );
    }
}

#[test]
fn a_giant_with_a_wide_fringe_is_only_fused() {
    let star =
        of_kind(Kind { cpm: true, ..Kind::default() }, 3001, (1..=3000).map(|leaf| ([0, leaf], 0)));
    let reduction = Steering::default().reduce(&star);
    let cross = |few_communities| {
        work(&reduction, |kernel| {
            let [mut labels, mate] = [2, 3].map(|step| {
                Vec::from_iter((0..3001).map(|node| node * u32::from(node % step > 0)))
            });
            kernel.tune(Tuning { only_fuses: true, few_communities, ..Tuning::FULL });
            kernel.cross(&reduction.level, &mut labels, &mate);
        })
    };
    assert_eq!(cross(Tuning::FULL.few_communities), cross(0.0));
}

#[test]
fn the_last_merges_among_many_communities_share_their_rounds() {
    let reduction = Steering::default().reduce(&planted(2000, 0.3));
    let rounds = |count| {
        work(&reduction, |kernel| {
            kernel.bring_to(&reduction.level, &mut Vec::from_iter(0..2000), count)
        })
    };
    // A quarter of the rest in each round would take 23.
    assert!(rounds(1000) <= 15, "{}", rounds(1000));
}

#[test]
fn the_pool_of_an_exact_count_shrinks_as_the_graph_grows() {
    let settings = MultilevelSettings { resolution: Some((1.0, 1.0)), ..Default::default() };
    let steering = Steering { count: Some(100), ..Steering::default() };
    let pool =
        |nodes| steered(&planted(nodes, 0.3), &settings, &steering, Effort::Normal).subproblems();
    assert!(pool(1000) == 16 && (5..12).contains(&pool(6000)) && pool(20_000) == 4);
}

#[test]
fn copies_of_nodes_in_time_count_towards_a_graphs_size() {
    let ties = |slices| (0..50_000).map(move |tie| ([tie % 499, 499 + tie % 501], tie % slices));
    let preset = |slices| {
        Preset::of(
            &of_kind(Kind { time: true, ..Kind::default() }, 1000, ties(slices)),
            &Default::default(),
        )
    };
    assert!(preset(2).pool == 16 && preset(500).pool < 16);
}

#[test]
fn a_large_graph_is_searched_for_as_long_as_it_makes_progress() {
    let generations = |mixing| {
        let graph = planted(3000, mixing);
        let settings = MultilevelSettings {
            population: Some(16),
            resolution: Some((1.0, 20.0)),
            seed: 0,
            resolutions: None,
        };
        let algorithm = as_large(&graph, &settings, &Steering::default());
        let mut search = algorithm.start(0, 1, (0..16).collect());
        (0..algorithm.generations()).find(|_| {
            search.advance(&mut || false);
            search.immigrate(Vec::new());
            search.has_converged()
        })
    };
    assert_eq!(generations(0.2), Some(2));
    assert!(generations(0.75).is_some_and(|last| last > 4));
}
