//! What every rank knows of a run. Rank 0 resolves it from the options and the graph.

use std::borrow::Cow;
use std::env;
use std::ffi::OsString;
use std::time::Duration;

use pcacd_core::{Graph, Preset, Steering, Ties};
use pcacd_island::Plan;
use serde::{Deserialize, Serialize};

use super::limits::Limits;
use crate::options::{Options, Settings};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
pub(super) struct Job<'a> {
    pub(super) settings: Settings,
    pub(super) steering: Steering,
    pub(super) preset: Preset,
    /// The generations, migration and checkpoints of the search. Its time limit is among the `limits`.
    pub(super) course: Plan,
    pub(super) limits: Limits,
    /// The number of communities of a second search, and its resolution.
    pub(super) exact: Option<(usize, f64)>,
    /// Whether the chosen solution is an earlier result's, mended.
    pub(super) is_steady: bool,
    pub(super) has_covers: bool,
    /// The islands of each rank.
    pub(super) threads: usize,
    /// How many of them have the memory for a child at once, and how many for a trial.
    pub(super) at_once: [usize; 2],
    pub(super) rank_timeout: Option<Duration>,
    /// How rank 0 was started.
    pub(super) command: Command,
    pub(super) graph: Cow<'a, Graph>,
}

/// How a process was started.
#[derive(Serialize, Deserialize)]
pub(super) struct Command {
    pub(super) arguments: Vec<OsString>,
    /// Its host and its working folder.
    pub(super) place: (OsString, OsString),
}

impl Command {
    pub(super) fn own() -> Self {
        let folder = env::current_dir().unwrap_or_default();
        Self {
            arguments: env::args_os().skip(1).collect(),
            place: (gethostname::gethostname(), folder.into()),
        }
    }
}

impl<'a> Job<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        options: &Options,
        (settings, threads): (Settings, usize),
        steering: Steering,
        preset: Preset,
    ) -> Self {
        let mut course = Plan::default();
        course.generations = options.generations;
        course.migration = options.migration.unwrap_or_default();
        course.checkpoint_every = (options.checkpoint.as_ref())
            .map(|_| options.checkpoint_every.unwrap_or(CHECKPOINT_EVERY));
        let usual = |count| match steering.counts_apart(graph, count) {
            true => steering.strays().resolution(graph),
            false => graph.ties().and_then(Ties::density).unwrap_or(1.0),
        };
        let exact = (options.exact_count())
            .map(|count| (count, options.single_resolution().unwrap_or_else(|| usual(count))));
        Self {
            settings,
            steering,
            preset,
            course,
            limits: Limits::new(graph, options),
            exact,
            is_steady: options.steady,
            has_covers: options.overlap,
            threads,
            at_once: [threads; 2],
            rank_timeout: options.rank_timeout,
            command: Command::own(),
            graph: Cow::Borrowed(graph),
        }
    }
}
