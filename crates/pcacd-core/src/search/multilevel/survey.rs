//! A first look at a graph, by Louvain's method: which nodes belong near each other in memory, and
//! which resolutions are worth searching.

use super::breeder::Breeder;
use super::coarsener::Contraction;
use super::level::Level;
use super::shuffle::CHUNK;
use super::span::RESOLUTIONS;
use super::weight::{Weight, quantiser};
use crate::graph::objectives::NullModel;
use crate::graph::partition::inverse;
use crate::{Graph, Halt};

/// A partition is about the components once it has this share of their concentration.
const NEARLY_WHOLE: f64 = 0.9;

/// More moves hardly change the order.
const PATIENCE: f64 = 3.0;

/// A region is light if its edges weigh so many times less than the rest. It needs a hundredth of the
/// sampled arcs, and at least so many.
const LIGHT_REGION: f64 = 8.0;
const SMALLEST_REGION: usize = 8;

pub(super) struct Survey {
    /// The nodes, community by community.
    pub(super) order: Vec<u32>,
    /// A resolution at which the graph falls into little more than its components.
    pub(super) coarsest: f64,
}

impl Survey {
    /// If `halt` cuts it short, its findings are valid but poor.
    pub(super) fn new(level: &Level, halt: &Halt) -> Self {
        let mut breeder = Breeder::new(level, halt.clone());
        breeder.mover.patience = PATIENCE;
        let mut hierarchy: Vec<Contraction> = Vec::new();
        // (resolution, concentration) of each level
        let mut steps = Vec::new();
        loop {
            let top = hierarchy.last().map_or(level, |contraction| &contraction.level);
            let mut labels: Vec<u32> = (0..top.nodes() as u32).collect();
            breeder.mover.load(top, &mut labels);
            steps.push((breeder.mover.resolution, breeder.mover.concentration()));
            if top.linked == 0 || breeder.mover.resolution < RESOLUTIONS.start() * 2.0 {
                break;
            }
            breeder.mover.move_all(top, &mut labels, &mut breeder.rng);
            let communities = breeder.mover.renumber(top, &mut labels);
            if halt.is_due() {
                break;
            } else if !top.shrinks_to(communities) {
                breeder.mover.resolution /= 2.0;
                continue;
            }
            let mut contraction = Contraction::default();
            breeder.coarsener.gather(&labels, communities);
            breeder.coarsener.contract(top, &mut contraction);
            hierarchy.push(contraction);
        }
        let whole = steps.last().map_or(0.0, |step| step.1);
        let coarsest =
            steps.iter().find(|step| step.1 >= NEARLY_WHOLE * whole).map_or(1.0, |step| step.0);
        Self { order: arrange(level, &hierarchy), coarsest: coarsest.min(0.5) }
    }
}

/// The nodes of a graph, community by community at every scale.
pub(crate) fn nearness_order(graph: &Graph) -> Vec<u32> {
    let level = Level::from_graph(graph, &Vec::from_iter(0..graph.nodes() as u32), |_| true);
    Survey::new(&level, &Halt::default()).order
}

fn arrange(level: &Level, hierarchy: &[Contraction]) -> Vec<u32> {
    let top = hierarchy.last().map_or(level, |contraction| &contraction.level);
    let mut order: Vec<u32> = (0..top.nodes() as u32).collect();
    for Contraction { groups, .. } in hierarchy.iter().rev() {
        let places = inverse(&order);
        order = (0..groups.len() as u32).collect();
        order.sort_by_key(|&node| places[groups[node as usize] as usize]);
    }
    // With rows of equal length side by side, the processor predicts where each ends.
    for chunk in order.chunks_mut(CHUNK) {
        chunk.sort_by_key(|&node| level.neighbours(node as usize).len());
    }
    order
}

/// The resolution at which half the edges no longer hold their two ends together, so that
/// communities have a few nodes. Dense graphs get a higher one, to leave room above γ = 1.
///
/// A region of light edges falls apart only at a resolution that is higher in proportion, so the same
/// is asked of it, and of any lighter region inside it.
pub(super) fn finest(graph: &Graph, level: &Level) -> f64 {
    let mut edges = if level.is_plain() { sample(graph) } else { sample_masses(level) };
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

fn sample(graph: &Graph) -> Vec<Sampled> {
    let mut edges = Vec::new();
    let (null, degrees) = (NullModel::new(1.0, graph.volume()), graph.degrees());
    let mean = |node: usize| degrees[node] / graph.neighbours(node).len() as f64;
    for node in some_nodes(graph.nodes(), graph.edges()) {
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
    let (mut edges, null) =
        (Vec::new(), NullModel::new(1.0, level.degrees.iter().sum::<Weight>() as f64));
    let mean = |node: usize| level.degrees[node] as f64 / level.neighbours(node).len() as f64;
    for node in some_nodes(level.nodes(), level.arcs() / 2) {
        level.for_each_arc(node, |to, weight| {
            let masses = level.masses[node].times(&level.masses[to as usize], false, |_| false);
            edges.extend((weight > 0 && masses > 0.0).then(|| Sampled {
                limit: weight as f64 / null.expected(1.0, masses),
                surroundings: mean(node).max(mean(to as usize)),
            }));
        });
    }
    edges
}

fn some_nodes(nodes: usize, edges: usize) -> impl Iterator<Item = usize> {
    // An odd step keeps the sample off any period of two in the numbering.
    (0..nodes).step_by((edges / 4096).min(nodes / 256) | 1)
}

/// The edges that rounding to whole numbers distorts, or whose ends are so light that no resolution
/// could part them.
pub(super) fn negligible(graph: &Graph) -> usize {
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
