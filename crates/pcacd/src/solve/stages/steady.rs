//! Mends an earlier result's chosen solution where the graph has changed. Its other levels follow in their stage.

use pcacd_core::{LevelPlan, Site, Solution, message};
use pcacd_io::counted;
use pcacd_island::Team;

use super::super::crew::Crew;
use super::super::earlier::compared;
use super::super::job::Job;
use super::search::Found;

/// It is one pass over what has changed, and the answer cannot do without it, so no stop cuts it short.
pub(super) fn run(crew: &Crew, job: &Job, Found { lead, demanded, earlier, .. }: &mut Found) {
    let Some(levels) = &lead.groups.earlier else { return };
    let own =
        earlier.insert(Team::lead(crew.layout(), || compared(levels, &lead.network.hash_ties())));
    let plan =
        LevelPlan::updating(&job.graph, (&job.steering, &job.preset, lead.options.seed), own, None);
    *demanded = Some(Team::lead(crew.layout(), || {
        Solution::new(&job.graph, Site::new(&plan, &job.graph).updated(), 0)
    }));
    lead.note(message!(
        touched_nodes,
        "new since the start, or with other ties: {touched} of {nodes}",
        touched = own.is_touched.iter().filter(|&&is| is).count(),
        nodes = counted(own.is_touched.len(), "node")
    ));
}
