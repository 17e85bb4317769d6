//! Moves that an exact count calls for though they may lower Q(γ), and what they cost.

use super::super::havens;
use super::super::level::Level;
use super::super::volumes::for_model;
use super::super::weight::{Weight, book, booked};
use super::Mover;

impl Mover {
    /// What a node would lose by leaving its community for one of its own.
    pub(in super::super) fn loyalty(&self, level: &Level, labels: &[u32], node: usize) -> f64 {
        for_model!(level, self.loyalty_as(level, labels, node))
    }

    fn loyalty_as<const PLAIN: bool>(&self, level: &Level, labels: &[u32], node: usize) -> f64 {
        let (own, mut link) = (labels[node], 0);
        level.for_each_arc(node, |to, weight| {
            link += weight * Weight::from(labels[to as usize] == own)
        });
        self.volumes.seen_by::<PLAIN>(level, node, self.null_model()).gain(link, own, true)
    }

    /// Every node is alone, with its own number for a label. Up to so `many`, those that gain most or lose
    /// least by it, join a neighbour.
    pub(in super::super) fn join_best(&mut self, level: &Level, labels: &mut [u32], many: usize) {
        for_model!(level, self.join_best_as(level, labels, many))
    }

    fn join_best_as<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32], many: usize) {
        // With signs, strangers may be a better match than any neighbour. Light ones cost least.
        if level.is_signed {
            havens::find(&self.volumes, &mut self.havens);
            let mut all = Vec::from_iter(0..level.nodes() as u32);
            all.sort_by_key(|&node| level.degrees[node as usize]);
            self.havens.extend(all.iter().take(2));
        }
        let offer = |node| Some((self.best_offer::<PLAIN>(level, labels, node)?.0, node));
        let mut offers = Vec::from_iter((0..level.nodes()).filter_map(offer));
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut is_host = vec![false; level.nodes()];
        for &(_, node) in offers.iter().take(many) {
            if !is_host[node]
                && let Some((_, target, link)) = self.best_offer::<PLAIN>(level, labels, node)
            {
                self.shift::<PLAIN>(level, labels, node, target, link);
                is_host[target as usize] = true;
            }
        }
    }

    /// For a node that is alone: its gain in the best community that it may join, that one, and its link there.
    fn best_offer<const PLAIN: bool>(
        &mut self,
        level: &Level,
        labels: &[u32],
        node: usize,
    ) -> Option<(f64, u32, Weight)> {
        let prospects = self.volumes.seen_by::<PLAIN>(level, node, self.null_model());
        let (mut links, mut best) = (self.links.tally(), None::<(f64, u32, Weight)>);
        level.for_each_arc(node, |to, weight| {
            book::<PLAIN>(&mut links, labels[to as usize], weight)
        });
        self.havens.iter().for_each(|&haven| book::<PLAIN>(&mut links, labels[haven as usize], 0));
        let is_barred = |community| level.is_pinned(node) && self.is_taken[community as usize];
        links.retain(|community| community != labels[node] && !is_barred(community));
        links.drain(|community, sum| {
            let link = booked::<PLAIN>(sum);
            let gain = prospects.gain(link, community, false);
            if best.is_none_or(|(most, ..)| gain > most) {
                best = Some((gain, community, link));
            }
        });
        best
    }
}
