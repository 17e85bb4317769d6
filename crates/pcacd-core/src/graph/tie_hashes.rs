//! A hash of each node's ties, by which a later run tells where the graph has changed.

use xxhash_rust::xxh3::xxh3_64;

use crate::{Graph, parallel};

/// SplitMix64's finaliser.
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

impl Graph {
    /// By node, a hash of its neighbours' names, with each tie's weight, direction and layer. Stored results hold
    /// these, so they never change.
    #[doc(hidden)]
    pub fn tie_hashes<'a>(
        &self,
        name: impl Fn(usize) -> &'a str + Sync,
        layers: &[&str],
    ) -> Vec<u32> {
        let names = parallel::tabulate(self.nodes(), 16 * self.nodes(), |own| {
            xxh3_64(name(own).as_bytes())
        });
        let tie = |other: u32, weight: f64, kind: u64| {
            (mix(names[other as usize] ^ mix(weight.to_bits() ^ kind)) >> 32) as u32
        };
        let Some(ties) = self.ties() else {
            let mut sums = self.by_node(|node| {
                let mut sum = 0u32;
                self.for_each_arc(node, |to, weight| {
                    sum = sum.wrapping_add(tie(to, weight * self.unit, 0))
                });
                sum
            });
            for &(node, weight) in self.loops() {
                sums[node as usize] =
                    sums[node as usize].wrapping_add(tie(node, weight * self.unit, 0));
            }
            return sums;
        };
        let layers = Vec::from_iter(layers.iter().map(|layer| xxh3_64(layer.as_bytes())));
        let (mut sums, arriving) =
            (vec![0u32; self.nodes()], u64::from(ties.kind().is_oriented()) << 63);
        for own in ties.list() {
            let ([from, to], layer) =
                (own.ends, layers.get(own.layer as usize).copied().unwrap_or(0));
            for (node, other, kind) in [(from, to, layer), (to, from, layer ^ mix(arriving))] {
                sums[node as usize] =
                    sums[node as usize].wrapping_add(tie(other, own.weight, kind));
            }
        }
        sums
    }
}
