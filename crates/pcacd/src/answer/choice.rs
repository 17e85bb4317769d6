//! Which solution is the chosen one, and why.

use std::borrow::Cow;

use pcacd_core::{Appraisal, Front, Graph, Message, Steering, Strays, Zoning, message};
use pcacd_io::counted;

use super::count::{MainCounts, nearest};
use crate::options::{Algorithm, Options, Select};

/// A reason for the choice, and in the table also a remark on any solution.
pub(super) const HIGHEST_MODULARITY: &str = "highest modularity";

const BEST_FIT: &str = "best fit";
const FITS: &str = "it explains the links best for the number of groups that it needs";

pub(crate) struct Choice {
    pub(crate) id: usize,
    /// In a few words, and in a sentence.
    pub(crate) reason: String,
    pub(crate) explanation: String,
    pub(crate) notes: Vec<Message>,
}

impl Choice {
    /// The solution that a search for the `wanted` count has made at a `resolution`.
    pub(crate) fn exact(
        graph: &Graph,
        steering: &Steering,
        (front, id): (&Front, usize),
        (wanted, resolution): (usize, f64),
    ) -> Self {
        let (strays, is_apart) = (steering.strays(), steering.counts_apart(graph, wanted));
        let counted_part = |id: usize| match is_apart {
            true => strays.restrict(&front.solutions()[id].partition),
            false => Cow::Borrowed(&front.solutions()[id].partition),
        };
        let (asked, free) =
            (counted(wanted, "community"), counted_part(front.best_at(resolution)).communities());
        let alone = counted_part(id).sizes().iter().filter(|&&size| size == 1).count();
        let both = MainCounts::new(graph, strays, front).map(|own| own.note(front, id, is_apart));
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
            notes: both.into_iter().chain(note).collect(),
        }
    }

    /// Of zones, the least cut. Over a range it is the knee: furthest below the line between the front's ends.
    pub(crate) fn zones(front: &Front, zoning: Zoning, is_balanced: bool) -> Self {
        let solutions = front.solutions();
        let [loose, tight] = [0, solutions.len() - 1].map(|id| solutions[id].values);
        let is_range = zoning.tolerances.0 < zoning.tolerances.1 && solutions.len() > 2;
        let knee = is_range.then(|| front.best_at((tight[0] - loose[0]) / (loose[1] - tight[1])));
        let (id, reason, why) = match knee.filter(|&id| 0 < id && id < solutions.len() - 1) {
            _ if !is_balanced => {
                (0, "least overload", "they have the least overload that was found")
            }
            Some(id) => (
                id,
                "knee",
                "they are at the knee of the front, beyond which more overload buys less",
            ),
            None => (0, "least cut", "they have the least cut that was found within the tolerance"),
        };
        Self {
            id,
            reason: reason.into(),
            explanation: format!("These zones were chosen because {why}."),
            notes: Vec::new(),
        }
    }

    /// An earlier result's, mended.
    pub(crate) fn steady(id: usize) -> Self {
        Self {
            id,
            reason: "steady".into(),
            explanation: "This solution was chosen because it keeps your start's communities but where the graph has changed."
                .into(),
            notes: Vec::new(),
        }
    }

    /// A rule that needs the `appraisal` and lacks it gives way to the highest modularity.
    pub(crate) fn new(
        options: &Options,
        graph: &Graph,
        steering: &Steering,
        front: &Front,
        appraisal: Option<&Appraisal>,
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
                (id, note) = nearest(
                    front,
                    MainCounts::new(graph, steering.strays(), front).as_ref(),
                    wanted.get(),
                );
                (
                    id,
                    format!("nearest to {wanted} communities"),
                    format!("it is the nearest to the {wanted} communities that you asked for"),
                )
            }
            // All its solutions are of one scale, and the fit alone knows what a switch is worth.
            _ if is_fit
                && front.is_over_coupling()
                && let Some(appraisal) = appraisal =>
            {
                (
                    appraisal.fit.solution,
                    BEST_FIT.into(),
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
            (_, None | Some(Select::Auto), _) if let Some(appraisal) = appraisal => {
                auto(graph, steering.strays(), appraisal)
            }
            (_, Some(Select::Fit), _) if let Some(appraisal) = appraisal => {
                (appraisal.fit.solution, BEST_FIT.into(), FITS.into())
            }
            _ => (
                front.highest_modularity(),
                HIGHEST_MODULARITY.into(),
                "it has the highest modularity".into(),
            ),
        };
        let what = if front.is_over_coupling() { "coupling" } else { "scale" };
        let explanation = format!("This {what} was chosen because {why}.");
        Self { id, reason, explanation, notes: Vec::from_iter(note) }
    }
}

/// The choice of `--select auto`, with its reason in a few words and in a clause.
fn auto(graph: &Graph, strays: &Strays, appraisal: &Appraisal) -> (usize, String, String) {
    let id = appraisal.choice(graph, strays);
    let (reason, why) = match id == appraisal.fit.solution && appraisal.fit.clear {
        true => (BEST_FIT, FITS),
        false => (
            "usual scale",
            "it is the best a little coarser than the highest modularity, which tends to split real groups",
        ),
    };
    let stability = appraisal.stabilities[id];
    let when = "When you look a little more finely or coarsely, its stability is";
    (id, reason.into(), format!("{why}. {when} {stability:.2} of 1"))
}
