//! How many islands a run gets, and whether the host has the cores and the memory for them.

use std::thread;

use pcacd_core::{Graph, Message, message, phrase};
use pcacd_io::{amount, counted, shortage};
use pcacd_island::{Islands, Launcher};

use crate::error::Fault;
use crate::options::{Options, Settings};

/// Idle ones included.
const MOST_ISLANDS: usize = 1_000_000;

/// Each working island keeps queues for every other, of about this size in bytes.
const BYTES_A_PAIR: u64 = 107;
const MOST_WORKING_THREADS: usize = 1024;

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
        None => thread::available_parallelism().map_or(1, usize::from).min(most),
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

/// Fails if this process, which has the graph, surely lacks the memory to search it. Rank 0 counts the
/// other ranks of its host too, before it sends them the graph.
pub(super) fn check_memory(
    graph: &Graph,
    settings: &Settings,
    islands: &Islands,
) -> Result<(), Fault> {
    let threads = islands.count() / islands.processes();
    let more = settings.least_memory(graph, threads.min(settings.most_working()));
    let leader = Launcher::detect().filter(|launcher| launcher.rank == 0);
    let ranks = leader.map_or(1, |launcher| launcher.ranks_on_host).clamp(1, islands.processes());
    let working = ranks.min(settings.most_working().div_ceil(threads));
    let beside = (working as u64 - 1) * more + (ranks as u64 - 1) * graph.bytes();
    let Some(figures) = shortage(more, beside) else { return Ok(()) };
    let (on, remedy) = match (ranks, threads) {
        (2.., _) => (
            phrase!("{ranks} ranks of one host", ranks),
            phrase!("one rank a host with [--islands-per-rank]"),
        ),
        (_, 2..) => (phrase!("{threads} islands", threads), phrase!("fewer islands")),
        _ => (phrase!("one island"), phrase!("a smaller [--population]")),
    };
    Err(Fault::launch(message!(
        too_little_memory,
        "searching {nodes} and {edges} on {on} needs {figures}; use {remedy}, or give it more memory",
        nodes = counted(graph.nodes(), "node"),
        edges = counted(graph.edges(), "edge"),
        on,
        figures,
        remedy
    )))
}
