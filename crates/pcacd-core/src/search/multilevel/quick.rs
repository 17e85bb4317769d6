//! One resolution of a graph that is searched only once, as the trials need it.

use rand_xoshiro::Xoshiro256PlusPlus;

use super::LARGE_EDGES;
use super::breeder::{Breeder, Care};
use super::kinds;
use super::level::Level;
use crate::graph::edges::Edges;
use crate::graph::partition::inverse;
use crate::{Fixed, Graph, Halt, Objectives, Partition, Ties};

/// A small graph gets up to so many mutants, while they cost less than one pass over so many edges.
const MUTANTS: usize = 4;
const MUTANT_EDGES: usize = 4000;

/// Further rounds of moves take a fifth of the time in a rewired graph, and gain less than 0.005.
const PATIENCE: f64 = 4.0;

/// The search that all the trials of one graph use.
pub(crate) struct Quick<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) fixed: &'a Fixed,
    pub(crate) rng: Xoshiro256PlusPlus,
    pub(crate) halt: &'a Halt,
}

impl Quick<'_> {
    /// The modularity that it finds in a `copy` of the graph, or `None` if it was cut short.
    pub(crate) fn modularity(self, copy: Edges) -> Option<f64> {
        let level = Level::from_edges(&copy);
        drop(copy);
        Some(self.search(&level, 1.0)?.1.modularity())
    }

    /// What it finds among the edges that `keep` says yes to, with the nodes in this `order`.
    pub(crate) fn among(
        self,
        order: &[u32],
        keep: impl Fn([u32; 2]) -> bool,
        resolution: f64,
    ) -> Option<(Partition, Objectives)> {
        let level = Level::from_graph(self.graph, order, keep);
        self.partition(level, inverse(order), resolution)
    }

    /// What it finds in `ties` like the graph's own.
    pub(crate) fn of_ties(self, ties: &Ties, resolution: f64, coupling: f64) -> Option<Partition> {
        let places = kinds::places(ties, self.fixed);
        Some(self.partition(kinds::level(ties, &places, coupling), places, resolution)?.0)
    }

    /// `places` has the node of `level` for each node of the graph.
    fn partition(
        self,
        level: Level,
        mut places: Vec<u32>,
        resolution: f64,
    ) -> Option<(Partition, Objectives)> {
        let level = level.with_pins(self.fixed, &mut places);
        let (labels, objectives) = self.search(&level, resolution)?;
        places.iter_mut().for_each(|place| *place = labels[*place as usize]);
        Some((Partition::new(&places), objectives))
    }

    fn search(self, level: &Level, resolution: f64) -> Option<(Vec<u32>, Objectives)> {
        let edges = self.graph.load() + self.graph.self_loops();
        let mut breeder = Breeder::new(level, self.halt.clone());
        (breeder.rng, breeder.mover.resolution) = (self.rng, resolution);
        breeder.take_care(if edges < LARGE_EDGES {
            Care { patience: PATIENCE, ..Care::FULL }
        } else {
            Care::HASTY
        });
        let (mut labels, mut mate) = (vec![0; level.nodes()], vec![0; level.nodes()]);
        breeder.create(level, &mut labels);
        let mutants = (MUTANT_EDGES / edges).min(MUTANTS);
        (0..mutants).for_each(|_| breeder.cross_with_mutant(level, &mut labels, &mut mate));
        (!self.halt.is_due()).then(|| (labels, breeder.mover.objectives()))
    }
}
