//! The plan of a search for balanced zones: a pool whose members have tolerances for rungs.

use std::collections::VecDeque;

use super::budget::Budget;
use super::{Axis, Effort, Form, Operator, Phase, Request, SKETCH_EDGES, SearchPlan, Shape};
use crate::kernel::{Level, Tuning, Weight, quantiser};
use crate::{Reduction, Zoning};

/// The tolerances that a range is searched at beside its ends, since users ask for round ones.
const TOLERANCES: [f64; 12] = [0.001, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0];

/// The children of a search, times the size of its level: a few seconds of one core. A range gets twice as much.
const WORK: usize = 16_000_000;
const FEWEST_CHILDREN: usize = 4;

/// The members of a pool. Within these, it has about as many as it has generations.
const POOL: (usize, usize) = (2, 16);

/// At one tolerance, and over a range.
const MOST_GENERATIONS: [usize; 2] = [40, 60];

/// Better zones may be found late, so a search at one tolerance goes on for so long even if nothing improves.
const LEAST_GENERATIONS: usize = 12;

/// How many times longer a thorough search is, and how many times shorter a quick one, which has no generations.
const THOROUGH: usize = 5;
const QUICK: usize = 32;

impl Request<'_> {
    pub(super) fn plan_zones(
        &self,
        Reduction { level, .. }: &Reduction,
        zoning: Zoning,
    ) -> SearchPlan {
        let Self { graph, settings, steering, preset, effort } = *self;
        let ((lo, hi), sizes, total) =
            (zoning.tolerances, &steering.sizes, level.sizes.iter().sum::<Weight>());
        let mean = zoning.mean(sizes, graph.nodes());
        // Below the floor, the search aims at the least overload that may be had.
        let (floor, _) = zoning.floor(sizes, &steering.fixed, steering.strays.components());
        let tolerances = [lo]
            .into_iter()
            .chain(TOLERANCES.into_iter().filter(|own| (lo..hi).contains(own)))
            .chain([hi]);
        let mut caps = Vec::from_iter(
            tolerances
                .map(|own| sizes.up_to(Zoning::limit(sizes, mean, own).max(floor)).min(total)),
        );
        caps.dedup();

        let (width, length) =
            (caps.len().min(2), if effort == Effort::Thorough { THOROUGH } else { 1 });
        let children = (width * WORK / level.size()).max(FEWEST_CHILDREN) * length;
        let pool = match effort {
            Effort::Quick => (children / QUICK).clamp(1, POOL.1).next_multiple_of(caps.len()),
            _ => (children.isqrt() & !1).clamp(POOL.0, POOL.1).next_multiple_of(caps.len()),
        };
        let pool = settings.population.unwrap_or(pool);
        // From the tightest cap to the loosest, however few there are.
        let caps = Vec::from_iter((0..pool).map(|slot| {
            caps[if pool < caps.len() {
                slot * (caps.len() - 1) / (pool - 1).max(1)
            } else {
                slot * caps.len() / pool
            }]
        }));
        let generations = if effort == Effort::Quick {
            0
        } else {
            (children / pool).clamp(2, length * MOST_GENERATIONS[width - 1]) - 1
        };
        let whole = quantiser(graph.has_weights(), graph.volume());
        let axis =
            Axis::Balance { count: zoning.count, total, unit: graph.unit() / whole(1.0) as f64 };
        let phase = |starts| Phase {
            operator: Operator::Zones(zoning.count),
            tuning: Tuning::FULL,
            mutant_rate: None,
            starts,
            extra_mutants: Vec::new(),
        };
        SearchPlan {
            seed: settings.seed,
            range: None,
            listed: None,
            is_provisional: false,
            order: outwards(level),
            shape: Shape {
                rungs: caps.iter().map(|&cap| Axis::overload(cap, zoning.count, total)).collect(),
                caps,
                form: Form::Pool { sketch_edges: Some(SKETCH_EDGES) },
            },
            axis,
            scouts: Vec::new(),
            phases: vec![phase(steering.starts.len()), phase(0)],
            budget: Budget::until_still(
                (width * length * LEAST_GENERATIONS) as u64,
                generations as u64,
            ),
            keeps_start: false,
            is_limited: false,
            halts_at_once: preset.halts_at_once,
        }
    }
}

/// The nodes breadth first, which keeps neighbours near in memory however they were named.
fn outwards(level: &Level) -> Vec<u32> {
    let (mut order, mut is_seen, mut queue) =
        (Vec::new(), vec![false; level.nodes()], VecDeque::new());
    for first in 0..level.nodes() as u32 {
        queue.extend((!std::mem::replace(&mut is_seen[first as usize], true)).then_some(first));
        while let Some(node) = queue.pop_front() {
            order.push(node);
            queue.extend(
                level
                    .neighbours(node as usize)
                    .iter()
                    .filter(|&&to| !std::mem::replace(&mut is_seen[to as usize], true)),
            );
        }
    }
    order
}
