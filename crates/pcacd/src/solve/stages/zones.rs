//! Rank 0 measures the zones from the graph alone, chooses among them, and says what they fall short of.

use pcacd_core::{
    Front, Message, Obstacle, Solution, Zoning, embeddedness, message, parallel, phrase,
};
use pcacd_io::{ZoneRecord, counted, figure, percent, printable, quoted, render_cut};
use pcacd_island::Team;

use super::super::crew::Crew;
use super::super::job::Job;
use super::choice::Chosen;
use super::record::{self, Draft};
use super::search::Found;
use crate::answer::Choice;
use crate::error::Fault;

/// The front is a handful of solutions and each takes one pass, so no stop cuts this short.
pub(super) fn run<'a>(crew: &Crew, job: &Job, zoning: Zoning, mut found: Found<'a>) -> Draft<'a> {
    Team::lead(crew.layout(), || {
        let sizes = &job.steering.sizes;
        let mut zones = ZoneRecord::default();
        (zones.mean, zones.tolerance) =
            (zoning.mean(sizes, job.graph.nodes()), zoning.tolerances.1);
        zones.limit = Zoning::limit(sizes, zones.mean, zones.tolerance);
        zones.whole = sizes.are_whole();
        zones.weights.clone_from(&found.lead.options.node_weights);
        found.outcome.front = sift(job, &found.outcome.front, &mut zones);
        let choice = Choice::zones(&found.outcome.front, zoning, zones.balanced);
        let chosen = Chosen {
            found,
            choice,
            resolutions: Vec::new(),
            stabilities: Vec::new(),
            has_gaps: None,
        };
        let mut draft = record::open(crew, job, chosen);
        describe(job, &mut draft, zones.clone());
        remark(job, &mut draft, zoning, &zones);
        draft
    })
}

/// Keeps those that are connected and within the limit, or else the one that is nearest to that.
fn sift(job: &Job, front: &Front, zones: &mut ZoneRecord) -> Front {
    let (graph, sizes) = (&*job.graph, &job.steering.sizes);
    let measured = parallel::map(front.solutions(), |found| {
        let mut own = Solution::new(graph, found.partition.clone(), found.island);
        let (labels, mut cut) = (own.partition.labels(), 0.0);
        graph.for_each_edge(|[a, b], weight| {
            cut += if labels[a as usize] == labels[b as usize] { 0.0 } else { weight }
        });
        let heaviest = sizes.of_each(&own.partition).into_iter().fold(0.0, f64::max);
        (own.values, own.born) = ([cut, (heaviest / zones.mean - 1.0).max(0.0)], found.born);
        let excess = if sizes.fits(heaviest, zones.limit) { 0.0 } else { heaviest - zones.limit };
        // Positive floats are in the order of their bits.
        ((own.partition.disconnected(graph), excess.to_bits()), own)
    });
    let least = measured.iter().map(|own| own.0).min().unwrap_or_default();
    (zones.connected, zones.balanced) = (least.0 == 0, least.1 == 0);
    let kept = measured.into_iter().filter(|own| own.0 == least).map(|own| own.1);
    Front::new(front.objectives(), kept.collect(), usize::MAX).expect("a front is never empty")
}

fn describe(
    job: &Job,
    Draft { lead, record, front, levels, confidence, .. }: &mut Draft,
    zones: ZoneRecord,
) {
    for (entry, own) in record.solutions.iter_mut().zip(front.solutions()) {
        [entry.cut, entry.overload] = own.values.map(Some);
        (entry.loads, entry.resolution) = (job.steering.sizes.of_each(&own.partition), None);
    }
    (record.zones, record.scales) = (Some(zones), Vec::new());
    let chosen = &front.solutions()[record.chosen].partition;
    *confidence = embeddedness(&job.graph, chosen);
    render_cut(lead.network, chosen, lead.options.raw_names, &mut levels.rendered);
    if let Some(start) = lead.groups.before(0) {
        record.render_changes(
            &start.changes(1, chosen, &record.labels),
            lead.options.raw_names,
            &mut levels.rendered,
        );
    }
}

fn remark(job: &Job, draft: &mut Draft, zoning: Zoning, zones: &ZoneRecord) {
    let (sizes, (lowest, _)) = (&job.steering.sizes, zoning.tolerances);
    if lowest >= 1.0 {
        draft.lead.note(message!(loose_balance, "[--balance] is a share, so {lowest} lets a zone have {times} times the mean; for {lowest}%, give {share}", lowest, times = figure(1.0 + lowest), share = figure(lowest / 100.0)));
    }
    if draft.record.provisional {
        draft.lead.warn(message!(first_guesses, "the search was stopped before its first generation, so its zones are first guesses and may cut far more than they need; give it more time"));
    }
    let heaviest = draft.record.solutions.last().expect("a front is never empty").heaviest();
    let least = percent(heaviest / zones.mean - 1.0);
    let unmet = |tolerance: f64| {
        let cause =
            obstacle(job, draft, zoning, zones, Zoning::limit(sizes, zones.mean, tolerance));
        message!(
            unbalanced,
            "no zones are within {tolerance} of the mean, and the least overload reached is {least}: {cause}",
            tolerance = percent(tolerance),
            least = least.clone(),
            cause
        )
    };
    let failure = if !zones.connected {
        message!(
            disconnected_zones,
            "no connected zones were found, since no paths were found that join each group of [--fixed] and avoid the \
             others; these have {pieces} and an overload of {least}; fix fewer nodes",
            pieces = counted(
                draft.front.solutions()[draft.record.chosen].partition.disconnected(&job.graph),
                "disconnected zone"
            ),
            least
        )
    } else if !zones.balanced {
        unmet(zones.tolerance)
    } else {
        if !sizes.fits(heaviest, Zoning::limit(sizes, zones.mean, lowest)) {
            let warning = unmet(lowest);
            draft.lead.warn(warning);
        }
        return;
    };
    // The caller reports a failure, so it is not told twice.
    draft.lead.notes.push(failure.clone());
    draft.failure = Some(Fault::usage(failure));
}

/// Why no zones are within a `limit`, and what to do.
fn obstacle(job: &Job, draft: &Draft, zoning: Zoning, zones: &ZoneRecord, limit: f64) -> Message {
    let (sizes, components) = (&job.steering.sizes, job.steering.strays().components());
    let (floor, obstacle) = zoning.floor(sizes, job.steering.fixed(), components);
    let (load, most) = (zones.spell(floor), figure(limit));
    match obstacle {
        _ if sizes.fits(floor, limit) => phrase!(
            "the search found none, and there may be none that are connected; raise [--balance], or try [--effort thorough]"
        ),
        Obstacle::Node(node) => phrase!(
            "node {node} is too heavy, with {load} where a zone may have {most}; raise [--balance], or lower [--communities]",
            node = draft
                .lead
                .network
                .names()
                .nth(node)
                .map(|name| printable(&quoted(name)))
                .unwrap_or_default(),
            load,
            most
        ),
        Obstacle::Group => phrase!(
            "a group of [--fixed] is too heavy, with {load} where a zone may have {most}; raise [--balance], or fix fewer nodes",
            load,
            most
        ),
        Obstacle::Components => phrase!(
            "the {count} components cannot be arranged, since each needs zones of its own, which leaves one with {load} \
             where it may have {most}; raise [--balance], or remove the small components from the graph",
            count = components.communities(),
            load,
            most
        ),
    }
}
