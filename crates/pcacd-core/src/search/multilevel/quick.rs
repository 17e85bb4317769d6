//! One resolution of a graph that is searched only once, as the trials need it.

use std::rc::Rc;

use rand_xoshiro::Xoshiro256PlusPlus;

use super::breeder::Breeder;
use super::level::{Level, quantiser};
use crate::Objectives;
use crate::graph::edges::Edges;

/// A small graph gets up to so many mutants, while they cost less than one pass over so many edges.
const MUTANTS: usize = 4;
const MUTANT_EDGES: usize = 4000;

/// Further rounds of moves take a fifth of the time in a rewired graph, and gain less than 0.005.
const PATIENCE: usize = 6;

/// Returns each node's community, or `None` if `halt` cut the search short.
pub(crate) fn search(
    edges: Edges,
    resolution: f64,
    rng: Xoshiro256PlusPlus,
    halt: Rc<dyn Fn() -> bool>,
) -> Option<(Vec<u32>, Objectives)> {
    let mutants = MUTANT_EDGES.checked_div(edges.ends.len()).unwrap_or(0).min(MUTANTS);
    let whole = quantiser(!edges.weights.is_empty(), 2.0 * edges.weights.iter().sum::<f64>());
    let level = Level::from_edges(&edges, whole);
    drop(edges);
    let mut breeder = Breeder::new(&level);
    (breeder.rng, breeder.mover.resolution, breeder.mover.halt) = (rng, resolution, Some(halt));
    let (mut labels, mut mate) = (vec![0; level.nodes()], vec![0; level.nodes()]);
    breeder.mover.patience = PATIENCE;
    breeder.create(&level, &mut labels);
    (0..mutants).for_each(|_| breeder.cross_with_mutant(&level, &mut labels, &mut mate));
    (!breeder.mover.is_halted()).then(|| (labels, breeder.mover.objectives()))
}
