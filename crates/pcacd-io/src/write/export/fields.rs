//! What a graph's nodes and edges carry in an export, whatever its format.

use std::io;

use pcacd_core::{Membership, Tie, Ties};

use super::Assignment;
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

/// An attribute of every node.
pub(super) struct NodeField<'a> {
    pub(super) name: &'static str,
    pub(super) is_text: bool,
    /// Whether it has a value for each slice of time.
    pub(super) changes: bool,
    /// By node and slice, as the format spells it.
    value: Box<dyn Fn(usize, usize) -> String + 'a>,
}

impl<'a> NodeField<'a> {
    /// Its community, its side as networkx marks it, and whatever else the solution tells.
    pub(super) fn all(
        network: &'a Network,
        solution: &Assignment<'a>,
        spell: fn(&str) -> String,
    ) -> Vec<Self> {
        let (graph, Assignment { labels, cover, names }) = (network.graph(), *solution);
        let (slices, changes) = (graph.slices(), graph.kind().time);
        let community = move |node: usize, slice: usize| labels[node * slices + slice] as usize;
        let mut fields = Vec::new();
        let mut add = |name, is_text, changes, value: Box<dyn Fn(usize, usize) -> String + 'a>| {
            fields.push(Self { name, is_text, changes, value })
        };
        add(
            "community",
            false,
            changes,
            Box::new(move |node, slice| community(node, slice).to_string()),
        );
        if !names.is_empty() {
            let label = move |node, slice| spell(&names[community(node, slice)]);
            add("community_label", true, changes, Box::new(label));
        }
        if let Some(sides) = graph.ties().map(Ties::sides).filter(|sides| !sides.is_empty()) {
            add("bipartite", false, false, Box::new(|node, _| u8::from(sides[node]).to_string()));
        }
        if let Some(cover) = cover {
            let of = move |node| {
                let from =
                    |node| cover.memberships().partition_point(|own| (own.node as usize) < node);
                &cover.memberships()[from(node)..from(node + 1)]
            };
            let list = |part: fn(&Membership) -> String| {
                Box::new(move |node, _| Vec::from_iter(of(node).iter().map(part)).join(" "))
            };
            add("memberships", false, false, Box::new(move |node, _| of(node).len().to_string()));
            add("communities", true, false, list(|own| own.community.to_string()));
            add("strengths", true, false, list(|own| own.strength.to_string()));
        }
        fields
    }

    pub(super) fn of(&self, node: usize, slice: usize) -> String {
        (self.value)(node, slice)
    }

    /// For a format without a timeline: each attribute to write, as its field, its name and its slice.
    /// A field that changes gives one for each slice.
    pub(super) fn keys<'f>(
        fields: &'f [Self],
        network: &Network,
    ) -> Vec<(&'f Self, String, usize)> {
        let keys = |field: &'f Self| {
            (0..if field.changes { network.graph().slices() } else { 1 }).map(move |slice| {
                let name = field.name;
                (field, if field.changes { format!("{name}_{slice}") } else { name.into() }, slice)
            })
        };
        fields.iter().flat_map(keys).collect()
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
