//! Makes new zones: on a small contraction, by halving it again and again.

use rand::RngExt;

use super::super::Kernel;
use super::super::level::Level;
use super::super::parts::Parts;
use super::super::weight::Weight;
use super::{Goal, growth};
use crate::Partition;
use crate::graph::partition::NONE;
use crate::graph::zoning::allot;

/// The nodes for each zone at which contraction stops. Halving is repeated often, and does with half as many.
const COARSE_NODES: usize = 40;

/// The tries from random seeds, on a level of up to this size. A larger one has hardly shrunk, and gets fewer.
const TRIES: usize = 3;
const TRIED_SIZE: usize = 20_000;

/// In up to so many nodes, balance is a puzzle that moves solve badly, and some draws at random do better.
const TINY: usize = 24;
const DRAWS: usize = 12;

impl Kernel {
    pub(super) fn create_zones(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32]) {
        labels.fill(NONE);
        growth::anchor(level, caps.len(), labels, &mut self.rng);
        let draws = Vec::from_iter(
            (0..DRAWS).take_while(|_| level.nodes() <= TINY).map(|_| labels.to_vec()),
        );
        self.sow(level, caps, labels);
        self.settle(level, caps, labels);
        for mut own in draws {
            growth::at_random(level, caps.len(), &mut own, &mut self.rng);
            self.rank(level, caps, labels, &mut own.clone());
            self.settle(level, caps, &mut own);
            self.rank(level, caps, labels, &mut own);
        }
    }

    /// Gives a zone to each node that has none.
    fn sow(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32]) {
        let least = if caps.len() > 2 { caps.len() * COARSE_NODES } else { COARSE_NODES };
        let heaviest = level.sizes.iter().sum::<Weight>() / least as Weight * 3;
        let contraction = (level.nodes() > least)
            .then(|| self.cluster(level, |node| labels[node].into(), heaviest));
        let coarse = contraction.flatten().map(|contraction| {
            let mut own = Vec::new();
            contraction.restrict(labels, &mut own);
            (contraction, own)
        });
        // Each zone that has no node yet needs one.
        match coarse
            .filter(|own| own.1.iter().filter(|&&label| label == NONE).count() >= caps.len())
        {
            Some((contraction, mut own)) => {
                self.sow(&contraction.level, caps, &mut own);
                contraction.project(&own, labels);
            }
            None if labels.iter().any(|&label| label != NONE) => {
                self.grow_best(level, caps, labels)
            }
            None => self.divide(level, caps, labels),
        }
        self.shift(level, caps, labels);
    }

    /// The best of some tries from random seeds.
    fn grow_best(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32]) {
        let given = labels.to_vec();
        let mut least = f64::INFINITY;
        let tries = (TRIES * TRIED_SIZE / level.size().max(TRIED_SIZE)).max(1);
        for _ in 0..tries {
            let mut own = given.clone();
            growth::complete(level, caps, &mut own, &mut self.rng);
            self.shift(level, caps, &mut own);
            let cost = self.shifter.cost(level, &own);
            if cost < least {
                least = cost;
                labels.copy_from_slice(&own);
            }
        }
    }

    /// Takes the components, or else two halves, and gives each its share of the zones.
    fn divide(&mut self, level: &Level, caps: &[Weight], labels: &mut [u32]) {
        let mut parts = Partition::new(self.coarsener.connect(level, |_| 0));
        let (count, total) = (caps.len(), level.sizes.iter().sum::<Weight>() as f64);
        if parts.communities() == 1 && count <= 2 {
            return self.grow_best(level, caps, labels);
        } else if parts.communities() == 1 {
            // The best border need not halve the zones.
            let first = if self.rng.random_bool(0.5) {
                count / 2
            } else {
                self.rng.random_range(count.div_ceil(4)..=count / 2)
            };
            // Later halvings need their part of the tolerance.
            let room =
                (caps[0] as f64 - total / count as f64).max(0.0) / f64::from(count.ilog2() + 1);
            self.sow(
                level,
                &[first, count - first]
                    .map(|own| (own as f64 * (total / count as f64 + room)) as Weight),
                labels,
            );
            parts = Partition::new(labels);
        }
        let loads = Vec::from_iter(
            super::loads(level, parts.labels(), parts.communities())
                .into_iter()
                .map(|own| own as f64),
        );
        let (counts, parts, mut unused) =
            (allot(count, &loads, parts.sizes()), Parts::new(parts.labels().into()), 0);
        for (part, count) in counts.into_iter().enumerate() {
            let (members, mean) = (parts.members(part), (loads[part] / count as f64) as Weight);
            let mut own = vec![if count > 1 { NONE } else { 0 }; members.len()];
            if count > 1 {
                self.sow(
                    &parts.level(level, part, 0),
                    &Goal { count, cap: caps[0].max(mean) }.caps(),
                    &mut own,
                );
            }
            members.iter().zip(own).for_each(|(&node, own)| labels[node as usize] = unused + own);
            unused += count as u32;
        }
    }
}
