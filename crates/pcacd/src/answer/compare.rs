//! An answer beside known groups.

use pcacd_core::{Cover, message};
use pcacd_io::Groups;

use super::{Answer, Origin};
use crate::error::{Error, Fault};

impl Answer {
    /// Records how far each solution agrees with known groups, and shows them in the report.
    ///
    /// If they or the solutions are covers, that is by overlapping NMI and average F1. Groups that overlap
    /// have no plain NMI, AMI or ARI.
    pub fn compare(&mut self, groups: Groups) -> Result<(), Error> {
        Ok(self.compare_or_fault(groups)?)
    }

    /// Fails unless the `groups` can be compared with partitions of this number of `nodes`.
    pub(crate) fn check_truth(groups: &Groups, nodes: usize) -> Result<(), Fault> {
        let given = groups.nodes();
        if given != nodes || groups.missing() == nodes {
            let known = given - groups.missing();
            return Err(Fault::usage(message!(
                groups_mismatch,
                "the known groups are of {given} nodes, {known} with a group; give an entry for each of the {nodes} nodes, and at least one group",
                given,
                known,
                nodes
            )));
        }
        Ok(())
    }

    pub(crate) fn compare_or_fault(&mut self, groups: Groups) -> Result<(), Fault> {
        Self::check_truth(&groups, self.nodes().len())?;
        let truth = (!groups.overlaps()).then(|| groups.truth());
        let known = (groups.is_cover() || !self.further.is_empty()).then(|| groups.cover());
        for (id, solution) in self.front.solutions().iter().enumerate() {
            let plain = truth.as_ref().map(|truth| truth.agreement(&solution.partition));
            let plain = plain.map(|own| [own.nmi(), own.ami(), own.ari()]);
            let overlapping = known.as_ref().map(|known| {
                let own =
                    self.cover(id).unwrap_or_else(|| Cover::extending(&solution.partition, &[]));
                (own.overlapping_nmi(known), own.average_f1(known))
            });
            let entry = &mut self.record.solutions[id];
            [entry.nmi, entry.ami, entry.ari] = plain.map_or([None; 3], |values| values.map(Some));
            (entry.overlapping_nmi, entry.average_f1) = overlapping.unzip();
        }
        for (entry, partition) in self.record.levels.iter_mut().zip(&self.levels.partitions) {
            entry.ami = truth.as_ref().map(|truth| truth.agreement(partition).ami());
        }
        if let Origin::Solved { known, .. } = &mut self.origin {
            *known = Some(groups);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Network, Options};

    #[test]
    fn a_comparison_replaces_the_one_before() {
        let edges = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)];
        let network = Network::from_edges(edges).unwrap();
        for overlap in [false, true] {
            let mut answer =
                crate::solve(&network, &Options { overlap, ..Options::default() }).unwrap();
            let mut compare = |groups: [&str; 6]| {
                answer.compare(Groups::from_memberships(groups.map(|own| own.split(' ')))).unwrap();
                let chosen = &answer.record.solutions[answer.record.chosen];
                (chosen.ari, chosen.average_f1.map(|f1| (f1 * 14.0).round()))
            };
            for _ in 0..2 {
                assert_eq!(
                    compare(["a", "a", "a", "b", "b", "b"]),
                    (Some(1.0), overlap.then_some(14.0))
                );
                assert_eq!(compare(["a", "a", "a b", "b", "b", "b"]), (None, Some(13.0)));
            }
        }
    }
}
