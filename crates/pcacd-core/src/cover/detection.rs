//! Finds the further communities of each node of a partition.
//!
//! In the model an edge is a stray, and ends anywhere, or it picks one of its node's communities and ends
//! there. Each node in turn takes its most probable set of communities. The share of strays, and how common
//! sets of each size are, are learnt from the graph, so no threshold is set, and overlap that is rare needs
//! much evidence.

use libm::log;

use super::model::{Model, Set};
use super::neighbourhood::Neighbourhood;
use super::{Membership, PARTS};
use crate::{Graph, Partition};

/// More change little, and each costs as much as the first.
const ROUNDS: usize = 4;

/// It bounds the work at a hub.
const MOST_MEMBERSHIPS: usize = 64;

/// Before anything is learnt, each further membership is so much rarer than the last.
const RARITY: f64 = 0.1;

/// By the number of further memberships.
type BySize = [f64; MOST_MEMBERSHIPS];

impl Partition {
    /// The memberships beyond its own, in order of node and the strongest first.
    #[doc(hidden)]
    pub fn further_memberships(&self, graph: &Graph) -> Vec<Membership> {
        let mut model = Model::new(graph, self);
        let mut around = Neighbourhood::new(&model);
        let mut counts: BySize = [0.0; _];
        for _ in 0..ROUNDS {
            model.learn();
            let prior = std::array::from_fn(|further| {
                log(std::mem::take(&mut counts[further]) + libm::pow(RARITY, further as f64))
            });
            for (node, &main) in self.labels().iter().enumerate() {
                model.withdraw(node);
                around.look(&model, node);
                let set = most_probable(&model, &mut around, main, &prior);
                counts[set.len() - 1] += 1.0;
                model.enrol(node, set);
            }
        }
        let mut further = Vec::new();
        for node in 0..graph.nodes() {
            if let set @ [_, _, ..] = model.set(node) {
                around.look(&model, node);
                further.extend(strengths(node, set, around.explained(set)));
            }
        }
        further
    }
}

/// Adds the best community to the `main` one for as long as a larger set could be more probable.
fn most_probable(model: &Model, around: &mut Neighbourhood, main: u32, prior: &BySize) -> Set {
    let mut set = Set::from_slice(&[main]);
    if around.is_within(main) {
        return set;
    }
    let (mut score, mut naming) = (around.join(model, main), 0.0);
    let mut best = (score + prior[0], 1);
    while set.len() < MOST_MEMBERSHIPS
        && let Some(community) = around.best_addition(model, &set)
    {
        set.push(community);
        naming += model.popularity(community) + log(set.len() as f64);
        let last = std::mem::replace(&mut score, around.join(model, community) + naming);
        if score + prior[set.len() - 1] > best.0 {
            best = (score + prior[set.len() - 1], set.len());
        }
        // Later additions gain less, so only the prior could make up for them.
        if score <= last && prior[set.len()..].iter().all(|later| score + later <= best.0) {
            break;
        }
    }
    set.truncate(best.1);
    set
}

/// From the `weights` that the communities of a `set` explain. The main one counts as much as any other.
fn strengths(node: usize, set: &[u32], weights: Vec<f64>) -> impl Iterator<Item = Membership> {
    let mut further = Vec::from_iter(set.iter().copied().zip(weights));
    let (_, main) = further.remove(0);
    further.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total = further.iter().fold(main.max(further[0].1), |sum, own| sum + own.1);
    let membership = move |(community, weight): (u32, f64)| {
        // Rounding down leaves the main one the strongest.
        Membership::new(node as u32, community, (weight / total * PARTS + 1e-6).floor() / PARTS)
    };
    further.into_iter().map(membership).filter(|own| own.strength > 0.0)
}
