//! Brings a partition to an exact count in a pass or two and with no regard to its quality, once a halt is due.

use super::level::Level;
use super::weight::Weight;
use crate::graph::partition::root;

/// Joins neighbouring communities of these `volumes` until `count` are left, or as few as components and pins
/// allow. Light ones go first.
pub(super) fn merge(level: &Level, labels: &mut [u32], volumes: &[Weight], count: usize) {
    let (mut parents, mut volumes) = (Vec::from_iter(0..volumes.len() as u32), volumes.to_vec());
    let (mut excess, mut has_pin) = (volumes.len() - count, vec![false; volumes.len()]);
    level.pinned().for_each(|node| has_pin[labels[node] as usize] = true);
    for heaviest in [level.volume() / count.max(1) as Weight, Weight::MAX] {
        for node in 0..level.nodes() {
            let mut own = root(&mut parents, labels[node]) as usize;
            for &to in level.neighbours(node) {
                if excess == 0 || volumes[own] > heaviest {
                    break;
                }
                let other = root(&mut parents, labels[to as usize]) as usize;
                if other != own && !(has_pin[own] && has_pin[other]) {
                    volumes[other] += volumes[own];
                    has_pin[other] |= has_pin[own];
                    (parents[own], own, excess) = (other as u32, other, excess - 1);
                }
            }
        }
    }
    labels.iter_mut().for_each(|label| *label = root(&mut parents, *label));
}

/// Cuts single nodes off the `communities` until there are `count`. Each is the last that a walk through its
/// community reaches, so the rest stays connected.
pub(super) fn peel(level: &Level, labels: &mut [u32], communities: usize, count: usize) {
    let (mut is_reached, mut has_first) = (vec![false; level.nodes()], vec![false; communities]);
    let (mut order, mut next) = (Vec::new(), 0);
    for start in 0..level.nodes() {
        if std::mem::replace(&mut is_reached[start], true) {
            continue;
        }
        // With signs a community may be in pieces. Only its very first node has to stay.
        order.push((start, std::mem::replace(&mut has_first[labels[start] as usize], true)));
        while let Some(&(node, _)) = order.get(next) {
            for to in level.neighbours(node).iter().map(|&to| to as usize) {
                if labels[to] == labels[node] && !std::mem::replace(&mut is_reached[to], true) {
                    order.push((to, true));
                }
            }
            next += 1;
        }
    }
    let spare = order.into_iter().rev().filter(|&(_, can_leave)| can_leave);
    spare.zip(communities..count).for_each(|((node, _), label)| labels[node] = label as u32);
}
