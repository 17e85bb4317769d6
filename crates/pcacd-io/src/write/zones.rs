//! What a result says of balanced zones: their entry in `result.json`, its words, and `cut.csv`.

use pcacd_core::Partition;
use serde::{Deserialize, Serialize};

use super::files::{CUT, Rendered};
use super::record::Record;
use super::tables::Speller;
use crate::Network;
use crate::error::{counted, printable, quoted};

/// What was asked of the zones, and whether the chosen ones meet it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ZoneRecord {
    /// The attribute that a load adds up. Without one, it counts nodes.
    pub weights: Option<String>,
    /// The mean load.
    pub mean: f64,
    /// Whether all weights are whole, so that the mean is rounded up before a tolerance is added.
    pub whole: bool,
    /// The greatest tolerance that was asked for.
    pub tolerance: f64,
    /// The load that it allows.
    pub limit: f64,
    /// Whether no zone is above that.
    pub balanced: bool,
    /// Whether each zone is in one piece.
    pub connected: bool,
}

/// A load or a cut for people: whole, or with six digits.
#[doc(hidden)]
pub fn figure(value: f64) -> String {
    match value.abs() {
        size if value.fract() == 0.0 && size < 1e15 => value.to_string(),
        1e-4..1e15 => rounded(value, (5.0 - value.abs().log10().floor()).max(1.0) as usize),
        _ => format!("{value:.5e}"),
    }
}

/// A share in percent.
#[doc(hidden)]
pub fn percent(share: f64) -> String {
    rounded(100.0 * share, 2) + "%"
}

fn rounded(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.into()
}

impl ZoneRecord {
    /// A `load`, with what it counts.
    #[doc(hidden)]
    pub fn spell(&self, load: f64) -> String {
        match &self.weights {
            Some(name) => format!("{} of {}", figure(load), printable(&quoted(name))),
            None => counted(load as usize, "node"),
        }
    }
}

impl<R, I> Record<R, I> {
    /// The answer and its balance in a sentence each, if it is zones.
    #[doc(hidden)]
    pub fn zones_in_words(&self) -> Option<[String; 2]> {
        let (zones, chosen) = (self.zones.as_ref()?, &self.solutions[self.chosen]);
        let (count, cut) = (chosen.communities, figure(chosen.cut?));
        let answer = match (zones.connected, zones.balanced) {
            (true, true) => format!(
                "This network divides into {}, with a cut of {cut}.",
                counted(count, "balanced, connected zone")
            ),
            (true, false) => {
                format!("No balanced zones were found; the most even {count} have a cut of {cut}.")
            }
            (false, _) => format!(
                "No connected zones were found; the {count} with the fewest pieces have a cut of {cut}."
            ),
        };
        let balance = format!(
            "The heaviest has {}, which is {} above the mean of {}; a tolerance of {}{} allows {}{}.",
            zones.spell(chosen.loads.iter().copied().fold(0.0, f64::max)),
            percent(chosen.overload?),
            figure(zones.mean),
            percent(zones.tolerance),
            if zones.whole && zones.mean.fract() > 0.0 {
                ", with the mean rounded up,"
            } else {
                ""
            },
            if zones.balanced { "" } else { "only " },
            figure(zones.limit)
        );
        Some([answer, balance])
    }
}

/// Adds `cut.csv`: the edges between these `zones`.
#[doc(hidden)]
pub fn render_cut(network: &Network, zones: &Partition, raw_names: bool, rendered: &mut Rendered) {
    let speller = Speller::new(&network.names, raw_names);
    let mut text = Vec::from("source,target,weight,source_community,target_community\n");
    network.graph().for_each_edge(|ends, weight| {
        let [from, to] = ends.map(|node| zones.labels()[node as usize]);
        if from != to {
            let [source, target] = ends.map(|node| network.names.get(node as usize));
            speller
                .row(&mut text)
                .text(source)
                .text(target)
                .number(weight)
                .count(from)
                .count(to)
                .end();
        }
    });
    rendered.insert(CUT, text);
}
