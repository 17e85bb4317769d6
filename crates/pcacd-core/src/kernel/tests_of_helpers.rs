//! Graphs that are large enough for rounds and for shared loops.

use rand::RngExt;

use super::*;
use crate::search::island_stream;
use crate::testing::{helped, is_near};
use crate::{Fixed, Graph, Kind, Partition, Repeats, Steering, Tie, Ties};

const NODES: u32 = 16_000;
const IN_ROUNDS: Tuning = Tuning { in_rounds: true, ..Tuning::FULL };

/// Groups of 40 consecutive nodes, so that many neighbours choose in one round. The last nodes are leaves.
fn planted(kind: Kind) -> Graph {
    let mut rng = island_stream(0, 0);
    let inner = (0..10 * NODES).map(|tie| {
        let (own, is_stray) = (tie / 10, rng.random_bool(0.3));
        let other = if is_stray {
            rng.random_range(0..NODES)
        } else {
            own / 40 * 40 + rng.random_range(0..40)
        };
        let weight = f64::from(1 + tie % 3) * if is_stray && kind.signed { -1.0 } else { 1.0 };
        Tie { ends: [own, other], weight, layer: if kind.layers { tie % 7 } else { 0 }, slice: 0 }
    });
    let leaves =
        (0..99).map(|leaf| Tie { ends: [leaf, NODES + leaf], weight: 1.0, layer: 0, slice: 0 });
    let (list, nodes) = (Vec::from_iter(inner.chain(leaves)), NODES as usize + 99);
    if !kind.is_plain() {
        return Graph::of_ties(Ties::new(kind, nodes, list, Repeats::Sum).unwrap()).unwrap();
    }
    let (ends, weights): (Vec<_>, Vec<_>) = list.iter().map(|tie| (tie.ends, tie.weight)).unzip();
    Graph::weighted(nodes, ends, weights, Repeats::Sum).unwrap()
}

/// Two partitions from nothing and their child, by the graph's nodes. In debug builds each sweep is recounted.
fn breed(graph: &Graph, fixed: &Fixed, tuning: Tuning) -> (Partition, Objectives) {
    let reduction = Steering::new(graph, None, fixed.clone()).reduce(graph);
    let (level, mut kernel) = (&reduction.level, Kernel::new(&reduction.level, Halt::default()));
    kernel.aim(30.0, island_stream(1, 0));
    kernel.tune(tuning);
    let [mut labels, mut mate] = [(); 2].map(|()| vec![0; level.nodes()]);
    kernel.create(level, &mut mate);
    kernel.create(level, &mut labels);
    kernel.cross(level, &mut labels, &mate);
    kernel.split_pieces(level, &mut labels);
    (Partition::new(&reduction.unfold(&labels)), kernel.objectives())
}

#[test]
fn any_number_of_helpers_gives_the_same_child_for_every_kind() {
    let plain = Kind::default();
    let kinds =
        [plain, Kind { directed: true, layers: true, ..plain }, Kind { signed: true, ..plain }];
    for graph in kinds.map(planted) {
        let alone = breed(&graph, &Fixed::default(), IN_ROUNDS);
        for helpers in [1, 7] {
            let (together, loops) = helped(helpers, || breed(&graph, &Fixed::default(), IN_ROUNDS));
            assert!(together == alone && loops > 10, "{:?}: {loops}", graph.kind());
        }
    }
}

#[test]
fn rounds_keep_count_and_do_as_well_as_one_move_at_a_time() {
    let graph = planted(Kind::default());
    let [(_, single), (partition, rounds)] =
        [Tuning::FULL, IN_ROUNDS].map(|tuning| breed(&graph, &Fixed::default(), tuning));
    assert!(is_near(rounds, Objectives::of(&graph, &partition)));
    assert!(rounds.quality(30.0) > single.quality(30.0) - 1e-3);
}

#[test]
fn rounds_keep_pins_apart_and_an_exact_count() {
    let graph = planted(Kind::default());
    let mut level = Reduction::of_pairs(&graph).level;
    level.pins = Vec::from_iter((0..level.nodes()).map(|node| node % 4 == 0));
    let mut kernel = Kernel::new(&level, Halt::default());
    kernel.tune(IN_ROUNDS);
    let mut labels = Vec::from_iter(0..level.nodes() as u32);
    kernel.move_nodes(&level, &mut labels);
    let of_pins = Partition::new(&Vec::from_iter(labels.iter().copied().step_by(4)));
    assert!(of_pins.sizes()[0] == 1 && Partition::new(&labels).sizes()[0] > 1);

    let level = Reduction::of_pairs(&graph).level;
    let mut kernel = Kernel::new(&level, Halt::default());
    kernel.tune(IN_ROUNDS);
    kernel.mover.holds_count = true;
    let mut labels = Vec::from_iter((0..level.nodes() as u32).map(|node| node / 2));
    kernel.move_nodes(&level, &mut labels);
    let moved = Partition::new(&labels);
    assert!(moved.communities() == level.nodes().div_ceil(2) && moved.sizes()[0] > 2);
}
