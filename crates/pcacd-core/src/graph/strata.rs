//! The terms of modularity for every kind of network, from their definition.
//!
//! A stratum is the ties of one slice, layer and sign. If it weighs m, chance puts Out·In / m inside a
//! community, where Out is the weight that leaves the community's nodes and In the weight that reaches them.
//! An undirected edge is half an arc each way, and a hostile (negative) stratum is subtracted.

use std::collections::BTreeMap;

use super::objectives::kept_if;
use super::ties::{Tie, Ties};
use crate::{Objectives, Partition};

/// The ties of one layer and sign, over all slices. Weights are shares of the network's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Share {
    pub(crate) is_hostile: bool,
    pub(crate) ties: usize,
    pub(crate) weight: f64,
    pub(crate) inside: f64,
    pub(crate) expected: f64,
}

impl Share {
    fn sign(&self) -> f64 {
        if self.is_hostile { -1.0 } else { 1.0 }
    }
}

impl Ties {
    /// For each end of a tie, the shares of its weight that leave that node and that reach it.
    pub(crate) fn flows(&self) -> [[f64; 2]; 2] {
        if self.kind().is_oriented() { [[1.0, 0.0], [0.0, 1.0]] } else { [[0.5; 2]; 2] }
    }

    /// Measures a partition against a null model that keeps each tie inside its block of nodes. `homes` gives
    /// each community's block, or `None` to leave its ties out. `blocks` has the blocks' sizes.
    pub(crate) fn shares(
        &self,
        partition: &Partition,
        homes: impl Fn(usize) -> Option<usize>,
        blocks: &[u32],
    ) -> Vec<Share> {
        let community = |node: u32| partition.labels()[node as usize] as usize;
        let mut shares: BTreeMap<_, Share> = BTreeMap::new();
        let (mut masses, mut touched) = (vec![[0.0; 2]; partition.communities()], Vec::new());
        let (mut totals, flows) = (vec![0.0; blocks.len()], self.flows());
        // Scaling by a power of two is exact, and keeps products in range.
        let unit = libm::scalbn(1.0, libm::ilogb(self.total_weight()));
        for stratum in self.strata() {
            let (_, layer, is_hostile) = stratum[0].stratum();
            let entry = shares.entry((layer, is_hostile)).or_default();
            // A copy can stay in registers.
            let mut share = *entry;
            for tie in stratum {
                let ([a, b], weight) = (self.copies(tie).map(community), tie.weight.abs() / unit);
                let Some(block) = homes(a) else { continue };
                (share.ties, share.weight) = (share.ties + 1, share.weight + weight);
                share.inside += kept_if(a == b, weight);
                totals[block] += weight;
                for (own, [out, into]) in [(a, flows[0]), (b, flows[1])] {
                    let [leaving, reaching] = masses[own];
                    if leaving + reaching == 0.0 {
                        touched.push(own);
                    }
                    masses[own] = [leaving + out * weight, reaching + into * weight];
                }
            }
            let home = |own: usize| homes(own).map(|block| (own, block));
            let expected = match self.kind().cpm {
                true => sum((0..masses.len()).filter_map(home).map(|(own, block)| {
                    totals[block] * pairs(partition.sizes()[own]) / pairs(blocks[block]).max(1.0)
                })),
                false => sum(touched.iter().filter_map(|&own| home(own)).map(|(own, block)| {
                    masses[own][0] * masses[own][1] / totals[block].max(f64::MIN_POSITIVE)
                })),
            };
            *entry = Share { is_hostile, expected: share.expected + expected, ..share };
            for own in touched.drain(..) {
                masses[own] = [0.0; 2];
                homes(own).into_iter().for_each(|block| totals[block] = 0.0);
            }
        }
        let total = self.total_weight() / unit;
        let scaled = |share: Share| {
            let [weight, inside, expected] =
                [share.weight, share.inside, share.expected].map(|sum| sum / total);
            Share { weight, inside, expected, ..share }
        };
        shares.into_values().filter(|share| share.weight > 0.0).map(scaled).collect()
    }

    /// The two terms inside the slices, with no reward for keeping a community.
    pub(crate) fn own_objectives(&self, partition: &Partition) -> Objectives {
        let shares = self.shares(partition, |_| Some(0), &[self.nodes() as u32]);
        // The constant Potts model expects the same of every pair, whatever the signs.
        let expected =
            |share: &Share| share.expected * if self.kind().cpm { 1.0 } else { share.sign() };
        Objectives {
            intra: sum(shares.iter().map(|share| share.sign() * share.inside)),
            inter: sum(shares.iter().map(expected)),
        }
    }

    /// The two terms with the coupling's reward for each node that keeps its community in the next slice. A
    /// sweep of the coupling leaves the reward out.
    pub(crate) fn objectives(&self, partition: &Partition) -> Objectives {
        let own = self.own_objectives(partition);
        if self.is_sweep() || self.steps() == 0 {
            return own;
        }
        let (weight, coupling) = (self.total_weight(), self.coupling().0);
        let stays = (self.steps() - self.switches(partition)) as f64;
        let all = weight + coupling * self.steps() as f64;
        Objectives {
            intra: (own.intra * weight + coupling * stays) / all,
            inter: own.inter * weight / all,
        }
    }

    /// The share of the weight that is hostile.
    pub(crate) fn hostility(&self) -> f64 {
        sum(self.list().iter().map(|tie| (-tie.weight).max(0.0))) / self.total_weight()
    }

    /// The friendly weight between communities plus the hostile weight inside them.
    pub fn frustration(&self, partition: &Partition) -> f64 {
        let is_frustrated = |tie: &&Tie| {
            let [a, b] = self.copies(tie).map(|node| partition.labels()[node as usize]);
            (tie.weight > 0.0) != (a == b)
        };
        sum(self.list().iter().filter(is_frustrated).map(|tie| tie.weight.abs()))
    }

    /// The number of steps from one slice to the next in which a node switches community.
    pub(crate) fn switches(&self, partition: &Partition) -> usize {
        let steps = partition.labels().chunks(self.slices()).flat_map(|node| node.windows(2));
        steps.filter(|step| step[0] != step[1]).count()
    }

    /// The share of the nodes' steps from slice to slice that switch community.
    pub fn change(&self, partition: &Partition) -> f64 {
        self.switches(partition) as f64 / self.steps().max(1) as f64
    }
}

fn pairs(nodes: u32) -> f64 {
    f64::from(nodes) * (f64::from(nodes) - 1.0)
}

/// Gives 0 for no terms, where `Iterator::sum` gives −0.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(0.0, |sum, term| sum + term)
}
