//! What can be asked of a run.

mod algorithms;
mod conflicts;
mod settings;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use pcacd_core::{Effort, Measure, Zoning};
use pcacd_island::Migration;
use serde::{Deserialize, Serialize};

pub use self::algorithms::Algorithm;
pub(crate) use self::settings::Settings;

/// The options of [`solve`](crate::solve), under the names of the command line's flags.
///
/// What is `None` is chosen from the network, or as in the algorithm's paper. An option that the
/// algorithm does not use is an error. Serialised, it is `run.options` of `result.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The search method.
    #[serde(skip_serializing)]
    pub algorithm: Algorithm,
    /// The threads to search on. On several ranks it can only confirm their islands.
    #[serde(skip_serializing)]
    pub islands: Option<usize>,
    /// The islands of each rank, as threads on one copy of the graph. By default 1.
    #[serde(skip_serializing)]
    pub islands_per_rank: Option<usize>,
    /// How long a rank may be stopped or cut off before the job fails. By default two minutes.
    #[serde(skip_serializing, with = "seconds")]
    pub rank_timeout: Option<Duration>,
    /// Says that this process is meant to work alone, whatever launcher started it. Only the program looks for one.
    #[serde(skip_serializing)]
    pub alone: bool,
    /// Fixes every random choice.
    pub seed: u64,
    /// How long `multilevel` works. `generations`, `population` and `time_limit` override it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effort: Option<Effort>,
    /// The number of subproblems or individuals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<usize>,
    /// The lowest and the highest resolution. If they are equal, all effort goes to that one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resolution: Option<(f64, f64)>,
    /// Exactly the resolutions to search. [`at_resolutions`](pcacd_io::Record::at_resolutions) has the best solution
    /// at each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub resolutions: Vec<f64>,
    /// The fewest nodes in a community of any solution or level. A smaller component is a community of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_size: Option<NonZeroUsize>,
    /// The most nodes in one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_size: Option<NonZeroUsize>,
    /// Searches for the number of `communities` as connected zones with the least cut, none more than this share above
    /// their mean load. If the two differ, the front trades cut against overload between them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub balance: Option<(f64, f64)>,
    /// The attribute that sizes and loads count in place of nodes. `file` is a METIS file's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_weights: Option<String>,
    /// The chance that a child has two parents.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crossover_rate: Option<f64>,
    /// The chance that a child is mutated; in MMCD and NCMOEA, that a node is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mutation_rate: Option<f64>,
    /// The chance that a child gets the greedy local search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub local_search_rate: Option<f64>,
    /// When PCACD's islands take in migrants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub migration: Option<Migration>,
    /// The two measures to trade, for MOGA-Net and MOGGA+.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objectives: Option<[Measure; 2]>,
    /// The generations to breed after the starting population.
    pub generations: Option<u64>,
    /// The time to search for, unless `generations` comes first.
    #[serde(with = "seconds")]
    pub time_limit: Option<Duration>,

    /// The file in which to save the search, from time to time and when it stops.
    #[serde(skip_serializing)]
    pub checkpoint: Option<PathBuf>,
    /// The time between checkpoints, by default a minute. Zero is every generation.
    #[serde(skip_serializing, with = "seconds")]
    pub checkpoint_every: Option<Duration>,
    /// Goes on from the checkpoint, or starts afresh if there is none yet.
    #[serde(skip_serializing)]
    pub resume: bool,

    /// The rule that chooses a solution.
    pub select: Option<Select>,
    /// Chooses the solution with the nearest number of communities. MOGGA+ searches for exactly this number.
    pub communities: Option<NonZeroUsize>,
    /// Searches for exactly the number of `communities`, and chooses that solution.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub exact: bool,
    /// The number of nested [levels](crate::Answer::levels). By default as many as the network has, at most 5, and
    /// with [`Effort::Quick`] only the chosen solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<NonZeroUsize>,
    /// Adds finer levels until no community of the finest has more nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split_until: Option<NonZeroUsize>,
    /// Groups to improve on, given as `truth` is. The communities that survive keep their
    /// [labels](pcacd_io::Record::labels).
    #[serde(serialize_with = "lossy", skip_serializing_if = "Option::is_none")]
    pub start: Option<PathBuf>,
    /// Their column, by name or by number from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_column: Option<String>,
    /// Keeps the communities of every level of `start`, a result folder, but where the graph has changed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub steady: bool,
    /// Groups for some nodes, given as `truth` is. Those of one group stay together, and those of
    /// different groups apart.
    #[serde(serialize_with = "lossy", skip_serializing_if = "Option::is_none")]
    pub fixed: Option<PathBuf>,
    /// Their column, by name or by number from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed_column: Option<String>,
    /// Gives nodes their further communities too: see [`Answer::cover`](crate::Answer::cover).
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub overlap: bool,
    /// Known groups to compare with, as [`Groups::from_source`](crate::Groups::from_source) takes them.
    /// They never steer the search or the choice.
    #[serde(serialize_with = "lossy")]
    pub truth: Option<PathBuf>,
    /// The column of the known groups, by name or by number from 1.
    pub truth_column: Option<String>,
    /// In CSV files, does not guard the names that a spreadsheet would run as formulas.
    pub raw_names: bool,
    /// Saves the answer without `report.html`.
    #[serde(skip_serializing)]
    pub no_report: bool,
}

impl Options {
    pub(crate) fn exact_count(&self) -> Option<usize> {
        self.communities.filter(|_| self.exact).map(usize::from)
    }

    pub(crate) fn size_limits(&self) -> [Option<usize>; 2] {
        [self.min_size, self.max_size].map(|own| own.map(usize::from))
    }

    pub(crate) fn zoning(&self) -> Option<Zoning> {
        Some(Zoning { count: self.communities?.get(), tolerances: self.balance? })
    }

    /// The distinct `resolutions`, ascending.
    pub(crate) fn rungs(&self) -> Vec<f64> {
        let mut rungs = self.resolutions.clone();
        rungs.sort_by(f64::total_cmp);
        rungs.dedup();
        rungs
    }

    /// The lowest and the highest resolution, however they were given.
    pub(crate) fn resolution_range(&self) -> Option<(f64, f64)> {
        let rungs = self.rungs();
        rungs.first().copied().zip(rungs.last().copied()).or(self.resolution)
    }

    /// The resolution, if it is one and not a range.
    pub(crate) fn single_resolution(&self) -> Option<f64> {
        self.resolution_range().filter(|(lo, hi)| lo == hi).map(|(resolution, _)| resolution)
    }
}

/// A rule that chooses a solution from the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Select {
    /// The best fit if that is stable, and otherwise one that is stable and well separated.
    Auto,
    /// The one that a planted-partition model describes best.
    Fit,
    /// The one of highest modularity.
    Modularity,
}

/// A file name need not be Unicode, and that must not cost the result.
fn lossy<S: serde::Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(serializer)
}

mod seconds {
    use std::time::Duration;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<S: Serializer>(
        time: &Option<Duration>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        time.map(|time| time.as_secs_f64()).serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<Duration>, D::Error> {
        Option::deserialize(from)?
            .map(Duration::try_from_secs_f64)
            .transpose()
            .map_err(Error::custom)
    }
}
