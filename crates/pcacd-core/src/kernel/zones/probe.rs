//! Finds out what a node's departure would cut off from its zone.

use super::super::level::Level;
use crate::graph::partition::{NONE, root};

/// Searches from all the node's neighbours at once, until they have met or all but one have run out. That takes as
/// long as the smaller sides are large, and not the zone.
#[derive(Default)]
pub(super) struct Probe {
    /// By node, the search that has reached it. All `NONE` between uses.
    finders: Vec<u32>,
    reached: Vec<u32>,
    /// By search: the one that it has met, and its nodes that are yet to be visited.
    parents: Vec<u32>,
    pending: Vec<u32>,
}

impl Probe {
    /// The nodes that would have to follow `node` for the rest of its zone to stay connected. `None` if that takes
    /// more than these `arcs` to tell.
    pub(super) fn followers(
        &mut self,
        level: &Level,
        labels: &[u32],
        node: u32,
        arcs: usize,
    ) -> Option<&[u32]> {
        let Self { finders, reached, parents, pending } = self;
        finders.resize(finders.len().max(labels.len()), NONE);
        let is_own = |other: u32| labels[other as usize] == labels[node as usize] && other != node;
        reached.clear();
        reached.extend(level.neighbours(node as usize).iter().filter(|&&to| is_own(to)));
        let (mut active, mut visited, mut work) = (reached.len(), 0, 0);
        (0..).zip(&*reached).for_each(|(search, &to)| finders[to as usize] = search);
        parents.clear();
        parents.extend(0..active as u32);
        pending.clear();
        pending.resize(active, 1);
        let most = arcs + 8 * active;
        while active > 1 && work < most {
            let from = reached[visited] as usize;
            let own = root(parents, finders[from]);
            for &to in level.neighbours(from).iter().filter(|&&to| is_own(to)) {
                if finders[to as usize] == NONE {
                    finders[to as usize] = own;
                    reached.push(to);
                    pending[own as usize] += 1;
                } else if let other = root(parents, finders[to as usize])
                    && other != own
                {
                    parents[other as usize] = own;
                    pending[own as usize] += pending[other as usize];
                    active -= 1;
                }
            }
            pending[own as usize] -= 1;
            (visited, work) = (visited + 1, work + level.neighbours(from).len());
            active -= usize::from(active > 1 && pending[own as usize] == 0);
        }
        // If all have run out, the last to do so stays.
        let last = reached
            .get(visited)
            .or(reached.last())
            .map(|&own| root(parents, finders[own as usize]));
        reached.retain(|&own| {
            Some(root(parents, std::mem::replace(&mut finders[own as usize], NONE))) != last
        });
        (active <= 1).then_some(reached)
    }
}
