//! A first look at a graph, by Louvain's method at ever lower resolutions: which nodes belong near each
//! other in memory, and how low a resolution is worth searching.

use serde::{Deserialize, Serialize};

use super::coarsener::Contraction;
use super::level::Level;
use super::shuffle::CHUNK;
use super::{Kernel, RESOLUTIONS, Tuning};
use crate::graph::partition::inverse;
use crate::graph::rows::accumulate;
use crate::{Halt, parallel};

/// A partition is about the components once it has this share of their concentration.
const NEARLY_WHOLE: f64 = 0.9;

/// What a survey found. The default is that of a graph that was not surveyed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Survey {
    /// The nodes, community by community at every scale.
    #[serde(with = "crate::graph::bulk")]
    pub(crate) order: Vec<u32>,
    /// A resolution at which the graph falls into little more than its components.
    pub(crate) coarsest: f64,
}

impl Default for Survey {
    fn default() -> Self {
        Self { order: Vec::new(), coarsest: 1.0 }
    }
}

impl Survey {
    /// Gives `None` if `halt` cuts it short.
    pub(crate) fn new(level: &Level, tuning: Tuning, halt: &Halt) -> Option<Self> {
        let mut kernel = Kernel::new(level, halt.clone());
        kernel.tune(tuning);
        let Kernel { mover, coarsener, rng, .. } = &mut kernel;
        let mut hierarchy: Vec<Contraction> = Vec::new();
        // (resolution, concentration) of each level
        let mut steps = Vec::new();
        loop {
            let top = hierarchy.last().map_or(level, |contraction| &contraction.level);
            let mut labels: Vec<u32> = (0..top.nodes() as u32).collect();
            mover.load(top, &mut labels);
            steps.push((mover.resolution, mover.concentration()));
            if top.linked == 0 || mover.resolution < RESOLUTIONS.start() * 2.0 {
                break;
            }
            mover.move_all(top, &mut labels, rng);
            let communities = mover.renumber_loaded(top, &mut labels);
            if halt.is_due() {
                return None;
            } else if !top.shrinks_to(communities) {
                mover.resolution /= 2.0;
                continue;
            }
            let mut contraction = Contraction::default();
            coarsener.gather(&labels, communities);
            coarsener.contract(top, &mut contraction);
            hierarchy.push(contraction);
        }
        let whole = steps.last().map_or(0.0, |step| step.1);
        let coarsest =
            steps.iter().find(|step| step.1 >= NEARLY_WHOLE * whole).map_or(1.0, |step| step.0);
        Some(Self { order: arrange(level, &hierarchy), coarsest })
    }
}

fn arrange(level: &Level, hierarchy: &[Contraction]) -> Vec<u32> {
    let top = hierarchy.last().map_or(level, |contraction| &contraction.level);
    let mut order: Vec<u32> = (0..top.nodes() as u32).collect();
    for Contraction { groups, .. } in hierarchy.iter().rev() {
        let (places, mut ends) = (inverse(&order), vec![0; order.len()]);
        groups.iter().for_each(|&group| ends[places[group as usize] as usize] += 1);
        order = vec![0; accumulate(&mut ends)];
        for (node, &group) in groups.iter().enumerate().rev() {
            let end = &mut ends[places[group as usize] as usize];
            *end -= 1;
            order[*end] = node as u32;
        }
    }
    // With rows of equal length side by side, the processor predicts where each ends.
    parallel::for_each(order.chunks_mut(CHUNK), |chunk| {
        chunk.sort_by_cached_key(|&node| level.neighbours(node as usize).len() as u32)
    });
    order
}
