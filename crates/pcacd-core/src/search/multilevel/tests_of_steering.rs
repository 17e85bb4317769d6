use proptest::prelude::*;
use rand::RngExt;

use super::tests::{drive, ring, steered};
use super::*;
use crate::search::island_stream;
use crate::testing::{config, kind_sample, optimum, pieces, sample, sample_of};
use crate::{Fixed, Front, Objectives, Partition};

/// About one node in three is in one of the `groups`.
pub(super) fn some_groups(graph: &Graph, groups: u32, seed: u64) -> Vec<Option<u32>> {
    let mut rng = island_stream(seed, 0);
    (0..graph.nodes()).map(|_| rng.random_bool(0.3).then(|| rng.random_range(0..groups))).collect()
}

pub(super) fn keeps(groups: &[Option<u32>], labels: &[u32]) -> bool {
    let fixed = groups.iter().zip(labels).filter(|(group, _)| group.is_some());
    fixed.clone().all(|a| fixed.clone().all(|b| (a.0 == b.0) == (a.1 == b.1)))
}

/// A fixed group counts as connected, and with signs all do.
pub(super) fn is_connected(graph: &Graph, groups: &[Option<u32>], labels: &[u32]) -> bool {
    let mut edges = Vec::new();
    graph.for_each_edge(|ends, _| edges.push(ends));
    edges.retain(|&[a, b]| labels[a as usize] == labels[b as usize]);
    for (node, group) in (0..).zip(groups).filter(|(_, group)| group.is_some()) {
        edges.extend(groups.iter().position(|own| own == group).map(|first| [first as u32, node]));
    }
    let found = Partition::new(&pieces(labels.len(), edges.into_iter()));
    graph.kind().signed || found == Partition::new(labels)
}

fn search(
    graph: &Graph,
    steering: &Steering,
    range: Option<(f64, f64)>,
    generations: u64,
) -> Front {
    let settings = MultilevelSettings { resolution: range, ..Default::default() };
    let algorithm = steered(graph, &settings, steering, Effort::Normal);
    Front::new([Measure::Intra, Measure::Inter], drive(&algorithm, generations), 100).unwrap()
}

pub(super) fn any_graph(most: usize) -> impl Strategy<Value = Graph> {
    prop_oneof![
        sample_of(2..most + 1).prop_map(|own| own.graph()),
        kind_sample(most).prop_map(|own| own.graph())
    ]
}

fn modularity(graph: &Graph, labels: &[u32]) -> f64 {
    Objectives::of(graph, &Partition::new(labels)).modularity()
}

pub(super) fn usual(graph: &Graph) -> Option<(f64, f64)> {
    let unit = graph.ties().map_or(1.0, Ties::unit);
    Some((unit, unit))
}

#[test]
fn pins_hold_on_the_cores_of_a_large_graph() {
    let graph = ring(3000);
    // Two members of every tenth clique are fixed apart, each with a node of the clique before.
    let group = |node: u32| [0, 1, 4, 5].contains(&(node % 40)).then_some(node / 40 * 2 + node % 2);
    let groups = Vec::from_iter((0..graph.nodes() as u32).map(group));
    let steering = Steering::new(&graph, None, Fixed::new(&groups));
    let algorithm = steered(&graph, &Default::default(), &steering, Effort::Normal);
    let solutions = drive(&algorithm, 5);
    assert!(!algorithm.cores().is_empty() && solutions.len() > 3);
    assert!(solutions.iter().all(|own| keeps(&groups, own.partition.labels())));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, ..config() })]

    #[test]
    fn no_solution_breaks_the_fixed_groups(graph in any_graph(40), groups in 1..6u32, seed: u64, starts: bool) {
        let fixed = some_groups(&graph, groups, seed);
        let start = Partition::new(&Vec::from_iter((0..graph.nodes() as u32).map(|node| node % 3)));
        let steering = Steering::new(&graph, starts.then_some(&start), Fixed::new(&fixed));
        for solution in search(&graph, &steering, None, 14).solutions() {
            let labels = solution.partition.labels();
            prop_assert!(keeps(&fixed, labels) && is_connected(&graph, &fixed, labels));
            prop_assert!((solution.objectives.modularity() - modularity(&graph, labels)).abs() < 1e-12);
        }
    }

    #[test]
    fn fixed_groups_reach_the_optimum_by_enumeration(graph in any_graph(8), seed: u64) {
        let fixed = some_groups(&graph, 3, seed);
        let front = search(&graph, &Steering::new(&graph, None, Fixed::new(&fixed)), usual(&graph), 100);
        let allowed = |labels: &[u32]| if keeps(&fixed, labels) { modularity(&graph, labels) } else { f64::MIN };
        let found = front.solutions()[front.highest_modularity()].objectives.modularity();
        prop_assert!((found - optimum(graph.nodes(), &allowed)).abs() < 1e-9);
    }

    #[test]
    fn the_front_is_nowhere_below_the_start(sample in sample(), seed: u64, at in 0.2..5.0) {
        // The best start at one resolution, against a search that is as short as can be.
        let graph = sample.graph();
        let best = search(&graph, &Steering::default(), Some((at, at)), 10);
        let start = &best.solutions()[best.best_at(at)].partition;
        let settings = MultilevelSettings { seed, population: Some(2), resolution: Some((0.2, 5.0)), resolutions: None };
        let steering = Steering::new(&graph, Some(start), Fixed::default());
        let algorithm = steered(&graph, &settings, &steering, Effort::Quick);
        let found = drive(&algorithm, 0).into_iter().map(|own| sample.objectives(own.partition.labels()).quality(at));
        prop_assert!(found.fold(f64::MIN, f64::max) > sample.objectives(start.labels()).quality(at) - 1e-12);
    }

    #[test]
    fn an_exact_count_reaches_the_optimum_by_enumeration(graph in any_graph(8), seed: u64, fixes: bool) {
        let fixed = if fixes { some_groups(&graph, 3, seed) } else { vec![None; graph.nodes()] };
        let steering = Steering::new(&graph, None, Fixed::new(&fixed));
        let count = island_stream(seed, 1).random_range(steering.counts(&graph));
        let held = steering.held_to(&graph, count, &search(&graph, &steering, None, 1), 1.0);
        let is_allowed = |labels: &[u32]| {
            Partition::new(labels).communities() == count && keeps(&fixed, labels) && is_connected(&graph, &fixed, labels)
        };
        let front = search(&graph, &held, usual(&graph), 30);
        prop_assert!(front.solutions().iter().all(|own| is_allowed(own.partition.labels())));
        let found = front.solutions()[front.highest_modularity()].objectives.modularity();
        let best = optimum(graph.nodes(), &|labels| if is_allowed(labels) { modularity(&graph, labels) } else { f64::MIN });
        // In time, the search makes no community of a node's idle slices.
        let slack = if graph.kind().time { f64::INFINITY } else { 1e-9 };
        prop_assert!(best - found < slack, "{found} is not {best} for {count}");
    }
}
