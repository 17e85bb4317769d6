//! struc2vec's walks (Ribeiro et al. 2017), with its three optimisations: compressed degree sequences,
//! few candidates a node, and few layers.

use rand::RngExt;

use crate::Graph;
use crate::search::baselines::lab::{Halted, Lab};

/// Layer k compares the rings up to k steps away.
const LAYERS: usize = 4;

const WALKS: usize = 10;
pub(super) const WALK_LENGTH: usize = 80;

/// The chance that a walk steps to a node, and not to another layer.
const STAY: f32 = 0.3;

/// How far a warping path may stray from the diagonal.
const BAND: usize = 12;

/// The degrees in a ring, ascending, each with how often it occurs.
type Sequence = Vec<[f32; 2]>;

/// The degree sequence of each ring around `node`, up to `LAYERS` of them or the last that is not empty.
fn sequences(graph: &Graph, node: usize, visitors: &mut [usize]) -> Vec<Sequence> {
    let (mut sequences, mut ring) = (Vec::new(), vec![node as u32]);
    visitors[node] = node;
    while !ring.is_empty() {
        let mut degrees: Vec<u32> =
            ring.iter().map(|&member| graph.neighbours(member as usize).len() as u32).collect();
        degrees.sort_unstable();
        sequences.push(
            degrees
                .chunk_by(u32::eq)
                .map(|run| [(run[0] as f32).max(0.5), run.len() as f32])
                .collect(),
        );
        if sequences.len() == LAYERS {
            break;
        }
        let around = ring.iter().flat_map(|&member| graph.neighbours(member as usize)).copied();
        ring = around
            .filter(|&to| std::mem::replace(&mut visitors[to as usize], node) != node)
            .collect();
    }
    sequences
}

/// Dynamic time warping. Two degrees differ by their ratio less 1, times the larger count.
fn warp(a: &[[f32; 2]], b: &[[f32; 2]]) -> f32 {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let mut row = vec![f32::INFINITY; short.len() + 1];
    row[0] = 0.0;
    for (index, [degree, count]) in long.iter().enumerate() {
        let middle = index * short.len() / long.len();
        let band = middle.saturating_sub(BAND)..(middle + BAND + 1).min(short.len());
        let (mut diagonal, mut left) =
            (std::mem::replace(&mut row[band.start], f32::INFINITY), f32::INFINITY);
        for ([other, others], cell) in short[band.clone()].iter().zip(&mut row[band.start + 1..]) {
            let cost = (degree.max(*other) / degree.min(*other) - 1.0) * count.max(*others);
            left = cost + diagonal.min(*cell).min(left);
            diagonal = std::mem::replace(cell, left);
        }
    }
    row[short.len()]
}

/// A node in one layer.
#[derive(Clone, Default)]
struct Place {
    /// Similar nodes: first with their distances, then with the running sum of their weights.
    arcs: Vec<(u32, f32)>,
    /// The chance that a change of layer goes up.
    up: f32,
}

/// By layer and node. Each node is compared with about 2 log₂ n others of the nearest degrees.
fn layers(lab: &mut Lab) -> Result<Vec<Vec<Place>>, Halted> {
    let (graph, nodes) = (lab.graph, lab.graph.nodes());
    let mut visitors = vec![usize::MAX; nodes];
    let rings: Vec<_> = (0..nodes)
        .map(|node| lab.check().map(|()| sequences(graph, node, &mut visitors)))
        .collect::<Result<_, _>>()?;
    let mut by_degree = lab.shuffled_nodes();
    by_degree.sort_by_key(|&node| graph.neighbours(node as usize).len());
    let degree = |node: &u32| graph.neighbours(*node as usize).len();
    let reach = nodes.ilog2() as usize + 1;
    let mut pairs = Vec::new();
    for (place, node) in by_degree.iter().enumerate() {
        // Among many nodes of equal degree, partners are drawn at random. The nearest in order would link
        // them into a chain.
        let (first, end) = (
            by_degree.partition_point(|n| degree(n) < degree(node)),
            by_degree.partition_point(|n| degree(n) <= degree(node)),
        );
        let near = place.saturating_sub(reach)..(place + reach + 1).min(nodes);
        let others: Vec<usize> = if end - first > 2 * reach {
            (0..2 * reach).map(|_| first + lab.below(end - first)).collect()
        } else {
            near.collect()
        };
        pairs.extend(
            others
                .into_iter()
                .map(|other| by_degree[other])
                .filter(|other| other != node)
                .map(|other| [other.min(*node), other.max(*node)]),
        );
    }
    pairs.sort_unstable();
    pairs.dedup();

    let mut layers = vec![vec![Place::default(); nodes]; LAYERS];
    for (index, [a, b]) in pairs.into_iter().enumerate() {
        if index.is_multiple_of(256) {
            lab.check()?;
        }
        let mut distance = 0.0;
        for ((first, second), layer) in
            rings[a as usize].iter().zip(&rings[b as usize]).zip(&mut layers)
        {
            distance += warp(first, second);
            layer[a as usize].arcs.push((b, distance));
            layer[b as usize].arcs.push((a, distance));
        }
    }
    layers.iter_mut().for_each(|layer| weigh(layer));
    Ok(layers)
}

/// An arc weighs e^−distance. A node that is like many others is pushed up to a layer that sees further.
fn weigh(layer: &mut [Place]) {
    let weight = |arc: &(u32, f32)| libm::exp(-f64::from(arc.1));
    let all = layer.iter().flat_map(|place| &place.arcs);
    let mean = all.clone().map(weight).sum::<f64>() / all.count() as f64;
    for Place { arcs, up } in layer {
        let pull = libm::log(
            arcs.iter().filter(|arc| weight(arc) > mean).count() as f64 + std::f64::consts::E,
        );
        *up = (pull / (pull + 1.0)) as f32;
        let (nearest, mut sum) = (arcs.iter().map(|arc| arc.1).fold(f32::INFINITY, f32::min), 0.0);
        for arc in arcs {
            sum += libm::expf(nearest - arc.1);
            arc.1 = sum;
        }
    }
}

/// The walks, one after another.
pub(super) fn walks(lab: &mut Lab) -> Result<Vec<u32>, Halted> {
    let layers = layers(lab)?;
    let mut walks = Vec::with_capacity(WALKS * WALK_LENGTH * lab.graph.nodes());
    for mut node in Vec::from_iter((0..WALKS).flat_map(|_| lab.shuffled_nodes())) {
        lab.check()?;
        let (end, mut layer) = (walks.len() + WALK_LENGTH, 0);
        walks.push(node);
        while walks.len() < end {
            let Place { arcs, up } = &layers[layer][node as usize];
            let [choice, draw]: [f32; 2] = lab.rng.random();
            if choice < STAY {
                let mark = draw * arcs.last().map_or(0.0, |arc| arc.1);
                node = arcs.get(arcs.partition_point(|arc| arc.1 < mark)).map_or(node, |arc| arc.0);
                walks.push(node);
            } else if draw >= *up {
                layer = layer.saturating_sub(1);
            } else if layers
                .get(layer + 1)
                .is_some_and(|above| !above[node as usize].arcs.is_empty())
            {
                layer += 1;
            }
        }
    }
    Ok(walks)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    fn by_definition(a: &[[f32; 2]], b: &[[f32; 2]]) -> f32 {
        let ([[x, m], a_rest @ ..], [[y, n], b_rest @ ..]) = (a, b) else {
            return if a.is_empty() && b.is_empty() { 0.0 } else { f32::INFINITY };
        };
        let rest = by_definition(a_rest, b_rest)
            .min(by_definition(a, b_rest))
            .min(by_definition(a_rest, b));
        (x.max(*y) / x.min(*y) - 1.0) * m.max(*n) + rest
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn warping_finds_the_cheapest_path([a, b] in prop::array::uniform2(prop::collection::vec([1f32..9.0, 1f32..4.0], 1..7))) {
            prop_assert!((warp(&a, &b) - by_definition(&a, &b)).abs() < 1e-3);
        }
    }

    #[test]
    fn long_sequences_stay_within_the_band() {
        let sequence = |step: usize| {
            Vec::from_iter((0..200).step_by(step).map(|i| [1.0 + (i / 4) as f32, 1.0]))
        };
        assert_eq!(warp(&sequence(1), &sequence(4)), 0.0);
    }
}
