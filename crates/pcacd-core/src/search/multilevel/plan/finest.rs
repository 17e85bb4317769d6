//! The highest resolution that is worth searching, from a sample of the edges.

use crate::graph::objectives::NullModel;
use crate::kernel::{Level, RESOLUTIONS, quantiser};
use crate::{Graph, Strays};

/// A region is light if the rest of the edges weigh this many times more.
const LIGHT_REGION: f64 = 8.0;

/// A region needs a hundredth of the sampled arcs, and at least this number.
const SMALLEST_REGION: usize = 8;

/// The resolution at which half the edges no longer hold their two ends together, so that
/// communities have a few nodes. Dense graphs get a higher one, to leave room above γ = 1.
///
/// A region of light edges falls apart only at a resolution that is higher in proportion, so the same
/// is asked of it, and of any lighter region inside it.
pub(super) fn finest(graph: &Graph, strays: &Strays, level: &Level) -> f64 {
    let mut edges = if level.is_plain() { sample(graph, strays) } else { sample_masses(level) };
    let least = (edges.len() / 100).max(SMALLEST_REGION);
    let mut finest: f64 = 4.0;
    while !edges.is_empty() {
        let middle = edges.len() / 2;
        finest = finest
            .max(edges.select_nth_unstable_by(middle, |a, b| a.limit.total_cmp(&b.limit)).1.limit);
        let mean = edges.iter().map(|edge| edge.surroundings).sum::<f64>() / edges.len() as f64;
        edges.retain(|edge| edge.surroundings * LIGHT_REGION < mean);
        if edges.len() < least {
            break;
        }
    }
    finest.min(*RESOLUTIONS.end())
}

struct Sampled {
    /// The resolution above which it no longer holds its ends together.
    limit: f64,
    /// The mean weight of the edges at its heavier end.
    surroundings: f64,
}

fn sample(graph: &Graph, strays: &Strays) -> Vec<Sampled> {
    let mut edges = Vec::new();
    let (null, degrees) = (NullModel::new(1.0, strays.main_volume(graph)), graph.degrees());
    let mean = |node: usize| degrees[node] / graph.neighbours(node).len() as f64;
    for node in some_nodes(strays.main_nodes(graph), strays.main_edges(graph)[0]) {
        graph.for_each_arc(node, |to, weight| {
            edges.push(Sampled {
                limit: weight / null.expected(degrees[node], degrees[to as usize]),
                surroundings: mean(node).max(mean(to as usize)),
            });
        });
    }
    edges
}

/// The same for the other kinds. No resolution parts hostile edges, or the steps in time.
fn sample_masses(level: &Level) -> Vec<Sampled> {
    let (mut edges, null) = (Vec::new(), NullModel::new(1.0, level.volume() as f64));
    let mean = |node: usize| level.degrees[node] as f64 / level.neighbours(node).len() as f64;
    for node in some_nodes(0..level.nodes(), level.arcs() / 2) {
        level.for_each_arc(node, |to, weight| {
            let masses = level.mass_product(node, to as usize);
            edges.extend((weight > 0 && masses > 0.0).then(|| Sampled {
                limit: weight as f64 / null.expected(1.0, masses),
                surroundings: mean(node).max(mean(to as usize)),
            }));
        });
    }
    edges
}

fn some_nodes(
    nodes: impl Iterator<Item = usize> + Clone,
    edges: usize,
) -> impl Iterator<Item = usize> {
    // An odd step keeps the sample off any period of two in the numbering.
    nodes.clone().step_by((edges / 4096).min(nodes.count() / 256) | 1)
}

/// The edges that rounding to whole numbers distorts, or whose ends are so light that no resolution
/// could part them.
pub(crate) fn negligible_edges(graph: &Graph) -> usize {
    let (mut count, whole) = (0, quantiser(true, graph.volume()));
    let is_weightless = |node: usize| graph.degrees()[node] * RESOLUTIONS.end() < graph.volume();
    for node in (0..graph.nodes()).filter(|_| graph.has_weights()) {
        graph.for_each_arc(node, |to, weight| {
            count += usize::from(
                whole(weight) == 1 || is_weightless(node) && is_weightless(to as usize),
            );
        });
    }
    count / 2
}
