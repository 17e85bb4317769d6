//! Finds the further communities of each node of a partition.
//!
//! In the model, an edge is either a *stray*, which ends anywhere, or picks one of its node's communities and
//! ends there. Each node in turn takes its most probable set of communities. The share of strays and the
//! frequency of each size of set are learnt from the graph. So there is no threshold to set, and where
//! overlap is rare it needs strong evidence.

use std::array::from_fn;

use libm::log;

use super::model::{Model, Set};
use super::neighbourhood::Neighbourhood;
use super::{Cover, Membership, PARTS};
use crate::kernel::Survey;
use crate::preset::SURVEY;
use crate::{Graph, Halt, Partition, Preset, Reduction};

/// The most communities that a node can be in, which bounds the work at a hub.
const MOST_MEMBERSHIPS: usize = 64;

/// The failed joins after which a node stops trying. One is too few, since a promising community may fail
/// only because another has already explained the same edges.
const MISSES: usize = 2;

/// Added to each community's estimated gain, in nats, to cover the error of the estimate.
const SLACK: f64 = 1.5;

/// Before anything is learnt, each further membership multiplies a set's prior probability by this.
const RARITY: f64 = 0.1;

/// The nodes that choose before the halt is asked again.
const HALT_EVERY: usize = 1024;

/// By the number of further memberships.
type BySize = [f64; MOST_MEMBERSHIPS];

/// The prior on the size of a node's set, as logarithms by the number of further memberships.
struct Prior {
    /// How common sets of that size are.
    of: BySize,
    /// The highest value in `of` for that size or a larger one.
    highest_from: BySize,
    /// The set's size: its last member multiplies by this the number of orders in which it can be listed.
    orders: BySize,
}

impl Prior {
    fn new(counts: BySize) -> Self {
        let of = from_fn(|further| log(counts[further] + libm::pow(RARITY, further as f64)));
        Self {
            of,
            highest_from: from_fn(|further| of[further..].iter().copied().fold(f64::MIN, f64::max)),
            orders: from_fn(|further| log(further as f64 + 1.0)),
        }
    }
}

/// Finds the covers of one graph.
#[derive(Debug)]
pub struct CoverFinder {
    /// The graph, renumbered so that neighbours are near in memory, which suits the cache.
    graph: Graph,
    /// For each node of `graph`, its original number.
    order: Vec<u32>,
    rounds: usize,
}

impl CoverFinder {
    /// Takes about as long as one cover, unless `halt` cuts it short.
    pub fn new(graph: &Graph, preset: &Preset, halt: &Halt) -> Option<Self> {
        let order = Survey::new(&Reduction::of_pairs(graph).level, SURVEY, halt)?.order;
        Some(Self { graph: graph.reordered(&order), order, rounds: preset.cover_rounds })
    }

    /// The memberships beyond those of a `partition`, in order of node and the strongest first, and the
    /// extended modularity with them. `None` if `halt` cuts the work short.
    pub fn cover(&self, partition: &Partition, halt: &Halt) -> Option<(Vec<Membership>, f64)> {
        // Communities are renumbered in the nodes' new order, also for the cache.
        let (mut numbers, mut communities) = (vec![None; partition.communities()], Vec::new());
        let mains = Vec::from_iter(self.order.iter().map(|&node| {
            let community = partition.labels()[node as usize];
            *numbers[community as usize].get_or_insert_with(|| {
                communities.push(community);
                communities.len() as u32 - 1
            })
        }));
        let mut further = detect(&self.graph, &mains, communities.len(), self.rounds, halt)?;
        let modularity = Cover::extending_labels(&mains, &further).extended_modularity(&self.graph);
        for own in &mut further {
            (own.node, own.community) =
                (self.order[own.node as usize], communities[own.community as usize]);
        }
        further.sort_by_key(|own| own.node);
        Some((further, modularity))
    }
}

/// The further memberships of all nodes. `mains` has each node's main community, below `communities`.
fn detect(
    graph: &Graph,
    mains: &[u32],
    communities: usize,
    rounds: usize,
    halt: &Halt,
) -> Option<Vec<Membership>> {
    let mut model = Model::new(graph, mains, communities);
    let (mut around, mut counts, mut further) =
        (Neighbourhood::new(communities), [0.0; _], Vec::new());
    for round in 1..=rounds {
        model.learn();
        let prior = Prior::new(std::mem::replace(&mut counts, [0.0; _]));
        for (node, &main) in mains.iter().enumerate() {
            if node.is_multiple_of(HALT_EVERY) && halt.is_due() {
                return None;
            } else if model.is_interior(node) {
                counts[0] += 1.0;
                continue;
            }
            model.withdraw(node);
            around.load(&model, node, main);
            let set = most_probable(&model, &mut around, main, &prior);
            counts[set.len() - 1] += 1.0;
            if round == rounds && set.len() > 1 {
                further.extend(strengths(node, &set, &around));
            }
            model.enrol(node, set, around.outside());
        }
    }
    Some(further)
}

/// Adds communities to the `main` one, the most promising first, for as long as a larger set could be more
/// probable.
fn most_probable(model: &Model, around: &mut Neighbourhood, main: u32, prior: &Prior) -> Set {
    let mut set = Set::from_slice(&[main]);
    if around.rank(model, SLACK) + prior.highest_from[1] < prior.of[0] {
        return set;
    }
    let mut score = around.likelihood();
    let (mut naming, mut best, mut misses) = (0.0, (score + prior.of[0], 1), 0);
    while set.len() < MOST_MEMBERSHIPS
        && misses < MISSES
        && let Some(community) = around.most_promising()
    {
        let name = model.popularity(community) + prior.orders[set.len()];
        around.join(model, community);
        let next = around.likelihood() + naming + name;
        // Later additions gain less, so only the prior could make up for a loss.
        if next <= score && next + prior.highest_from[set.len()] <= best.0 {
            around.keep(set.len());
            misses += 1;
            continue;
        }
        if next + prior.of[set.len()] > best.0 {
            best = (next + prior.of[set.len()], set.len() + 1);
        }
        set.push(community);
        (score, naming) = (next, naming + name);
    }
    set.truncate(best.1);
    around.keep(best.1);
    set
}

/// A node's further memberships, with strengths in proportion to the weight that each community of `set`
/// explains. The main one is credited with at least as much as any other.
fn strengths(
    node: usize,
    set: &[u32],
    around: &Neighbourhood,
) -> impl Iterator<Item = Membership> + use<> {
    let mut further = Vec::from_iter(set[1..].iter().copied().zip(around.explained()));
    let main = further.iter().fold(around.inside(), |rest, own| rest - own.1);
    further.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total = further.iter().fold(main.max(further[0].1), |sum, own| sum + own.1);
    let membership = move |(community, weight): (u32, f64)| {
        // Rounding down leaves the main one the strongest.
        Membership::new(node as u32, community, (weight / total * PARTS + 1e-6).floor() / PARTS)
    };
    further.into_iter().map(membership).filter(|own| own.strength > 0.0)
}
