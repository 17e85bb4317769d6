//! Limits on the number of nodes in a community.

use serde::{Deserialize, Serialize};

use crate::Partition;

/// Both ends are allowed. The default allows any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SizeLimits {
    pub(crate) min: i64,
    pub(crate) max: i64,
}

impl Default for SizeLimits {
    fn default() -> Self {
        Self::new(None, None)
    }
}

impl SizeLimits {
    /// An end that is `None` is open.
    pub fn new(min: Option<usize>, max: Option<usize>) -> Self {
        let whole = |size: usize| size.min(u32::MAX as usize) as i64;
        Self { min: min.map_or(1, whole), max: whole(max.unwrap_or(usize::MAX)) }
    }

    /// Whether they rule out no size.
    pub fn are_open(self) -> bool {
        self == Self::default()
    }

    /// Each end, unless it is open.
    pub fn ends(self) -> [Option<usize>; 2] {
        let open = Self::default();
        [(self.min, open.min), (self.max, open.max)]
            .map(|(own, open)| (own != open).then_some(own as usize))
    }

    /// Whether some number of communities within them could hold this number of `nodes`.
    pub fn can_hold(self, nodes: usize) -> bool {
        nodes.div_ceil(self.max as usize) * self.min as usize <= nodes
    }

    /// The communities of a `partition` that are too small, though their component is not.
    pub fn scraps(self, partition: &Partition, components: &Partition) -> usize {
        let is_small =
            |own: &Partition, label: u32| i64::from(own.sizes()[label as usize]) < self.min;
        let mut is_scrap = vec![false; partition.communities()];
        for (&own, &component) in partition.labels().iter().zip(components.labels()) {
            is_scrap[own as usize] |= is_small(partition, own) && !is_small(components, component);
        }
        is_scrap.into_iter().filter(|&is| is).count()
    }
}
