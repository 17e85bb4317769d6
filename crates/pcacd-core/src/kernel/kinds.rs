//! The first level of a network that is not plain.

use super::coarsener::{Coarsener, Contraction};
use super::level::Level;
use super::masses::Masses;
use super::weight::{Weight, quantiser};
use crate::graph::partition::NONE;
use crate::{Fixed, Kind, Objectives, Tie, Ties};

/// For each node of the graph, the node of the level that stands for it.
///
/// Where a node has no tie in a slice, it loses nothing by keeping the community of its last active slice, or
/// else of its first. So those copies are folded unless they are `fixed`, and the search costs in proportion to
/// the ties, however many slices there are.
///
/// The level has its nodes slice by slice, so a community's masses grow at their end.
pub(super) fn places(ties: &Ties, fixed: &Fixed) -> Vec<u32> {
    let (mut places, mut count) = (vec![NONE; ties.nodes() * ties.slices()], 0);
    let mut assign = |place: &mut u32| (*place, count) = (count, count + 1);
    for slice in ties.list().chunk_by(|a, b| a.slice == b.slice) {
        let mut active = Vec::new();
        for copy in slice.iter().flat_map(|tie| ties.copies(tie)) {
            active
                .extend((std::mem::replace(&mut places[copy as usize], 0) == NONE).then_some(copy));
        }
        active.sort_unstable();
        active.iter().for_each(|&copy| assign(&mut places[copy as usize]));
    }
    for (copy, _) in fixed.members() {
        if places[copy] == NONE {
            assign(&mut places[copy]);
        }
    }
    for copies in places.chunks_mut(ties.slices()) {
        match copies.iter().find(|&&place| place != NONE) {
            Some(&first) => copies[0] = first,
            None => assign(&mut copies[0]),
        }
        for slice in 1..copies.len() {
            if copies[slice] == NONE {
                copies[slice] = copies[slice - 1];
            }
        }
    }
    places
}

/// The nearest coupling that whole numbers can tell from the weights beside it. The least only breaks ties, so
/// that communities keep their numbers at a coupling of 0 too. The most is far more than any switch could gain.
pub(crate) fn usable_coupling(ties: &Ties, coupling: f64) -> f64 {
    let mut strengths = vec![0.0; ties.nodes()];
    for tie in ties.list() {
        tie.ends.iter().for_each(|&node| strengths[node as usize] += tie.weight.abs());
    }
    let most = 1e3 * strengths.into_iter().fold(0.0, f64::max);
    coupling.max(1e-6 * ties.usual_coupling()).min(most.max(ties.usual_coupling()))
}

/// The level of `ties` at a `coupling`, with each node of the graph in its place.
pub(super) fn level(ties: &Ties, places: &[u32], coupling: f64) -> Level {
    let nodes = places.iter().max().map_or(0, |&last| last as usize + 1);
    let coupling = usable_coupling(ties, coupling);
    let total = ties.total_weight() + coupling * ties.steps() as f64;
    let unit = libm::scalbn(1.0, libm::ilogb(total));
    let size = quantiser(true, 2.0 * (total / unit));
    let whole = |weight: f64| size(weight.abs() / unit) * weight.signum() as Weight;
    let place = |copy: u32| places[copy as usize];

    let edges = ties.list().iter().map(|tie| (ties.copies(tie).map(place), whole(tie.weight)));
    let steps = places.chunks(ties.slices()).flat_map(|node| node.windows(2));
    let weight = whole(coupling);
    let steps = steps.map(|step| ([step[0], step[1]], weight));
    let mut level = Level::from_list(nodes, true, edges.chain(steps));

    level.masses = masses(ties, places, &level, whole);
    level.is_signed = ties.list().iter().any(|tie| tie.weight < 0.0);
    let Kind { directed, signed, layers, cpm, .. } = ties.kind();
    if !(directed || signed || layers || cpm) {
        return level;
    }
    // Contracting each node on its own adds up the ties that a pair has in several directions, signs or
    // layers, or by chance in a random copy for CPM.
    let (mut coarsener, mut merged) = (Coarsener::default(), Contraction::default());
    coarsener.gather(&Vec::from_iter(0..nodes as u32), nodes);
    coarsener.contract(&level, &mut merged);
    merged.level
}

/// The masses of the nodes of `level`. `whole` turns a weight into a whole number.
fn masses(ties: &Ties, places: &[u32], level: &Level, whole: impl Fn(f64) -> Weight) -> Masses {
    let (nodes, volume) = (level.nodes(), level.volume() as f64);
    if ties.kind().cpm {
        let each = volume / (nodes as f64 * (nodes as f64 - 1.0).max(1.0)).sqrt();
        let list = (0..nodes as u32).map(|node| (node, 0, each as Weight));
        return Masses::from_list(nodes, false, list);
    }
    // An undirected tie gives both its ends a mass in one column, which so has twice the stratum's weight.
    let (has_directions, whole) = (ties.kind().is_oriented(), &whole);
    let ends = if has_directions { 1.0 } else { 2.0 };
    let weight = |list: &[Tie]| list.iter().map(|tie| whole(tie.weight).abs()).sum::<Weight>();
    let scale = |list: &[Tie]| (volume / (ends * weight(list) as f64)).sqrt();
    let strata = Vec::from_iter(ties.strata().map(|list| (list, scale(list))));
    let columns = strata.iter().flat_map(|stratum| match has_directions {
        true => [Some((stratum, 0..1)), Some((stratum, 1..2))],
        false => [Some((stratum, 0..2)), None],
    });
    let list = (0..).zip(columns.flatten()).flat_map(|(column, (&(list, scale), ends))| {
        list.iter().flat_map(move |tie| {
            let (copies, mass) = (ties.copies(tie), (scale * whole(tie.weight) as f64) as Weight);
            ends.clone().map(move |end| (places[copies[end] as usize], column, mass))
        })
    });
    Masses::from_list(nodes, has_directions, list)
}

/// By how much a level overstates the two terms: it takes hostile weight for friendly in its volume, and
/// in the constant Potts model pairs each node with itself.
pub(super) fn excess(ties: &Ties) -> Objectives {
    let total =
        ties.total_weight() + usable_coupling(ties, ties.coupling().0) * ties.steps() as f64;
    let self_pairs = if ties.kind().cpm { 1.0 / (ties.nodes() as f64 - 1.0).max(1.0) } else { 0.0 };
    Objectives { intra: 2.0 * ties.hostility() * (ties.total_weight() / total), inter: self_pairs }
}
