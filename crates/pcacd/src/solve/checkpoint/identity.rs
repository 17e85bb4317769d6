//! What a checkpoint must have been made with.

use pcacd_core::{Graph, Measure, Message, Steering, phrase};
use pcacd_island::{Migration, Origin};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::options::{Algorithm, Settings};

/// All that shapes a search beside its graph, with nothing left to choose. What an algorithm does not use is
/// `None`. Part of the stored format, as JSON: a new field must be an `Option`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Identity {
    pub(super) algorithm: Algorithm,
    pub(super) seed: u64,
    pub(super) population: Option<usize>,
    pub(super) resolution: Option<(f64, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) resolutions: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) min_size: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) max_size: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) balance: Option<(f64, f64)>,
    /// Their hash.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) node_weights: Option<u64>,
    pub(super) crossover_rate: Option<f64>,
    pub(super) mutation_rate: Option<f64>,
    pub(super) local_search_rate: Option<f64>,
    pub(super) migration: Option<Migration>,
    pub(super) objectives: Option<[Measure; 2]>,
    pub(super) communities: Option<usize>,
    /// The graph's fingerprint has the rest of its kind.
    pub(super) cpm: bool,
    pub(super) coupling: Option<(f64, f64)>,
    /// Hashes of the groups.
    pub(super) start: Option<u64>,
    pub(super) fixed: Option<u64>,
    /// Unless their number leaves the search as it is.
    pub(super) islands: Option<usize>,
}

impl Identity {
    pub(crate) fn new(
        algorithm: Algorithm,
        settings: &Settings,
        graph: &Graph,
        steering: &Steering,
        islands: usize,
    ) -> Self {
        let [start, fixed] = steering.fingerprints();
        let (cpm, ties) = (graph.kind().cpm, graph.ties().filter(|ties| ties.kind().time));
        let coupling = ties.map(|ties| ties.coupling());
        let [min_size, max_size] = steering.sizes.ends();
        let common =
            Self { algorithm, cpm, coupling, start, fixed, min_size, max_size, ..Self::default() };
        match settings {
            Settings::Multilevel(own, _) => Self {
                seed: own.seed,
                population: own.population,
                resolution: own.resolution,
                resolutions: own.resolutions.clone(),
                balance: steering.zoning.map(|own| own.tolerances),
                communities: steering.zoning.map(|own| own.count),
                node_weights: steering.sizes.fingerprint(),
                ..common
            },
            Settings::Pcacd(own, migration) => Self {
                seed: own.seed,
                population: Some(own.population),
                crossover_rate: Some(own.crossover_rate),
                mutation_rate: Some(own.mutation_rate),
                local_search_rate: Some(own.local_search_rate),
                migration: Some(*migration),
                islands: Some(islands),
                ..common
            },
            Settings::Baseline(_, own) => Self {
                seed: own.seed,
                population: own.population,
                crossover_rate: own.crossover_rate,
                mutation_rate: own.mutation_rate,
                local_search_rate: own.local_search_rate,
                objectives: own.objectives,
                communities: own.communities,
                islands: Some(islands),
                ..common
            },
        }
    }

    pub(super) fn origin(&self) -> Origin {
        Origin { options: self.spelt().to_string(), identity: Some(json!(self).to_string()) }
    }

    /// As the options that would ask for it.
    pub(super) fn spelt(&self) -> Message {
        let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let option = |(name, value): (&String, &Value)| match (name.as_str(), value) {
            (_, Value::Null | Value::Bool(false)) => None,
            ("cpm", _) => Some(phrase!("[--quality cpm]")),
            ("coupling", _) => self.coupling.map(|(lo, hi)| match lo == hi {
                true => phrase!("[--coupling {lo}]", lo),
                false => phrase!("[--coupling {lo}:{hi}]", lo, hi),
            }),
            ("start" | "fixed", _) => value.as_u64().map(|hash| {
                phrase!("[--{name}] (groups {hash})", name, hash = format!("{hash:016x}"))
            }),
            ("node_weights", _) => value.as_u64().map(|hash| {
                phrase!("[--node-weights] (values {hash})", hash = format!("{hash:016x}"))
            }),
            (_, Value::Array(pair)) => {
                let between = if name == "resolution" || name == "balance" { ":" } else { "," };
                Some(Message::option(
                    name,
                    Some(Vec::from_iter(pair.iter().map(word)).join(between)),
                ))
            }
            _ => Some(Message::option(name, Some(word(value)))),
        };
        Message::join(json!(self).as_object().into_iter().flatten().filter_map(option), " ")
    }
}
