//! Which solution is the chosen one, and why.

use pcacd_core::{Front, Graph, Solution};

use crate::cli::args::{AlgorithmName, Select, SolveArgs};
use crate::cli::console;

pub(crate) const HIGHEST_MODULARITY: &str = "highest modularity";

pub(crate) struct Choice {
    pub(crate) id: usize,
    /// In a few words, and in a sentence.
    pub(crate) reason: String,
    pub(crate) explanation: String,
    /// Some solution describes the graph better than no communities do.
    pub(crate) clear: bool,
}

impl Choice {
    pub(crate) fn new(args: &SolveArgs, graph: &Graph, front: &Front) -> Self {
        let fit = front.best_fit(graph);
        let single = args.resolution.filter(|(lo, hi)| lo == hi).map(|(resolution, _)| resolution);
        // Louvain's answer is its last level.
        let select = args
            .select
            .or((args.algorithm == AlgorithmName::Louvain).then_some(Select::Modularity));
        let (id, reason, why) = match (args.communities, select, single) {
            (Some(wanted), ..) => {
                let summary = |s: &Solution| (s.partition.communities(), s.objectives.modularity());
                let id =
                    nearest(&Vec::from_iter(front.solutions().iter().map(summary)), wanted.get());
                (
                    id,
                    format!("nearest to {wanted} communities"),
                    format!("it is the nearest to the {wanted} communities that you asked for"),
                )
            }
            (_, None, Some(resolution)) => (
                front.best_at(resolution),
                format!("best at resolution {resolution}"),
                format!("it is the best at the resolution that you asked for, {resolution}"),
            ),
            (_, None | Some(Select::Fit), _) => (
                fit.solution,
                "best fit".into(),
                "it explains the links best for the number of groups that it needs".into(),
            ),
            (_, Some(Select::Modularity), _) => (
                front.highest_modularity(),
                HIGHEST_MODULARITY.into(),
                "it has the highest modularity".into(),
            ),
        };
        Self {
            id,
            reason,
            explanation: format!("This scale was chosen because {why}."),
            clear: fit.clear,
        }
    }
}

/// Of `solutions` (communities, modularity), the one whose count is nearest to `wanted`; among several,
/// the one of highest modularity.
pub(crate) fn nearest(solutions: &[(usize, f64)], wanted: usize) -> usize {
    let key = |id: usize| (solutions[id].0.abs_diff(wanted), -solutions[id].1);
    let id = (1..solutions.len()).fold(0, |best, id| if key(id) < key(best) { id } else { best });
    if let Some((found, _)) = solutions.get(id).filter(|solution| solution.0 != wanted) {
        console::note(format!(
            "no solution has exactly {wanted} communities; the nearest has {found}"
        ));
    }
    id
}
