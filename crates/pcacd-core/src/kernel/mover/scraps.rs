//! Merges the communities below the least size, the *scraps*, into their neighbours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use smallvec::SmallVec;

use super::super::level::Level;
use super::super::strangers;
use super::super::volumes::{Scales, for_model};
use super::super::weight::{Weight, add_link, link_weight};
use super::Mover;

impl Mover {
    /// Each loaded scrap, the smallest first, joins the neighbour with room where it loses least. Tells whether
    /// there was any.
    pub(in super::super) fn merge_scraps(&mut self, level: &Level, labels: &mut [u32]) -> bool {
        let has_scraps = self.volumes.sizes.iter().any(|size| (1..level.limits.min).contains(size));
        if has_scraps {
            for_model!(level, self.merge_scraps_as(level, labels));
            self.check(level, labels);
        }
        has_scraps
    }

    fn merge_scraps_as<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32]) {
        let (least, mut scales) = (level.limits.min, take(&mut self.scales));
        let mut members = vec![SmallVec::<[u32; 4]>::new(); self.volumes.len()];
        for (node, &own) in (0..).zip(&*labels) {
            members[own as usize]
                .extend((self.volumes.sizes[own as usize] < least).then_some(node));
        }
        self.strangers.clear();
        if level.is_signed {
            strangers::find(&self.volumes, &mut self.strangers);
        }
        let scraps = self.volumes.sizes.iter().copied().zip(0u32..).filter(|own| own.0 < least);
        let mut queue = BinaryHeap::from_iter(scraps.map(Reverse));
        while let Some(Reverse((size, own))) = queue.pop() {
            // One that has grown since is in the queue again, if it is still a scrap.
            if size == 0 || size != self.volumes.sizes[own as usize] {
                continue;
            }
            let host = self.host::<PLAIN>(level, labels, &members[own as usize], &mut scales[0]);
            let Some(host) = host else { continue };
            let nodes = take(&mut members[own as usize]);
            for &node in &nodes {
                let [here, there] = links_to([own, host], level, labels, node as usize);
                self.shift::<PLAIN>(level, labels, node as usize, host, there - here);
            }
            if self.volumes.sizes[host as usize] < least {
                members[host as usize].extend(nodes);
                queue.push(Reverse((self.volumes.sizes[host as usize], host)));
            }
        }
        self.scales = scales;
    }

    /// The best community that may take the one with these `members`. A whole component has none.
    fn host<const PLAIN: bool>(
        &self,
        level: &Level,
        labels: &[u32],
        members: &[u32],
        scales: &mut Scales,
    ) -> Option<u32> {
        let (own, sizes) = (labels[members[0] as usize], &self.volumes.sizes);
        scales.links.reserve(self.volumes.len());
        let mut links = scales.links.tally();
        for &node in members {
            level.for_each_arc(node as usize, |to, weight| {
                add_link::<PLAIN>(&mut links, labels[to as usize], weight)
            });
        }
        if links.touched().iter().any(|&other| other != own) {
            self.strangers.iter().for_each(|&other| add_link::<PLAIN>(&mut links, other, 0));
        }
        let has_pin = |community: u32| self.is_taken.get(community as usize) == Some(&true);
        let room = 1..=level.limits.max - sizes[own as usize];
        links.retain(|other| {
            other != own
                && room.contains(&sizes[other as usize])
                && !(has_pin(own) && has_pin(other))
        });
        let mut best = None::<(f64, u32)>;
        links.drain(|other, sum| {
            let untied = |&node: &u32| {
                let gains = self.volumes.seen_by::<PLAIN>(level, node as usize, self.null_model());
                gains.gain(0, other, false)
            };
            let gain = link_weight::<PLAIN>(sum) as f64 + members.iter().map(untied).sum::<f64>();
            best = best.filter(|best| best.0 >= gain).or(Some((gain, other)));
        });
        best.map(|best| best.1)
    }
}

/// The weight of a node's edges to each of two `communities`.
fn links_to(communities: [u32; 2], level: &Level, labels: &[u32], node: usize) -> [Weight; 2] {
    let mut links = [0; 2];
    level.for_each_arc(node, |to, weight| {
        links[0] += weight * Weight::from(labels[to as usize] == communities[0]);
        links[1] += weight * Weight::from(labels[to as usize] == communities[1]);
    });
    links
}
