//! Finds the further communities of each node of a partition.

use super::{Membership, PARTS};
use crate::search::links::Links;
use crate::{Graph, Partition};

impl Partition {
    /// The memberships beyond its own, in order of node and the strongest first.
    #[doc(hidden)]
    pub fn further_memberships(&self, graph: &Graph) -> Vec<Membership> {
        let (mut links, mut further) = (Links::<f64>::new(self.communities()), Vec::new());
        for (node, &main) in (0..).zip(self.labels()) {
            let (mut tally, mut own) = (links.tally(), Vec::new());
            graph.for_each_arc(node as usize, |to, weight| {
                tally.add(self.labels()[to as usize], weight)
            });
            let most = tally.weight(main);
            tally.drain(|community, weight| {
                own.extend(
                    (community != main && most > 0.0 && 2.0 * weight > most)
                        .then_some((community, weight.min(most))),
                )
            });
            own.sort_by(|a, b| b.1.total_cmp(&a.1));
            let total = own.iter().fold(most, |sum, other| sum + other.1);
            let share = |weight: f64| (weight / total * PARTS).floor() / PARTS;
            further.extend(
                own.into_iter().map(|(other, weight)| Membership::new(node, other, share(weight))),
            );
        }
        further
    }
}
