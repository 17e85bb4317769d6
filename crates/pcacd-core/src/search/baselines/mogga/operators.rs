//! The mutations and exchanges, which move nodes across a boundary and never empty a community.

use crate::Graph;
use crate::search::baselines::lab::Lab;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    /// EX1
    BestExchange,
    /// EX2
    RandomExchange,
    /// M1
    NodeToBest,
    /// M2
    GroupToBest,
    /// M3
    GroupToRandom,
}

impl Operator {
    pub(super) fn apply(self, lab: &mut Lab, labels: &mut [u32]) {
        let graph = lab.graph;
        let Some(node) = boundary_node(lab, labels) else { return };
        let home = labels[node];
        let attractions = attractions(graph, labels, node);
        let destination = match self {
            Self::RandomExchange | Self::GroupToRandom => {
                attractions[lab.below(attractions.len())].0
            }
            // The node's entry in the migration vector.
            _ => {
                attractions
                    .iter()
                    .fold(
                        attractions[0],
                        |best, &other| if other.1 > best.1 { other } else { best },
                    )
                    .0
            }
        };
        let mut movers = vec![node as u32];
        if matches!(self, Self::GroupToBest | Self::GroupToRandom) {
            let fellows = lab.shuffled(
                graph
                    .neighbours(node)
                    .iter()
                    .copied()
                    .filter(|&to| labels[to as usize] == home)
                    .collect(),
            );
            movers.extend(&fellows[..lab.below(fellows.len() + 1)]);
        }
        movers.truncate(labels.iter().filter(|&&label| label == home).count() - 1);
        movers.iter().for_each(|&mover| labels[mover as usize] = destination);
        if matches!(self, Self::BestExchange | Self::RandomExchange) && !movers.is_empty() {
            let others =
                (0..labels.len()).filter(|&other| labels[other] == destination && other != node);
            let gains = others.filter_map(|other| Some((other, gain(graph, labels, other, home)?)));
            if let Some((other, _)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) {
                labels[other] = home;
            }
        }
    }
}

fn boundary_node(lab: &mut Lab, labels: &[u32]) -> Option<usize> {
    let graph = lab.graph;
    let is_on_boundary = |&node: &usize| {
        graph.neighbours(node).iter().any(|&to| labels[to as usize] != labels[node])
    };
    // Rejection sampling is as uniform as listing the boundary, and quicker unless the boundary is tiny.
    let drawn = (0..labels.len() / 4).map(|_| lab.below(labels.len())).find(is_on_boundary);
    drawn.or_else(|| lab.pick(&Vec::from_iter((0..labels.len()).filter(is_on_boundary))).copied())
}

/// The other communities that a node touches, each with the weight of its links there.
fn attractions(graph: &Graph, labels: &[u32], node: usize) -> Vec<(u32, f64)> {
    let mut links = Vec::new();
    graph.for_each_arc(node, |to, weight| links.push((labels[to as usize], weight)));
    links.retain(|link| link.0 != labels[node]);
    links.sort_by_key(|link| link.0);
    links
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|link| link.1).sum()))
        .collect()
}

/// The fall in the cut if a node moves to a community that it touches.
fn gain(graph: &Graph, labels: &[u32], node: usize, destination: u32) -> Option<f64> {
    let (mut won, mut lost) = (0.0, 0.0);
    graph.for_each_arc(node, |to, weight| {
        won += weight * f64::from(labels[to as usize] == destination);
        lost += weight * f64::from(labels[to as usize] == labels[node]);
    });
    (won > 0.0).then_some(won - lost)
}
