//! What is asked of balanced zones, and what the numbers alone say of it.

use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};

use crate::{Fixed, Partition, Sizes};

/// So many connected zones, none much above their mean load.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Zoning {
    /// Their number.
    pub count: usize,
    /// The least and the greatest share by which a zone may exceed the mean.
    pub tolerances: (f64, f64),
}

/// What keeps the heaviest zone from being any lighter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// This node's own load.
    Node(usize),
    /// That of a fixed group.
    Group,
    /// A zone lies within one component, and so each has a whole number of them.
    Components,
}

impl Zoning {
    /// The mean load of the zones of these `nodes`.
    pub fn mean(self, sizes: &Sizes, nodes: usize) -> f64 {
        sizes.of_each(&Partition::new(&vec![0; nodes]))[0] / self.count as f64
    }

    /// The most that a zone may carry. For whole weights the mean is rounded up first, or a tolerance of 0 could
    /// seldom be met.
    pub fn limit(sizes: &Sizes, mean: f64, tolerance: f64) -> f64 {
        match sizes.are_whole() {
            true => ((1.0 + tolerance) * mean.ceil() * (1.0 + 1e-14)).floor(),
            false => (1.0 + tolerance) * mean,
        }
    }

    /// A load that the heaviest zone cannot go below, and why.
    pub fn floor(self, sizes: &Sizes, fixed: &Fixed, components: &Partition) -> (f64, Obstacle) {
        let (heaviest, loads) = (sizes.heaviest(), sizes.of_each(components));
        let mut floors = vec![
            (sizes.of(heaviest), Obstacle::Node(heaviest)),
            (fixed.largest(sizes), Obstacle::Group),
        ];
        // A fixed group may span components, and then so does its zone.
        if (2..=self.count).contains(&loads.len()) && !fixed.spans(components) {
            let counts = allot(self.count, &loads, components.sizes());
            let load = loads
                .iter()
                .zip(counts)
                .map(|(load, count)| load / count as f64)
                .fold(0.0, f64::max);
            floors.push((if sizes.are_whole() { load.ceil() } else { load }, Obstacle::Components));
        }
        floors
            .into_iter()
            .reduce(|best, own| if own.0 > best.0 { own } else { best })
            .expect("there are two")
    }
}

/// Shares a `count` of zones among parts with these `loads` and `nodes`, so that the heaviest can be lightest. Each
/// part gets at least one, and no more than it has nodes.
pub(crate) fn allot(count: usize, loads: &[f64], nodes: &[u32]) -> Vec<usize> {
    let mut counts = vec![1; loads.len()];
    // Positive floats are in the order of their bits.
    let claim = |part: usize, count: usize| {
        (count < nodes[part] as usize).then(|| ((loads[part] / count as f64).to_bits(), part))
    };
    let mut claims = BinaryHeap::from_iter((0..loads.len()).filter_map(|part| claim(part, 1)));
    for _ in loads.len()..count {
        let Some((_, part)) = claims.pop() else { break };
        counts[part] += 1;
        claims.extend(claim(part, counts[part]));
    }
    counts
}
