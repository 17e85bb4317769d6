//! Random networks that keep what the null model of their kind keeps.

use rand::Rng;

use super::edges::{Edges, class};
use super::ties::{Tie, Ties};
use crate::Halt;

impl Ties {
    /// A random copy in which each node keeps its number of ties in each direction, sign, layer and slice. In
    /// the constant Potts model only the network's totals are kept. Returns `None` if `halt` cut the work short.
    ///
    /// Mutual arcs stay mutual. Such a pair acts as one heavy edge, which raises the modularity of any graph,
    /// so a copy without them would be too easy to beat.
    pub(crate) fn at_random(&self, rng: &mut impl Rng, halt: &Halt) -> Option<Self> {
        let (kind, mut list) = (self.kind(), Vec::with_capacity(self.list().len()));
        for part in self.list().chunk_by(|a, b| (a.slice, a.layer) == (b.slice, b.layer)) {
            let empty = |is_directed| Edges {
                nodes: self.nodes(),
                ends: vec![],
                weights: vec![],
                is_directed,
            };
            let (mut single, mut mutual) = (empty(kind.is_oriented()), empty(false));
            for tie in part {
                let [a, b] = tie.ends;
                let back = (kind.directed && a != b).then(|| reverse(part, tie)).flatten();
                let (edges, weight) = match back {
                    None => (&mut single, tie.weight),
                    Some(back) if a < b => (&mut mutual, tie.weight.midpoint(back.weight)),
                    Some(_) => continue,
                };
                edges.ends.push(tie.ends);
                edges.weights.push(weight);
            }
            for (mut edges, ways) in [(single, 1), (mutual, 2)] {
                match kind.cpm {
                    true => edges.scatter(rng),
                    false => edges.rewire(self.list().len(), rng, halt)?,
                }
                for (&[a, b], &weight) in edges.ends.iter().zip(&edges.weights) {
                    let arcs = [[a, b], [b, a]].into_iter().take(ways);
                    list.extend(arcs.map(|ends| Tie { ends, weight, ..part[0] }));
                }
            }
        }
        list.sort_by_key(Tie::stratum);
        Some(self.with_list(list))
    }
}

/// The arc that runs the other way with a weight of the same class.
fn reverse<'a>(part: &'a [Tie], tie: &Tie) -> Option<&'a Tie> {
    let wanted = (tie.stratum(), [tie.ends[1], tie.ends[0]]);
    let place = part.binary_search_by_key(&wanted, |other| (other.stratum(), other.ends)).ok()?;
    Some(&part[place]).filter(|back| class(back.weight) == class(tie.weight))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::search::island_stream;
    use crate::testing::{config, kind_sample};
    use crate::{Kind, Repeats};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn a_copy_keeps_what_its_null_model_keeps(sample in kind_sample(24), seed: u64) {
            let (graph, kind) = (sample.graph(), sample.kind);
            let census = |ties: &Ties| {
                let ends = ties.list().iter().flat_map(|tie| {
                    let end = |side: usize| (!kind.cpm).then_some((tie.ends[side], side * usize::from(kind.is_oriented())));
                    [0, 1].map(|side| (tie.stratum(), class(tie.weight), tie.ends[0] == tie.ends[1], end(side)))
                });
                let mut ends = Vec::from_iter(ends);
                ends.sort_unstable();
                ends
            };
            let ties = graph.ties().unwrap();
            let copy = ties.at_random(&mut island_stream(seed, 0), &Halt::default()).unwrap();
            prop_assert_eq!(census(&copy), census(ties));
        }
    }

    #[test]
    fn arcs_move_and_mutual_ones_stay_mutual() {
        let arcs =
            (0..300).flat_map(|a| [[a, (a + 1) % 300], [(a + 1) % 300, a], [a, (a + 5) % 300]]);
        let list = Vec::from_iter(arcs.map(|ends| Tie { ends, weight: 1.0, layer: 0, slice: 0 }));
        for cpm in [false, true] {
            let kind = Kind { directed: true, cpm, ..Kind::default() };
            let ties = Ties::new(kind, 300, list.clone(), Repeats::Once).unwrap();
            let copy = ties.at_random(&mut island_stream(0, 0), &Halt::default()).unwrap();
            let arcs = BTreeSet::from_iter(copy.list().iter().map(|tie| tie.ends));
            assert!(list.iter().filter(|tie| arcs.contains(&tie.ends)).count() < 30);
            assert!(
                (600..610).contains(&arcs.iter().filter(|&&[a, b]| arcs.contains(&[b, a])).count())
            );
        }
    }
}
