//! How well a block model with one flow for each ordered pair of communities describes a directed network.
//!
//! The levels of a hierarchy differ in where their arcs go, which the share inside communities hardly shows.

use libm::log;

use crate::{Partition, Ties};

/// k communities have k² flows, and with more than this many the flows cost more to state than they gain.
const MOST_COMMUNITIES: usize = 256;

/// The log-likelihood that the positive arcs gain from directed flows over symmetric ones, less the cost of
/// stating the flows. `home` gives each community's block, or `None` to leave it out. Returns `None` where
/// the model does not apply.
pub(super) fn gain(
    ties: &Ties,
    partition: &Partition,
    home: impl Fn(usize) -> Option<usize>,
) -> Option<f64> {
    let kind = ties.kind();
    let counted = (0..partition.communities()).filter_map(|own| Some((own, home(own)?)));
    let counted = Vec::from_iter(counted.take(MOST_COMMUNITIES + 1));
    let count = counted.len();
    if !kind.directed || kind.cpm || kind.layers || kind.time || count > MOST_COMMUNITIES {
        return None;
    }
    let mut places = vec![None; partition.communities()];
    counted.iter().enumerate().for_each(|(place, &(own, _))| places[own] = Some(place));
    let (mut flows, mut arcs) = (vec![vec![0.0; count]; count], 0.0);
    for tie in ties.list().iter().filter(|tie| tie.weight > 0.0) {
        let ends = tie.ends.map(|node| places[partition.labels()[node as usize] as usize]);
        if let [Some(from), Some(to)] = ends {
            flows[from][to] += tie.weight / ties.total_weight();
            arcs += 1.0;
        }
    }
    let blocks = Vec::from_iter(counted.iter().map(|&(_, block)| block));
    let directed = information(&blocks, |from, to| flows[from][to]);
    let flattened = information(&blocks, |from, to| flows[from][to].midpoint(flows[to][from]));
    // The degrees fix one row and one column of a block's flows.
    let sizes = blocks.iter().map(|own| blocks.iter().filter(|&other| other == own).count() as f64);
    let free: f64 = sizes.map(|size| (size - 1.0) * (size - 1.0) / size).sum();
    (arcs > 0.0).then(|| arcs * (directed - flattened) - free / 2.0 * log(arcs))
}

/// The mutual information of an arc's source and target communities, given the block. `blocks` is by community.
fn information(blocks: &[usize], flow: impl Fn(usize, usize) -> f64) -> f64 {
    let all = || 0..blocks.len();
    let leaving = Vec::from_iter(all().map(|from| all().map(|to| flow(from, to)).sum::<f64>()));
    let reaching = Vec::from_iter(all().map(|to| all().map(|from| flow(from, to)).sum::<f64>()));
    let mut sum = 0.0;
    for from in all() {
        let whole: f64 =
            all().filter(|&own| blocks[own] == blocks[from]).map(|own| leaving[own]).sum();
        for to in all().filter(|&to| flow(from, to) > 0.0) {
            sum += flow(from, to) * log(flow(from, to) / leaving[from] * (whole / reaching[to]));
        }
    }
    sum / leaving.iter().sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kind, Repeats, Tie};

    #[test]
    fn a_cycle_of_three_groups_gains_which_way_it_turns() {
        let arcs = (0..12)
            .flat_map(|a| (0..12).filter(move |b| b % 3 == (a + 1) % 3).map(move |b| [a, b]));
        let list = arcs.map(|ends| Tie { ends, weight: 5.0, layer: 0, slice: 0 }).collect();
        let ties =
            Ties::new(Kind { directed: true, ..Kind::default() }, 12, list, Repeats::Once).unwrap();
        let found =
            gain(&ties, &Partition::new(&Vec::from_iter((0..12).map(|node| node % 3))), |_| {
                Some(0)
            });
        assert!((found.unwrap() - (48.0 * 2f64.ln() - 2.0 * 48f64.ln())).abs() < 1e-9);
    }
}
