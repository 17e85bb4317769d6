//! From a network to an answer. Rank 0 checks and reads what it is given, and then every rank runs the
//! [stages](stages::run).

mod admission;
mod checkpoint;
mod clock;
mod control;
mod crew;
mod demands;
mod earlier;
mod groups;
mod job;
mod launch;
mod lead;
mod limits;
mod memory;
mod prepared;
mod resources;
mod stages;

use std::time::{Duration, Instant};

use pcacd_core::{Message, Multilevel, Preset, message};
use pcacd_io::{Network, counted};
use pcacd_island::{Islands, unused_slurm_tasks};

use self::checkpoint::Keeper;
pub use self::control::{Control, Event};
use self::crew::Crew;
use self::groups::GivenGroups;
use self::job::Job;
#[cfg(feature = "cli")]
pub(crate) use self::launch::launch_noting;
#[cfg(feature = "mpi")]
pub use self::launch::launch_on;
pub use self::launch::{launch, rank};
use self::lead::Lead;
use crate::answer::Answer;
use crate::error::{Error, Fault};
use crate::options::Options;

/// Finds the communities of `network` at every resolution, and chooses one solution.
pub fn solve(network: &Network, options: &Options) -> Result<Answer, Error> {
    solve_with(network, options, &mut Control::default())
}

/// [`solve`], watched, stoppable and perhaps on MPI ranks, as `control` says.
pub fn solve_with(
    network: &Network,
    options: &Options,
    control: &mut Control,
) -> Result<Answer, Error> {
    Ok(solve_or_fault(network, options, control)?)
}

/// [`solve_with`], with the error as a value.
pub fn solve_or_fault(
    network: &Network,
    options: &Options,
    control: &mut Control,
) -> Result<Answer, Fault> {
    solve_as((None, clock::GRACE), network, options, control)
}

/// Tests give a small graph the `preset` of a large one, and a `grace` that is as soon used up.
fn solve_as(
    (preset, grace): (Option<Preset>, Duration),
    network: &Network,
    options: &Options,
    control: &mut Control,
) -> Result<Answer, Fault> {
    let keeper = Keeper::new(options, network.graph())?;
    let options = &keeper.inherit(options, control.processes());
    let (settings, threads, _lock) = control.admit(options)?;
    let Control { ranks, is_spent, interrupt, watcher, preparation } = control;
    let (graph, began) = (network.graph(), Instant::now());
    options.check_kind(graph)?;
    let groups = GivenGroups::read(network, options)?;
    groups.truth.as_ref().map_or(Ok(()), |truth| Answer::check_truth(truth, graph.nodes()))?;
    let (threads, crowded) = resources::worthwhile(threads, &settings);
    let steering = groups.steering(network, options)?;
    let preset = preset.unwrap_or_else(|| Preset::of(graph, steering.strays()));
    let mut job = Job::new(graph, options, (settings, threads), steering, preset);
    let notes = network.messages().to_vec();
    let mut lead = Lead { network, options, groups, watcher: watcher.borrow(), notes, keeper };
    Vec::from_iter(lead.groups.notes().cloned()).into_iter().for_each(|note| lead.note(note));
    if let edges @ 1.. = Multilevel::negligible_edges(graph) {
        lead.warn(too_light(edges));
    }

    let mut alone = Islands::threads(1).stopped_by(interrupt.clone());
    let is_launched = ranks.is_some();
    let islands = ranks.as_deref_mut().unwrap_or(&mut alone);
    let fewer = memory::fit(&mut job, islands.processes())?.or(crowded);
    let tasks = unused_slurm_tasks().filter(|_| !options.alone);
    let notes = [tasks, resources::unused_cpus(options, islands.processes()), fewer];
    notes.iter().flatten().for_each(|note| lead.watcher.say(Event::Note, note));
    if let Some(warning) = resources::crowding(job.threads).filter(|_| is_launched) {
        lead.watcher.say(Event::Warning, &warning);
    }
    islands.arrange(job.threads, options.rank_timeout);

    let (read, checked) = (network.read_time(), began.elapsed());
    let reading = [read + checked, preparation.take().unwrap_or(read) + checked];
    lead.watcher.tell(Event::Started);
    *is_spent = islands.processes() > 1;
    let mut crew = Crew::new(islands);
    crew.clock.least_grace = grace;
    let answer = stages::run(&mut crew, Some((job, lead)))?;
    let mut answer = answer.expect("the stages give rank 0 an answer");
    *is_spent = crew.islands.silence().is_some();
    answer.set_times(reading, crew.clock.stages(), &crew.paths);
    answer.layout = crew.layout();
    Ok(answer)
}

fn too_light(edges: usize) -> Message {
    message!(
        negligible_edges,
        "the weights span so many orders of magnitude that the search cannot resolve {edges} among the \
         lightest; compress the weights, as by taking their logarithm, or solve that part alone",
        edges = counted(edges, "edge")
    )
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_stops;
