//! What a wanted number of communities means where there are stray components, and the solution that is nearest.

use pcacd_core::{Front, Graph, Message, Strays, message, phrase};
use pcacd_io::counted;

use super::run::Record;

/// The solutions' numbers of communities in the main part of a graph.
pub(super) struct MainCounts {
    components: usize,
    strays: usize,
    /// By solution.
    main: Vec<usize>,
    /// Where the main part has its own modularity.
    resolution: f64,
}

impl MainCounts {
    /// `None` without strays.
    pub(super) fn new(graph: &Graph, strays: &Strays, front: &Front) -> Option<Self> {
        let main = front.solutions().iter().map(|own| strays.main_communities(&own.partition));
        (strays.count() > 0).then(|| Self {
            components: strays.components().communities(),
            strays: strays.count(),
            main: main.collect(),
            resolution: strays.resolution(graph),
        })
    }

    /// The same from a record, unless it is of an earlier release.
    pub(super) fn recorded(record: &Record) -> Option<Self> {
        Some(Self {
            components: record.graph.components?,
            strays: record.graph.stray_components?,
            main: record.solutions.iter().map(|own| own.main_communities).collect::<Option<_>>()?,
            resolution: record.graph.main_resolution?,
        })
    }

    /// Both numbers of a solution.
    pub(super) fn note(&self, front: &Front, id: usize, is_apart: bool) -> Message {
        let (all, main) = (front.solutions()[id].partition.communities(), self.main[id]);
        let (strays, own) = (counted(self.strays, "stray component"), counted(main, "community"));
        match is_apart {
            true => message!(
                counted_apart,
                "the communities were counted apart from {strays}: the solution has {own}, or {all} with the strays",
                strays,
                own,
                all
            ),
            false => message!(
                counted_together,
                "the count includes {strays}: the solution has {all} communities, or {main} without the strays",
                strays,
                all,
                main
            ),
        }
    }
}

/// The solution whose number of communities is nearest to `wanted`, with a note if it is another or there are
/// strays. Those are counted apart if not every component could have a community.
pub(super) fn nearest(
    front: &Front,
    counts: Option<&MainCounts>,
    wanted: usize,
) -> (usize, Option<Message>) {
    let apart = counts.filter(|counts| wanted < counts.components);
    let id = apart.map_or_else(
        || front.nearest(wanted),
        |own| front.nearest_by(wanted, |id| own.main[id], own.resolution),
    );
    let found = apart.map_or(front.solutions()[id].partition.communities(), |own| own.main[id]);
    let both = counts.map(|own| own.note(front, id, apart.is_some()));
    if found == wanted {
        return (id, both);
    }
    let note = message!(
        nearest_count,
        "no solution has exactly {wanted} communities; the nearest has {found}{both}",
        wanted,
        found,
        both = both.map(|both| phrase!("; {both}", both))
    );
    (id, Some(note))
}
