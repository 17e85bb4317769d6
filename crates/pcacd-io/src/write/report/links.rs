//! The links that the page draws, and the layers that it can show alone.

use std::cmp::Reverse;

use pcacd_core::{Graph, Tie};
use serde::Serialize;

use crate::Network;

/// The most links in one drawing, and in those of all slices and layers together.
const DRAWN: usize = 30_000;
const HELD: usize = 100_000;

/// The most frames (a frame is one layer in one slice), and the most layers that can be chosen.
const FRAMES: usize = 30_000;
const LAYERS: usize = 500;

#[derive(Serialize)]
pub(super) struct Links {
    /// The links, frame after frame, and in each frame the friendly ones first.
    ends: Vec<[u32; 2]>,
    /// By frame: its slice, its layer, its number of links, and how many friendly and hostile ones are
    /// in `ends`.
    frames: Vec<[usize; 5]>,
}

impl Links {
    pub(super) fn new(graph: &Graph) -> Self {
        let Some(ties) = graph.ties() else {
            let mut all = Vec::new();
            graph.for_each_edge(|ends, _| all.push(ends));
            let ends = Vec::from_iter(all.iter().copied().step_by(all.len() / DRAWN + 1));
            return Self { frames: vec![[0, 0, graph.edges(), ends.len(), 0]], ends };
        };
        let frames = || ties.list().chunk_by(|a, b| (a.slice, a.layer) == (b.slice, b.layer));
        let frames = Vec::from_iter(frames().step_by(frames().count() / FRAMES + 1));
        // Only the fullest frames are thinned, so that a sparse layer stays whole beside a dense one.
        let held = |most: usize| frames.iter().map(|frame| frame.len().min(most)).sum::<usize>();
        let most = Vec::from_iter(1..=DRAWN).partition_point(|&most| held(most) <= HELD);
        let mut links = Self { ends: Vec::new(), frames: Vec::new() };
        for frame in frames {
            let all = Vec::from_iter(frame.iter().filter(|tie| !tie.is_loop()));
            let count = all.len().min(most);
            let kept = (0..count).map(|index| all[index * all.len() / count]);
            let hostile = kept.clone().filter(|tie| tie.weight < 0.0).count();
            links.ends.extend(kept.map(|tie| tie.ends));
            let Tie { slice, layer, .. } = frame[0];
            links.frames.push([
                slice as usize,
                layer as usize,
                all.len(),
                count - hostile,
                hostile,
            ]);
        }
        links
    }
}

#[derive(Serialize)]
pub(super) struct Layer<'a> {
    pub(super) id: usize,
    name: &'a str,
    links: usize,
}

impl<'a> Layer<'a> {
    /// Those with the most links, in the network's order.
    pub(super) fn largest(network: &'a Network) -> Vec<Self> {
        let layer = |(id, name)| Self { id, name, links: 0 };
        let mut layers = Vec::from_iter(network.layers().enumerate().map(layer));
        if let Some(ties) = network.graph().ties().filter(|ties| ties.kind().layers) {
            let links = ties.list().iter().filter(|tie| !tie.is_loop());
            links.for_each(|tie| layers[tie.layer as usize].links += 1);
        }
        layers.sort_by_key(|layer| Reverse(layer.links));
        layers.truncate(LAYERS);
        layers.sort_by_key(|layer| layer.id);
        layers
    }
}

/// For each of the `layers`: how many of its links lie inside the communities of `labels`.
pub(super) fn inside(network: &Network, layers: &[Layer], labels: &[u32]) -> Vec<u32> {
    let Some(ties) = network.graph().ties().filter(|_| !layers.is_empty()) else {
        return Vec::new();
    };
    let mut counts = vec![0; network.layers().len()];
    for tie in ties.list().iter().filter(|tie| !tie.is_loop()) {
        let [a, b] = ties.copies(tie).map(|copy| labels[copy as usize]);
        counts[tie.layer as usize] += u32::from(a == b);
    }
    layers.iter().map(|layer| counts[layer.id]).collect()
}
