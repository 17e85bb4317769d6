//! Gives communities colours and shapes that stay steady from one solution to the next.

use std::cmp::Reverse;

use pcacd_core::{Partition, parallel};

use super::view::View;

/// Nine colours in four shapes, as `common.js` has them.
const COLOURS: usize = 9;
const STYLES: usize = 4 * COLOURS;

/// How many communities are followed from solution to solution, from the largest down.
const FOLLOWED: usize = 255;

/// How many nodes each community of one partition shares with each of another. Those past the first
/// few count as one.
pub(super) struct Contingency {
    shared: Vec<u32>,
    columns: usize,
}

impl Contingency {
    pub(super) fn new(first: &Partition, second: &Partition, few: usize) -> Self {
        let [rows, columns] = [first, second].map(|partition| partition.communities().min(few + 1));
        let mut shared = vec![0; rows * columns];
        for (&a, &b) in first.labels().iter().zip(second.labels()) {
            shared[(a as usize).min(few) * columns + (b as usize).min(few)] += 1;
        }
        Self { shared, columns }
    }

    pub(super) fn rows(&self) -> Vec<Vec<u32>> {
        self.shared.chunks(self.columns).map(Vec::from).collect()
    }
}

/// Styles the chosen solution first, and each other view after its neighbour towards that in one of the `rows`.
pub(super) fn assign(
    views: &mut [View],
    partitions: &[&Partition],
    chosen: usize,
    rows: [&[usize]; 2],
) {
    views[chosen].styles = complete(vec![None; views[chosen].sizes.len()]);
    let pairs = rows.into_iter().flat_map(|row| {
        let centre = row.iter().position(|&id| id == chosen).unwrap_or(0);
        let finer = (centre + 1..row.len()).map(|at| (row[at], row[at - 1]));
        finer.chain((0..centre).rev().map(|at| (row[at], row[at + 1])))
    });
    let table = |(id, done): (usize, usize)| {
        (id, done, Contingency::new(partitions[id], partitions[done], FOLLOWED))
    };
    parallel::in_order(pairs, table, |(id, done, Contingency { shared, columns })| {
        let listed = views[id].sizes.len();
        let cells = shared
            .iter()
            .enumerate()
            .map(|(cell, &nodes)| (Reverse(nodes), cell / columns, cell % columns));
        let is_followed = |new: usize, old: usize| {
            new < listed.min(FOLLOWED) && old < views[done].sizes.len().min(FOLLOWED)
        };
        let mut cells: Vec<_> =
            cells.filter(|&(nodes, new, old)| nodes.0 > 0 && is_followed(new, old)).collect();
        cells.sort_unstable();
        // A style goes to the largest part of the community that had it.
        let (mut styles, mut is_passed) = (vec![None; listed], vec![false; columns]);
        let nodes = partitions[id].labels().len();
        let is_major = |new: usize| {
            new < COLOURS && (listed <= COLOURS || 12 * views[id].sizes[new] as usize > nodes)
        };
        let mut is_taken = [false; COLOURS];
        for (_, new, old) in cells {
            if styles[new].is_none() && !std::mem::replace(&mut is_passed[old], true) {
                let style = views[done].styles[old];
                // Two of the few main communities must not share a colour, even in different shapes.
                let clashes = is_major(new)
                    && std::mem::replace(&mut is_taken[usize::from(style) % COLOURS], true);
                styles[new] = Some(if listed <= COLOURS { style % COLOURS as u8 } else { style })
                    .filter(|_| !clashes);
            }
        }
        views[id].styles = complete(styles);
    });
}

/// Gives each community without a style the one that is least in use.
fn complete(styles: Vec<Option<u8>>) -> Vec<u8> {
    let mut uses = [0u32; STYLES];
    styles.iter().flatten().for_each(|&style| uses[usize::from(style)] += 1);
    let mut rarest = || {
        let of_colour =
            |style: usize| uses.iter().skip(style % COLOURS).step_by(COLOURS).sum::<u32>();
        let style = (0..STYLES).min_by_key(|&style| (uses[style], of_colour(style))).unwrap_or(0);
        uses[style] += 1;
        style as u8
    };
    styles.into_iter().map(|style| style.unwrap_or_else(&mut rarest)).collect()
}
