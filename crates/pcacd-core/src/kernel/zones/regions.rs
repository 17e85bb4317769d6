//! The mutation of zones: a few that border on each other are drawn anew, and crossed with what they were.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::super::Kernel;
use super::super::level::Level;
use super::super::weight::Weight;
use super::Goal;

/// The most zones in a region.
const REGION: usize = 6;

impl Kernel {
    /// Goes on until the regions have had about as many zones as there are. The overloaded ones come first.
    pub(super) fn redraw_regions(&mut self, level: &Level, goal: Goal, labels: &mut [u32]) {
        let (mut members, mut places) = (vec![Vec::new(); goal.count], vec![0; labels.len()]);
        (0u32..).zip(&*labels).for_each(|(node, &zone)| members[zone as usize].push(node));
        let (mut firsts, loads) =
            (Vec::from_iter(0..goal.count as u32), super::loads(level, labels, goal.count));
        firsts.shuffle(&mut self.rng);
        firsts.sort_by_key(|&zone| loads[zone as usize] <= goal.cap);
        let mut left = goal.count;
        for first in firsts {
            if left == 0 || self.mover.halt.is_due() {
                return;
            }
            let size = self.rng.random_range(2..=REGION);
            let zones = self.region(level, labels, &members, first, size);
            left = left.saturating_sub(zones.len());
            if zones.len() < 2 {
                continue;
            }
            let mut nodes = Vec::from_iter(
                zones.iter().flat_map(|&zone| std::mem::take(&mut members[zone as usize])),
            );
            nodes.sort_unstable();
            (0..).zip(&nodes).for_each(|(place, &node)| places[node as usize] = place);
            let place_of = |node: u32| zones.iter().position(|&zone| zone == labels[node as usize]);
            let region = level.select(&nodes, &places, |node| place_of(node).is_some());
            let mut old =
                Vec::from_iter(nodes.iter().filter_map(|&node| Some(place_of(node)? as u32)));
            // A cap that the region cannot meet would only make the search flail.
            let mean = (region.sizes.iter().sum::<Weight>() - 1) / zones.len() as Weight + 1;
            let (caps, mut new) =
                (Goal { count: zones.len(), cap: goal.cap.max(mean) }.caps(), old.clone());
            self.create_zones(&region, &caps, &mut new);
            self.cross_zones(&region, &caps, &mut new, &mut old);
            for (node, own) in nodes.into_iter().zip(new) {
                labels[node as usize] = zones[own as usize];
                members[zones[own as usize] as usize].push(node);
            }
        }
    }

    /// Up to `size` zones from the `first` on, each the more likely the more edges it has to those before.
    fn region(
        &mut self,
        level: &Level,
        labels: &[u32],
        members: &[Vec<u32>],
        first: u32,
        size: usize,
    ) -> Vec<u32> {
        let (mut zones, mut beside) = (vec![first], Vec::new());
        while let Some(&last) = zones.last().filter(|_| zones.len() < size) {
            let arcs =
                members[last as usize].iter().flat_map(|&node| level.neighbours(node as usize));
            beside.extend(arcs.map(|&to| labels[to as usize]).filter(|&zone| zone != last));
            beside.retain(|zone| !zones.contains(zone));
            let Some(&next) = beside.choose(&mut self.rng) else { break };
            zones.push(next);
        }
        zones
    }
}
