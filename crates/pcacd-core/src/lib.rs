//! Graphs, partitions, objectives, fronts and the searches. No files, threads, clock or MPI.
//!
//! An [`Algorithm`] starts one [`Search`] per island; `pcacd-island` drives them and merges their
//! [`Solution`]s into a [`Front`].

mod cover;
mod footprint;
mod front;
mod graph;
mod halt;
mod kernel;
#[doc(hidden)]
pub mod message;
#[doc(hidden)]
pub mod parallel;
mod preset;
mod search;
#[cfg(test)]
mod testing;

pub use cover::{Cover, Membership};
pub use front::chance::Chance;
pub use front::fit::Fit;
pub use front::scales::Scale;
pub use front::truth::{Agreement, Truth};
pub use front::verdict::Verdict;
pub use front::{Born, Front, Solution};
pub use graph::kind::Kind;
pub use graph::measure::{Census, Measure};
pub use graph::objectives::Objectives;
pub use graph::partition::Partition;
pub use graph::{Graph, GraphError, Repeats};
pub use search::baselines::{Baseline, BaselineSettings, Method};
pub use search::multilevel::{Effort, Multilevel, MultilevelSettings};
pub use search::pcacd::{Pcacd, PcacdSettings};
pub use search::{Address, Algorithm, Emigrant, Search, SettingError};
// For this project's other crates alone. Hidden items may change in any release.
#[doc(hidden)]
pub use {
    cover::detection::CoverFinder,
    footprint::Footprint,
    front::appraisal::Appraisal,
    front::confidence::embeddedness,
    front::review::{LASTING, Rating},
    graph::cuts::Cuts,
    graph::fixed::Fixed,
    graph::partition::Rosters,
    graph::quotient::{Bundle, Link, Quotient},
    graph::sizes::{Sizes, totals},
    graph::strays::Strays,
    graph::ties::{Tie, Ties},
    graph::zoning::{Obstacle, Zoning},
    halt::Halt,
    kernel::RESOLUTIONS,
    kernel::{Reduction, Survey},
    message::Message,
    preset::Preset,
    search::by_halving_strides,
    search::levels::{Aim, Earlier, Finds, LevelPlan, Nested, Site, Wish},
    search::multilevel::{Pieces, Request, SearchPlan},
    search::steering::Steering,
    search::trials::{Evidence, Finding, Trials},
    search::yardstick::louvain_levels,
};
