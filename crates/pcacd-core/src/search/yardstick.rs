//! The levels that Louvain's method passes through, in a network of any kind. They are a yardstick for what stands in
//! for it.

use super::keyed_stream;
use crate::kernel::{Coarsener, Contraction, Kernel};
use crate::{Fixed, Graph, Halt, Partition, Reduction, Ties};

/// From fine to coarse. Each comes of local moves alone, on the contraction of the one before.
pub fn louvain_levels(graph: &Graph, resolution: f64, seed: u64) -> Vec<Partition> {
    let reduction = Reduction::of_graph(graph, &Fixed::default(), 0.0);
    let mut kernel = Kernel::new(&reduction.level, Halt::default());
    kernel.aim(resolution / graph.ties().map_or(1.0, Ties::unit), keyed_stream(seed, 0, 0));
    let (mut places, mut levels) = (Vec::from_iter(0..reduction.level.nodes() as u32), Vec::new());
    let (mut coarsener, mut last) = (Coarsener::default(), None::<Contraction>);
    loop {
        let level = last.as_ref().map_or(&reduction.level, |own| &own.level);
        let (mut labels, mut next) =
            (Vec::from_iter(0..level.nodes() as u32), Contraction::default());
        kernel.fit(level);
        kernel.move_nodes(level, &mut labels);
        let communities = kernel.renumber(level, &mut labels);
        coarsener.gather(&labels, communities);
        coarsener.contract(level, &mut next);
        if next.level.nodes() == level.nodes() {
            return levels;
        }
        next.project(&Vec::from_iter(0..next.level.nodes() as u32), &mut labels);
        places.iter_mut().for_each(|place| *place = labels[*place as usize]);
        levels.push(Partition::new(&reduction.unfold(&places)));
        last = Some(next);
    }
}
