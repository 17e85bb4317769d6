//! Moves that an exact count calls for though they may lower Q(γ), and what they cost.

use super::super::level::Level;
use super::super::strangers;
use super::super::volumes::for_model;
use super::super::weight::{Weight, add_link, link_weight};
use super::Mover;

impl Mover {
    /// What a node would lose by leaving its community for one of its own.
    pub(in super::super) fn cost_of_leaving(
        &self,
        level: &Level,
        labels: &[u32],
        node: usize,
    ) -> f64 {
        for_model!(level, self.cost_of_leaving_as(level, labels, node))
    }

    fn cost_of_leaving_as<const PLAIN: bool>(
        &self,
        level: &Level,
        labels: &[u32],
        node: usize,
    ) -> f64 {
        let (own, mut link) = (labels[node], 0);
        level.for_each_arc(node, |to, weight| {
            link += weight * Weight::from(labels[to as usize] == own)
        });
        self.volumes.seen_by::<PLAIN>(level, node, self.null_model()).gain(link, own, true)
    }

    /// Lets up to `count` nodes join a neighbour: those that gain most or lose least by it. Every node must
    /// be alone, with its own number for a label.
    pub(in super::super) fn join_best(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        for_model!(level, self.join_best_as(level, labels, count));
        self.check(level, labels);
    }

    fn join_best_as<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        // With signs, strangers may be a better match than any neighbour. Light ones cost least.
        if level.is_signed {
            strangers::find(&self.volumes, &mut self.strangers);
            let mut all = Vec::from_iter(0..level.nodes() as u32);
            all.sort_by_key(|&node| level.degrees[node as usize]);
            self.strangers.extend(all.iter().take(2));
        }
        let offer = |node| Some((self.best_offer::<PLAIN>(level, labels, node)?.0, node));
        let mut offers = Vec::from_iter((0..level.nodes()).filter_map(offer));
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut is_host = vec![false; level.nodes()];
        for &(_, node) in offers.iter().take(count) {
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
        let gains = self.volumes.seen_by::<PLAIN>(level, node, self.null_model());
        let links = &mut self.scales[0].links;
        links.reserve(self.volumes.len());
        let (mut links, mut best) = (links.tally(), None::<(f64, u32, Weight)>);
        level.for_each_arc(node, |to, weight| {
            add_link::<PLAIN>(&mut links, labels[to as usize], weight)
        });
        self.strangers
            .iter()
            .for_each(|&stranger| add_link::<PLAIN>(&mut links, labels[stranger as usize], 0));
        let is_barred = |community| level.is_pinned(node) && self.is_taken[community as usize];
        links.retain(|community| community != labels[node] && !is_barred(community));
        links.drain(|community, sum| {
            let link = link_weight::<PLAIN>(sum);
            let gain = gains.gain(link, community, false);
            if best.is_none_or(|(most, ..)| gain > most) {
                best = Some((gain, community, link));
            }
        });
        best
    }
}
