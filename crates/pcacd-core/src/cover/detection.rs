//! Finds the further communities of each node of a partition.
//!
//! In the model an edge is a stray, and ends anywhere, or it picks one of its node's communities and ends
//! there. A node in s communities brings 1/s of its degree to each. Each node in turn takes its most probable
//! set of communities. The share of strays, and how common sets of each size are, are learnt from the graph,
//! so no threshold is set, and overlap that is rare needs much evidence.

use libm::log;
use smallvec::SmallVec;

use super::{Membership, PARTS};
use crate::search::links::Links;
use crate::{Graph, Objectives, Partition};

/// More would let communities creep into each other, a node at a time.
const ROUNDS: usize = 4;

/// It bounds the work at a hub.
const MOST_MEMBERSHIPS: usize = 64;

/// Before anything is learnt, each further membership is so much rarer than the last.
const RARITY: f64 = 0.1;

/// Neither strays nor edges inside communities are ever ruled out.
const STRAYS: (f64, f64) = (1e-3, 0.95);

type Set = SmallVec<[u32; 4]>;

impl Partition {
    /// The memberships beyond its own, in order of node and the strongest first.
    #[doc(hidden)]
    pub fn further_memberships(&self, graph: &Graph) -> Vec<Membership> {
        let mut model = Model::new(graph, self);
        (0..ROUNDS).for_each(|_| model.round());
        let mut further = Vec::new();
        for node in 0..graph.nodes() {
            if !model.sets[node].is_empty() {
                further.extend(model.strengths(node));
            }
        }
        further
    }
}

/// Some neighbours of a node, who are all in the same communities.
struct Bundle {
    weight: f64,
    /// The sum of their lifts in the node's communities.
    lift: f64,
    /// The log-likelihood of an edge to them if the node's next community is not one of theirs.
    diluted: f64,
}

#[derive(Clone, Copy, Default)]
struct Community {
    /// What its members bring of their degrees.
    volume: f64,
    size: f64,
    /// The log of its share of all memberships, as of the last round.
    popularity: f64,
}

struct Model<'a> {
    graph: &'a Graph,
    mains: &'a [u32],
    /// By node, its communities with the main one first. Empty where that is the only one.
    sets: Vec<Set>,
    /// By node, what puts it in a [`Bundle`]: its one community, or else a number past the last of those.
    keys: Vec<u32>,
    communities: Vec<Community>,
    strays: f64,
    /// By the number of further memberships, the nodes that have it.
    counts: [f64; MOST_MEMBERSHIPS],
    /// Of the node at hand.
    bundles: Vec<Bundle>,
    /// (bundle, community, how much likelier an edge into that community ends there than a stray does)
    lifts: Vec<(usize, u32, f64)>,
    links: Links<f64>,
}

impl<'a> Model<'a> {
    fn new(graph: &'a Graph, partition: &'a Partition) -> Self {
        let mut model = Self {
            graph,
            mains: partition.labels(),
            sets: vec![Set::new(); graph.nodes()],
            keys: partition.labels().to_vec(),
            communities: vec![Community::default(); partition.communities()],
            strays: 0.0,
            counts: [0.0; _],
            bundles: Vec::new(),
            lifts: Vec::new(),
            links: Links::new(partition.communities() + graph.nodes()),
        };
        (0..graph.nodes()).for_each(|node| model.enrol(node, 1.0));
        let cut = (0..graph.nodes()).map(|node| graph.cut_at(node, partition.labels())).sum();
        let volumes = model.communities.iter().map(|own| own.volume);
        let Objectives { intra, inter } = Objectives::from_sums(cut, volumes, graph.volume());
        model.strays = (1.0 - intra) / (1.0 - inter).max(f64::EPSILON);
        model
    }

    /// Adds a node to its communities, or takes it out with a `sign` of −1.
    fn enrol(&mut self, node: usize, sign: f64) {
        let set =
            if self.sets[node].is_empty() { &self.mains[node..=node] } else { &self.sets[node] };
        for &community in set {
            let own = &mut self.communities[community as usize];
            own.volume += sign * self.graph.degrees()[node] / set.len() as f64;
            own.size += sign;
        }
    }

    fn round(&mut self) {
        let memberships: f64 = self.communities.iter().map(|own| own.size).sum();
        self.communities.iter_mut().for_each(|own| own.popularity = log(own.size / memberships));
        self.strays = self.strays.clamp(STRAYS.0, STRAYS.1);
        let counts = std::mem::replace(&mut self.counts, [0.0; _]);
        let prior =
            std::array::from_fn(|further| log(counts[further] + libm::pow(RARITY, further as f64)));
        let (mut stray, mut all) = (0.0, f64::MIN_POSITIVE);
        for node in 0..self.graph.nodes() {
            self.enrol(node, -1.0);
            let edges_per_weight = self.look_around(node);
            let set = self.most_probable(self.mains[node], edges_per_weight, &prior);
            self.join(&set);
            for bundle in &self.bundles {
                stray += bundle.weight * self.strays / self.chance(bundle.lift, set.len());
                all += bundle.weight;
            }
            self.counts[set.len() - 1] += 1.0;
            (self.keys[node], self.sets[node]) = match set.len() {
                1 => (set[0], Set::new()),
                _ => ((self.communities.len() + node) as u32, set),
            };
            self.enrol(node, 1.0);
        }
        self.strays = stray / all;
    }

    /// Finds the bundles and lifts of a node that is not enrolled. Returns the edges that a unit of its weight
    /// counts for: Kish's effective number, so that one heavy edge is still only one.
    fn look_around(&mut self, node: usize) -> f64 {
        let (mut tally, mut sum, mut squares) = (self.links.tally(), 0.0, f64::MIN_POSITIVE);
        self.graph.for_each_arc(node, |to, weight| {
            tally.add(self.keys[to as usize], weight);
            (sum, squares) = (sum + weight, squares + weight * weight);
        });
        self.bundles.clear();
        self.lifts.clear();
        tally.drain(|key, weight| {
            let shared = (key as usize).checked_sub(self.communities.len());
            let set = shared.map_or(std::slice::from_ref(&key), |other| &self.sets[other]);
            for &community in set {
                // Rounding may have taken a light neighbour's part of the volume.
                let volume = self.communities[community as usize].volume * set.len() as f64;
                let lift = self.graph.volume() / volume.max(self.graph.volume() * f64::EPSILON);
                self.lifts.push((self.bundles.len(), community, lift));
            }
            self.bundles.push(Bundle { weight, lift: 0.0, diluted: 0.0 });
        });
        sum / squares
    }

    /// That of an edge against a stray's, for a node in so many `communities` where its other end has this `lift`.
    fn chance(&self, lift: f64, communities: usize) -> f64 {
        self.strays + (1.0 - self.strays) * lift / communities as f64
    }

    /// Sets the bundles' lifts for a node in these communities.
    fn join(&mut self, set: &[u32]) {
        self.bundles.iter_mut().for_each(|bundle| bundle.lift = 0.0);
        for &(bundle, _, lift) in self.lifts.iter().filter(|lift| set.contains(&lift.1)) {
            self.bundles[bundle].lift += lift;
        }
    }

    /// Adds the best community to the `main` one for as long as a larger set could be more probable.
    fn most_probable(
        &mut self,
        main: u32,
        edges_per_weight: f64,
        prior: &[f64; MOST_MEMBERSHIPS],
    ) -> Set {
        let mut set = Set::from_slice(&[main]);
        if self.lifts.iter().all(|lift| lift.1 == main) {
            return set;
        }
        self.join(&set);
        let alone =
            self.bundles.iter().map(|bundle| bundle.weight * log(self.chance(bundle.lift, 1)));
        let (mut fit, mut naming) = (edges_per_weight * alone.sum::<f64>(), 0.0);
        let mut best = (fit + prior[0], 1);
        while set.len() < MOST_MEMBERSHIPS
            && let Some((community, next)) = self.best_addition(&set, edges_per_weight)
        {
            set.push(community);
            let name = self.communities[community as usize].popularity + log(set.len() as f64);
            let has_gained = next + name > fit;
            (fit, naming) = (next, naming + name);
            if fit + naming + prior[set.len() - 1] > best.0 {
                best = (fit + naming + prior[set.len() - 1], set.len());
            }
            // Later additions gain less, so only the prior could make up for them.
            if !has_gained && prior[set.len()..].iter().all(|later| fit + naming + later <= best.0)
            {
                break;
            }
            for &(bundle, _, lift) in self.lifts.iter().filter(|lift| lift.1 == community) {
                self.bundles[bundle].lift += lift;
            }
        }
        set.truncate(best.1);
        set
    }

    /// The community that would add most to a `set`, and the log-likelihood of the node's edges with it.
    fn best_addition(&mut self, set: &[u32], edges_per_weight: f64) -> Option<(u32, f64)> {
        let (strays, share) = (self.strays, (1.0 - self.strays) / (set.len() + 1) as f64);
        let (mut diluted, of_stray) = (0.0, log(strays));
        for bundle in &mut self.bundles {
            bundle.diluted =
                if bundle.lift > 0.0 { log(strays + share * bundle.lift) } else { of_stray };
            diluted += bundle.weight * bundle.diluted;
        }
        let mut gains = self.links.tally();
        for &(bundle, community, lift) in self.lifts.iter().filter(|lift| !set.contains(&lift.1)) {
            let bundle = &self.bundles[bundle];
            let gain = log(strays + share * (bundle.lift + lift)) - bundle.diluted;
            gains.add(community, (bundle.weight * gain).max(f64::MIN_POSITIVE));
        }
        let (mut best, mut most) = (None, f64::NEG_INFINITY);
        gains.drain(|community, gain| {
            let fit = edges_per_weight * (diluted + gain);
            let score = fit + self.communities[community as usize].popularity;
            if score > most {
                (best, most) = (Some((community, fit)), score);
            }
        });
        best
    }

    /// Shares a node's weight among its communities as each explains its edges. The main one counts as much
    /// as any other.
    fn strengths(&mut self, node: usize) -> impl Iterator<Item = Membership> + use<> {
        self.enrol(node, -1.0);
        self.look_around(node);
        self.enrol(node, 1.0);
        let set = self.sets[node].clone();
        self.join(&set);
        let weight = |community: u32| {
            let lifts = self.lifts.iter().filter(|lift| lift.1 == community);
            let part = |&(bundle, _, lift): &(usize, u32, f64)| {
                self.bundles[bundle].weight * lift / self.bundles[bundle].lift
            };
            lifts.map(part).sum::<f64>()
        };
        let mut further = Vec::from_iter(set[1..].iter().map(|&own| (own, weight(own))));
        further.sort_by(|a, b| b.1.total_cmp(&a.1));
        let total = further.iter().fold(weight(set[0]).max(further[0].1), |sum, own| sum + own.1);
        let membership = move |(community, weight): (u32, f64)| {
            Membership::new(node as u32, community, (weight / total * PARTS + 1e-6).floor() / PARTS)
        };
        further.into_iter().map(membership).filter(|own| own.strength > 0.0)
    }
}
