//! Shen's modularity of a cover.

use super::Cover;
use crate::Graph;

impl Cover {
    /// The extended modularity of Shen et al. (2009). A node in k communities counts 1/k in each, whatever
    /// its strengths, and a node in none counts nowhere. Without overlap it is the usual modularity.
    ///
    /// Directions, sides, signs and layers are ignored.
    ///
    /// # Panics
    /// If the graph has another number of nodes.
    pub fn extended_modularity(&self, graph: &Graph) -> f64 {
        self.extended_modularity_at(graph, 1.0)
    }

    /// The extended modularity with its null term multiplied by `resolution`.
    #[doc(hidden)]
    pub fn extended_modularity_at(&self, graph: &Graph, resolution: f64) -> f64 {
        assert_eq!(self.nodes, graph.nodes(), "the cover is of another graph");
        let (of, bound) = (self.of_each_node(), self.sizes().len());
        let (mut inside, mut volumes, mut holder) =
            (0.0, vec![0.0; bound], vec![usize::MAX; bound]);
        for (node, own) in of.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            let share = 1.0 / own.len() as f64;
            for community in own.iter().map(|own| own.community as usize) {
                volumes[community] += share * graph.degrees()[node];
                holder[community] = node;
            }
            graph.for_each_arc(node, |to, weight| {
                if to as usize > node {
                    return;
                }
                let theirs = of[to as usize];
                let both = theirs.iter().filter(|m| holder[m.community as usize] == node).count();
                inside += 2.0 * weight * share * both as f64 / theirs.len().max(1) as f64;
            });
        }
        for &(node, weight) in graph.loops() {
            if let count @ 1.. = of[node as usize].len() {
                inside += 2.0 * weight / count as f64;
            }
        }
        let shares = volumes.iter().map(|volume| volume / graph.volume());
        inside / graph.volume() - resolution * shares.map(|share| share * share).sum::<f64>()
    }
}
