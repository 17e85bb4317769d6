//! How well a block model with a flow of its own from each community to each describes a directed network.
//!
//! Levels of a hierarchy differ in where their arcs go, of which the share inside communities says little.

use libm::log;

use crate::{Partition, Ties};

/// More communities could never pay for the square of their number in flows.
const MOST_COMMUNITIES: usize = 256;

/// The log-likelihood that the flows of the friendly arcs gain over the degrees alone, less the cost of
/// stating them. `home` has the block of each community that counts. `None` where the model does not apply.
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
    let leaving = Vec::from_iter(flows.iter().map(|row| row.iter().sum::<f64>()));
    let reaching =
        Vec::from_iter((0..count).map(|to| flows.iter().map(|row| row[to]).sum::<f64>()));
    let (mut information, mut free) = (0.0, 0.0);
    for (from, row) in flows.iter().enumerate() {
        let fellows = (0..count).filter(|&other| counted[other].1 == counted[from].1);
        let (size, whole) =
            (fellows.clone().count() as f64, fellows.map(|own| leaving[own]).sum::<f64>());
        // The degrees fix one row and one column of a block's flows.
        free += (size - 1.0) * (size - 1.0) / size;
        for (flow, reaching) in row.iter().zip(&reaching).filter(|(flow, _)| **flow > 0.0) {
            information += flow * log(flow / leaving[from] * (whole / reaching));
        }
    }
    (arcs > 0.0).then(|| arcs * information / leaving.iter().sum::<f64>() - free / 2.0 * log(arcs))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kind, Repeats, Tie};

    #[test]
    fn a_cycle_of_three_groups_gains_the_choice_of_a_target() {
        let arcs = (0..12)
            .flat_map(|a| (0..12).filter(move |b| b % 3 == (a + 1) % 3).map(move |b| [a, b]));
        let list = arcs.map(|ends| Tie { ends, weight: 5.0, layer: 0, slice: 0 }).collect();
        let ties =
            Ties::new(Kind { directed: true, ..Kind::default() }, 12, list, Repeats::Once).unwrap();
        let found =
            gain(&ties, &Partition::new(&Vec::from_iter((0..12).map(|node| node % 3))), |_| {
                Some(0)
            });
        assert!((found.unwrap() - (48.0 * 3f64.ln() - 2.0 * 48f64.ln())).abs() < 1e-9);
    }
}
