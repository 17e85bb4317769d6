//! A partition in as few bytes a node as its number of communities allows.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct PackedLabels {
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl PackedLabels {
    /// The labels are below `communities`.
    pub(super) fn new(labels: &[u32], communities: usize) -> Self {
        let bytes = match communities {
            0..=0x100 => labels.iter().map(|&label| label as u8).collect(),
            0x101..=0x1_0000 => {
                labels.iter().flat_map(|&label| (label as u16).to_le_bytes()).collect()
            }
            _ => labels.iter().flat_map(|label| label.to_le_bytes()).collect(),
        };
        Self { bytes }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Unpacks labels from outside, if they are of this number of `nodes`.
    pub(super) fn checked(&self, nodes: usize) -> Option<Vec<u32>> {
        let mut labels = vec![0; nodes];
        self.unpack(&mut labels);
        let fits = [nodes, 2 * nodes, 4 * nodes].contains(&self.bytes.len());
        (fits && labels.iter().all(|&label| (label as usize) < nodes)).then_some(labels)
    }

    /// `labels` has one entry per node.
    pub(super) fn unpack(&self, labels: &mut [u32]) {
        fn widen<const WIDTH: usize>(bytes: &[u8], labels: &mut [u32]) {
            for (label, bytes) in labels.iter_mut().zip(bytes.as_chunks::<WIDTH>().0) {
                let mut wide = [0; 4];
                wide[..WIDTH].copy_from_slice(bytes);
                *label = u32::from_le_bytes(wide);
            }
        }
        match self.bytes.len() / labels.len() {
            1 => widen::<1>(&self.bytes, labels),
            2 => widen::<2>(&self.bytes, labels),
            _ => widen::<4>(&self.bytes, labels),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_survive_at_the_edge_of_each_width() {
        for communities in [1, 256, 257, 65_536, 65_537] {
            let labels = [0, communities - 1, communities / 2];
            let mut unpacked = [7; 3];
            PackedLabels::new(&labels, communities as usize).unpack(&mut unpacked);
            assert_eq!(unpacked, labels);
        }
    }
}
