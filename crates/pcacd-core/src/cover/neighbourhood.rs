//! How likely one node's edges are, as it joins one community after another.

use libm::log;

use super::model::Model;
use crate::search::links::Links;

/// Some neighbours who are all in the same communities.
struct Bundle {
    weight: f64,
    /// The sum of their [`Lead`]s in the communities joined.
    pull: f64,
}

/// A community of a bundle, and its lift there times its demand.
struct Lead {
    bundle: usize,
    community: u32,
    pull: f64,
}

pub(super) struct Neighbourhood {
    bundles: Vec<Bundle>,
    leads: Vec<Lead>,
    /// The edges that a unit of weight counts for. It is Kish's effective number, so that one heavy edge is
    /// still only one.
    edges_per_weight: f64,
    strays: f64,
    /// Of the communities joined.
    demand: f64,
    links: Links<f64>,
}

impl Neighbourhood {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            bundles: Vec::new(),
            leads: Vec::new(),
            edges_per_weight: 1.0,
            strays: 1.0,
            demand: 0.0,
            links: Links::new(model.key_limit()),
        }
    }

    /// Turns to a node, which has joined nothing yet.
    pub(super) fn look(&mut self, model: &Model, node: usize) {
        let (mut tally, mut sum, mut squares) = (self.links.tally(), 0.0, f64::MIN_POSITIVE);
        model.graph.for_each_arc(node, |to, weight| {
            tally.add(model.keys[to as usize], weight);
            (sum, squares) = (sum + weight, squares + weight * weight);
        });
        self.bundles.clear();
        self.leads.clear();
        tally.drain(|key, weight| {
            let (set, bundle) = (model.set_of_key(&key), self.bundles.len());
            let demand = model.demand(set);
            self.leads.extend(set.iter().map(|&community| {
                let pull = model.demand(&[community]) * model.lift(community, demand);
                Lead { bundle, community, pull }
            }));
            self.bundles.push(Bundle { weight, pull: 0.0 });
        });
        (self.edges_per_weight, self.strays, self.demand) =
            (sum / squares, model.strays(node), 0.0);
    }

    /// Whether no neighbour is in any other community.
    pub(super) fn is_within(&self, community: u32) -> bool {
        self.leads.iter().all(|lead| lead.community == community)
    }

    /// That of an edge to a bundle, against a stray's.
    fn chance(&self, bundle: &Bundle) -> f64 {
        self.strays + (1.0 - self.strays) * bundle.pull / self.demand
    }

    /// Joins one more community, and returns the log-likelihood of the edges.
    pub(super) fn join(&mut self, model: &Model, community: u32) -> f64 {
        self.demand += model.demand(&[community]);
        self.pull_from(|own| own == community);
        let of_stray = log(self.strays);
        let of = |own: &Bundle| if own.pull > 0.0 { log(self.chance(own)) } else { of_stray };
        self.edges_per_weight * self.bundles.iter().map(|own| own.weight * of(own)).sum::<f64>()
    }

    fn pull_from(&mut self, is_joined: impl Fn(u32) -> bool) {
        for lead in self.leads.iter().filter(|lead| is_joined(lead.community)) {
            self.bundles[lead.bundle].pull += lead.pull;
        }
    }

    /// The community that promises most beside those `joined`. What it would take from them is only
    /// estimated, so that the work follows the edges.
    pub(super) fn best_addition(&mut self, model: &Model, joined: &[u32]) -> Option<u32> {
        let inner = |own: &Bundle| own.weight * (1.0 - self.strays / self.chance(own));
        let inside: f64 = self.bundles.iter().map(inner).sum();
        let Self { bundles, leads, edges_per_weight, strays, demand, links } = self;
        let mut gains = links.tally();
        for lead in leads.iter().filter(|lead| !joined.contains(&lead.community)) {
            let (bundle, more) = (&bundles[lead.bundle], model.demand(&[lead.community]));
            let before = *strays / (1.0 - *strays) * (*demand + more) + bundle.pull;
            let gain = bundle.weight * log(1.0 + lead.pull / before);
            gains.add(lead.community, gain.max(f64::MIN_POSITIVE));
        }
        let (mut best, mut most) = (None, f64::NEG_INFINITY);
        gains.drain(|community, gain| {
            let loss = inside * log(1.0 + model.demand(&[community]) / *demand);
            let promise = *edges_per_weight * (gain - loss) + model.popularity(community);
            if promise > most {
                (best, most) = (Some(community), promise);
            }
        });
        best
    }

    /// The weight that each community of a `set` accounts for. An edge that lies in several is divided.
    pub(super) fn explained(&mut self, set: &[u32]) -> Vec<f64> {
        self.pull_from(|own| set.contains(&own));
        let mut weights = vec![0.0; set.len()];
        for Lead { bundle, community, pull } in &self.leads {
            if let Some(place) = set.iter().position(|own| own == community) {
                weights[place] += self.bundles[*bundle].weight * pull / self.bundles[*bundle].pull;
            }
        }
        weights
    }
}
