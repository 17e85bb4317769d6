//! Brings a partition within a level's limits on size, with connected communities.

use super::Kernel;
use super::level::Level;
use super::parts::Parts;
use super::weight::Weight;
use crate::graph::sizes::SizeLimits;

/// A community that has failed so often to spare nodes is not asked again. A star never can.
const REFUSALS: u8 = 3;

impl Kernel {
    /// Leaves any partition connected and within the limits, but for scraps that no neighbour can help.
    pub(crate) fn finish(&mut self, level: &Level, labels: &mut [u32]) {
        if !level.has_sizes() {
            return self.split_pieces(level, labels);
        }
        let before = self.renumber(level, labels);
        self.mover.load(level, labels);
        if self.mend(level, labels) | (self.renumber(level, labels) != before) {
            self.mover.move_all(level, labels, &mut self.rng);
            self.mend(level, labels);
        }
    }

    /// Splits the loaded communities into their pieces, and does away with the scraps. Tells whether there were any.
    pub(crate) fn mend(&mut self, level: &Level, labels: &mut [u32]) -> bool {
        self.split_pieces(level, labels);
        let has_scraps = self.mover.merge_scraps(level, labels);
        if has_scraps
            && (level.limits.max < SizeLimits::default().max) | !level.pins.is_empty()
            && feed_scraps(level, labels)
        {
            self.mover.load(level, labels);
            self.mover.merge_scraps(level, labels);
        }
        has_scraps
    }
}

/// Lets each scrap take nodes from a neighbour that could not take it in. Tells whether any did.
fn feed_scraps(level: &Level, labels: &mut [u32]) -> bool {
    let parts = Parts::new(labels.to_vec());
    let mut members = Vec::from_iter((0..parts.count()).map(|part| parts.members(part).to_vec()));
    let (mut refusals, mut has_fed) = (vec![0; members.len()], false);
    for own in 0..members.len() {
        if size(level, &members[own]) >= level.limits.min {
            continue;
        }
        let beside = members[own].iter().flat_map(|&node| level.neighbours(node as usize));
        let mut donors = Vec::from_iter(beside.map(|&node| labels[node as usize] as usize));
        donors.sort_unstable();
        donors.dedup();
        for donor in donors.into_iter().filter(|&donor| donor != own) {
            if refusals[donor] == REFUSALS {
                continue;
            }
            let Some(shares) = share(level, &members[own], &members[donor]) else {
                refusals[donor] += 1;
                continue;
            };
            shares[0].iter().for_each(|&node| labels[node as usize] = own as u32);
            ([members[own], members[donor]], has_fed) = (shares, true);
            break;
        }
    }
    has_fed
}

fn size(level: &Level, nodes: &[u32]) -> Weight {
    nodes.iter().map(|&node| level.sizes[node as usize]).sum()
}

/// The members of a `scrap` and of a `donor` once both are connected and within the limits, if that can be had by
/// growing the scrap. It takes the lightest neighbours first, since a hub holds the donor together.
fn share(level: &Level, scrap: &[u32], donor: &[u32]) -> Option<[Vec<u32>; 2]> {
    let (mut grown, mut rest) =
        (scrap.to_vec(), std::collections::BTreeSet::from_iter(donor.iter().copied()));
    while size(level, &grown) < level.limits.min {
        let beside = grown.iter().flat_map(|&node| level.neighbours(node as usize)).copied();
        let open = beside.filter(|node| rest.contains(node) && !level.is_pinned(*node as usize));
        grown.extend(rest.take(&open.min_by_key(|&node| level.degrees[node as usize])?));
    }
    let mut pieces = Vec::new();
    while let Some(first) = rest.pop_first() {
        let (mut piece, mut visited) = (vec![first], 0);
        while let Some(&node) = piece.get(visited) {
            piece.extend(
                level.neighbours(node as usize).iter().filter_map(|other| rest.take(other)),
            );
            visited += 1;
        }
        pieces.push(piece);
    }
    let has_pin = |piece: &[u32]| piece.iter().any(|&node| level.is_pinned(node as usize));
    pieces.sort_by_cached_key(|piece| (has_pin(piece), size(level, piece)));
    let kept = pieces.pop()?;
    grown.extend(pieces.concat());
    let fits = size(level, &kept) >= level.limits.min && size(level, &grown) <= level.limits.max;
    fits.then_some([grown, kept])
}
