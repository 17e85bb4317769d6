//! How long the islands search, and how they exchange migrants.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// When an island takes in the migrants sent to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Migration {
    /// A fixed number of generations after they were sent, in rank order. Runs repeat exactly.
    #[default]
    Ordered,
    /// As soon as they arrive. Nobody waits, and runs differ.
    Eager,
    /// Never: the islands search alone.
    None,
}

/// The course of a run. It ends at whichever limit comes first; with neither, the algorithm decides.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The generations to breed after the starting population.
    pub generations: Option<u64>,
    /// The time to search for.
    pub time_limit: Option<Duration>,
    /// When migrants are taken in. An algorithm that runs in lockstep ignores it.
    pub migration: Migration,
    /// How often to give the supervisor a snapshot. Inside a generation it is at most once a second.
    pub checkpoint_every: Option<Duration>,
}
