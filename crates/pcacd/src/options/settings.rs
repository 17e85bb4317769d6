//! The constructors in the table of algorithms, which turn options into settings.

use pcacd_core::{
    BaselineSettings, Effort, LASTING, Method, Multilevel, MultilevelSettings, PcacdSettings,
    SettingError,
};
use pcacd_island::Migration;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Options;

/// A ladder needs these rungs for each doubling of the resolution, or as many in all as the least by default.
const RUNGS_A_DOUBLING: f64 = 2.0;
const AMPLE_RUNGS: usize = 16;

/// What shapes a search, as opposed to its length.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Settings {
    Multilevel(MultilevelSettings, Effort),
    Pcacd(PcacdSettings, Migration),
    Baseline(Method, BaselineSettings),
}

pub(super) fn multilevel(options: &Options) -> Result<Settings, SettingError> {
    let mut settings = MultilevelSettings::default();
    settings.seed = options.seed;
    settings.resolutions = Some(options.rungs()).filter(|rungs| rungs.len() > 1);
    settings.population = settings.resolutions.as_ref().map(Vec::len).or(options.population);
    settings.resolution = options.resolution_range();
    settings.validate().map(|()| Settings::Multilevel(settings, options.effort.unwrap_or_default()))
}

pub(super) fn pcacd(options: &Options) -> Result<Settings, SettingError> {
    let mut settings = PcacdSettings::default();
    settings.seed = options.seed;
    settings.population = options.population.unwrap_or(settings.population);
    settings.crossover_rate = options.crossover_rate.unwrap_or(settings.crossover_rate);
    settings.mutation_rate = options.mutation_rate.unwrap_or(settings.mutation_rate);
    settings.local_search_rate = options.local_search_rate.unwrap_or(settings.local_search_rate);
    settings.validate().map(|()| Settings::Pcacd(settings, options.migration.unwrap_or_default()))
}

pub(super) fn baseline(method: Method, options: &Options) -> Result<Settings, SettingError> {
    let mut settings = BaselineSettings::default();
    settings.seed = options.seed;
    settings.population = options.population;
    settings.crossover_rate = options.crossover_rate;
    settings.mutation_rate = options.mutation_rate;
    settings.local_search_rate = options.local_search_rate;
    settings.objectives = options.objectives;
    settings.communities =
        options.communities.filter(|_| method == Method::MoggaPlus).map(usize::from);
    settings.validate(method).map(|()| Settings::Baseline(method, settings))
}

impl Settings {
    /// The same search with all its effort on one resolution, and the population that suits that.
    pub(crate) fn pool_at(mut self, resolution: f64) -> Self {
        if let Self::Multilevel(settings, _) = &mut self {
            (settings.population, settings.resolution) = (None, Some((resolution, resolution)));
            settings.resolutions = None;
        }
        self
    }

    /// Those that have a value, under their options' names.
    pub(crate) fn fields(&self) -> Map<String, Value> {
        let fields = match self {
            Self::Multilevel(settings, _) => json!(settings),
            Self::Pcacd(settings, migration) => {
                let mut fields = json!(settings);
                fields["migration"] = json!(migration);
                fields
            }
            Self::Baseline(_, settings) => json!(settings),
        };
        let mut fields = fields.as_object().cloned().unwrap_or_default();
        // The options have the resolutions in the user's order.
        fields.retain(|name, value| !value.is_null() && name != "resolutions");
        fields
    }

    /// The range of resolutions, if the algorithm has one and it is known.
    pub(crate) fn resolution(&self) -> Option<(f64, f64)> {
        match self {
            Self::Multilevel(settings, _) => settings.resolution,
            _ => None,
        }
    }

    /// That range, if it is wide enough and has the rungs to show how long communities last. Only a ladder searches
    /// scale by scale: the holes in another front would pass for gaps between groups.
    pub(crate) fn ladder(&self) -> Option<(f64, f64)> {
        let Self::Multilevel(settings, _) = self else { return None };
        let ((lo, hi), rungs) = settings.resolution.zip(settings.population)?;
        let is_dense = rungs >= AMPLE_RUNGS || rungs as f64 >= RUNGS_A_DOUBLING * (hi / lo).log2();
        (hi >= LASTING * lo && is_dense).then_some((lo, hi))
    }

    /// The number of islands past which the algorithm cannot run.
    pub(crate) fn most_islands(&self) -> usize {
        match self {
            Self::Pcacd(settings, _) => settings.population,
            _ => usize::MAX,
        }
    }

    /// The number of islands past which the others idle.
    pub(crate) fn most_working(&self) -> usize {
        match self {
            Self::Multilevel(settings, _) => settings.population.unwrap_or(Multilevel::MOST_RUNGS),
            _ => self.most_islands(),
        }
    }

    /// Whether its answer is the same on any number of islands.
    pub(crate) fn is_lockstep(&self) -> bool {
        matches!(self, Self::Multilevel(..))
    }

    /// Whether the islands share one search, so that more of them make it faster.
    pub(crate) fn is_parallel(&self) -> bool {
        !matches!(self, Self::Baseline(..))
    }
}
