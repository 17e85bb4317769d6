//! The population, of which every island keeps the same table, and the rules that update it.
//!
//! The rules see a whole generation at once, in order of subproblem, so neither the number of islands
//! nor the order of arrival can change the outcome.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cores::CoreLabels;
use super::weight::Weight;
use crate::Objectives;
use crate::front::ROUNDING;

/// The generations in which a ladder lives on the diversity that it started with.
const YOUTH: u64 = 12;

/// The generation and the subproblem that bred a member.
pub(super) type Birth = (u64, usize);

/// A child's birth, and those of its parents.
pub(super) type Lineage = (Birth, [Option<Birth>; 2]);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) birth: Birth,
    pub(super) objectives: Objectives,
    /// Only on the islands that need it.
    pub(super) body: Option<Arc<Body>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Body {
    pub(super) labels: CoreLabels,
    pub(super) cut: Weight,
    /// In a pool: one bit per sampled edge, set if the edge is cut.
    pub(super) sketch: Vec<u64>,
}

impl Member {
    /// What every island hears of it.
    pub(super) fn notice(&self) -> Self {
        Self { body: None, ..*self }
    }

    pub(super) fn body(&self) -> &Body {
        self.body.as_ref().expect("a body travels to each island that needs it")
    }

    /// The sampled edges that exactly one of the two cuts.
    fn distance(&self, other: &Self) -> u32 {
        let [ours, theirs] =
            [self, other].map(|member| member.body.iter().flat_map(|body| &body.sketch));
        ours.zip(theirs).map(|(a, b)| (a ^ b).count_ones()).sum()
    }
}

/// Which subproblems breed in a generation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turns {
    /// A pool. All have the same resolution, so diversity has to be kept on purpose.
    All,
    /// The even and the odd rungs in turn, so each starts from what its neighbours have just found.
    Halves,
    /// The same, but the even rungs take two generations for their first turn. That gives the children
    /// of a short search a longer ancestry.
    QuartersFirst,
}

#[derive(Clone)]
pub(super) struct Population<'a> {
    /// By subproblem.
    resolutions: &'a [f64],
    turns: Turns,
    /// By subproblem; empty before generation 0 is in.
    pub(super) members: Vec<Member>,
    /// On a ladder, each rung's last child. These are the mates: neighbouring rungs often share
    /// their best member, but never their child.
    pub(super) brood: Vec<Option<Member>>,
    /// The generation to breed next.
    pub(super) generation: u64,
    /// The members' mean Q(γ) after each of the last three generations, oldest first.
    pub(super) means: [f64; 3],
}

impl<'a> Population<'a> {
    pub(super) fn new(resolutions: &'a [f64], turns: Turns) -> Self {
        let brood = vec![None; resolutions.len()];
        Self { resolutions, turns, members: Vec::new(), brood, generation: 0, means: [f64::NAN; 3] }
    }

    fn is_pool(&self) -> bool {
        self.turns == Turns::All
    }

    /// The mean rise in Q(γ) over the last two generations, or NaN before there were two.
    pub(super) fn progress(&self) -> f64 {
        self.means[2] - self.means[0]
    }

    /// Whether the members have too little left to teach each other.
    pub(super) fn is_mature(&self) -> bool {
        self.is_pool() || self.generation >= YOUTH
    }

    /// The rung at γ = 1, or the nearest end.
    fn unit(&self) -> usize {
        self.resolutions.partition_point(|&resolution| resolution < 1.0).min(self.size() - 1)
    }

    /// On a mature ladder, the rung of modularity itself breeds in every generation.
    pub(super) fn is_favourite(&self, subproblem: usize) -> bool {
        !self.is_pool() && self.is_mature() && subproblem == self.unit()
    }

    fn has_turn(&self, subproblem: usize, generation: u64) -> bool {
        let distance = subproblem.abs_diff(self.unit()) as u64;
        match self.turns {
            Turns::All => true,
            Turns::Halves => distance % 2 == generation % 2,
            Turns::QuartersFirst if generation < 2 => distance % 4 == 2 * generation,
            Turns::QuartersFirst => distance % 2 != generation % 2,
        }
    }

    /// The subproblems of `group` that breed in this generation. They come from γ = 1 in ever finer
    /// steps, so that a generation cut short spans the ladder.
    pub(super) fn agenda(&self, group: &[usize]) -> Vec<usize> {
        let breeds =
            |&rung: &usize| self.has_turn(rung, self.generation) || self.is_favourite(rung);
        let mut agenda: Vec<_> = group.iter().copied().filter(breeds).collect();
        agenda.sort_by_key(|&rung| Reverse(rung.abs_diff(self.unit()).trailing_zeros()));
        agenda
    }

    fn size(&self) -> usize {
        self.resolutions.len()
    }

    fn quality(&self, member: &Member, subproblem: usize) -> f64 {
        member.objectives.quality(self.resolutions[subproblem])
    }

    /// Whether a partition would do better than all the members, on a rung or between two.
    pub(super) fn is_beaten_by(&self, other: Objectives) -> bool {
        let (lo, hi) = (self.resolutions[0], self.resolutions[self.size() - 1]);
        let lines = self.members.iter().map(|member| member.objectives);
        let crossings = lines
            .clone()
            .zip(lines.clone().skip(1))
            .map(|(a, b)| ((a.intra - b.intra) / (a.inter - b.inter)).max(lo).min(hi));
        let beats_all =
            |at| lines.clone().all(|line| other.quality(at) > line.quality(at) + ROUNDING);
        crossings.chain([lo, hi]).any(beats_all)
    }

    /// The rungs whose last children can be mates of `rung`, by preference. The sides take turns.
    fn mate_rungs(&self, rung: usize) -> impl Iterator<Item = usize> + Clone {
        let side = if self.generation.div_ceil(2) % 2 == 1 { 1 } else { -1 };
        let is_sparse = self.turns == Turns::QuartersFirst && self.generation < 2;
        let offsets = [side, -side, 0, 2, -2].into_iter().take(if is_sparse { 5 } else { 3 });
        let rungs = offsets.filter_map(move |offset| rung.checked_add_signed(offset));
        rungs.filter(|&other| other < self.size())
    }

    /// A mate that is not the subproblem's own member, if there is one. `draw` is a random number.
    pub(super) fn mate(&self, subproblem: usize, draw: usize) -> Option<&Member> {
        let is_other = |mate: &&Member| mate.objectives != self.members[subproblem].objectives;
        if self.is_pool() {
            let step = 1 + draw.checked_rem(self.size() - 1)?;
            return Some(&self.members[(subproblem + step) % self.size()]).filter(is_other);
        }
        self.mate_rungs(subproblem).filter_map(|rung| self.brood[rung].as_ref()).find(is_other)
    }

    /// On a ladder, whether the last children on both sides of a rung are the partition that it holds.
    pub(super) fn is_settled(&self, rung: usize) -> bool {
        let sides = self.mate_rungs(rung).filter(|&near| self.brood[near].is_some());
        let has = |side| sides.clone().any(|near| near.cmp(&rung) == side);
        has(Ordering::Less) && has(Ordering::Greater) && self.mate(rung, 0).is_none()
    }

    /// On a ladder, whether the rungs around have the children that they bred in the last generation.
    pub(super) fn has_heard_around(&self, rung: usize) -> bool {
        let is_new = |near: usize| {
            self.brood[near].as_ref().is_some_and(|child| child.birth.0 + 1 == self.generation)
        };
        self.mate_rungs(rung).all(|near| !self.has_turn(near, self.generation - 1) || is_new(near))
    }

    /// On a ladder, all that a rung's next child depends on.
    pub(super) fn lineage(&self, rung: usize) -> Lineage {
        let parents = [self.members.get(rung), self.mate(rung, 0)];
        ((self.generation, rung), parents.map(|parent| parent.map(|parent| parent.birth)))
    }

    /// For each of one island's `children`, the subproblems that may need its body.
    pub(super) fn needs(&self, children: &[Member]) -> Vec<Vec<usize>> {
        let mut needs = vec![Vec::new(); children.len()];
        for subproblem in 0..self.size() {
            if self.is_pool() {
                needs.iter_mut().for_each(|needs| needs.push(subproblem));
                continue;
            }
            let by_rung = |rung| children.binary_search_by_key(&rung, |child| child.birth.1).ok();
            let mates = self.mate_rungs(subproblem).filter_map(by_rung);
            // What loses a rung among these children loses it among all.
            for child in mates.chain(self.winner(subproblem, children)) {
                needs[child].push(subproblem);
            }
        }
        needs
    }

    /// The child that takes over a rung. A tie goes to the newcomer, so that the search can drift,
    /// and among children to the last.
    fn winner(&self, rung: usize, children: &[Member]) -> Option<usize> {
        let qualities = children.iter().map(|child| self.quality(child, rung));
        let (child, quality) = qualities.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.members
            .get(rung)
            .is_none_or(|member| quality >= self.quality(member, rung))
            .then_some(child)
    }

    /// Takes in a generation: all its children. `group` is the island's own.
    pub(super) fn update(&mut self, mut children: Vec<Member>, group: &[usize]) {
        // Of a child's notice and its body, keep the body.
        children.sort_by_key(|child| (child.birth, child.body.is_none()));
        children.dedup_by_key(|child| child.birth);
        if !self.is_pool() {
            self.update_ladder(children, group);
        } else if self.members.is_empty() {
            self.members = children;
        } else {
            children.into_iter().for_each(|child| self.offer_to_pool(child));
        }
        self.generation += 1;
        self.means = [self.means[1], self.means[2], self.mean_quality()];
    }

    fn mean_quality(&self) -> f64 {
        let qualities = self.members.iter().enumerate().map(|(k, member)| self.quality(member, k));
        qualities.sum::<f64>() / self.size() as f64
    }

    /// Offers every child to every rung, and keeps only the bodies that this island will use.
    fn update_ladder(&mut self, children: Vec<Member>, group: &[usize]) {
        let member = |rung| {
            let member = self
                .winner(rung, &children)
                .map_or_else(|| &self.members[rung], |child| &children[child]);
            if group.binary_search(&rung).is_ok() { member.clone() } else { member.notice() }
        };
        self.members = (0..self.size()).map(member).collect();
        for child in children {
            let rung = child.birth.1;
            let is_used = self.mate_rungs(rung).any(|near| group.binary_search(&near).is_ok());
            self.brood[rung] = Some(if is_used { child } else { child.notice() });
        }
    }

    /// A child evicts the most similar member that is no better, unless a better twin is there.
    fn offer_to_pool(&mut self, child: Member) {
        let quality = self.quality(&child, 0);
        let mut nearest: Option<(u32, usize)> = None;
        for (slot, member) in self.members.iter().enumerate() {
            let distance = child.distance(member);
            if self.quality(member, slot) <= quality {
                nearest = Some(nearest.map_or((distance, slot), |best| best.min((distance, slot))));
            } else if distance == 0 {
                return;
            }
        }
        if let Some((_, slot)) = nearest {
            self.members[slot] = child;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn member(subproblem: usize, intra: f64, inter: f64, sketch: u64) -> Member {
        let body =
            Body { labels: CoreLabels::new(&[], 0, &[], None), cut: 0, sketch: vec![sketch] };
        Member {
            birth: (0, subproblem),
            objectives: Objectives { intra, inter },
            body: Some(Arc::new(body)),
        }
    }

    fn intras(population: &Population) -> Vec<f64> {
        population.members.iter().map(|member| member.objectives.intra).collect()
    }

    #[test]
    fn a_child_takes_every_rung_at_which_it_is_best() {
        let mut ladder = Population::new(&[0.1, 1.0, 10.0], Turns::Halves);
        ladder.update(
            vec![member(0, 1.0, 1.0, 0), member(1, 0.6, 0.3, 0), member(2, 0.7, 0.1, 0)],
            &[0, 1, 2],
        );
        assert_eq!(intras(&ladder), [1.0, 0.7, 0.7]);
    }

    #[test]
    fn a_child_evicts_the_most_similar_member_that_is_no_better() {
        let mut pool = Population::new(&[1.0; 3], Turns::All);
        pool.update(
            vec![member(0, 0.9, 0.0, 0b1111), member(1, 0.5, 0.0, 0b0011), member(2, 0.1, 0.0, 0)],
            &[],
        );
        pool.offer_to_pool(member(0, 0.7, 0.0, 0b0111));
        assert_eq!(intras(&pool), [0.9, 0.7, 0.1]);
        pool.offer_to_pool(member(0, 0.8, 0.0, 0b1111));
        assert_eq!(intras(&pool), [0.9, 0.7, 0.1]);
    }

    const RUNGS: [f64; 7] = [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

    /// The best partition at its own rung and at no other.
    fn specialist(rung: usize) -> Member {
        let inter = 1.0 / (RUNGS[rung] * RUNGS[rung]);
        member(rung, 2.0 / RUNGS[rung], inter, 0)
    }

    fn settled(group: &[usize]) -> Population<'static> {
        let mut ladder = Population::new(&RUNGS, Turns::Halves);
        ladder.update((0..7).map(specialist).collect(), group);
        ladder
    }

    #[test]
    fn rungs_take_turns_from_1_outwards_and_the_favourite_joins_in_when_mature() {
        let (mut ladder, all) = (Population::new(&RUNGS, Turns::Halves), Vec::from_iter(0..7));
        let mut agenda = |generation| {
            ladder.generation = generation;
            ladder.agenda(&all)
        };
        assert_eq!([agenda(0), agenda(YOUTH)], [[3, 1, 5]; 2]);
        assert_eq!((agenda(YOUTH - 1), agenda(YOUTH + 1)), (vec![0, 2, 4, 6], vec![3, 0, 2, 4, 6]));
        assert_eq!(Population::new(&RUNGS[..3], Turns::Halves).agenda(&[0, 1, 2]), [2, 0]);
        let pool = Population::new(&[1.0; 3], Turns::All);
        assert!(pool.agenda(&[0, 1, 2]).len() == 3 && pool.is_mature() && !pool.is_favourite(0));
    }

    #[test]
    fn by_quarters_each_rung_breeds_once_in_three_generations() {
        let (mut ladder, all) =
            (Population::new(&RUNGS, Turns::QuartersFirst), Vec::from_iter(0..7));
        for expected in [&[3][..], &[1, 5], &[0, 2, 4, 6], &[3, 1, 5]] {
            let (agenda, generation) = (ladder.agenda(&all), ladder.generation);
            assert_eq!(agenda, expected);
            assert_eq!(ladder.mate_rungs(1).any(|near| near == 3), generation < 2);
            let child = |rung| Member { birth: (generation, rung), ..specialist(rung) };
            ladder.update(agenda.into_iter().map(child).collect(), &all);
        }
    }

    #[test]
    fn a_rung_is_settled_only_between_two_children_like_its_member() {
        let mut ladder = Population::new(&RUNGS, Turns::Halves);
        let alike = |rung| Member { birth: (0, rung), ..specialist(2) };
        ladder.update(vec![alike(1), alike(3), specialist(5)], &[]);
        assert_eq!([0, 2, 4, 6].map(|rung| ladder.is_settled(rung)), [false, true, false, false]);
    }

    #[test]
    fn a_mate_is_another_partition_from_either_side_in_turn() {
        let mut ladder = settled(&[]);
        let mates = (1..=4).map(|generation| {
            ladder.generation = generation;
            [0, 3, 6].map(|rung| ladder.mate(rung, 0).unwrap().birth.1)
        });
        assert_eq!(Vec::from_iter(mates), [[1, 4, 5], [1, 4, 5], [1, 2, 5], [1, 2, 5]]);

        let mut pool = Population::new(&[1.0; 4], Turns::All);
        pool.update(
            Vec::from_iter((0..4).map(|slot| member(slot, (slot % 3) as f64, 0.0, 0))),
            &[],
        );
        let mates = [0, 1, 2, 4].map(|draw| pool.mate(3, draw).map(|mate| mate.birth.1));
        assert_eq!(mates, [None, Some(1), Some(2), Some(1)]);
        assert_eq!(pool.needs(&[specialist(0)]), [[0, 1, 2, 3]]);
    }

    #[test]
    fn a_body_goes_to_and_stays_on_only_the_islands_that_use_it() {
        let ladder = settled(&[3]);
        let kept =
            |members: Vec<&Member>| Vec::from_iter((0..7).filter(|&k| members[k].body.is_some()));
        assert_eq!(kept(ladder.members.iter().collect()), [3]);
        assert_eq!(kept(ladder.brood.iter().flatten().collect()), [2, 3, 4]);
        // The first is only a mate. The second also ties for the last rung, and so wins it.
        let children = [member(0, 0.0, 1.0, 0), Member { birth: (1, 3), ..specialist(6) }];
        assert_eq!(ladder.needs(&children), [vec![0, 1], vec![2, 3, 4, 6]]);
    }

    #[test]
    fn progress_is_the_mean_rise_over_two_generations() {
        let mut ladder = Population::new(&[1.0, 2.0], Turns::Halves);
        for intra in [0.25, 0.5, 1.0] {
            assert!(ladder.progress().is_nan());
            ladder.update(vec![member(0, intra, 0.0, 0)], &[]);
        }
        assert_eq!((ladder.progress(), ladder.generation), (0.75, 3));
    }
}
