//! Finds one level's communities on one graph: a community of the level above, or the contraction of the one below.

use rand_xoshiro::Xoshiro256PlusPlus;

use super::Aim;
use crate::Sizes;
use crate::kernel::{Coarsener, Contraction, Kernel, Level, Parts, RESOLUTIONS, Weight};

/// A split is made at this share of the resolution at which a community is worth no more than its single nodes.
/// That keeps a clique whole.
const OWN_SCALE: f64 = 0.9;

/// If one part has more than this share of a community, that has no groups inside, and is cut to size at once.
const UNDIVIDED: f64 = 0.8;

/// So is one of up to this many times the size, since another level would divide only a few such.
const NEARLY_THERE: Weight = 2;

/// What an update may do with a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// Its community is untouched, and neither loses nor gains a member.
    Frozen,
    /// Its finest community is untouched, so it moves only with its like.
    Settled,
    Free,
}

/// Where a search starts. Labels are below the number of nodes.
pub(super) enum Start {
    Nothing,
    Guide(Vec<u32>),
    /// With whether no level follows, so that this one has to meet a split's size.
    Earlier(Vec<u32>, Vec<Standing>, bool),
}

pub(super) struct Divider<'a> {
    pub(super) sizes: &'a Sizes,
    pub(super) kernel: Kernel,
    /// The user's resolution for which a level's is 1.
    pub(super) unit: f64,
    pub(super) volume: Weight,
    pub(super) mutants: usize,
}

impl Divider<'_> {
    /// Gives the labels, from 0, and whether they were cut to size so that no further split can help.
    pub(super) fn divide(
        &mut self,
        level: &mut Level,
        aim: Aim,
        start: Start,
        rng: Xoshiro256PlusPlus,
    ) -> (Vec<u32>, bool) {
        let size: Weight = level.sizes.iter().sum();
        self.kernel.fit(level);
        let (resolution, most) = match aim {
            Aim::Resolution(resolution) => (resolution / self.unit, None),
            Aim::Split(most) if size <= self.sizes.up_to(most as f64) => {
                (*RESOLUTIONS.start(), None)
            }
            Aim::Split(most) => (self.own_scale(level), Some(self.sizes.up_to(most as f64))),
        };
        self.kernel.aim(resolution, rng);
        let mut labels = match start {
            Start::Earlier(mut labels, standings, is_last) => {
                let mend =
                    |own: &mut Self, level: &Level| own.update(level, &mut labels, &standings);
                let has_changed = self.capped(level, most.filter(|_| is_last), mend);
                self.kernel.fit(level);
                self.kernel.load(level, &mut labels);
                if has_changed {
                    self.kernel.mend(level, &mut labels);
                    self.kernel.renumber(level, &mut labels);
                }
                return (labels, is_last && most.is_some());
            }
            Start::Guide(labels) => self.search(level, Some(labels)),
            Start::Nothing => self.search(level, None),
        };
        let largest = self.kernel.largest();
        let is_cut = most.is_some_and(|most| {
            largest > most
                && (largest as f64 > UNDIVIDED * size as f64 || size <= NEARLY_THERE * most)
        });
        if is_cut {
            labels = self.capped(level, most, |own, level| own.search(level, None));
            // The least size counts for more than the split.
            self.kernel.mend(level, &mut labels);
        }
        self.kernel.renumber(level, &mut labels);
        (labels, is_cut)
    }

    fn search(&mut self, level: &Level, guide: Option<Vec<u32>>) -> Vec<u32> {
        let (kernel, is_guided) = (&mut self.kernel, guide.is_some());
        let mut labels = guide.unwrap_or_else(|| vec![0; level.nodes()]);
        match is_guided {
            true => kernel.improve(level, &mut labels),
            false => kernel.create(level, &mut labels),
        }
        let mut mate = vec![0; if self.mutants > 0 { level.nodes() } else { 0 }];
        (0..self.mutants).for_each(|_| kernel.cross_with_mutant(level, &mut labels, &mut mate));
        kernel.finish(level, &mut labels);
        labels
    }

    /// Does the `work` with no community larger than the `most`.
    fn capped<T>(
        &mut self,
        level: &mut Level,
        most: Option<Weight>,
        work: impl FnOnce(&mut Self, &Level) -> T,
    ) -> T {
        let max = level.limits.max;
        level.limits.max = most.map_or(max, |most| most.min(max));
        let result = work(self, level);
        level.limits.max = max;
        result
    }

    fn own_scale(&mut self, level: &Level) -> f64 {
        self.kernel.load(level, &mut Vec::from_iter(0..level.nodes() as u32));
        let (inside, single) =
            (self.kernel.cut() as f64 / self.volume as f64, self.kernel.objectives().inter);
        self.kernel.load(level, &mut vec![0; level.nodes()]);
        let resolution = OWN_SCALE * inside / (self.kernel.objectives().inter - single);
        if resolution.is_normal() && resolution > 0.0 { resolution } else { 1.0 }
    }

    /// Improves the communities that are not frozen, with their settled nodes in blocks. Tells whether there are any.
    fn update(&mut self, level: &Level, labels: &mut [u32], standings: &[Standing]) -> bool {
        let parts =
            Parts::new(standings.iter().map(|&own| u32::from(own == Standing::Frozen)).collect());
        let (members, nodes) = (parts.members(0), level.nodes() as u32);
        if members.is_empty() {
            return false;
        }
        let open = parts.level(level, 0, self.volume);
        let mut own = Vec::from_iter(members.iter().map(|&node| labels[node as usize]));
        let block = |(place, &node): (u32, &u32)| match standings[node as usize] {
            Standing::Free => nodes + place,
            _ => own[place as usize],
        };
        let blocks = Vec::from_iter((0..).zip(members).map(block));
        let (mut coarsener, mut contraction) = (Coarsener::default(), Contraction::default());
        match level.is_signed {
            true => coarsener.gather(&blocks, 2 * nodes as usize),
            false => drop(coarsener.connect(&open, |node| blocks[node].into())),
        }
        coarsener.contract(&open, &mut contraction);

        let mut coarse = Vec::new();
        contraction.restrict(&own, &mut coarse);
        // The volume and the supply of labels are still those of the whole `level`.
        self.kernel.load(&contraction.level, &mut coarse);
        self.kernel.split_pieces(&contraction.level, &mut coarse);
        self.kernel.improve(&contraction.level, &mut coarse);
        self.kernel.renumber(&contraction.level, &mut coarse);
        contraction.project(&coarse, &mut own);
        members.iter().zip(own).for_each(|(&node, own)| labels[node as usize] = nodes + own);
        true
    }
}
