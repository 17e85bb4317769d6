//! The first level of a network that is not plain.

use super::coarsener::{Coarsener, Contraction};
use super::level::{Level, Weight, quantiser};
use super::volumes::{Mass, Masses};
use crate::{Objectives, Ties};

/// For each node of the graph, the node of the level that stands for it.
///
/// Where a node has no tie in a slice, it loses nothing by keeping its last community, or else its first.
/// So those copies are folded, and the search costs in proportion to the ties, however many slices there are.
pub(super) fn places(ties: &Ties) -> Vec<u32> {
    let mut is_active = vec![false; ties.nodes() * ties.slices()];
    let ends = ties.list().iter().flat_map(|tie| ties.copies(tie));
    ends.for_each(|copy| is_active[copy as usize] = true);
    let (mut places, mut first) = (Vec::with_capacity(is_active.len()), 0);
    for copies in is_active.chunks(ties.slices()) {
        let mut seen = 0;
        for &is_active in copies {
            seen += u32::from(is_active);
            places.push(first + seen.max(1) - 1);
        }
        first += seen.max(1);
    }
    places
}

/// The level of `ties` at a `coupling`, with each node of the graph in its place.
pub(super) fn level(ties: &Ties, places: &[u32], coupling: f64) -> Level {
    let nodes = places.iter().max().map_or(0, |&last| last as usize + 1);
    let total = ties.total_weight() + coupling * ties.steps() as f64;
    let unit = libm::scalbn(1.0, libm::ilogb(total));
    let size = quantiser(true, 2.0 * (total / unit));
    let whole = |weight: f64| size(weight.abs() / unit) * weight.signum() as Weight;
    let place = |copy: u32| places[copy as usize];

    let edges = ties.list().iter().map(|tie| (ties.copies(tie).map(place), whole(tie.weight)));
    let steps = places.chunks(ties.slices()).flat_map(|node| node.windows(2));
    let reward = (coupling > 0.0).then(|| whole(coupling));
    let steps = steps.filter_map(|step| Some(([step[0], step[1]], reward?)));
    let mut level = Level::from_list(nodes, true, edges.chain(steps));

    let volume = level.degrees.iter().sum::<Weight>() as f64;
    level.masses = vec![Masses::default(); nodes];
    level.is_signed = ties.list().iter().any(|tie| tie.weight < 0.0);
    if ties.kind().cpm {
        let each = volume / (2.0 * nodes as f64 * (nodes as f64 - 1.0).max(1.0)).sqrt();
        let mass = Mass { stratum: 0, is_hostile: false, ends: [each as Weight; 2] };
        level.masses.iter_mut().for_each(|masses| masses.push(mass));
    }
    for (stratum, list) in (0..).zip(ties.strata()).filter(|_| !ties.kind().cpm) {
        let weight: Weight = list.iter().map(|tie| whole(tie.weight).abs()).sum();
        let scale = (volume / weight as f64).sqrt();
        for tie in list {
            let (is_hostile, mass) = (tie.weight < 0.0, scale * whole(tie.weight).abs() as f64);
            for (copy, flows) in ties.copies(tie).into_iter().zip(ties.flows()) {
                let ends = flows.map(|part| (part * mass) as Weight);
                level.masses[place(copy) as usize].push(Mass { stratum, is_hostile, ends });
            }
        }
    }
    // Contracting each node on its own adds up the ties that a pair has in several directions or layers.
    let (mut coarsener, mut merged) = (Coarsener::new(nodes), Contraction::default());
    coarsener.gather(&Vec::from_iter(0..nodes as u32), nodes);
    coarsener.contract(&level, &mut merged);
    merged.level
}

/// By how much a level overstates the two terms: it takes hostile weight for friendly in its volume, and
/// in the constant Potts model pairs each node with itself.
pub(super) fn excess(ties: &Ties) -> Objectives {
    let total = ties.total_weight() + ties.coupling().0 * ties.steps() as f64;
    let self_pairs = if ties.kind().cpm { 1.0 / (ties.nodes() as f64 - 1.0).max(1.0) } else { 0.0 };
    Objectives { intra: 2.0 * ties.hostility() * (ties.total_weight() / total), inter: self_pairs }
}
