//! The one table of algorithms.

use pcacd_core::{Graph, Message, Method, SettingError, message, phrase};
use serde::{Deserialize, Serialize};

use super::Options;
use super::settings::{Settings, baseline, multilevel, pcacd};
use crate::error::Fault;

macro_rules! algorithms {
    ($(#[doc = $summary:literal] $variant:ident $name:literal [$($option:ident)*] $make:expr;)*) => {
        /// A search method.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = $summary] #[serde(rename = $name)] $variant,)*
        }

        impl Algorithm {
            /// Every algorithm, the default first.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn entry(self) -> Entry {
                match self {
                    $(Self::$variant => Entry {
                        name: $name,
                        summary: $summary,
                        options: &[$((stringify!($option), |options| options.$option != Options::default().$option)),*],
                        make: $make,
                    },)*
                }
            }
        }
    };
}

// Its summary, variant and name, the options that not all algorithms use, and its constructor.
algorithms! {
    /// A ladder of resolutions with multilevel recombination: the best and the fastest
    Multilevel "multilevel" [resolution resolutions population effort steady start fixed exact min_size max_size balance node_weights] multilevel;
    /// Parallel conical area community detection, as published by Ying et al.
    Pcacd "pcacd" [population crossover_rate mutation_rate local_search_rate migration] pcacd;
    /// The memetic search of Wu and Pan
    Mmcd "mmcd" [population mutation_rate local_search_rate] |o| baseline(Method::Mmcd, o);
    /// The search for communities of equal size of Guerrero et al.
    MoggaPlus "mogga-plus" [population crossover_rate mutation_rate objectives]
        |o| baseline(Method::MoggaPlus, o);
    /// The search over central nodes of Yang et al.
    Ncmoea "ncmoea" [population crossover_rate mutation_rate local_search_rate]
        |o| baseline(Method::Ncmoea, o);
    /// Pizzuti's NSGA-II search, on any two objectives
    MogaNet "moga-net" [population crossover_rate mutation_rate objectives]
        |o| baseline(Method::MogaNet, o);
    /// The PESA-II search of Shi et al.
    Mocd "mocd" [population crossover_rate mutation_rate] |o| baseline(Method::Mocd, o);
    /// The greedy method of Blondel et al., for modularity alone
    Louvain "louvain" [] |o| baseline(Method::Louvain, o);
}

type IsGiven = fn(&Options) -> bool;

struct Entry {
    name: &'static str,
    summary: &'static str,
    options: &'static [(&'static str, IsGiven)],
    make: fn(&Options) -> Result<Settings, SettingError>,
}

impl Default for Algorithm {
    fn default() -> Self {
        Self::ALL[0]
    }
}

impl Algorithm {
    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// What it is, in one line.
    pub fn summary(self) -> &'static str {
        self.entry().summary.trim_start()
    }

    /// The algorithm of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }

    fn uses(self, option: &str) -> bool {
        self.entry().options.iter().any(|own| own.0 == option)
    }
}

impl Options {
    /// Fails unless they suit the graph's kind.
    pub(crate) fn check_kind(&self, graph: &Graph) -> Result<(), Fault> {
        let Some(ties) = graph.ties() else { return Ok(()) };
        let refusal = if self.algorithm != Algorithm::Multilevel {
            message!(
                plain_graphs_only,
                "{algorithm} searches only plain graphs, as it was published; drop {kind}, or use [--algorithm multilevel]",
                algorithm = self.algorithm.name(),
                kind = ties.kind().flags()
            )
        } else if self.balance.is_some() {
            message!(
                plain_graphs_only,
                "[--balance] divides only plain graphs, with or without weights; drop {kind}",
                kind = ties.kind().flags()
            )
        } else if ties.is_sweep() && self.resolution_range().is_some_and(|(lo, hi)| lo < hi) {
            message!(
                conflicting_options,
                "[--coupling] and [--resolution] are both ranges, and a front runs along only one; give the \
                 other one number"
            )
        } else if ties.is_sweep() && self.exact {
            message!(
                conflicting_options,
                "[--exact] needs one quality to raise, and a range of couplings has many; give [--coupling] one number"
            )
        } else if let Some(option) = self.counting_nodes().filter(|_| ties.kind().time) {
            message!(
                conflicting_options,
                "{option} does not go with [--time], where a community's members change from slice to slice; drop one",
                option = Message::option(option, None)
            )
        } else if ties.is_sweep() && self.levels.is_some_and(|count| count.get() > 1) {
            message!(
                conflicting_options,
                "[--levels] needs one quality to raise, and a range of couplings has many; give [--coupling] one number"
            )
        } else if self.overlap && ties.kind().signed {
            message!(
                conflicting_options,
                "[--overlap] does not go with [--signed], since it takes every tie for a sign of membership; drop one"
            )
        } else if self.overlap && ties.kind().time {
            message!(
                conflicting_options,
                "[--overlap] does not go with [--time], where a node has one community in each slice; drop one"
            )
        } else if let Some(density) = ties.density().filter(|own| !(1e-8..=1e8).contains(own)) {
            message!(
                extreme_density,
                "[--quality cpm] counts resolutions in weight, and this network's density of {density} \
                 is too near their limits of 1e-9 and 1e9; multiply all weights by a common factor",
                density = format!("{density:.1e}")
            )
        } else {
            return Ok(());
        };
        Err(Fault::usage(refusal))
    }

    /// The algorithm's own settings, checked as far as they can be without a graph.
    pub(crate) fn settings(&self) -> Result<Settings, Fault> {
        let mut options = Algorithm::ALL.iter().flat_map(|algorithm| algorithm.entry().options);
        let foreign = options.find(|(name, is_given)| is_given(self) && !self.algorithm.uses(name));
        if let Some((option, _)) = foreign {
            let users = Algorithm::ALL.iter().filter(|algorithm| algorithm.uses(option));
            let mut users = users.map(|algorithm| algorithm.name());
            let first = users.next().map(|name| phrase!("[--algorithm {name}]", name));
            let others = users.map(|option_value| phrase!("{option_value}", option_value));
            return Err(Fault::usage(message!(
                unused_option,
                "{algorithm} does not use {option}; drop it, or use {users}",
                algorithm = self.algorithm.name(),
                option = Message::option(option, None),
                users = Message::join(first.into_iter().chain(others), " or ")
            )));
        }
        (self.algorithm.entry().make)(self).map_err(|error| Fault::usage(error.message()))
    }
}
