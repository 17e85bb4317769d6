//! How likely one node's edges are, as it joins one community after another.

use super::model::Model;
use crate::kernel::links::Links;

/// One neighbour, or all the neighbours that are only in the node's main community, taken as one.
struct Bundle {
    weight: f64,
    /// The sum of its [pulls](Model::pull) in the communities joined.
    pull: f64,
}

/// A bundle's membership of a community other than the node's main one.
struct Lead {
    bundle: u32,
    community: u32,
    pull: f64,
}

pub(super) struct Neighbourhood {
    bundles: Vec<Bundle>,
    leads: Vec<Lead>,
    /// Turns weight into a number of edges, by Kish's effective sample size, so that one heavy edge still
    /// counts as only one.
    edges_per_weight: f64,
    /// The odds that an edge is a stray.
    odds: f64,
    /// The sum of the demands of the communities joined.
    demand: f64,
    /// To undo each join: the demand before it, and the index of its first entry in `changes`.
    joins: Vec<(f64, usize)>,
    /// For each lead into a joined community: its index, and its bundle's pull before the join.
    changes: Vec<(usize, f64)>,
    promises: Vec<(f64, u32)>,
    links: Links<f64>,
}

impl Neighbourhood {
    pub(super) fn new(communities: usize) -> Self {
        Self {
            bundles: Vec::new(),
            leads: Vec::new(),
            edges_per_weight: 1.0,
            odds: 1.0,
            demand: 0.0,
            joins: Vec::new(),
            changes: Vec::new(),
            promises: Vec::new(),
            links: Links::new(communities),
        }
    }

    /// Loads the edges of `node`, which starts as a member of its `main` community alone.
    pub(super) fn load(&mut self, model: &Model, node: usize, main: u32) {
        let Self { bundles, leads, .. } = self;
        bundles.clear();
        leads.clear();
        let (mut at_home, mut sum, mut squares) = (0.0, 0.0, f64::MIN_POSITIVE);
        model.graph.for_each_arc(
            node,
            #[inline(always)]
            |to, weight| {
                (sum, squares) = (sum + weight, squares + weight * weight);
                if model.is_only_in(to as usize, main) {
                    return at_home += weight;
                }
                let (bundle, mut at_main) = (bundles.len() as u32, 0.0);
                model.for_each_pull(to as usize, |community, pull| match community == main {
                    true => at_main = pull,
                    false => leads.push(Lead { bundle, community, pull }),
                });
                bundles.push(Bundle { weight, pull: at_main });
            },
        );
        bundles.push(Bundle { weight: at_home, pull: model.pull(main) });
        self.edges_per_weight = sum / squares;
        (self.odds, self.demand) = (model.odds(node), model.demand(main));
        self.joins.clear();
        self.changes.clear();
    }

    /// The log-likelihood of the node's edges, less that of their all being strays.
    pub(super) fn likelihood(&self) -> f64 {
        let scale = 1.0 / (self.odds * self.demand);
        let of = |own: &Bundle| own.weight * log_1p(own.pull * scale);
        self.edges_per_weight * self.bundles.iter().map(of).sum::<f64>()
    }

    pub(super) fn join(&mut self, model: &Model, community: u32) {
        self.joins.push((self.demand, self.changes.len()));
        self.demand += model.demand(community);
        for (place, lead) in
            self.leads.iter().enumerate().filter(|own| own.1.community == community)
        {
            let pull = &mut self.bundles[lead.bundle as usize].pull;
            self.changes.push((place, *pull));
            *pull += lead.pull;
        }
    }

    /// Undoes joins until the node is in only `communities` communities, counting the main one.
    pub(super) fn keep(&mut self, communities: usize) {
        let Some(&(demand, start)) = self.joins.get(communities - 1) else { return };
        self.joins.truncate(communities - 1);
        self.demand = demand;
        for (lead, pull) in self.changes.drain(start..).rev() {
            self.bundles[self.leads[lead].bundle as usize].pull = pull;
        }
    }

    /// Gives each neighbouring community a *promise*: the gain in log-probability from joining it beside the
    /// main one, plus `bonus`. The main one's loss is only estimated, to keep the work linear in the edges.
    /// Returns the sum of the positive promises, or the highest promise if none is positive.
    pub(super) fn rank(&mut self, model: &Model, bonus: f64) -> f64 {
        let Self { bundles, leads, edges_per_weight, odds, demand, links, promises, .. } = self;
        let inner = |own: &Bundle| own.weight * own.pull / (*odds * *demand + own.pull);
        let inside: f64 = bundles.iter().map(inner).sum();
        let mut gains = links.tally();
        for lead in leads.iter() {
            let (bundle, more) = (&bundles[lead.bundle as usize], model.demand(lead.community));
            let gain = bundle.weight * log_1p(lead.pull / (*odds * (*demand + more) + bundle.pull));
            gains.add(lead.community, gain.max(f64::MIN_POSITIVE));
        }
        promises.clear();
        let (mut best, mut sum, scale) = (f64::MIN, 0.0, 1.0 / *demand);
        gains.drain(|community, gain| {
            let loss = inside * log_1p(model.demand(community) * scale);
            let promise = *edges_per_weight * (gain - loss) + model.popularity(community) + bonus;
            (best, sum) = (best.max(promise), sum + promise.max(0.0));
            promises.push((promise, community));
        });
        if best > 0.0 { sum } else { best }
    }

    /// Removes and returns the ranked community with the highest promise.
    pub(super) fn most_promising(&mut self) -> Option<u32> {
        let promises = &mut self.promises;
        let best = (0..promises.len()).max_by(|&a, &b| promises[a].0.total_cmp(&promises[b].0))?;
        Some(promises.swap_remove(best).1)
    }

    /// The weight of the edges to neighbours that are in none of the communities joined.
    pub(super) fn outside(&self) -> f64 {
        self.bundles.iter().map(|own| own.weight * f64::from(own.pull == 0.0)).sum()
    }

    /// The weight that each further community accounts for. An edge that lies in several is divided.
    pub(super) fn explained(&self) -> impl Iterator<Item = f64> {
        let ends = self.joins.iter().map(|join| join.1).skip(1).chain([self.changes.len()]);
        self.joins.iter().zip(ends).map(|(&(_, start), end)| {
            let part = |&(lead, _): &(usize, f64)| {
                let Lead { bundle, pull, .. } = self.leads[lead];
                let bundle = &self.bundles[bundle as usize];
                bundle.weight * pull / bundle.pull
            };
            self.changes[start..end].iter().map(part).sum()
        })
    }

    /// The weight of the edges to neighbours that are in any of the communities joined.
    pub(super) fn inside(&self) -> f64 {
        self.bundles.iter().map(|own| own.weight).sum::<f64>() - self.outside()
    }
}

/// ln(1 + x) to within 10⁻⁴, for x ≥ 0. An exact one takes several times as long.
#[inline]
fn log_1p(x: f64) -> f64 {
    const ONE: u64 = 1f64.to_bits();
    let bits = (1.0 + x).to_bits();
    let exponent = (bits as i64).wrapping_sub(ONE as i64) >> 52;
    let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | ONE);
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let square = t * t;
    exponent as f64 * std::f64::consts::LN_2 + t * (2.0 + square * (2.0 / 3.0 + square * 0.4345))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_logarithm_is_near_the_true_one() {
        for x in (-2000..4000).map(|step| 1.01f64.powi(step)).chain([0.0, 1e300]) {
            assert!((super::log_1p(x) - x.ln_1p()).abs() < 1e-4, "at {x}");
        }
    }
}
