//! How many islands a run gets, and whether the host has the cores for them.

use std::{env, thread};

use pcacd_core::{Message, message, phrase};
use pcacd_io::{amount, counted};
use pcacd_island::Launcher;

use crate::error::Fault;
use crate::options::{Options, Settings};

/// Idle ones included.
const MOST_ISLANDS: usize = 1_000_000;

/// Each working island keeps queues for every other, of about this size in bytes.
const BYTES_A_PAIR: u64 = 107;
const MOST_WORKING_THREADS: usize = 1024;

/// In each generation every island writes to every other, so without a core each, more take minutes.
const TALKING_THREADS: usize = 256;

/// The variables in which Slurm, Grid Engine, PBS and LSF give a job's slots, the most specific first.
const SLOTS: [&str; 6] = [
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NSLOTS",
    "NCPUS",
    "PBS_NUM_PPN",
    "LSB_DJOB_NUMPROC",
];

/// The cores that this process may use. Not every scheduler binds a job to those that it has granted.
fn granted_cores() -> usize {
    let slots =
        SLOTS.iter().find_map(|name| env::var(name).ok()?.parse().ok().filter(|&slots| slots > 0));
    thread::available_parallelism().map_or(1, usize::from).min(slots.unwrap_or(usize::MAX))
}

/// The islands of each process. `ranks` is their number, if a launcher started them.
pub(super) fn threads(
    options: &Options,
    settings: &Settings,
    ranks: Option<usize>,
) -> Result<usize, Fault> {
    let refuse = |message| Err(Fault::usage(message));
    for (option, count) in
        [("islands", options.islands), ("islands-per-rank", options.islands_per_rank)]
    {
        if let Some(count) = count.filter(|count| !(1..=MOST_ISLANDS).contains(count)) {
            return refuse(message!(
                bad_option_value,
                "[--{option}] must be from 1 to {most}, not {count}",
                option,
                most = MOST_ISLANDS,
                count
            ));
        }
    }
    let (processes, most) = (ranks.unwrap_or(1), settings.most_islands());
    let threads = match options.islands_per_rank.or(options.islands.filter(|_| processes == 1)) {
        Some(threads) => threads,
        None if ranks.is_some() || !settings.is_parallel() => 1,
        None => granted_cores().min(most),
    };
    let count = processes * threads;
    if let Some(asked) = options.islands.filter(|&asked| asked != count) {
        let launched = ranks.map_or(phrase!("one process"), |ranks| {
            phrase!("the launcher's {ranks}", ranks = counted(ranks, "rank"))
        });
        return refuse(message!(
            islands_mismatch,
            "[--islands {asked}] does not match {launched} of {islands}; drop [--islands], and set the islands \
             of a rank with [--islands-per-rank]",
            asked,
            launched,
            islands = counted(threads, "island")
        ));
    }
    if count > most {
        return refuse(message!(
            too_many_islands,
            "{count} islands are more than the {most} subproblems; use fewer islands or a larger [--population]",
            count,
            most
        ));
    }
    let working = threads.min(settings.most_working());
    if working > MOST_WORKING_THREADS {
        let pairs = working as u64 * count.min(settings.most_working()) as u64;
        return refuse(message!(
            too_many_threads,
            "{working} working islands in one process would need {memory} of memory for their queues alone; \
             use at most {most}",
            working,
            memory = amount(BYTES_A_PAIR.saturating_mul(pairs)),
            most = MOST_WORKING_THREADS
        ));
    }
    if working > most_talking() && settings.is_parallel() && !settings.is_lockstep() {
        return refuse(message!(
            too_many_threads,
            "{working} islands are far more than this process has cores, and would spend their time on messages; \
             use at most {most}",
            working,
            most = most_talking()
        ));
    }
    Ok(threads)
}

/// A warning if this rank's `threads` must take turns.
pub(super) fn crowding(threads: usize) -> Option<Message> {
    (threads > 1 && Launcher::detect()?.is_bound_to_one_core()).then(|| {
        message!(
            bound_to_one_core,
            "the launcher has bound this rank to one core, so its {threads} islands take turns; \
             use mpirun --bind-to none, or srun --cpus-per-task={threads}",
            threads
        )
    })
}

/// A note if each of several `ranks` has one island by default, and was granted more CPUs.
pub(super) fn unused_cpus(options: &Options, ranks: usize) -> Option<Message> {
    let is_default = ranks > 1 && options.islands_per_rank.is_none();
    let cpus = Launcher::detect()?.cpus_a_rank(ranks).filter(|&cpus| is_default && cpus > 1)?;
    Some(message!(
        unused_cpus,
        "each rank was granted {cpus} CPUs and uses one; [--islands-per-rank {cpus}] would use them all",
        cpus
    ))
}

/// The `threads` that are worth starting, with a note if they are fewer. The others would only be letters to write.
pub(super) fn worthwhile(threads: usize, settings: &Settings) -> (usize, Option<Message>) {
    let most = most_talking();
    if !settings.is_lockstep() || threads.min(settings.most_working()) <= most {
        return (threads, None);
    }
    let note = message!(
        fewer_islands,
        "{threads} islands are far more than this process has cores, so it uses {most}; the answer is the same",
        threads,
        most
    );
    (most, Some(note))
}

fn most_talking() -> usize {
    thread::available_parallelism().map_or(1, usize::from).max(TALKING_THREADS)
}
