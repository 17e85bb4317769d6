//! Which solution is the chosen one, and why.

use pcacd_core::{Front, Graph, Message, Steering, message};
use pcacd_io::counted;

use crate::options::{Algorithm, Options, Select};

/// A reason for the choice, and in the table also a remark on any solution.
pub(super) const HIGHEST_MODULARITY: &str = "highest modularity";

pub(crate) struct Choice {
    pub(crate) id: usize,
    /// In a few words, and in a sentence.
    pub(crate) reason: String,
    pub(crate) explanation: String,
    pub(crate) note: Option<Message>,
}

impl Choice {
    /// The solution that a search for its count has made.
    pub(crate) fn exact(front: &Front, id: usize, resolution: f64) -> Self {
        let count = |id: usize| front.solutions()[id].partition.communities();
        let (wanted, free) = (count(id), count(front.best_at(resolution)));
        let (asked, alone) =
            (counted(wanted, "community"), front.solutions()[id].partition.sizes());
        let alone = alone.iter().filter(|&&size| size == 1).count();
        let note = (wanted > free && 4 * alone > wanted).then(|| {
            message!(
                single_nodes,
                "{alone} of the {asked} are single nodes, the cheapest way past the {free} that suit \
                 this resolution; a higher [--resolution X] gives more even sizes",
                alone,
                asked,
                free
            )
        });
        Self {
            id,
            reason: format!("exactly {asked}"),
            explanation: format!(
                "This solution was chosen because it is the best found with the {asked} that you asked for."
            ),
            note,
        }
    }

    /// `rated` has the solutions' stabilities, and finds the best fit. A rule that needs them and lacks them gives
    /// way to the highest modularity.
    pub(crate) fn new(
        options: &Options,
        graph: &Graph,
        steering: &Steering,
        front: &Front,
        rated: Option<(&[f64], impl Fn() -> usize)>,
    ) -> Self {
        // Louvain's answer is its last level.
        let select = options
            .select
            .or((options.algorithm == Algorithm::Louvain).then_some(Select::Modularity));
        let is_fit = matches!(select, None | Some(Select::Auto | Select::Fit));
        let mut note = None;
        let (id, reason, why) = match (options.communities, select, options.single_resolution()) {
            (Some(wanted), ..) => {
                let id;
                (id, note) = nearest(front, wanted.get());
                (
                    id,
                    format!("nearest to {wanted} communities"),
                    format!("it is the nearest to the {wanted} communities that you asked for"),
                )
            }
            // All its solutions are of one scale, and the fit alone knows what a switch is worth.
            _ if is_fit
                && front.is_over_coupling()
                && let Some((_, fit)) = &rated =>
            {
                (
                    fit(),
                    "best fit".into(),
                    "it explains the links best for the groups and the switches that it needs"
                        .into(),
                )
            }
            (_, None, Some(resolution)) if !front.is_over_coupling() => (
                front.best_at(resolution),
                format!("best at resolution {resolution}"),
                format!("it is the best at the resolution that you asked for, {resolution}"),
            ),
            (_, None, _) if let Some(id) = steering.most_like_start(graph, front) => (
                id,
                "most like the start".into(),
                "it is the most like your start, of those whose modularity is no lower".into(),
            ),
            (_, None | Some(Select::Auto), _) if let Some((stabilities, fit)) = &rated => {
                auto(graph, front, stabilities, fit())
            }
            (_, Some(Select::Fit), _) if let Some((_, fit)) = &rated => (
                fit(),
                "best fit".into(),
                "it explains the links best for the number of groups that it needs".into(),
            ),
            _ => (
                front.highest_modularity(),
                HIGHEST_MODULARITY.into(),
                "it has the highest modularity".into(),
            ),
        };
        let what = if front.is_over_coupling() { "coupling" } else { "scale" };
        let explanation = format!("This {what} was chosen because {why}.");
        Self { id, reason, explanation, note }
    }
}

/// The choice of `--select auto`, with its reason in a few words and in a clause.
fn auto(graph: &Graph, front: &Front, stabilities: &[f64], fit: usize) -> (usize, String, String) {
    let trusted = front.most_trusted(graph, stabilities, fit);
    let id = if front.is_near_copy(graph, fit, trusted) { fit } else { trusted };
    let (reason, why) = match id == fit {
        true if id != trusted => (
            "best fit",
            "it explains the links best for the number of groups that it needs, and is nearly the same as a rival that changes less",
        ),
        true => (
            "stable best fit",
            "it explains the links best for the number of groups that it needs, and stays as alike as its rivals",
        ),
        false => (
            "best balance",
            "it best combines links kept inside communities, a lead over chance, and staying alike",
        ),
    };
    let stability = stabilities[id];
    let when =
        format!("when you look a little more finely or coarsely (stability {stability:.2} of 1)");
    (id, reason.into(), format!("{why} {when}"))
}

/// The solution whose number of communities is nearest to `wanted`, with a note if it is another.
pub(super) fn nearest(front: &Front, wanted: usize) -> (usize, Option<Message>) {
    let id = front.nearest(wanted);
    let found = front.solutions()[id].partition.communities();
    let note = || {
        message!(
            nearest_count,
            "no solution has exactly {wanted} communities; the nearest has {found}",
            wanted,
            found
        )
    };
    (id, (found != wanted).then(note))
}
