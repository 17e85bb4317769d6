//! A level's entry in `result.json`.

use pcacd_core::{Aim, Objectives, Partition};
use serde::{Deserialize, Serialize};

/// All about a level but its partition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelRecord {
    /// Its number, from 1 for the coarsest.
    pub level: usize,
    /// The id of the chosen solution, if this level is that.
    pub solution: Option<usize>,
    /// The number of its communities.
    pub communities: usize,
    /// The nodes of the largest.
    pub largest: usize,
    /// The share of the weight inside communities.
    pub intra: f64,
    /// The share expected by chance.
    pub inter: f64,
    /// `intra` − `inter`.
    pub modularity: f64,
    /// The resolution that it stands for, unless it is a split.
    pub resolution: Option<f64>,
    /// For a split, the number of nodes above which a community was divided.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub split_until: Option<usize>,
    /// Its adjusted mutual information with the known groups.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ami: Option<f64>,
    /// By community, the name that it carries from `--start`, or a new one. Empty without that.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
}

impl LevelRecord {
    /// Without labels, and not the chosen one.
    #[doc(hidden)]
    pub fn new(level: usize, partition: &Partition, objectives: Objectives, aim: Aim) -> Self {
        let (resolution, split_until) = match aim {
            Aim::Resolution(resolution) => (Some(resolution), None),
            Aim::Split(most) => (None, Some(most)),
        };
        Self {
            level,
            solution: None,
            communities: partition.communities(),
            largest: partition.sizes()[0] as usize,
            intra: objectives.intra,
            inter: objectives.inter,
            modularity: objectives.modularity(),
            resolution,
            split_until,
            ami: None,
            labels: Vec::new(),
        }
    }

    /// What it was searched for.
    #[doc(hidden)]
    pub fn aim(&self) -> Aim {
        self.split_until.map_or(Aim::Resolution(self.resolution.unwrap_or(1.0)), Aim::Split)
    }
}
