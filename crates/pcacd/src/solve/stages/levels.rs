//! The nested levels around the chosen solution.

use std::ops::Range;

use pcacd_core::{
    Aim, Cuts, Effort, Halt, LevelPlan, Nested, Site, Wish, message, parallel, phrase,
};
use pcacd_io::{Groups, LevelRecord, counted};
use pcacd_island::Team;

use super::super::checkpoint::{Tasks, deal_and_keep};
use super::super::crew::{Crew, Due, cause};
use super::super::job::Job;
use super::record::Draft;
use super::shortfall::because;
use crate::error::Fault;

/// Levels are whole or missing, so after a stop the chosen solution is the only one. But no stop cuts an update
/// short, since the labels of its levels would be lost.
pub(super) fn run(crew: &mut Crew, job: &Job, mut draft: Option<&mut Draft>) -> Result<(), Fault> {
    let plan = crew.agree(draft.as_deref_mut().map(|draft| plan(job, draft)))?;
    let list = plan.tasks();
    let site = (!list.is_empty()).then(|| Site::new(&plan, &job.graph));
    let tasks = draft.as_deref_mut().map(|Draft { lead, .. }| {
        Ok::<_, Fault>(Tasks { context: lead.keeper.key(&plan)?, lead, stage: "levels", list })
    });
    let run = |task: &Option<Range<usize>>, halt: &Halt| {
        site.as_ref()?
            .run(task.clone(), &if job.is_steady { Halt::default() } else { halt.clone() })
    };
    let finds =
        deal_and_keep(crew, job, tasks.transpose()?, Due::Gracefully(job.limits.trials), run)?;

    let Some(draft) = draft else { return Ok(()) };
    let cause = cause(&finds);
    if let Some(cause) = cause {
        draft.lead.warn(because(cause, phrase!("the chosen solution is the only level")));
        draft.is_cut_short = true;
    }
    Team::lead(crew.layout(), || {
        let finds = Vec::from_iter(finds.into_iter().flatten());
        let levels = match site.filter(|_| cause.is_none()) {
            Some(site) => site.levels(&finds, job.steering.strays().components()),
            None => vec![plan.alone()],
        };
        record(job, draft, levels);
    });
    if cause.is_none() && !draft.record.provisional {
        remark(job, draft);
    }
    warn_of_scraps(job, draft);
    Ok(())
}

fn plan(
    job: &Job,
    Draft { lead, record, front, resolutions, earlier, .. }: &mut Draft,
) -> LevelPlan {
    let (options, chosen) = (lead.options, front.solutions()[record.chosen].partition.clone());
    let setting = (&job.steering, &job.preset, options.seed);
    let wish = Wish {
        count: options
            .levels
            .map(usize::from)
            .or((options.effort == Some(Effort::Quick)).then_some(1)),
        split_until: options.split_until.map(usize::from),
    };
    if let Some(earlier) = earlier.take() {
        return LevelPlan::updating(&job.graph, setting, &earlier, Some((chosen, wish)));
    }
    let single = options.single_resolution().or(front.is_over_coupling().then_some(1.0));
    let aim = Aim::Resolution(single.unwrap_or(resolutions[record.chosen]));
    let plan = LevelPlan::new(&job.graph, setting, chosen, aim);
    let guides = single.is_none().then_some((&*front, &resolutions[..]));
    match record.provisional || front.is_over_coupling() {
        true => plan,
        false => plan.around(guides, wish, job.steering.strays().components()),
    }
}

/// Measures each level from the graph alone, and names its communities after those of the start.
fn record(job: &Job, draft: &mut Draft, levels: Vec<Nested>) {
    let Draft { lead, record, front, .. } = draft;
    let others =
        Vec::from_iter(levels.iter().filter(|own| own.depth != 0).map(|own| &own.partition));
    let measure = || {
        others
            .chunks(Cuts::WIDTH)
            .flat_map(|some| Cuts::objectives(&job.graph, some))
            .collect::<Vec<_>>()
    };
    let network = lead.network;
    let (mut measured, hashes) = parallel::join(job.graph.edges(), measure, || network.hash_ties());
    measured.insert(
        levels.partition_point(|own| own.depth < 0),
        front.solutions()[record.chosen].objectives,
    );
    record.set_tie_hashes(&hashes);

    let (mut changes, no_groups) =
        (Vec::new(), Groups::from_names(std::iter::empty::<Option<&str>>()));
    for ((number, Nested { partition, aim, depth }), objectives) in (1..).zip(&levels).zip(measured)
    {
        let mut entry = LevelRecord::new(number, partition, objectives, *aim);
        let before =
            lead.options.start.as_ref().map(|_| lead.groups.before(*depth).unwrap_or(&no_groups));
        (entry.solution, entry.labels) = match depth {
            0 => (Some(record.chosen), record.labels.clone()),
            _ => (None, before.map(|own| own.labels_for(partition, &[])).unwrap_or_default()),
        };
        changes.extend(
            before.into_iter().flat_map(|own| own.changes(number, partition, &entry.labels)),
        );
        record.levels.push(entry);
    }
    if lead.options.start.is_some() {
        record.render_changes(&changes, lead.options.raw_names, &mut draft.levels.rendered);
    }
    draft.levels.partitions = levels.into_iter().map(|own| own.partition).collect();
}

/// Says where the levels fall short of what was asked.
fn remark(job: &Job, Draft { lead, record, levels, .. }: &mut Draft) {
    if let Some(asked) = lead
        .options
        .levels
        .filter(|asked| asked.get() > record.levels.len() && !lead.options.steady)
    {
        lead.note(message!(
            fewer_levels,
            "the scales that were searched have only {found} of the {asked} that [--levels] asks for",
            found = counted(record.levels.len(), "distinct level"),
            asked = asked.get()
        ));
    }
    let finest = levels.partitions.last().zip(lead.options.split_until);
    let sizes = &job.steering.sizes;
    if let Some(large @ 1..) = finest.map(|(own, most)| {
        sizes.of_each(own).into_iter().filter(|&size| !sizes.fits(size, most.get() as f64)).count()
    }) {
        lead.warn(message!(
            oversized,
            "{large} of the finest level stayed above [--split-until], since no connected parts of at least \
             [--min-size] were found, as a star has none; lower that, or raise the other",
            large = counted(large, "community")
        ));
    }
}

fn warn_of_scraps(job: &Job, Draft { lead, record, front, .. }: &mut Draft) {
    let (limits, components) = (&job.steering.sizes, job.steering.strays().components());
    let solutions = front.solutions().iter().filter(|_| limits.ends()[0].is_some());
    let scraps = Vec::from_iter(solutions.map(|own| limits.scraps(&own.partition, components)));
    if let Some(most @ 1..) = scraps.iter().copied().max() {
        let remedy = match (lead.options.max_size, &lead.options.fixed) {
            (Some(_), _) => phrase!("; raise [--max-size], or lower that"),
            (_, Some(_)) => phrase!("; fix fewer groups, or lower that"),
            _ => phrase!(""),
        };
        lead.warn(message!(
            undersized,
            "no neighbour could take in or fill up {chosen} of the chosen solution, and up to {most} of others, as a \
             star's leaves cannot be; they stay below [--min-size]{remedy}",
            chosen = counted(scraps[record.chosen], "community"),
            most,
            remedy
        ));
    }
}
