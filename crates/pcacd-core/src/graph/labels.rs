//! A partition in as few bytes a node as its number of communities allows.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PackedLabels {
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl PackedLabels {
    /// The labels are below `communities`.
    pub(crate) fn new(labels: &[u32], communities: usize) -> Self {
        fn narrow<const WIDTH: usize>(labels: &[u32]) -> Vec<u8> {
            let low =
                |label: &u32| -> [u8; WIDTH] { std::array::from_fn(|at| label.to_le_bytes()[at]) };
            Vec::from_iter(labels.iter().map(low)).into_flattened()
        }
        let bytes = match communities {
            0..=0x100 => narrow::<1>(labels),
            0x101..=0x1_0000 => narrow::<2>(labels),
            _ => narrow::<4>(labels),
        };
        Self { bytes }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Unpacks labels from outside, if they are of this number of `nodes`.
    pub(crate) fn checked(&self, nodes: usize) -> Option<Vec<u32>> {
        [1, 2, 4]
            .iter()
            .any(|width| nodes.checked_mul(*width) == Some(self.bytes.len()))
            .then_some(())?;
        let mut labels = vec![0; nodes];
        self.unpack(&mut labels);
        (labels.iter().fold(true, |all, &label| all & (label < nodes as u32))).then_some(labels)
    }

    /// `labels` has one entry per node.
    pub(crate) fn unpack(&self, labels: &mut [u32]) {
        fn widen<const WIDTH: usize>(bytes: &[u8], labels: &mut [u32]) {
            for (label, bytes) in labels.iter_mut().zip(bytes.as_chunks::<WIDTH>().0) {
                let mut wide = [0; 4];
                wide[..WIDTH].copy_from_slice(bytes);
                *label = u32::from_le_bytes(wide);
            }
        }
        match self.bytes.len() / labels.len().max(1) {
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
