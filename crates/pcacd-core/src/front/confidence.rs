//! How sure each node's place is: whether it stays with its community when the graph changes a little.

use crate::{Census, Graph, Partition};

/// The share of the edges that each repeat of the search goes without.
pub(crate) const DROPPED: f64 = 0.05;

/// By node, from 0 to 1: the mean of its scores in the `repeats` and of its [`embeddedness`].
///
/// A repeat splits the node's community into parts. The node scores the size of its own part over that of the
/// largest.
pub(crate) fn confidence(graph: &Graph, partition: &Partition, repeats: &[&Partition]) -> Vec<f64> {
    let mut sums = embeddedness(graph, partition);
    for repeat in repeats {
        partition.split_by(repeat, |members, counts| {
            let part = |&node: &u32| counts[repeat.labels()[node as usize] as usize];
            let largest = f64::from(members.iter().map(part).max().unwrap_or(1));
            members.iter().for_each(|node| sums[*node as usize] += f64::from(part(node)) / largest);
        });
    }
    sums.into_iter().map(|sum| sum / (repeats.len() + 1) as f64).collect()
}

/// By node, the mean of two shares of weight inside the community: its own, and its neighbours' average.
pub fn embeddedness(graph: &Graph, partition: &Partition) -> Vec<f64> {
    let own = Census::new(graph, partition).inner_shares();
    let around = |node: usize| {
        let mut sum = 0.0;
        let mut total = 0.0;
        graph.for_each_arc(node, |to, weight| {
            (sum, total) = (sum + weight * own[to as usize], total + weight)
        });
        if total > 0.0 { (own[node] + sum / total) / 2.0 } else { 1.0 }
    };
    graph.by_node(around)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Repeats;

    #[test]
    fn a_node_that_leaves_scores_the_size_of_its_part() {
        let graph = Graph::unweighted(6, [[0, 1], [1, 2], [2, 3], [3, 4]], Repeats::Once).unwrap();
        let partition = Partition::new(&[0, 0, 0, 1, 1, 2]);
        let ties = [1.0, 0.875, 0.625, 0.625, 0.75, 1.0];
        assert_eq!(confidence(&graph, &partition, &[]), ties);
        let stays = [1.0, 1.0, 0.5, 1.0, 1.0, 1.0];
        let expected =
            Vec::from_iter(ties.iter().zip(stays).map(|(ties, stays)| (ties + stays) / 2.0));
        assert_eq!(
            confidence(&graph, &partition, &[&Partition::new(&[0, 0, 1, 1, 1, 1])]),
            expected
        );
    }
}
