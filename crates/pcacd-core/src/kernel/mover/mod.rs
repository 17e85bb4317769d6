//! Local moves: each node goes to the community that raises Q(γ) most, until none wants to.

mod forced;

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;
use rand::Rng;

use super::level::{Level, NODE_COST};
use super::links::Links;
use super::shuffle::Shuffle;
use super::volumes::{Volumes, for_model};
use super::weight::{Weight, add_link, link_weight};
use super::{HALT_EVERY, strangers};
use crate::graph::objectives::NullModel;
use crate::{Halt, Objectives};

/// A move must gain this share of the node's degree. That is far above the rounding of a gain, so
/// every move truly raises Q(γ) and no tie can loop.
const LEAST_GAIN: f64 = 1e-9;

/// Knows one partition's volumes and cut. They do not depend on the level at which the partition is
/// seen, so they stay right through contraction and projection.
pub(super) struct Mover {
    pub(super) resolution: f64,
    /// Once it says so, no node moves.
    pub(super) halt: Halt,
    /// See [`Tuning::sweeps`](super::Tuning::sweeps).
    pub(super) sweeps: f64,
    /// Whether no move may open a community or empty one.
    pub(super) holds_count: bool,
    volume: Weight,
    squares_aside: f64,
    /// By label. The labels past its length are free, up to `label_limit`.
    volumes: Volumes,
    label_limit: usize,
    /// The [communities](strangers) that a node may join without a tie. Empty unless the network is signed.
    strangers: Vec<u32>,
    /// By label, whether it holds a pin. Empty if none does.
    is_taken: Vec<bool>,
    cut: Weight,
    links: Links<Weight>,
    /// By label, one more than its new number. All 0 between uses.
    numbers: Vec<u32>,
    queue: Vec<u32>,
    next: Vec<u32>,
    /// All false between uses.
    queued: Vec<bool>,
    shuffle: Shuffle,
}

impl Mover {
    /// For `level` and its contractions. Labels must be below twice its number of nodes.
    pub(super) fn new(level: &Level, halt: Halt) -> Self {
        let nodes = level.nodes();
        Self {
            resolution: 1.0,
            halt,
            sweeps: f64::INFINITY,
            holds_count: false,
            is_taken: vec![false; 2 * level.pins.len()],
            volume: level.volume(),
            squares_aside: level.aside.squares,
            volumes: Volumes::default(),
            strangers: Vec::new(),
            label_limit: 2 * nodes,
            cut: 0,
            links: Links::new(2 * nodes),
            numbers: vec![0; 2 * nodes],
            queue: Vec::new(),
            next: vec![0; nodes + 1],
            queued: vec![false; nodes],
            shuffle: Shuffle::default(),
        }
    }

    pub(super) fn null_model(&self) -> NullModel {
        NullModel::new(self.resolution, self.volume as f64)
    }

    pub(super) fn cut(&self) -> Weight {
        self.cut
    }

    pub(super) fn volumes(&self) -> &Volumes {
        &self.volumes
    }

    pub(super) fn objectives(&self) -> Objectives {
        let squares = self.volumes.squares() + self.squares_aside;
        Objectives::from_squares(self.cut as f64, squares, self.volume as f64)
    }

    /// One over the effective number of communities. In a plain graph it is `inter`.
    pub(super) fn concentration(&self) -> f64 {
        self.volumes.degree_squares() / (self.volume as f64 * self.volume as f64)
    }

    pub(super) fn quality(&self) -> f64 {
        self.objectives().quality(self.resolution)
    }

    /// Takes up another partition, and renumbers it. Of the pins in one community only the first stays.
    pub(super) fn load(&mut self, level: &Level, labels: &mut [u32]) {
        if !level.pins.is_empty() {
            let mut unused = self.renumber(level, labels) as u32;
            for node in level.pinned() {
                if !std::mem::take(&mut self.is_taken[labels[node] as usize]) {
                    (labels[node], unused) = (unused, unused + 1);
                }
            }
        }
        self.cut = level.cut(labels);
        self.renumber(level, labels);
    }

    /// Numbers any communities from 0 in order of appearance, and returns how many there are. The cut is left as it is.
    pub(super) fn renumber(&mut self, level: &Level, labels: &mut [u32]) -> usize {
        self.number_anew(level, labels, |volumes, labels, _| volumes.sum_masses(level, labels))
    }

    /// The same for the loaded ones, whose masses need no summing.
    pub(super) fn renumber_loaded(&mut self, level: &Level, labels: &mut [u32]) -> usize {
        self.number_anew(level, labels, |volumes, _, old| volumes.select_masses(old))
    }

    /// `mend_masses` gets the new labels, and the old label of each new community.
    fn number_anew(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        mend_masses: impl FnOnce(&mut Volumes, &[u32], &[u32]),
    ) -> usize {
        self.is_taken.iter_mut().take(self.volumes.len()).for_each(|is_taken| *is_taken = false);
        let (used, volumes) = (&mut self.queue, &mut self.volumes.degrees);
        volumes.clear();
        for (label, degree) in labels.iter_mut().zip(&level.degrees) {
            let number = &mut self.numbers[*label as usize];
            if *number == 0 {
                used.push(*label);
                *number = used.len() as u32;
                volumes.push(0);
            }
            *label = *number - 1;
            volumes[*label as usize] += degree;
        }
        mend_masses(&mut self.volumes, labels, used);
        used.drain(..).for_each(|label| self.numbers[label as usize] = 0);
        level.pinned().for_each(|node| self.is_taken[labels[node] as usize] = true);
        self.volumes.len()
    }

    /// In debug builds, panics unless the running cut and volumes are those of `labels`.
    pub(super) fn check(&self, level: &Level, labels: &[u32]) {
        debug_assert_eq!(self.cut, level.cut(labels), "the running cut is wrong");
        debug_assert!(self.volumes.are_of(level, labels), "the running volumes are wrong");
    }

    /// Starts from every node, in random order.
    pub(super) fn move_all(&mut self, level: &Level, labels: &mut [u32], rng: &mut impl Rng) {
        self.shuffle.fill(&mut self.queue, level.nodes(), rng);
        self.queued[..level.nodes()].fill(true);
        for_model!(level, self.empty_queue(level, labels));
    }

    /// Starts from the nodes for which `unsettled` says so.
    pub(super) fn move_some(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        unsettled: impl Iterator<Item = bool>,
    ) {
        let mut count = 0;
        for ((node, queued), unsettled) in (0..).zip(&mut self.queued).zip(unsettled) {
            *queued = unsettled;
            self.next[count] = node;
            count += usize::from(unsettled);
        }
        self.queue.extend_from_slice(&self.next[..count]);
        for_model!(level, self.empty_queue(level, labels));
    }

    /// A node that moves puts its enemies, and its neighbours in other communities, back in the queue.
    fn empty_queue<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32]) {
        let mut queue = std::mem::take(&mut self.queue);
        let (mut work, budget) = (0, self.sweeps * level.size() as f64);
        let (is_signed, mut strangers_due) = (!PLAIN && level.is_signed, 0);
        while !queue.is_empty() {
            // Finding them costs as much as visiting a node for each community.
            if is_signed && work >= strangers_due {
                strangers::find(&self.volumes, &mut self.strangers);
                strangers_due = work + NODE_COST * self.volumes.len();
            }
            let is_spent = work as f64 > budget;
            let mut count = 0;
            for (place, &node) in queue.iter().enumerate() {
                if place.is_multiple_of(HALT_EVERY) && (is_spent || self.halt.is_due()) {
                    let unmoved =
                        queue[place..].iter().chain(&self.next[..std::mem::take(&mut count)]);
                    unmoved.for_each(|&node| self.queued[node as usize] = false);
                    break;
                }
                level.prefetch(&queue[place..], labels);
                for &to in level.uncached(queue.get(place + 2)) {
                    let label = labels[to as usize];
                    self.links.prefetch(label);
                    prefetch_index(&self.volumes.degrees, label as usize);
                }
                let node = node as usize;
                self.queued[node] = false;
                work += NODE_COST + level.neighbours(node).len();
                if !self.move_node::<PLAIN>(level, labels, node) {
                    continue;
                }
                let (target, next, queued) =
                    (labels[node], &mut self.next[..], &mut self.queued[..]);
                let mut wake = |other: u32, is_enemy: bool| {
                    let due =
                        !queued[other as usize] & (is_enemy | (labels[other as usize] != target));
                    queued[other as usize] |= due;
                    next[count] = other;
                    count += usize::from(due);
                };
                match is_signed {
                    true => level.for_each_arc(node, |other, weight| wake(other, weight < 0)),
                    false => level.neighbours(node).iter().for_each(|&other| wake(other, false)),
                }
            }
            queue.clear();
            queue.extend_from_slice(&self.next[..count]);
        }
        self.queue = queue;
        self.check(level, labels);
    }

    #[inline(always)]
    fn move_node<const PLAIN: bool>(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        node: usize,
    ) -> bool {
        let own = labels[node];
        let gains = self.volumes.offered_to::<PLAIN>(level, node, self.null_model());
        let mut links = self.links.tally();
        level.for_each_arc(node, |to, weight| {
            add_link::<PLAIN>(&mut links, labels[to as usize], weight)
        });
        if !PLAIN && gains.has_enemies {
            self.strangers.iter().for_each(|&stranger| add_link::<PLAIN>(&mut links, stranger, 0));
        }
        if level.is_pinned(node) {
            links.retain(|community| community == own || !self.is_taken[community as usize]);
        }

        gains.prefetch(links.touched());
        let own_link = link_weight::<PLAIN>(links.weight(own));
        let mut best = (own, own_link);
        let stay = gains.gain_at_home(own_link, own);
        let mut best_gain = stay + LEAST_GAIN * level.degrees[node] as f64;
        links.drain(|community, sum| {
            let link = link_weight::<PLAIN>(sum);
            // Its own community counts here with the node still in it, which in a plain graph never wins.
            if !PLAIN && community == own {
                return;
            }
            let gain = gains.gain_above(link, community, best_gain);
            best = select_unpredictable(gain > best_gain, (community, link), best);
            best_gain = if gain > best_gain { gain } else { best_gain };
        });
        if best_gain < 0.0 && !self.holds_count {
            if self.volumes.len() == self.label_limit {
                return false;
            }
            best = (self.volumes.len() as u32, 0);
            self.volumes.open::<PLAIN>();
        }
        let (target, link) = best;
        if target == own
            || self.holds_count && self.volumes.degrees[own as usize] == level.degrees[node]
        {
            return false;
        }
        self.shift::<PLAIN>(level, labels, node, target, link - own_link);
        true
    }

    /// Puts a node in the `target` community, where its edges weigh `more` than in its own.
    #[inline(always)]
    fn shift<const PLAIN: bool>(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        node: usize,
        target: u32,
        more: Weight,
    ) {
        let own = std::mem::replace(&mut labels[node], target);
        self.volumes.add::<PLAIN>(own, level, node, -1);
        self.volumes.add::<PLAIN>(target, level, node, 1);
        self.cut -= 2 * more;
        if level.is_pinned(node) {
            self.is_taken.swap(own as usize, target as usize);
        }
    }
}
