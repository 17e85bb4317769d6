//! What a graph's edges carry in an export, whatever its format.

use std::io;

use pcacd_core::{Tie, Ties};

use crate::Network;

/// An attribute of every edge.
pub(super) struct EdgeField {
    pub(super) name: &'static str,
    pub(super) is_text: bool,
    /// As the format spells them.
    values: Vec<String>,
    index: fn(&Tie) -> u32,
}

impl EdgeField {
    /// The attributes other than the weight. `slice` is the number of the `time`, as in the node
    /// attribute `community_0`.
    pub(super) fn all(network: &Network, spell: fn(&str) -> String) -> Vec<Self> {
        let layers = network.layers().map(spell).collect();
        let times = network.times().map(spell).collect();
        let slices = (0..network.times().len()).map(|slice| slice.to_string()).collect();
        let fields = [
            Self { name: "layer", is_text: true, values: layers, index: |tie| tie.layer },
            Self { name: "time", is_text: true, values: times, index: |tie| tie.slice },
            Self { name: "slice", is_text: false, values: slices, index: |tie| tie.slice },
        ];
        fields.into_iter().filter(|field| !field.values.is_empty()).collect()
    }

    pub(super) fn of(&self, tie: &Tie) -> &str {
        &self.values[(self.index)(tie) as usize]
    }
}

/// Writes each edge as the network's kind has it, until one fails.
pub(super) fn edges(
    network: &Network,
    mut write: impl FnMut(&Tie) -> io::Result<()>,
) -> io::Result<()> {
    if let Some(ties) = network.graph().ties() {
        return ties.list().iter().try_for_each(write);
    }
    let mut outcome = Ok(());
    network.graph().for_each_edge(|ends, weight| {
        if outcome.is_ok() {
            outcome = write(&Tie { ends, weight, layer: 0, slice: 0 });
        }
    });
    outcome
}

/// Whether a pair is tied in several layers, slices or signs.
pub(super) fn has_parallel_edges(network: &Network) -> bool {
    let ties = network.graph().ties().map_or(&[][..], Ties::list);
    let mut pairs = Vec::from_iter(ties.iter().map(|tie| tie.ends));
    pairs.sort_unstable();
    pairs.windows(2).any(|pair| pair[0] == pair[1])
}
