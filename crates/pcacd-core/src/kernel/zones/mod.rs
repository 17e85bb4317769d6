//! The operators for balanced zones: a fixed number of connected parts, with a cap on each one's load.
//!
//! Only connected groups are contracted, and no move parts a zone. So zones are connected on every level, from the
//! first guess on. The caps are soft: an overload has a price, which rises at the end until none is left.

mod creation;
mod growth;
mod probe;
mod regions;
mod shifter;

use std::ops::Range;

use rand::RngExt;

pub(super) use self::shifter::Shifter;
use super::Kernel;
use super::coarsener::Contraction;
use super::level::Level;
use super::recombination::cell_of_both;
use super::shuffle::Shuffle;
use super::weight::Weight;
use crate::graph::partition::NONE;

/// The usual price of an overload, in cuts per whole load. Results hardly change from 2 to 8.
const DEARNESS: f64 = 3.0;

/// A crossing contracts until a zone has about this number of nodes.
const COARSEST: Range<usize> = 3..12;

/// So many zones, each within a cap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Goal {
    pub(crate) count: usize,
    pub(crate) cap: Weight,
}

/// One operator on a child's labels, and perhaps its mate's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ZoneStep {
    Create,
    /// Makes zones of any partition, and improves them.
    Adopt,
    Cross,
    /// Draws some neighbouring zones anew, one region after another.
    Mutate,
}

/// Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// The pieces beyond one for each zone. Only fixed groups that no path could join leave any.
    breaks: usize,
    /// The most that a zone is above its cap.
    excess: Weight,
    cut: Weight,
}

impl Goal {
    fn caps(self) -> Vec<Weight> {
        vec![self.cap; self.count]
    }
}

impl Kernel {
    /// Leaves the result loaded. No step but the first two makes it worse.
    pub(crate) fn zone(
        &mut self,
        step: ZoneStep,
        level: &Level,
        goal: Goal,
        [labels, mate]: [&mut [u32]; 2],
    ) {
        // Children that differ in this find different borders.
        self.shifter.dearness = DEARNESS * libm::exp2(self.rng.random_range(-1.0..1.0));
        let caps = &goal.caps();
        match step {
            ZoneStep::Create => self.create_zones(level, caps, labels),
            ZoneStep::Adopt => {
                growth::adopt(level, caps, labels, &mut self.rng);
                mate.copy_from_slice(labels);
                self.cross_zones(level, caps, labels, mate);
            }
            ZoneStep::Cross => self.cross_zones(level, caps, labels, mate),
            ZoneStep::Mutate => self.redraw_regions(level, goal, labels),
        }
        self.even_out(level, goal, labels);
        self.load(level, labels);
    }

    /// The pieces of the loaded zones beyond one for each.
    pub(crate) fn breaks(&mut self, level: &Level, labels: &[u32], count: usize) -> usize {
        if level.anchors.is_empty() {
            return 0;
        }
        self.coarsener.connect(level, |node| labels[node].into());
        self.coarsener.groups() - count
    }

    fn score(&mut self, level: &Level, caps: &[Weight], labels: &[u32]) -> Score {
        let loads = loads(level, labels, caps.len());
        let excess = loads.iter().zip(caps).map(|(load, cap)| load - cap).fold(0, Weight::max);
        Score { breaks: self.breaks(level, labels, caps.len()), excess, cut: level.cut(labels) }
    }

    /// Puts the better of the two first.
    fn rank(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32], other: &mut [u32]) {
        if self.score(level, caps, other) < self.score(level, caps, labels) {
            labels.swap_with_slice(other);
        }
    }

    /// Contracts what both parents agree on, and improves the better one on the way back.
    fn cross_zones(
        &mut self,
        level: &Level,
        caps: &[Weight],
        labels: &mut [u32],
        mate: &mut [u32],
    ) {
        self.rank(level, caps, labels, mate);
        let (mut child, total) = (labels.to_vec(), level.sizes.iter().sum::<Weight>());
        let heaviest = total / (caps.len() * self.rng.random_range(COARSEST)) as Weight;
        self.cycle(level, (caps, heaviest), &mut child, mate);
        self.settle(level, caps, &mut child);
        // A tie goes to the child, so that the search can drift.
        self.rank(level, caps, &mut child, labels);
        labels.copy_from_slice(&child);
    }

    fn cycle(
        &mut self,
        level: &Level,
        (caps, heaviest): (&[Weight], Weight),
        labels: &mut [u32],
        mate: &[u32],
    ) {
        if let Some(contraction) =
            self.cluster(level, |node| cell_of_both(labels[node], mate[node]), heaviest)
        {
            let (mut own, mut other) = (Vec::new(), Vec::new());
            contraction.restrict(labels, &mut own);
            contraction.restrict(mate, &mut other);
            self.cycle(&contraction.level, (caps, heaviest), &mut own, &other);
            contraction.project(&own, labels);
        }
        self.shift(level, caps, labels);
    }

    /// Moves nodes across the borders, at the usual price.
    fn shift(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32]) {
        self.shifter.load(level, caps, labels);
        self.shifter.improve(level, labels, [1.0; 2], (&mut self.rng, &self.mover.halt));
    }

    /// Raises the price until no zone is above its cap, and then lowers the cut within the caps.
    fn settle(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32]) {
        self.shifter.load(level, caps, labels);
        // A halt must not leave zones that a moment's work would have balanced.
        for factor in [3.0, 10.0, 50.0, 1e3, 1e12, 1e12] {
            if self.shifter.is_overloaded() {
                self.shifter.improve(
                    level,
                    labels,
                    [factor; 2],
                    (&mut self.rng, &Default::default()),
                );
            }
        }
        self.shifter.improve(level, labels, [1.0, 1e12], (&mut self.rng, &self.mover.halt));
    }

    /// The price makes the sum of the overloads small. Where some must stay, this lowers the largest.
    fn even_out(&mut self, level: &Level, goal: Goal, labels: &mut [u32]) {
        for part in [2, 4] {
            let largest = loads(level, labels, goal.count).into_iter().fold(0, Weight::max);
            if largest <= goal.cap {
                return;
            }
            let (mut own, cap) = (labels.to_vec(), largest - 1 - (largest - goal.cap) / part);
            self.settle(level, &Goal { cap, ..goal }.caps(), &mut own);
            self.rank(level, &goal.caps(), labels, &mut own);
        }
    }

    /// Contracts connected groups inside each `cell`, none above the `heaviest`, unless that would take away little.
    /// A node joins the group that it is most tied to for that group's degree, which keeps groups alike.
    fn cluster(
        &mut self,
        level: &Level,
        cell: impl Fn(usize) -> u64,
        heaviest: Weight,
    ) -> Option<Contraction> {
        let (nodes, mut order) = (level.nodes(), Vec::new());
        Shuffle::default().fill(&mut order, nodes, &mut self.rng);
        let mut leaders = Vec::from_iter(0..nodes as u32);
        let mut groups = Vec::from_iter(
            level.sizes.iter().zip(&level.degrees).map(|(&load, &degree)| (load, degree, false)),
        );
        let (mut joined, salt) = (0, self.rng.random::<u32>());
        for node in order.into_iter().map(|node| node as usize) {
            let ((load, degree, is_leader), own, mut best) =
                (groups[node], cell(node), (0.0, NONE));
            if is_leader {
                continue;
            }
            level.for_each_arc(node, |to, weight| {
                let leader = leaders[to as usize];
                let (theirs, volume, _) = groups[leader as usize];
                // A little noise breaks the many ties of a regular mesh.
                let noise = ((leader ^ salt).wrapping_mul(0x9e37_79b9) ^ node as u32)
                    .wrapping_mul(0x85eb_ca6b)
                    >> 22;
                let rating = weight as f32 / volume as f32 * (8192 + noise) as f32;
                if rating > best.0 && theirs + load <= heaviest && cell(to as usize) == own {
                    best = (rating, leader);
                }
            });
            if let Some(group) = groups.get_mut(best.1 as usize) {
                (*group, leaders[node], joined) =
                    ((group.0 + load, group.1 + degree, true), best.1, joined + 1);
            }
        }
        level.shrinks_to(nodes - joined).then(|| {
            let mut contraction = Contraction::default();
            self.coarsener.gather(&leaders, nodes);
            self.coarsener.contract(level, &mut contraction);
            contraction
        })
    }
}

/// By zone. A node that has none counts nowhere.
fn loads(level: &Level, labels: &[u32], count: usize) -> Vec<Weight> {
    let mut loads = vec![0; count];
    for (size, &label) in level.sizes.iter().zip(labels).filter(|own| *own.1 != NONE) {
        loads[label as usize] += size;
    }
    loads
}
