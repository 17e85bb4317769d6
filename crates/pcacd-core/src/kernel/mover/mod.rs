//! Local moves: each node goes to the community that raises Q(γ) most, until none wants to.

mod forced;
mod rounds;
mod scraps;

use std::hint::select_unpredictable;
use std::mem::take;

use prefetch_index::prefetch_index;
use rand::Rng;

use self::rounds::Lane;
use super::level::{CACHED_NODES, Level, NODE_COST};
use super::links::zeros;
use super::shuffle::Shuffle;
use super::volumes::{Scales, Volumes, for_model};
use super::weight::{Weight, add_link, link_weight};
use super::{HALT_EVERY, strangers};
use crate::graph::objectives::NullModel;
use crate::graph::partition::NONE;
use crate::{Halt, Objectives};

/// A move must gain this share of the node's degree. That is far above the rounding of a gain, so
/// every move truly raises Q(γ) and no tie can loop.
const LEAST_GAIN: f64 = 1e-9;

/// A node's mark while it is in the queue.
const QUEUED: u8 = 1;

/// A move that a node wants to make.
#[derive(Clone, Copy)]
struct Move {
    node: u32,
    /// `NONE` for a new community.
    target: u32,
    /// The weight of its edges to its own community, and to the target.
    links: [Weight; 2],
}

/// Knows one partition's volumes and cut. They do not depend on the level at which the partition is
/// seen, so they stay right through contraction and projection.
#[derive(Default)]
pub(super) struct Mover {
    pub(super) resolution: f64,
    /// Once it says so, no node moves.
    pub(super) halt: Halt,
    /// As in [`Tuning`](super::Tuning).
    pub(super) sweeps: f64,
    pub(super) in_rounds: bool,
    /// Whether no move may open a community or empty one.
    pub(super) holds_count: bool,
    /// Whether no move may leave a community below the least size, unless it was there before.
    pub(super) holds_least: bool,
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
    /// By thread. Between uses there is only the first.
    scales: Vec<Scales>,
    lanes: Vec<Lane>,
    /// By label, one more than its new number. All 0 between uses.
    numbers: Vec<u32>,
    queue: Vec<u32>,
    next: Vec<u32>,
    /// By node. All 0 between uses.
    marks: Vec<u8>,
    shuffle: Shuffle,
}

impl Mover {
    pub(super) fn new(halt: Halt) -> Self {
        Self {
            resolution: 1.0,
            halt,
            sweeps: f64::INFINITY,
            holds_least: true,
            scales: vec![Scales::default()],
            ..Self::default()
        }
    }

    /// Makes it ready for `level` and its contractions. Labels must be below twice its number of nodes.
    pub(super) fn fit(&mut self, level: &Level) {
        let nodes = level.nodes();
        (self.volume, self.squares_aside) = (level.volume(), level.aside.squares);
        (self.label_limit, self.is_taken) = (2 * nodes, vec![false; 2 * level.pins.len()]);
        if self.next.len() <= nodes {
            (self.numbers, self.next, self.marks) =
                (zeros(2 * nodes, nodes), vec![0; nodes + 1], vec![0; nodes]);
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

    /// Takes up another partition, and renumbers it. Of the pins in one community only the first stays, and of
    /// the nodes only as many as it has room for.
    pub(super) fn load(&mut self, level: &Level, labels: &mut [u32]) {
        if !level.pins.is_empty() {
            let mut unused = self.renumber(level, labels) as u32;
            for node in level.pinned() {
                if !take(&mut self.is_taken[labels[node] as usize]) {
                    (labels[node], unused) = (unused, unused + 1);
                }
            }
        }
        if level.has_sizes() {
            let mut sizes = vec![0; self.renumber_degrees(level, labels)];
            let mut unused = sizes.len() as u32;
            for (label, size) in labels.iter_mut().zip(&level.sizes) {
                match &mut sizes[*label as usize] {
                    own if *own == 0 || *own + size <= level.limits.max => *own += size,
                    _ => (*label, unused) = (unused, unused + 1),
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

    /// The same where only the communities' degrees are wanted, and a [`load`](Self::load) comes before any move.
    pub(super) fn renumber_degrees(&mut self, level: &Level, labels: &mut [u32]) -> usize {
        self.number_anew(level, labels, |_, _, _| {})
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
        self.volumes.sum_sizes(level, labels);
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
        self.marks[..level.nodes()].fill(QUEUED);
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
        for ((node, mark), unsettled) in (0..).zip(&mut self.marks).zip(unsettled) {
            *mark = QUEUED * u8::from(unsettled);
            self.next[count] = node;
            count += usize::from(unsettled);
        }
        self.queue.extend_from_slice(&self.next[..count]);
        for_model!(level, self.empty_queue(level, labels));
    }

    /// A node that moves puts its enemies, and its neighbours in other communities, back in the queue.
    fn empty_queue<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32]) {
        let (mut queue, mut scales) = (take(&mut self.queue), take(&mut self.scales));
        let (mut work, budget) = (0, self.sweeps * level.size() as f64);
        let mut strangers_due = 0;
        while !queue.is_empty() {
            // Finding them costs as much as visiting a node for each community.
            if !PLAIN && level.is_signed && work >= strangers_due {
                strangers::find(&self.volumes, &mut self.strangers);
                strangers_due = work + NODE_COST * self.volumes.len();
            }
            let swept = match rounds::layout(level, queue.len()).filter(|_| self.in_rounds) {
                _ if work as f64 > budget => None,
                Some(layout) => {
                    self.sweep_in_rounds::<PLAIN>(level, labels, &mut queue, &mut scales, layout)
                }
                None => self.sweep::<PLAIN>(level, labels, &mut queue, &mut scales[0]),
            };
            let Some(cost) = swept else {
                self.marks[..level.nodes()].fill(0);
                queue.clear();
                break;
            };
            work += cost;
        }
        scales.truncate(1);
        (self.queue, self.scales) = (queue, scales);
        self.check(level, labels);
    }

    /// Visits the nodes of the `queue` one by one, and replaces them with those that are woken. Gives the cost,
    /// unless a halt cuts it short.
    fn sweep<const PLAIN: bool>(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        queue: &mut Vec<u32>,
        scales: &mut Scales,
    ) -> Option<usize> {
        let (mut cost, mut count) = (0, 0);
        scales.links.reserve(self.label_limit.min(self.volumes.len() + queue.len()));
        for (place, &node) in queue.iter().enumerate() {
            if place.is_multiple_of(HALT_EVERY) && self.halt.is_due() {
                return None;
            }
            self.prefetch((level, CACHED_NODES), labels, &queue[place..], scales);
            self.marks[node as usize] = 0;
            cost += NODE_COST + level.neighbours(node as usize).len();
            let Some(wanted) = self.choose::<PLAIN>(level, labels, node, scales) else { continue };
            let target = self.make::<PLAIN>(level, labels, wanted);
            let (next, marks) = (&mut self.next[..], &mut self.marks[..]);
            level.for_each_tie::<PLAIN>(node as usize, |other, is_enemy| {
                let mark = &mut marks[other as usize];
                let is_due = (*mark == 0) & (is_enemy | (labels[other as usize] != target));
                *mark |= QUEUED * u8::from(is_due);
                next[count] = other;
                count += usize::from(is_due);
            });
        }
        queue.clear();
        queue.extend_from_slice(&self.next[..count]);
        Some(cost)
    }

    /// Fetches into the cache what the nodes `ahead` will need.
    #[inline(always)]
    fn prefetch(
        &self,
        (level, cached): (&Level, usize),
        labels: &[u32],
        ahead: &[u32],
        scales: &Scales,
    ) {
        level.prefetch_past(cached, ahead, labels);
        for &to in level.uncached(cached, ahead.get(2)) {
            let label = labels[to as usize];
            scales.links.prefetch(label);
            prefetch_index(&self.volumes.degrees, label as usize);
        }
    }

    /// The best move that is open to a node, if any gains.
    #[inline(always)]
    fn choose<const PLAIN: bool>(
        &self,
        level: &Level,
        labels: &[u32],
        node: u32,
        Scales { links, spread }: &mut Scales,
    ) -> Option<Move> {
        let (at, own) = (node as usize, labels[node as usize]);
        let offer = self.volumes.offered_to::<PLAIN>(level, at, self.null_model(), spread);
        let mut links = links.tally();
        level.for_each_arc(at, |to, weight| {
            add_link::<PLAIN>(&mut links, labels[to as usize], weight)
        });
        if !PLAIN && offer.gains.has_enemies {
            self.strangers.iter().for_each(|&stranger| add_link::<PLAIN>(&mut links, stranger, 0));
        }
        if level.is_pinned(at) {
            links.retain(|community| community == own || !self.is_taken[community as usize]);
        }
        if level.has_sizes() {
            links.retain(|community| {
                community == own || self.volumes.has_room(community, level, at)
            });
        }

        offer.prefetch(links.touched());
        let own_link = link_weight::<PLAIN>(links.weight(own));
        let mut best = (own, own_link);
        let mut best_gain = offer.at_home(own_link, own) + LEAST_GAIN * level.degrees[at] as f64;
        links.drain(|community, sum| {
            let link = link_weight::<PLAIN>(sum);
            // Its own community counts here with the node still in it, which in a plain graph never wins.
            if !PLAIN && community == own {
                return;
            }
            let gain = offer.above(link, community, best_gain);
            best = select_unpredictable(gain > best_gain, (community, link), best);
            best_gain = if gain > best_gain { gain } else { best_gain };
        });
        let (target, link) =
            if best_gain < 0.0 && self.may_be_alone(level, at) { (NONE, 0) } else { best };
        (target != own && self.may_move(level, at, own, target)).then_some(Move {
            node,
            target,
            links: [own_link, link],
        })
    }

    #[inline(always)]
    fn may_be_alone(&self, level: &Level, node: usize) -> bool {
        let is_scrap =
            level.has_sizes() && self.holds_least && level.sizes[node] < level.limits.min;
        !self.holds_count && !is_scrap
    }

    /// Whether the sizes, the count, the pins and the supply of labels let a node leave its `own` community for the
    /// `target`.
    #[inline(always)]
    fn may_move(&self, level: &Level, node: usize, own: u32, target: u32) -> bool {
        if level.has_sizes() {
            let (size, least) = (self.volumes.sizes[own as usize], level.limits.min);
            let leaves_scrap = size >= least && (1..least).contains(&(size - level.sizes[node]));
            if self.holds_least && leaves_scrap
                || target != NONE && !self.volumes.has_room(target, level, node)
            {
                return false;
            }
        }
        if target == NONE {
            return self.volumes.len() < self.label_limit;
        }
        let is_last = self.holds_count && self.volumes.degrees[own as usize] == level.degrees[node];
        !(is_last || level.is_pinned(node) && self.is_taken[target as usize])
    }

    /// Makes a move, and gives the node's new community.
    #[inline(always)]
    fn make<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32], wanted: Move) -> u32 {
        let Move { node, mut target, links: [here, there] } = wanted;
        if target == NONE {
            target = self.volumes.len() as u32;
            self.volumes.open::<PLAIN>();
        }
        self.shift::<PLAIN>(level, labels, node as usize, target, there - here);
        target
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
