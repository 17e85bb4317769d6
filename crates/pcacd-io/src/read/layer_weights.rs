//! Gives each layer a share of the quality, whatever its total weight.

use std::collections::BTreeMap;
use std::str::FromStr;

use pcacd_core::{Message, Tie, message};
use serde::{Deserialize, Serialize};

use super::names::Names;
use crate::error::{Fault, fault, listed, quoted};

/// With more of the weight than this, one layer all but decides.
const DOMINANT: f64 = 0.9;

/// The bits of a rescaled weight that are dropped, as rounding would make them depend on a layer's unit.
const NOISE: u32 = 9;

/// Each layer's share of the quality.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LayerWeights {
    /// The same for all.
    Equal,
    /// In proportion to these numbers, one above 0 for every layer.
    #[serde(untagged)]
    Named(BTreeMap<String, f64>),
}

/// From `equal` or `NAME=W,…`. A name may hold commas, since only one that follows a weight ends it.
impl FromStr for LayerWeights {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (mut shares, mut start) = (BTreeMap::new(), 0);
        for end in text.match_indices(',').map(|own| own.0).chain([text.len()]) {
            let pair = text[start..end].rsplit_once('=');
            if let Some((name, Ok(share))) =
                pair.map(|(name, share)| (name.trim(), share.trim().parse()))
            {
                shares
                    .insert(name.to_owned(), share)
                    .map_or(Ok(()), |_| Err("give each layer once"))?;
                start = end + 1;
            }
        }
        match text {
            "equal" => Ok(Self::Equal),
            _ if start > text.len() => Ok(Self::Named(shares)),
            _ => Err("give `equal`, or each layer's share as in rna=2,protein=1"),
        }
    }
}

impl LayerWeights {
    pub(super) fn are_sound(&self) -> bool {
        !matches!(self, Self::Named(shares) if !shares.values().all(|own| (1e-9..=1e9).contains(own)))
    }

    fn of(&self, layers: &Names) -> Result<Vec<f64>, Fault> {
        let Self::Named(shares) = self else { return Ok(vec![1.0; layers.len()]) };
        if let Some(name) = shares.keys().find(|name| !layers.iter().any(|own| own == name.trim()))
        {
            return Err(fault!(
                unknown_layer,
                "no edge is in the layer {name}; give [--layer-weights] a share for each of {layers}",
                name = quoted(name),
                layers = listed(layers.iter())
            ));
        }
        let share = |layer: &str| {
            let given = shares.iter().find(|own| own.0.trim() == layer).map(|own| *own.1);
            given.ok_or_else(|| {
                fault!(
                    missing_value,
                    "the layer {name} has no share; add it to [--layer-weights]",
                    name = quoted(layer)
                )
            })
        };
        layers.iter().map(share).collect()
    }

    /// The `ties` with each layer's weight in proportion to its share, and a mean weight of 1.
    pub(super) fn rescale(&self, ties: &[Tie], layers: &Names) -> Result<Vec<Tie>, Fault> {
        let (shares, totals) = (self.of(layers)?, totals(ties, layers));
        let unit = ties.len() as f64 / shares.iter().sum::<f64>();
        let rescaled = |tie: &Tie| {
            let exact =
                tie.weight / totals[tie.layer as usize] * (shares[tie.layer as usize] * unit);
            Tie {
                weight: f64::from_bits((exact.to_bits() + (1 << (NOISE - 1))) >> NOISE << NOISE),
                ..*tie
            }
        };
        Ok(ties.iter().map(rescaled).collect())
    }
}

/// By layer and without signs.
fn totals(ties: &[Tie], layers: &Names) -> Vec<f64> {
    pcacd_core::totals(layers.len(), ties.iter().map(|tie| (tie.layer, tie.weight.abs())))
}

/// For a network that was read without shares.
pub(super) fn dominance(ties: &[Tie], layers: &Names) -> Option<Message> {
    let totals = totals(ties, layers);
    let whole = totals.iter().sum::<f64>();
    let layer = totals.iter().position(|&own| totals.len() > 1 && own > DOMINANT * whole)?;
    Some(message!(
        dominant_layer,
        "the layer {name} has {share}% of the weight, and may hide the groups of the others ([--layer-weights equal] \
         gives all the same say)",
        name = quoted(layers.get(layer)),
        share = (100.0 * totals[layer] / whole) as usize
    ))
}
