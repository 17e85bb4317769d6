use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cores::CoreLabels;
use super::*;
use crate::graph::labels::PackedLabels;
use crate::kernel::Kernel;
use crate::testing::{config, optimum, sample_of};
use crate::{Repeats, Solution};

pub(super) fn solve(
    graph: &Graph,
    settings: &MultilevelSettings,
    generations: u64,
) -> Vec<Solution> {
    drive(&Multilevel::new(graph, settings).unwrap(), generations)
}

pub(super) fn steered(
    graph: &Graph,
    settings: &MultilevelSettings,
    steering: &Steering,
    effort: Effort,
) -> Multilevel {
    let request = Request {
        graph,
        settings,
        effort,
        steering,
        preset: &Preset::of(graph, steering.strays()),
    };
    Multilevel::prepare(request, &Halt::default()).unwrap()
}

pub(super) fn drive(algorithm: &Multilevel, generations: u64) -> Vec<Solution> {
    let mut search = algorithm.start(0, 1, (0..algorithm.subproblems()).collect());
    for _ in 0..=generations {
        search.advance(&mut || false);
        search.immigrate(Vec::new());
    }
    search.into_solutions()
}

/// Cliques of four, each tied to the next by one edge.
pub(super) fn ring(cliques: u32) -> Graph {
    let clique = |c: u32| {
        let inside = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3], [3, 4]];
        inside.map(|edge| edge.map(|end| (4 * c + end) % (4 * cliques)))
    };
    Graph::unweighted(
        4 * cliques as usize,
        Vec::from_iter((0..cliques).flat_map(clique)),
        Repeats::Once,
    )
    .unwrap()
}

#[test]
fn a_large_ring_of_cliques_is_found_on_its_cores() {
    let cliques = 60_000;
    let graph = ring(cliques);
    let settings = MultilevelSettings {
        seed: 0,
        population: Some(16),
        resolution: Some((100.0, 10_000.0)),
        resolutions: None,
    };
    let algorithm = Multilevel::new(&graph, &settings).unwrap();
    let solutions = drive(&algorithm, 2);
    assert!(algorithm.plan.halts_at_once && !algorithm.cores().is_empty());
    // Runs of k cliques have Q = 1 − 1/(7k) − γk/cliques; at γ = 100 the best k is 9.
    assert!(solutions[0].objectives.quality(100.0) > 1.0 - 1.0 / 63.0 - 0.015 - 0.002);
    assert_eq!(solutions.last().unwrap().partition.sizes(), vec![4; cliques as usize]);
}

#[test]
fn a_large_search_that_is_halted_at_any_point_has_sound_solutions_and_no_false_generation() {
    let graph = ring(60_000);
    let settings =
        MultilevelSettings { seed: 0, population: Some(16), resolution: None, resolutions: None };
    let run = |patience: usize| {
        let asked = Arc::new(AtomicUsize::new(0));
        let counter = asked.clone();
        let halt = Halt::when(move || counter.fetch_add(1, Relaxed) >= patience);
        let (steering, preset) = (&Steering::default(), &Preset::of(&graph, &Default::default()));
        let request = Request {
            graph: &graph,
            settings: &settings,
            effort: Effort::Normal,
            steering,
            preset,
        };
        let algorithm = Multilevel::prepare(request, &halt).unwrap();
        let mut search = algorithm.start(0, 1, (0..16).collect());
        let is_whole = search.advance(&mut || halt.is_due());
        (search.into_solutions(), is_whole, algorithm.settings().resolution, asked.load(Relaxed))
    };
    let (_, is_whole, range, all) = run(usize::MAX);
    assert!(is_whole && range.is_some());
    for patience in [0, 3, all / 20, all / 3, all * 9 / 10, all - 1] {
        let (solutions, is_whole, own_range, _) = run(patience);
        assert!(!is_whole && !solutions.is_empty(), "{patience}");
        assert!(
            own_range.is_none_or(|own| Some(own) == range) && (patience > 3 || own_range.is_none())
        );
        for Solution { partition, objectives, .. } in &solutions {
            assert_eq!(*objectives, crate::Objectives::of(&graph, partition), "{patience}");
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn breeding_ahead_from_any_part_of_a_generation_changes_nothing(sample in sample_of(100..200), seed: u64, hand in 1..=2usize) {
        let (graph, mut rng) = (sample.graph(), Xoshiro256PlusPlus::seed_from_u64(seed));
        // Close rungs, so that far children often win and forecasts prove wrong.
        let settings = MultilevelSettings { seed, population: Some(8), resolution: Some((0.9, 1.1)), resolutions: None };
        let algorithm = Multilevel::new(&graph, &settings).unwrap();
        // An island of one rung breeds ahead only in the generations in which it has had no child.
        let island = |rung| MultilevelSearch::new(&algorithm, 0, 8 / hand, (rung..rung + hand).collect());
        let mut islands = Vec::from_iter((0..8).step_by(hand).map(island));
        let mut early = 0;
        for generation in 0..=4 {
            let rounds = Vec::from_iter(islands.iter_mut().map(|island| {
                island.advance(&mut || false);
                Vec::from_iter(island.emigrants().into_iter().map(|emigrant| emigrant.migrant))
            }));
            for island in &mut islands {
                let come = rounds.iter().filter(|_| rng.random_bool(0.6));
                let come = come.flatten().collect();
                island.foresee(come, rng.random_bool(0.3).then(|| rounds.iter().flatten().collect()), false);
                early += std::iter::from_fn(|| (generation < 4 && island.breed_ahead()).then_some(())).count();
                island.immigrate(rounds.concat());
            }
        }
        prop_assert!(early > 0);
        let mut solutions = Vec::from_iter(islands.into_iter().flat_map(Search::into_solutions));
        solutions.dedup();
        prop_assert_eq!(solutions, solve(&graph, &settings, 4));
    }

    #[test]
    fn the_first_core_is_the_connected_pieces_on_which_the_scouts_agree(sample in sample_of(30..90), seed: u64) {
        let (graph, mut rng) = (sample.graph(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let level = Reduction::of_pairs(&graph).level;
        let mut rare = || Vec::from_iter((0..sample.nodes).map(|_| u32::from(rng.random_bool(0.02))));
        let scouts = [(); 8].map(|()| rare());
        let packed = scouts.each_ref().map(|labels| PackedLabels::new(labels, 2));
        let cores = cores::find(&level, &packed.each_ref(), &[1.0; 8], &Halt::default()).unwrap();
        prop_assume!(cores.first().is_some_and(|core| core.finest.is_infinite()));
        let expected = crate::graph::partition::pieces(&graph, |a, b| scouts.iter().all(|labels| labels[a] == labels[b]));
        prop_assert_eq!(crate::Partition::new(&cores[0].contraction.groups), crate::Partition::new(&expected));
        for (id, CoreGraph { contraction, .. }) in cores.iter().enumerate() {
            // Each core has the graph's objectives, and holds any partition of the graph.
            let mut kernel = Kernel::new(&level, Halt::default());
            kernel.load(&contraction.level, &mut Vec::from_iter(0..contraction.level.nodes() as u32));
            let expected = sample.objectives(&contraction.groups);
            prop_assert!((kernel.objectives().intra - expected.intra).abs() < 1e-12);
            prop_assert!((kernel.objectives().inter - expected.inter).abs() < 1e-12);
            let (labels, mut unpacked) = (rare(), vec![9; sample.nodes]);
            CoreLabels::new(&labels, 2, &cores, Some(id)).unpack(&cores, &mut unpacked);
            prop_assert_eq!(unpacked, labels);
        }
    }

    #[test]
    fn solutions_are_connected_and_rightly_measured(
        sample in sample_of(2..60),
        seed: u64,
        population in 1..7usize,
        resolution in prop::sample::select(vec![None, Some((1.0, 1.0)), Some((1e-9, 1e9))]),
    ) {
        let settings = MultilevelSettings { seed, population: Some(population), resolution, resolutions: None };
        for solution in solve(&sample.graph(), &settings, 3) {
            let expected = sample.objectives(solution.partition.labels());
            prop_assert!((solution.objectives.intra - expected.intra).abs() < 1e-12);
            prop_assert!((solution.objectives.inter - expected.inter).abs() < 1e-12);
            prop_assert!(sample.is_connected(solution.partition.labels()));
        }
    }

    #[test]
    fn small_graphs_reach_the_optimum_by_enumeration(sample in sample_of(2..8), gamma in 0.2..3.0) {
        let settings = MultilevelSettings { resolution: Some((gamma, gamma)), ..Default::default() };
        let solutions = solve(&sample.graph(), &settings, 10);
        let best = solutions.iter().map(|s| s.objectives.quality(gamma)).fold(f64::MIN, f64::max);
        let optimum = optimum(sample.nodes, &|labels| sample.objectives(labels).quality(gamma));
        prop_assert!((best - optimum).abs() < 1e-9, "{best} is not {optimum}");
    }

}

#[test]
fn leaves_leave_a_hub_that_is_too_heavy_for_the_resolution() {
    let star: Vec<_> = (1..=1000).map(|leaf| [0, leaf]).collect();
    let graph = Graph::unweighted(1001, &star, Repeats::Once).unwrap();
    let settings = MultilevelSettings {
        seed: 0,
        population: Some(1),
        resolution: Some((1.6, 1.6)),
        resolutions: None,
    };
    assert_eq!(Multilevel::new(&graph, &settings).unwrap().reduction.level.nodes(), 1);
    let with_hub = |kept: u32| {
        let (kept, rest) = (f64::from(kept), f64::from(1000 - kept));
        kept / 1000.0 - 1.6 * ((1000.0 + kept).powi(2) + rest) / 2000f64.powi(2)
    };
    let optimum = (0..=1000).map(with_hub).fold(f64::MIN, f64::max);
    let solution = &solve(&graph, &settings, 0)[0];
    assert!((solution.objectives.quality(1.6) - optimum).abs() < 1e-12);
    assert_eq!(solution.objectives, crate::Objectives::of(&graph, &solution.partition));
}
