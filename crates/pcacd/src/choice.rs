//! Which solution is the chosen one, and why.

use pcacd_core::{Front, Graph};

use crate::args::{Select, SolveArgs};
use crate::console;

pub(crate) const HIGHEST_MODULARITY: &str = "highest modularity";

pub(crate) struct Choice {
    pub(crate) id: usize,
    pub(crate) reason: String,
    /// Some solution describes the graph better than no communities do.
    pub(crate) clear: bool,
}

impl Choice {
    pub(crate) fn new(args: &SolveArgs, graph: &Graph, front: &Front) -> Self {
        let fit = front.best_fit(graph);
        let single = args.resolution.filter(|(lo, hi)| lo == hi).map(|(resolution, _)| resolution);
        let (id, reason) = match (args.communities, args.select, single) {
            (Some(wanted), ..) => {
                (nearest(front, wanted.get()), format!("nearest to {wanted} communities"))
            }
            (_, None, Some(resolution)) => {
                (front.best_at(resolution), format!("best at resolution {resolution}"))
            }
            (_, None | Some(Select::Fit), _) => (fit.solution, "best fit".into()),
            (_, Some(Select::Modularity), _) => {
                (front.highest_modularity(), HIGHEST_MODULARITY.into())
            }
        };
        Self { id, reason, clear: fit.clear }
    }
}

fn nearest(front: &Front, wanted: usize) -> usize {
    let id = front.nearest(wanted);
    let found = front.solutions()[id].partition.communities();
    if found != wanted {
        console::note(format!(
            "no solution has exactly {wanted} communities; the nearest has {found}"
        ));
    }
    id
}
