//! An answer beside known groups.

use pcacd_io::Groups;

use super::{Answer, Origin};
use crate::error::Error;

impl Answer {
    /// Records how far each solution agrees with known groups, and shows them in the report.
    pub fn compare(&mut self, groups: Groups) -> Result<(), Error> {
        let (given, nodes) = (groups.nodes(), self.nodes().len());
        if given != nodes || groups.missing() == nodes {
            let known = given - groups.missing();
            return Err(Error::Usage(format!(
                "the known groups are of {given} nodes, {known} with a group; give an entry for each of the {nodes} nodes, and at least one group"
            )));
        }
        let truth = groups.truth();
        for (entry, solution) in self.record.solutions.iter_mut().zip(self.front.solutions()) {
            let agreement = truth.agreement(&solution.partition);
            (entry.nmi, entry.ami, entry.ari) =
                (Some(agreement.nmi()), Some(agreement.ami()), Some(agreement.ari()));
        }
        if let Origin::Solved { known, .. } = &mut self.origin {
            *known = Some(groups);
        }
        Ok(())
    }
}
