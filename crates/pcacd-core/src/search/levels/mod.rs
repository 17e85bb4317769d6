//! Nested levels around the chosen solution. A coarser one is searched on its contraction, and a finer one inside
//! its communities, so they nest whatever the search finds.
//!
//! Each community has random streams of its own, so it does not matter which island divides it, or with which others.

mod divider;
mod guides;
mod site;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use self::guides::Wish;
pub use self::site::{Finds, Site};
use crate::kernel::Tuning;
use crate::{Fixed, Front, Graph, Partition, Preset, Sizes, Steering};

/// The communities are dealt in about this many bundles, unless those would have fewer nodes.
const BUNDLES: usize = 24;
const BUNDLE_NODES: usize = 2000;

/// The edges that the mutants of one level may search, and the most that there are.
const MUTANT_EDGES: usize = 100_000;
const MOST_MUTANTS: usize = 6;

/// In [`LevelPlan::intact_from`], a node of a finest community that has changed.
const NEVER: i32 = i32::MAX;

/// What makes a level a good partition.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Aim {
    /// Its quality at this resolution.
    Resolution(f64),
    /// It divides the communities that are larger than this, each at its own scale.
    Split(usize),
}

/// One level to be searched.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Tier {
    aim: Aim,
    /// A solution of the front, which need not nest, or the same level of an earlier run.
    start: Option<Partition>,
}

/// The levels of an earlier run, on today's nodes.
#[derive(Debug)]
pub struct Earlier {
    /// From coarse to fine. A new node is a community of its own.
    pub levels: Vec<(Aim, Partition)>,
    /// The place of the chosen solution among them.
    pub chosen: usize,
    /// By node, whether it is new or its ties have changed.
    pub is_touched: Vec<bool>,
}

/// A level that was found.
#[derive(Debug)]
pub struct Nested {
    /// The communities.
    pub partition: Partition,
    /// What it was searched for.
    pub aim: Aim,
    /// By how many steps of the plan it is finer than the chosen solution, or with a minus coarser.
    pub depth: i32,
}

/// All that the search for one answer's levels depends on.
#[derive(Debug, Serialize, Deserialize)]
pub struct LevelPlan {
    seed: u64,
    chosen: Partition,
    aim: Aim,
    /// Both from the chosen solution outwards.
    coarser: Vec<Tier>,
    finer: Vec<Tier>,
    /// More levels follow the finer ones, until no community is larger.
    split_until: Option<usize>,
    /// If the tiers are guesses, how many of the levels to keep.
    kept: Option<Wish>,
    /// In an update, by node: the depth of the coarsest community that it is in and that no change has touched.
    intact_from: Vec<i32>,
    fixed: Fixed,
    sizes: Sizes,
    tuning: Tuning,
    mutants: usize,
}

impl LevelPlan {
    /// Only the `chosen` solution, which stands for this `aim`.
    pub fn new(
        graph: &Graph,
        (steering, preset, seed): (&Steering, &Preset, u64),
        chosen: Partition,
        aim: Aim,
    ) -> Self {
        Self {
            seed,
            chosen,
            aim,
            coarser: Vec::new(),
            finer: Vec::new(),
            split_until: None,
            kept: None,
            intact_from: Vec::new(),
            fixed: steering.fixed.clone(),
            sizes: steering.sizes.clone(),
            tuning: preset.trials,
            mutants: (MUTANT_EDGES / graph.search_edges().max(1)).min(MOST_MUTANTS),
        }
    }

    /// Adds the levels of a `wish`. A `front` of several scales guides them, each solution at its own `resolutions`.
    pub fn around(
        mut self,
        front: Option<(&Front, &[f64])>,
        wish: Wish,
        components: &Partition,
    ) -> Self {
        self.split_until = wish.split_until;
        match (front, self.aim) {
            (Some((front, resolutions)), _) => {
                let tier = |id: usize| Tier {
                    aim: Aim::Resolution(resolutions[id]),
                    start: Some(front.solutions()[id].partition.clone()),
                };
                let [coarser, finer] = wish.guides(front, &self.chosen, components);
                [self.coarser, self.finer] =
                    [coarser, finer].map(|ids| ids.into_iter().map(tier).collect());
            }
            (None, Aim::Resolution(resolution)) => {
                let tier = |own| Tier { aim: Aim::Resolution(own), start: None };
                [self.coarser, self.finer] =
                    wish.guesses(resolution).map(|all| all.into_iter().map(tier).collect());
                self.kept = Some(wish);
            }
            (None, Aim::Split(_)) => {}
        }
        self
    }

    /// The levels of an `earlier` run, to be mended where the graph has changed. The chosen solution comes first,
    /// and is then given as `updated`.
    pub fn updating(
        graph: &Graph,
        setting: (&Steering, &Preset, u64),
        Earlier { levels, chosen, is_touched }: &Earlier,
        updated: Option<(Partition, Wish)>,
    ) -> Self {
        let (partition, wish) = updated.unzip();
        let (aim, old) = &levels[*chosen];
        let mut own = Self::new(graph, setting, partition.unwrap_or_else(|| old.clone()), *aim);
        let tier = |(aim, start): &(Aim, Partition)| Tier { aim: *aim, start: Some(start.clone()) };
        own.coarser = levels[..*chosen].iter().rev().map(tier).collect();
        own.finer = levels[chosen + 1..].iter().map(tier).collect();
        own.split_until = wish.and_then(|wish| wish.split_until);
        own.intact_from = vec![NEVER; is_touched.len()];
        for (place, (_, level)) in levels.iter().enumerate().rev() {
            let mut is_intact = vec![true; level.communities()];
            for (&label, is_touched) in level.labels().iter().zip(is_touched) {
                is_intact[label as usize] &= !is_touched;
            }
            for (&label, from) in level.labels().iter().zip(&mut own.intact_from) {
                *from =
                    if is_intact[label as usize] { place as i32 - *chosen as i32 } else { *from };
            }
        }
        own
    }

    fn is_update(&self) -> bool {
        !self.intact_from.is_empty()
    }

    /// Each is a bundle of the chosen communities to divide, or `None` for all the coarser levels.
    ///
    /// Each comes with its cost, in nodes of a bundle. The coarser levels take little more than a contraction.
    pub fn tasks(&self) -> Vec<(Option<Range<usize>>, usize)> {
        let sizes = self.chosen.sizes();
        let ascent = self.chosen.labels().len() / 8;
        let mut tasks = Vec::from_iter((!self.coarser.is_empty()).then_some((None, ascent)));
        // Few nodes may weigh much.
        let split = self.split_until.map(|most| if self.sizes.has_weights() { 1 } else { most });
        let least = if self.finer.is_empty() { split.unwrap_or(usize::MAX) } else { 1 };
        let (count, mut first, mut nodes) =
            (sizes.partition_point(|&size| size as usize > least), 0, 0);
        for (end, &size) in (1..).zip(&sizes[..count]) {
            nodes += size as usize;
            if end == count || nodes >= BUNDLE_NODES.max(self.chosen.labels().len() / BUNDLES) {
                tasks.push((Some(first..end), nodes));
                (first, nodes) = (end, 0);
            }
        }
        tasks
    }

    /// The chosen solution, as the only level.
    pub fn alone(&self) -> Nested {
        Nested { partition: self.chosen.clone(), aim: self.aim, depth: 0 }
    }

    /// Those of the `levels`, from coarse to fine, that are worth having.
    fn sift(&self, mut levels: Vec<Nested>, components: &Partition) -> Vec<Nested> {
        if let Some(wish) = self.kept {
            let partitions = Vec::from_iter(levels.iter().map(|level| &level.partition));
            let kept = wish.pick(&partitions, &[], &self.chosen, components).concat();
            let mut places = 0..;
            levels.retain(|level| {
                places.next().is_some_and(|place| kept.contains(&place))
                    || level.depth == 0
                    || matches!(level.aim, Aim::Split(_))
            });
        }
        // Of two that are the same, the one nearer to the chosen solution stays.
        levels.dedup_by(|later, earlier| {
            let is_same = later.partition.communities() == earlier.partition.communities();
            if is_same && later.depth <= 0 {
                std::mem::swap(later, earlier);
            }
            is_same
        });
        levels
    }
}

#[cfg(test)]
mod tests;
