//! The graph as the search for levels sees it, the tasks that are done on it, and the levels that they add up to.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::divider::{Divider, Standing, Start};
use super::{Aim, LevelPlan, MOST_MUTANTS, MUTANT_EDGES, NEVER, Nested, Tier};
use crate::kernel::{Coarsener, Contraction, Kernel, Level, Parts, Weight};
use crate::search::keyed_stream;
use crate::{Graph, Halt, Partition, Reduction, Ties, parallel};

/// What a task found, level by level from the chosen solution outwards. A coarser level has a label for each node
/// of the site. A finer one has pairs of a node and the first member of its community, where that has changed.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Finds(Vec<Numbers>);

#[derive(Debug, Default, Serialize, Deserialize)]
struct Numbers(#[serde(with = "crate::graph::bulk")] Vec<u32>);

/// The islands of a process share it.
#[derive(Debug)]
pub struct Site<'a> {
    plan: &'a LevelPlan,
    reduction: Reduction,
    volume: Weight,
    /// The chosen communities.
    parts: Parts,
    /// As in the plan, but by node of the level.
    starts: [Vec<Option<Vec<u32>>>; 2],
    intact_from: Vec<i32>,
}

impl<'a> Site<'a> {
    /// That takes a copy of the graph.
    pub fn new(plan: &'a LevelPlan, graph: &Graph) -> Self {
        let splits = plan.split_until.is_some()
            || plan.finer.iter().any(|own| matches!(own.aim, Aim::Split(_)));
        let reduction = Reduction::of_graph(graph, &plan.fixed, 0.0);
        let reduction =
            if splits { reduction.with_sizes(&plan.sizes) } else { reduction.within(&plan.sizes) };
        let start = |tier: &Tier| tier.start.as_ref().map(|own| reduction.carry(own.labels()));
        Self {
            plan,
            volume: reduction.level.volume(),
            parts: Parts::new(reduction.carry(plan.chosen.labels())),
            starts: [&plan.coarser, &plan.finer].map(|tiers| tiers.iter().map(start).collect()),
            intact_from: reduction.carry(&plan.intact_from),
            reduction,
        }
    }

    fn divider(&self, halt: &Halt) -> Divider<'a> {
        let mut kernel = Kernel::new(&Level::default(), halt.clone());
        kernel.tune(self.plan.tuning);
        let unit = self.reduction.ties.as_deref().map_or(1.0, Ties::unit);
        Divider {
            kernel,
            unit,
            volume: self.volume,
            mutants: self.plan.mutants,
            sizes: &self.plan.sizes,
        }
    }

    /// Where the search at a `depth` starts, from the `labels` of its nodes and how far each is intact.
    fn start(&self, labels: Vec<u32>, depth: i32, intact_from: impl Iterator<Item = i32>) -> Start {
        let mut distinct = labels.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let labels = Vec::from_iter(
            labels.iter().map(|own| distinct.partition_point(|other| other < own) as u32),
        );
        let standing = |from: i32| match from {
            NEVER => Standing::Free,
            _ if from <= depth => Standing::Frozen,
            _ => Standing::Settled,
        };
        match self.plan.is_update() {
            true => Start::Earlier(
                labels,
                intact_from.map(standing).collect(),
                depth == self.plan.finer.len() as i32,
            ),
            false => Start::Guide(labels),
        }
    }

    /// For a plan that is [updating](LevelPlan::updating): its chosen solution, mended where the graph has changed.
    pub fn updated(mut self) -> Partition {
        let start = self.start(self.parts.labels().to_vec(), 0, self.intact_from.iter().copied());
        let (mut divider, rng) = (self.divider(&Halt::default()), self.stream(0, 0));
        let (labels, _) = divider.divide(&mut self.reduction.level, self.plan.aim, start, rng);
        Partition::new(&self.reduction.unfold(&labels))
    }

    fn stream(&self, depth: i32, first: u32) -> rand_xoshiro::Xoshiro256PlusPlus {
        keyed_stream(self.plan.seed, (1u64 << 62).wrapping_add_signed(depth.into()), first as usize)
    }

    /// Does one of the plan's [tasks](LevelPlan::tasks), unless `halt` cuts it short.
    pub fn run(&self, task: Option<Range<usize>>, halt: &Halt) -> Option<Finds> {
        let (mut divider, mut finds) = (self.divider(halt), Finds::default());
        parallel::with_room(|| match task {
            _ if halt.is_due() => {}
            None => self.ascend(&mut divider, &mut finds),
            Some(bundle) => {
                for part in bundle.take_while(|_| !halt.is_due()) {
                    let members = self.parts.members(part);
                    let level = || self.parts.level(&self.reduction.level, part, self.volume);
                    self.descend(&mut divider, level, (members, 0), &mut finds);
                }
            }
        });
        (!halt.is_due()).then_some(finds)
    }

    /// Finds the coarser levels, each on the contraction of the one before.
    fn ascend(&self, divider: &mut Divider, finds: &mut Finds) {
        let (mut coarsener, mut level) = (Coarsener::default(), None);
        // By node of the last level searched its label, and by node of the site the one that it is in.
        let (mut labels, mut places) =
            (self.parts.labels().to_vec(), Vec::from_iter(0..self.parts.labels().len() as u32));
        for ((tier, start), depth) in
            self.plan.coarser.iter().zip(&self.starts[0]).zip((i32::MIN..0).rev())
        {
            let mut contraction = Contraction::default();
            coarsener.gather(&labels, self.parts.count());
            coarsener.contract(level.as_ref().unwrap_or(&self.reduction.level), &mut contraction);
            places.iter_mut().for_each(|place| *place = contraction.groups[*place as usize]);
            let level = level.insert(contraction.level);
            let start = start.as_ref().map_or(Start::Nothing, |start| {
                let mut intact_from = vec![i32::MIN; level.nodes()];
                for (&place, &from) in places.iter().zip(&self.intact_from) {
                    intact_from[place as usize] = from.max(intact_from[place as usize]);
                }
                self.start(
                    majorities(start, &places, level.nodes()),
                    depth,
                    intact_from.into_iter(),
                )
            });
            divider.mutants = (MUTANT_EDGES / level.size()).min(MOST_MUTANTS);
            (labels, _) = divider.divide(level, tier.aim, start, self.stream(depth, 0));
            finds.0.push(Numbers(places.iter().map(|&place| labels[place as usize]).collect()));
        }
    }

    /// Finds the levels inside a community with these `members`, from the finer `tier` of this number on.
    fn descend(
        &self,
        divider: &mut Divider,
        level: impl FnOnce() -> Level,
        (members, tier): (&[u32], usize),
        finds: &mut Finds,
    ) {
        let size = || members.iter().map(|&node| self.reduction.level.sizes[node as usize]).sum();
        let split = || {
            self.plan
                .split_until
                .filter(|&most| self.plan.sizes.up_to(most as f64) < size())
                .map(Aim::Split)
        };
        let aim = self.plan.finer.get(tier).map(|own| own.aim).or_else(split);
        let Some(aim) = aim.filter(|_| members.len() > 1) else { return };
        let (mut level, depth) = (level(), tier as i32 + 1);
        let start =
            self.starts[1].get(tier).and_then(Option::as_ref).map_or(Start::Nothing, |start| {
                let labels = members.iter().map(|&node| start[node as usize]).collect();
                self.start(
                    labels,
                    depth,
                    members.iter().map(|&node| self.intact_from[node as usize]),
                )
            });
        let (mut labels, is_cut) =
            divider.divide(&mut level, aim, start, self.stream(depth, members[0]));
        if level.is_signed {
            pool_scraps(&level, &mut labels);
        }
        let parts = Parts::new(labels);
        finds.0.resize_with(finds.0.len().max(tier + 1), Numbers::default);
        // A lower bound than the earlier run's takes further splits.
        let is_done = is_cut && self.plan.split_until.is_none_or(|most| aim == Aim::Split(most))
            || parts.count() == 1 && tier >= self.plan.finer.len();
        for part in 0..parts.count() {
            let own =
                Vec::from_iter(parts.members(part).iter().map(|&place| members[place as usize]));
            let moved = own.iter().filter(|_| own[0] != members[0]);
            finds.0[tier].0.extend(moved.flat_map(|&node| [node, own[0]]));
            if !is_done {
                let inner = || parts.level(&level, part, self.volume);
                self.descend(divider, &inner as &dyn Fn() -> Level, (&own, tier + 1), finds);
            }
        }
    }

    /// The levels from coarse to fine, given what each of the plan's tasks has found.
    pub fn levels(&self, finds: &[Finds], components: &Partition) -> Vec<Nested> {
        let Self { plan, reduction, parts, .. } = self;
        let (above, below) = finds.split_at(usize::from(!plan.coarser.is_empty()));
        let coarser =
            above.iter().flat_map(|own| &own.0).zip(&plan.coarser).zip((i32::MIN..0).rev());
        let mut all = Vec::from_iter(
            coarser.map(|((labels, tier), depth)| (labels.0.clone(), tier.aim, depth)),
        );
        let mut firsts =
            Vec::from_iter(parts.labels().iter().map(|&part| parts.members(part as usize)[0]));
        for tier in 0..below.iter().map(|own| own.0.len()).max().unwrap_or(0) {
            let pairs =
                below.iter().filter_map(|own| own.0.get(tier)).flat_map(|own| own.0.as_chunks().0);
            pairs.for_each(|&[node, first]| firsts[node as usize] = first);
            let aim = plan.finer.get(tier).map(|own| own.aim).or(plan.split_until.map(Aim::Split));
            all.extend(aim.map(|aim| (firsts.clone(), aim, tier as i32 + 1)));
        }
        // In time, a user's start may part a node's idle slices, which are one node of the site.
        let (chosen, seen) = (plan.chosen.labels(), reduction.unfold(parts.labels()));
        let nested = |(labels, aim, depth): (Vec<u32>, Aim, i32)| {
            let mut unfolded = reduction.unfold(&labels);
            for node in (0..chosen.len()).filter(|&node| chosen[node] != seen[node]) {
                let member = parts.members(chosen[node] as usize).first();
                unfolded[node] =
                    member.map_or(labels.len() as u32 + chosen[node], |&own| labels[own as usize]);
            }
            Nested { partition: Partition::new(&unfolded), aim, depth }
        };
        let mut levels = parallel::map(all, nested);
        levels.push(plan.alone());
        levels.sort_by_key(|level| level.depth);
        plan.sift(levels, components)
    }
}

/// For each of the `groups`, the label that more than half of its nodes have, or else one that some have.
fn majorities(labels: &[u32], places: &[u32], groups: usize) -> Vec<u32> {
    let mut votes = vec![(0, 0u32); groups];
    for (&label, &place) in labels.iter().zip(places) {
        let vote = &mut votes[place as usize];
        *vote = match *vote {
            (_, 0) => (label, 1),
            (leader, lead) if leader == label => (leader, lead + 1),
            (leader, lead) => (leader, lead - 1),
        };
    }
    votes.into_iter().map(|vote| vote.0).collect()
}

/// With signs, a part of a community may have no tie to the rest, and so no neighbour to join. It takes the next
/// smallest part instead.
fn pool_scraps(level: &Level, labels: &mut [u32]) {
    let mut sizes = vec![0; level.sizes.len()];
    level.sizes.iter().zip(&*labels).for_each(|(size, &own)| sizes[own as usize] += size);
    let mut order = Vec::from_iter((0..sizes.len()).filter(|&own| sizes[own] > 0));
    order.sort_by_key(|&own| sizes[own]);
    let (mut hosts, mut host, mut size) = (vec![0; sizes.len()], 0, 0);
    for own in order {
        if size >= level.limits.min {
            (host, size) = (host + 1, 0);
        }
        (hosts[own], size) = (host, size + sizes[own]);
    }
    // The last may be a scrap too.
    let last = if size < level.limits.min { host.max(1) - 1 } else { host };
    labels.iter_mut().take(sizes.len()).for_each(|label| *label = hosts[*label as usize].min(last));
}
