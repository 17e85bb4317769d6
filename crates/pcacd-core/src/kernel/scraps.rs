//! The stray components of a network, which take no part in a search. They are divided once for each solution.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::coarsener::{Coarsener, Contraction};
use super::level::Level;
use super::{Kernel, Weight};
use crate::Halt;

/// The strays, as a level with the whole network's volume.
#[derive(Debug, Default)]
pub(super) struct Scraps {
    /// Those with more than one node of the level, unless they must stay whole.
    level: Option<Level>,
    /// With each component as a community. Its first nodes are those of `level`.
    pub(super) whole: Division,
    /// What the components add to the sum of squares that `inter` is made of.
    pub(super) squares: f64,
}

/// A partition of the strays.
#[derive(Clone, Debug, Default)]
pub(super) struct Division {
    pub(super) labels: Vec<u32>,
    /// By community.
    pub(super) volumes: Vec<Weight>,
    pub(super) cut: Weight,
}

impl Scraps {
    /// In the `level`, the nodes without a neighbour come last.
    pub(super) fn new(mut level: Level, stay_whole: bool) -> Self {
        let (mut coarsener, mut components) = (Coarsener::default(), Contraction::default());
        coarsener.connect(&level, |_| 0);
        coarsener.contract(&level, &mut components);
        let volumes = components.level.set_aside(0);
        level.set_aside(level.linked);
        Self {
            level: Some(level).filter(|level| level.nodes() > 0 && !stay_whole),
            whole: Division { labels: components.groups, volumes, cut: 0 },
            squares: components.level.aside.squares,
        }
    }

    pub(super) fn can_be_divided(&self) -> bool {
        self.level.is_some()
    }

    /// Their partition at a `resolution` of the whole network. They are so small that one run of Leiden's method
    /// leaves little to find. After a `halt` they stay whole.
    pub(super) fn divided(&self, resolution: f64, halt: &Halt) -> Division {
        let Some(level) = self.level.as_ref().filter(|_| !halt.is_due()) else {
            return self.whole.clone();
        };
        let (mut kernel, mut labels) = (Kernel::new(level, halt.clone()), vec![0; level.nodes()]);
        kernel.aim(resolution, Xoshiro256PlusPlus::seed_from_u64(0));
        kernel.create(level, &mut labels);
        kernel.split_pieces(level, &mut labels);
        if halt.is_due() {
            return self.whole.clone();
        }
        let mut volumes = kernel.volumes().to_vec();
        for &component in &self.whole.labels[level.nodes()..] {
            labels.push(volumes.len() as u32);
            volumes.push(self.whole.volumes[component as usize]);
        }
        Division { labels, volumes, cut: kernel.cut() }
    }
}
