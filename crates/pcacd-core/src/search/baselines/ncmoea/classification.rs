//! Tells the candidate central nodes from the others (the paper's algorithm 1).

use super::skip_gram::{Vector, embed};
use super::struc2vec::walks;
use crate::Graph;
use crate::search::baselines::lab::{Halted, Lab};

const MOST_ROUNDS: usize = 100;

/// The paper's equation 1: the degrees within two steps.
fn centralities(graph: &Graph) -> Vec<u64> {
    let degree = |node: usize| graph.neighbours(node).len() as u64;
    let widen = |inner: Vec<u64>| {
        let around =
            |node: usize| graph.neighbours(node).iter().map(|&to| inner[to as usize]).sum::<u64>();
        (0..graph.nodes()).map(|node| degree(node) + around(node)).collect()
    };
    widen(widen((0..graph.nodes()).map(degree).collect()))
}

fn distance(a: &Vector, b: &Vector) -> f32 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum()
}

pub(super) fn candidates(lab: &mut Lab) -> Result<Vec<u32>, Halted> {
    let walks = walks(lab)?;
    let points = embed(lab, &walks)?;
    let centralities = centralities(lab.graph);
    let hub = (0..points.len()).max_by_key(|&node| centralities[node]).unwrap_or(0);
    let sides = two_means(&points, hub);
    let candidates: Vec<u32> =
        (0..points.len() as u32).filter(|&node| sides[node as usize] == sides[hub]).collect();
    // The encoding needs two centres.
    Ok(if candidates.len() < 2 { (0..points.len() as u32).collect() } else { candidates })
}

/// Starts from the point `first` and the one furthest from it.
fn two_means(points: &[Vector], first: usize) -> Vec<bool> {
    let furthest = points
        .iter()
        .max_by(|a, b| distance(a, &points[first]).total_cmp(&distance(b, &points[first])));
    let (mut means, mut sides) = ([points[first], *furthest.unwrap_or(&points[first])], Vec::new());
    for _ in 0..MOST_ROUNDS {
        let next: Vec<bool> = points
            .iter()
            .map(|point| distance(point, &means[1]) < distance(point, &means[0]))
            .collect();
        if std::mem::replace(&mut sides, next) == sides {
            break;
        }
        means = [false, true].map(|side| {
            let members = points.iter().zip(&sides).filter(|(_, own)| **own == side);
            let count = members.clone().count().max(1) as f32;
            std::array::from_fn(|axis| {
                members.clone().map(|(point, _)| point[axis]).sum::<f32>() / count
            })
        });
    }
    sides
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Repeats;

    #[test]
    fn centrality_on_a_path_follows_equation_1() {
        let path = Graph::unweighted(4, [[0, 1], [1, 2], [2, 3]], Repeats::Once).unwrap();
        assert_eq!(centralities(&path), [1 + (2 + 1 + 2), 2 + (1 + 2) + (2 + 2 + 1), 10, 6]);
    }
}
