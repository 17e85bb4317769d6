//! What a result says of balanced zones: the answer in words, and `cut.csv`.

use pcacd_core::Partition;

use super::files::{CUT, Rendered};
use super::record::{Record, SolutionRecord};
use super::tables::Speller;
use super::zone_record::{figure, percent};
use crate::Network;
use crate::error::counted;

impl SolutionRecord {
    /// The greatest of its `loads`.
    #[doc(hidden)]
    pub fn heaviest(&self) -> f64 {
        self.loads.iter().copied().fold(0.0, f64::max)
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
            zones.spell(chosen.heaviest()),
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
