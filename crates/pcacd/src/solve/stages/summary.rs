//! The tables of each level's communities and of the links between them, and a word on those that are in pieces.

use std::slice;

use pcacd_core::{message, parallel, phrase};
use pcacd_io::counted;
use pcacd_island::Team;

use super::super::crew::Crew;
use super::super::job::Job;
use super::record::Draft;
use crate::Algorithm;

/// Only rank 0 has the attributes, and sending them would take longer than counting them. So its threads share the
/// work. That is a few passes over the network, which no stop cuts short.
pub(super) fn run(crew: &Crew, job: &Job, draft: &mut Draft) {
    Team::lead(crew.layout(), || {
        let Draft { lead, record, levels, front, .. } = draft;
        let partitions = match record.zones {
            Some(_) => slice::from_ref(&front.solutions()[record.chosen].partition),
            None => &levels.partitions,
        };
        record.summarise(
            lead.network,
            (partitions, &job.steering.sizes),
            lead.options.raw_names,
            &mut levels.rendered,
        );
        note_pieces(job, draft);
    });
}

/// `multilevel` splits what is in pieces, but for a fixed group, or lone nodes that signs have put together. In time, a
/// community comes and goes, and zones and first guesses have a warning of their own.
fn note_pieces(job: &Job, Draft { lead, record, front, .. }: &mut Draft) {
    let (kind, algorithm) = (job.graph.kind(), lead.options.algorithm);
    let why = match algorithm {
        _ if kind.time || record.zones.is_some() || record.provisional => return,
        Algorithm::Multilevel if lead.options.fixed.is_some() => {
            phrase!("a group of [--fixed] stays together even where no path joins it")
        }
        Algorithm::Multilevel if kind.signed => {
            phrase!("with signs, nodes that have no friends may share a community")
        }
        Algorithm::Multilevel => return,
        _ => phrase!(
            "{algorithm} allows that, and [--algorithm multilevel] does not",
            algorithm = algorithm.name()
        ),
    };
    let counts = parallel::map(front.solutions(), |own| own.partition.disconnected(&job.graph));
    let (chosen, solutions) =
        (counts[record.chosen], counts.iter().filter(|&&count| count > 0).count());
    let place = match (chosen, solutions) {
        (_, 0) => return,
        (0, _) => phrase!(
            "the chosen solution has no disconnected community, but the front has {solutions} with some",
            solutions = counted(solutions, "solution")
        ),
        _ => phrase!(
            "the chosen solution has {communities}",
            communities = counted(chosen, "disconnected community")
        ),
    };
    lead.note(message!(disconnected, "{place}; {why}", place, why));
}
