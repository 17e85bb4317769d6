//! The population, of which every island keeps the same table, and the rules that update it.
//!
//! The rules see a whole generation at once, in order of subproblem, so neither the number of islands
//! nor the order of arrival can change the outcome.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cores::CoreLabels;
use super::plan::Shape;
use crate::front::ROUNDING;
use crate::kernel::Weight;
use crate::{Born, Objectives};

/// The generation and the subproblem that bred a member.
pub(super) type Birth = (u64, usize);

/// A child's birth, and those of its parents.
pub(super) type Lineage = (Birth, [Option<Birth>; 2]);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Member {
    pub(super) birth: Birth,
    /// Its [quality](Objectives::quality) on a rung is this line's: see [`Axis`](super::plan::Axis).
    pub(super) line: Objectives,
    /// Only on the islands that need it.
    pub(super) genome: Option<Arc<Genome>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Genome {
    pub(super) labels: CoreLabels,
    pub(super) cut: Weight,
    pub(super) born: Option<Born>,
    /// In a pool: one bit per sampled edge, set if the edge is cut.
    pub(super) sketch: Vec<u64>,
}

impl Member {
    /// What every island hears of it: all but the genome.
    pub(super) fn notice(&self) -> Self {
        Self { genome: None, ..*self }
    }

    pub(super) fn genome(&self) -> &Genome {
        self.genome.as_ref().expect("a genome travels to each island that needs it")
    }

    /// The sampled edges that exactly one of the two cuts.
    fn distance(&self, other: &Self) -> u32 {
        let [ours, theirs] =
            [self, other].map(|member| member.genome.iter().flat_map(|genome| &genome.sketch));
        ours.zip(theirs).map(|(a, b)| (a ^ b).count_ones()).sum()
    }
}

#[derive(Clone)]
pub(super) struct Population<'a> {
    shape: &'a Shape,
    /// By subproblem; empty before generation 0 is in.
    pub(super) members: Vec<Member>,
    /// On a ladder, each rung's last child. These are the mates: neighbouring rungs often share
    /// their best member, but never their child.
    pub(super) last_children: Vec<Option<Member>>,
    /// The generation to breed next.
    pub(super) generation: u64,
    /// The members' mean Q(γ) after each of the last three generations, oldest first.
    pub(super) means: [f64; 3],
}

impl<'a> Population<'a> {
    pub(super) fn new(shape: &'a Shape) -> Self {
        let last_children = vec![None; shape.rungs.len()];
        Self { shape, members: Vec::new(), last_children, generation: 0, means: [f64::NAN; 3] }
    }

    /// The mean rise in Q(γ) over the last two generations, or NaN before there were two.
    pub(super) fn progress(&self) -> f64 {
        self.means[2] - self.means[0]
    }

    /// The subproblems of `group` that breed in this generation.
    pub(super) fn agenda(&self, group: &[usize]) -> Vec<usize> {
        self.shape.agenda(group, self.generation)
    }

    fn size(&self) -> usize {
        self.shape.rungs.len()
    }

    fn quality(&self, member: &Member, subproblem: usize) -> f64 {
        self.shape.quality(member.line, self.shape.rungs[subproblem])
    }

    /// Whether a partition would do better than all the members, on a rung or between two.
    pub(super) fn is_beaten_by(&self, other: Objectives) -> bool {
        let (lo, hi) = (self.shape.rungs[0], self.shape.rungs[self.size() - 1]);
        let lines = self.members.iter().map(|member| member.line);
        let crossings = lines
            .clone()
            .zip(lines.clone().skip(1))
            .map(|(a, b)| ((a.intra - b.intra) / (a.inter - b.inter)).max(lo).min(hi));
        let beats_all =
            |at| lines.clone().all(|line| other.quality(at) > line.quality(at) + ROUNDING);
        crossings.chain([lo, hi]).any(beats_all)
    }

    fn mate_rungs(&self, rung: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        self.shape.mate_rungs(rung, self.generation)
    }

    /// A mate that is not the subproblem's own member, if there is one. `draw` is a random number.
    pub(super) fn mate(&self, subproblem: usize, draw: usize) -> Option<&Member> {
        let is_other = |mate: &&Member| mate.line != self.members[subproblem].line;
        if self.shape.is_pool() {
            let step = 1 + draw.checked_rem(self.size() - 1)?;
            return Some(&self.members[(subproblem + step) % self.size()]).filter(is_other);
        }
        self.mate_rungs(subproblem)
            .filter_map(|rung| self.last_children[rung].as_ref())
            .find(is_other)
    }

    /// On a ladder, whether the last children on both sides of a rung are the partition that it holds.
    pub(super) fn is_settled(&self, rung: usize) -> bool {
        let sides = self.mate_rungs(rung).filter(|&near| self.last_children[near].is_some());
        let has = |side| sides.clone().any(|near| near.cmp(&rung) == side);
        has(Ordering::Less) && has(Ordering::Greater) && self.mate(rung, 0).is_none()
    }

    /// On a ladder, whether the rungs around have the children that they bred in the last generation.
    pub(super) fn has_heard_around(&self, rung: usize) -> bool {
        let is_new = |near: usize| {
            self.last_children[near]
                .as_ref()
                .is_some_and(|child| child.birth.0 + 1 == self.generation)
        };
        self.mate_rungs(rung)
            .all(|near| !self.shape.has_turn(near, self.generation - 1) || is_new(near))
    }

    /// The same after a generation of these `children`.
    pub(super) fn after<'b>(
        &self,
        children: impl Iterator<Item = &'b Member>,
        group: &[usize],
    ) -> Self {
        let mut next = self.clone();
        next.update(children.cloned().collect(), group);
        next
    }

    /// On a ladder, all that a rung's next child depends on.
    pub(super) fn lineage(&self, rung: usize) -> Lineage {
        let parents = [self.members.get(rung), self.mate(rung, 0)];
        ((self.generation, rung), parents.map(|parent| parent.map(|parent| parent.birth)))
    }

    /// For each of one island's `children`, the subproblems that may need its genome.
    pub(super) fn needs(&self, children: &[Member]) -> Vec<Vec<usize>> {
        let mut needs = vec![Vec::new(); children.len()];
        for subproblem in 0..self.size() {
            if self.shape.is_pool() {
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
        // Of a child's notice and its genome, keep the genome.
        children.sort_by_key(|child| (child.birth, child.genome.is_none()));
        children.dedup_by_key(|child| child.birth);
        if !self.shape.is_pool() {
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

    /// Whether the island of this `group` uses the genome of a subproblem's member.
    pub(super) fn holds_member(&self, subproblem: usize, group: &[usize]) -> bool {
        self.shape.is_pool() || group.binary_search(&subproblem).is_ok()
    }

    /// The same for a rung's last child.
    pub(super) fn holds_last_child(&self, rung: usize, group: &[usize]) -> bool {
        self.mate_rungs(rung).any(|near| group.binary_search(&near).is_ok())
    }

    /// Of neighbouring rungs that share a member, the owner of the first makes all the solutions. Gives the rungs
    /// that so fall to the island of this `group`, and lends them the genome.
    pub(super) fn share_out(&mut self, group: &[usize]) -> Vec<usize> {
        let (mut own, mut first) = (Vec::new(), 0);
        for run in self.members.chunk_by_mut(|a, b| a.birth == b.birth) {
            if group.binary_search(&first).is_ok() {
                run.fill(run[0].clone());
                own.extend(first..first + run.len());
            }
            first += run.len();
        }
        own
    }

    /// Offers every child to every rung, and keeps only the genomes that this island will use.
    fn update_ladder(&mut self, children: Vec<Member>, group: &[usize]) {
        let member = |rung| {
            let member = self
                .winner(rung, &children)
                .map_or_else(|| &self.members[rung], |child| &children[child]);
            if self.holds_member(rung, group) { member.clone() } else { member.notice() }
        };
        self.members = (0..self.size()).map(member).collect();
        for child in children {
            let rung = child.birth.1;
            let is_used = self.holds_last_child(rung, group);
            self.last_children[rung] = Some(if is_used { child } else { child.notice() });
        }
    }

    /// A child evicts the most similar member that is no better, unless a better twin is there.
    fn offer_to_pool(&mut self, child: Member) {
        let mut nearest: Option<(u32, usize)> = None;
        for (slot, member) in self.members.iter().enumerate() {
            let distance = child.distance(member);
            if self.quality(member, slot) <= self.quality(&child, slot) {
                nearest = Some(nearest.map_or((distance, slot), |best| best.min((distance, slot))));
            } else if distance == 0 && self.shape.rungs[slot] == self.shape.rungs[child.birth.1] {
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
    use super::super::plan::{Form, Turns};
    use super::*;

    fn ladder_of(rungs: &[f64]) -> Population<'static> {
        let form = Form::Ladder { turns: Turns::Halves, favourite_from: 12 };
        Population::new(Box::leak(Box::new(Shape { rungs: rungs.into(), caps: Vec::new(), form })))
    }

    fn pool_of(size: usize) -> Population<'static> {
        let form = Form::Pool { sketch_edges: None };
        Population::new(Box::leak(Box::new(Shape {
            rungs: vec![1.0; size],
            caps: Vec::new(),
            form,
        })))
    }

    fn member(subproblem: usize, intra: f64, inter: f64, sketch: u64) -> Member {
        let genome = Genome {
            labels: CoreLabels::new(&[], 0, &[], None),
            cut: 0,
            born: None,
            sketch: vec![sketch],
        };
        Member {
            birth: (0, subproblem),
            line: Objectives { intra, inter },
            genome: Some(Arc::new(genome)),
        }
    }

    fn intras(population: &Population) -> Vec<f64> {
        population.members.iter().map(|member| member.line.intra).collect()
    }

    #[test]
    fn a_child_takes_every_rung_at_which_it_is_best() {
        let mut ladder = ladder_of(&[0.1, 1.0, 10.0]);
        ladder.update(
            vec![member(0, 1.0, 1.0, 0), member(1, 0.6, 0.3, 0), member(2, 0.7, 0.1, 0)],
            &[0, 1, 2],
        );
        assert_eq!(intras(&ladder), [1.0, 0.7, 0.7]);
    }

    #[test]
    fn a_child_evicts_the_most_similar_member_that_is_no_better() {
        let mut pool = pool_of(3);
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
        let mut ladder = ladder_of(&RUNGS);
        ladder.update((0..7).map(specialist).collect(), group);
        ladder
    }

    #[test]
    fn a_rung_is_settled_only_between_two_children_like_its_member() {
        let mut ladder = ladder_of(&RUNGS);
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

        let mut pool = pool_of(4);
        pool.update(
            Vec::from_iter((0..4).map(|slot| member(slot, (slot % 3) as f64, 0.0, 0))),
            &[],
        );
        let mates = [0, 1, 2, 4].map(|draw| pool.mate(3, draw).map(|mate| mate.birth.1));
        assert_eq!(mates, [None, Some(1), Some(2), Some(1)]);
        assert_eq!(pool.needs(&[specialist(0)]), [[0, 1, 2, 3]]);
    }

    #[test]
    fn a_genome_goes_to_and_stays_on_only_the_islands_that_use_it() {
        let ladder = settled(&[3]);
        let kept =
            |members: Vec<&Member>| Vec::from_iter((0..7).filter(|&k| members[k].genome.is_some()));
        assert_eq!(kept(ladder.members.iter().collect()), [3]);
        assert_eq!(kept(ladder.last_children.iter().flatten().collect()), [2, 3, 4]);
        // The first is only a mate. The second also ties for the last rung, and so wins it.
        let children = [member(0, 0.0, 1.0, 0), Member { birth: (1, 3), ..specialist(6) }];
        assert_eq!(ladder.needs(&children), [vec![0, 1], vec![2, 3, 4, 6]]);
    }

    #[test]
    fn one_island_finishes_a_member_for_all_the_rungs_that_share_it() {
        let finished = |group: &[usize]| {
            let mut ladder = ladder_of(&RUNGS);
            ladder.update([1, 4, 6].map(specialist).into(), group);
            let rungs = ladder.share_out(group).into_iter();
            Vec::from_iter(rungs.map(|rung| (rung, ladder.members[rung].genome.is_some())))
        };
        // The members hold the rungs 0 to 1, 2 to 4, and 5 to 6.
        assert_eq!(finished(&[0, 3, 5]), [0, 1, 5, 6].map(|rung| (rung, true)));
        assert_eq!(finished(&[2]), [2, 3, 4].map(|rung| (rung, true)));
        assert_eq!(finished(&[1, 4, 6]), []);
    }

    #[test]
    fn progress_is_the_mean_rise_over_two_generations() {
        let mut ladder = ladder_of(&[1.0, 2.0]);
        for intra in [0.25, 0.5, 1.0] {
            assert!(ladder.progress().is_nan());
            ladder.update(vec![member(0, intra, 0.0, 0)], &[]);
        }
        assert_eq!((ladder.progress(), ladder.generation), (0.75, 3));
    }
}
