use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;

use super::tests::drive;
use super::tests_of_plans::{as_large, partitions, scattered_ring};
use super::tests_of_steering::{any_graph, is_connected, keeps, some_groups, usual};
use super::*;
use crate::testing::config;
use crate::{Fixed, Front};

/// Due from the time that it has been asked this often.
fn after(questions: usize) -> Halt {
    let asked = Arc::new(AtomicUsize::new(0));
    Halt::when(move || asked.fetch_add(1, Relaxed) >= questions)
}

fn halted(
    graph: &Graph,
    settings: &MultilevelSettings,
    steering: &Steering,
    halt: Halt,
) -> Multilevel {
    Multilevel { halt, ..as_large(graph, settings, steering) }
}

fn whole(algorithm: &Multilevel) -> MultilevelSearch<'_> {
    MultilevelSearch::new(algorithm, 0, 1, (0..algorithm.subproblems()).collect())
}

#[test]
fn legs_far_shorter_than_a_generation_add_up_to_the_whole_and_breed_nothing_twice() {
    let (graph, settings) = (&scattered_ring(100), &MultilevelSettings::default());
    let uninterrupted = as_large(graph, settings, &Steering::default());
    let mut search = whole(&uninterrupted);
    for _ in 0..5 {
        search.advance(&mut || false);
        search.immigrate(Vec::new());
    }
    let (mut saved, mut generation, mut children, mut scouts) = (None, 0, 0, Vec::new());
    for _ in 0..500 {
        let algorithm = halted(graph, settings, &Steering::default(), after(90 + 60 * generation));
        let mut leg = whole(&algorithm);
        assert!(saved.is_none_or(|(state, pieces)| leg.restore_with(vec![state], &pieces)));
        while generation < 5 && leg.advance(&mut || algorithm.halt.is_due()) {
            leg.immigrate(Vec::new());
            generation += 1;
        }
        children += leg.children();
        if generation == 5 {
            assert!(scouts.len() > 10 && (1..8).contains(&scouts[0]), "{scouts:?}");
            assert_eq!(children, search.children());
            return assert_eq!(leg.into_solutions(), search.into_solutions());
        }
        scouts.push(leg.pieces().scouts());
        saved = Some((leg.save(), leg.pieces()));
    }
    panic!("the legs got no further than generation {generation}");
}

#[test]
fn what_is_bred_without_the_scouts_of_a_halted_island_is_not_kept() {
    let algorithm =
        as_large(&scattered_ring(100), &MultilevelSettings::default(), &Steering::default());
    let mut search = MultilevelSearch::new(&algorithm, 0, 2, (0..32).collect());
    let own = search.scout().unwrap();
    search.hear_scouts(own);
    search.advance(&mut || false);
    let pieces = search.pieces();
    assert_eq!((pieces.scouts(), pieces.children.len()), (4, 0));
}

#[test]
fn a_halt_leaves_the_solution_of_the_highest_modularity() {
    let algorithm =
        as_large(&scattered_ring(100), &MultilevelSettings::default(), &Steering::default());
    let mut search = whole(&algorithm);
    search.advance(&mut || false);
    search.immigrate(Vec::new());
    let (best, all) = (search.best_modularity(), drive(&algorithm, 0));
    let kept = search.into_solutions_until(&mut || true);
    assert!(partitions(all).len() > 1 && kept.len() == 1);
    assert!(kept[0].objectives.modularity() >= best);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn an_exact_count_holds_wherever_a_halt_comes(graph in any_graph(60), seed: u64, fixes: bool, share in 0.0..=1.0, questions in 0usize..40) {
        prop_assume!(!graph.kind().time);
        let fixed = if fixes { some_groups(&graph, 4, seed) } else { vec![None; graph.nodes()] };
        let free = Steering::new(&graph, None, Fixed::new(&fixed));
        let settings = MultilevelSettings { seed, population: Some(2), resolution: usual(&graph), resolutions: None };
        let front = Front::new([Measure::Intra, Measure::Inter], drive(&as_large(&graph, &settings, &free), 0), 100).unwrap();
        let (least, most) = free.counts(&graph).into_inner();
        let count = least + (share * (most - least) as f64) as usize;
        for own in drive(&halted(&graph, &settings, &free.held_to(&graph, count, &front, 1.0), after(questions)), 1) {
            prop_assert_eq!(own.partition.communities(), count);
            prop_assert!(keeps(&fixed, own.partition.labels()) && is_connected(&graph, &fixed, own.partition.labels()));
        }
    }
}
