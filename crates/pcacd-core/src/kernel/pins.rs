//! Fixed groups in the search: each is contracted to one node, its pin, and no community holds two pins.

use super::coarsener::{Coarsener, Contraction};
use super::level::Level;
use crate::Fixed;

impl Level {
    #[inline]
    pub(crate) fn is_pinned(&self, node: usize) -> bool {
        self.pins.get(node) == Some(&true)
    }

    /// The pins, and the nodes that hold one.
    pub(super) fn pinned(&self) -> impl Iterator<Item = usize> {
        (0..self.pins.len()).filter(|&node| self.pins[node])
    }

    /// Contracts the `fixed` groups. `places` has this level's node for each node of the graph, and is updated.
    pub(super) fn with_pins(self, fixed: &Fixed, places: &mut [u32]) -> Self {
        if fixed.groups() == 0 {
            return self;
        }
        let (nodes, mut contraction) = (self.nodes(), Contraction::default());
        let mut labels = Vec::from_iter(0..nodes as u32);
        for (node, group) in fixed.members() {
            labels[places[node] as usize] = (nodes + group) as u32;
        }
        let mut coarsener = Coarsener::default();
        coarsener.gather(&labels, nodes + fixed.groups());
        coarsener.contract(&self, &mut contraction);
        let Contraction { mut level, groups, .. } = contraction;
        places.iter_mut().for_each(|place| *place = groups[*place as usize]);
        level.pins = vec![false; level.nodes()];
        fixed.members().for_each(|(node, _)| level.pins[places[node] as usize] = true);
        level
    }
}
