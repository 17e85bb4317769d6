//! The communities that a node with enemies may want to join though it has no tie to them.
//!
//! The null model expects hostile ties between them, so having none is a gain.

use super::masses::Row;
use super::volumes::Volumes;

/// What a community's friendly mass counts against its hostile mass. It differs from node to node, so these
/// values span the range.
const AVERSIONS: [f64; 4] = [0.0, 0.5, 2.0, 8.0];

/// The communities kept for each aversion. One is too few, as it may hold the node's own enemies.
const CHOICES: usize = 3;

/// Fills `strangers` with the most attractive communities, or with all where they are few.
pub(super) fn find(volumes: &Volumes, strangers: &mut Vec<u32>) {
    strangers.clear();
    let all = (0..).zip(volumes.masses().map(by_sign));
    let mut hostile = Vec::from_iter(all.filter(|(_, [_, hostile])| *hostile > 0.0));
    if hostile.len() <= AVERSIONS.len() * CHOICES {
        return strangers.extend(hostile.iter().map(|&(community, _)| community));
    }
    for aversion in AVERSIONS {
        let appeal = |(_, [friendly, hostile]): &(u32, [f64; 2])| hostile - aversion * friendly;
        hostile.select_nth_unstable_by(CHOICES, |a, b| {
            appeal(b).total_cmp(&appeal(a)).then(a.0.cmp(&b.0))
        });
        strangers.extend(hostile[..CHOICES].iter().map(|&(community, _)| community));
    }
    strangers.sort_unstable();
    strangers.dedup();
}

/// A community's friendly and its hostile mass.
fn by_sign(row: Row) -> [f64; 2] {
    row.masses.iter().fold([0.0; 2], |mut sums, &mass| {
        sums[usize::from(mass < 0)] += mass.abs() as f64;
        sums
    })
}
