//! Grows connected zones from whatever nodes have one already. The others have the label `NONE`.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use foldhash::HashMap;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::super::coarsener::Coarsener;
use super::super::level::Level;
use super::super::weight::Weight;
use super::loads;
use crate::Partition;
use crate::graph::partition::{NONE, root};

/// A path counts a node so many times if that is nearer to another fixed group, whose way it might bar.
const TRESPASS: u64 = 4;

fn free(labels: &[u32]) -> usize {
    labels.iter().filter(|&&label| label == NONE).count()
}

/// The zones that have a node. They are numbered from 0.
fn seeded(labels: &[u32]) -> usize {
    labels.iter().filter(|&&label| label != NONE).max().map_or(0, |&last| last as usize + 1)
}

/// Lets the zones take the free nodes that they can reach, always the one that is least full first.
fn spread(level: &Level, caps: &[Weight], labels: &mut [u32]) {
    let (mut loads, mut fronts) =
        (loads(level, labels, caps.len()), vec![VecDeque::new(); caps.len()]);
    for (node, &label) in labels.iter().enumerate().filter(|own| *own.1 != NONE) {
        fronts[label as usize]
            .extend(level.neighbours(node).iter().filter(|&&to| labels[to as usize] == NONE));
    }
    let turn = |zone: usize, load: Weight| {
        Reverse(((load as f64 / (1 + caps[zone]) as f64).to_bits(), zone))
    };
    let mut turns = BinaryHeap::from_iter((0..caps.len()).map(|zone| turn(zone, loads[zone])));
    while let Some(Reverse((_, zone))) = turns.pop() {
        let next = std::iter::from_fn(|| fronts[zone].pop_front())
            .find(|&node: &u32| labels[node as usize] == NONE);
        let Some(node) = next.map(|node| node as usize) else { continue };
        (labels[node], loads[zone]) = (zone as u32, loads[zone] + level.sizes[node]);
        fronts[zone].extend(level.neighbours(node));
        turns.push(turn(zone, loads[zone]));
    }
}

/// Seeds the zones that have no node, first where none reaches and then in the heaviest, and spreads them all.
pub(super) fn complete(level: &Level, caps: &[Weight], labels: &mut [u32], rng: &mut impl Rng) {
    let mut nodes = Vec::from_iter((0..labels.len()).filter(|&node| labels[node] == NONE));
    nodes.shuffle(rng);
    let mut unused = seeded(labels);
    while unused < caps.len() && !nodes.is_empty() {
        let mut grown = labels.to_vec();
        spread(level, caps, &mut grown);
        let (loads, mut is_chosen) = (loads(level, &grown, caps.len()), vec![false; caps.len()]);
        let mut seeds = Vec::from_iter(nodes.iter().copied().find(|&node| grown[node] == NONE));
        if seeds.is_empty() {
            seeds.extend(
                nodes.iter().filter(|&&node| {
                    !std::mem::replace(&mut is_chosen[grown[node] as usize], true)
                }),
            );
            seeds.sort_by_key(|&node| Reverse(loads[grown[node] as usize]));
            seeds.truncate((caps.len() - unused).min(1 + unused / 4));
        }
        for node in seeds {
            (labels[node], unused) = (unused as u32, unused + 1);
        }
        nodes.retain(|&node| labels[node] == NONE);
    }
    spread(level, caps, labels);
}

/// Gives each fixed group a zone, unless it has one, and joins its members through free nodes where that leaves
/// enough of those for a `count` of zones.
pub(super) fn anchor(level: &Level, count: usize, labels: &mut [u32], rng: &mut impl Rng) {
    let anchors = || level.anchors.iter().copied().enumerate().filter(|own| own.1 != NONE);
    let mut zones = HashMap::from_iter(
        anchors().map(|(node, group)| (group, labels[node])).filter(|own| own.1 != NONE),
    );
    let mut unused = seeded(labels) as u32..;
    anchors().for_each(|(node, group)| {
        labels[node] = *zones.entry(group).or_insert_with(|| unused.next().unwrap_or(0))
    });
    if zones.is_empty() {
        return;
    }
    let mut nearest = labels.to_vec();
    spread(level, &vec![1; count], &mut nearest);
    let mut members = vec![Vec::new(); unused.start as usize];
    (0..)
        .zip(&*labels)
        .filter(|own| *own.1 != NONE)
        .for_each(|(node, &zone)| members[zone as usize].push(node));
    members.shuffle(rng);
    let (mut joined, mut paths) = (labels.to_vec(), vec![(NONE, 0, NONE); labels.len()]);
    members.iter_mut().for_each(|own| join(level, own, (&mut joined, &nearest), &mut paths, rng));
    if free(&joined) + members.len() >= count {
        labels.copy_from_slice(&joined);
    }
}

/// Takes the shortest path from what is joined to the next of the `members`, again and again (Takahashi and
/// Matsuyama 1980). `paths` has by node the zone that last reached it, its distance, and the node before it.
fn join(
    level: &Level,
    members: &mut [u32],
    (labels, nearest): (&mut [u32], &[u32]),
    paths: &mut [(u32, u64, u32)],
    rng: &mut impl Rng,
) {
    members.shuffle(rng);
    let (zone, mut left, mut queue) =
        (labels[members[0] as usize], members.len(), BinaryHeap::new());
    for &first in &*members {
        // A member that was not reached starts a piece of its own.
        if left > 0 && paths[first as usize].0 != zone {
            paths[first as usize] = (zone, 1, NONE);
            queue.push(Reverse((1, first)));
        }
        while let Some(Reverse((distance, node))) = queue.pop().filter(|_| left > 0) {
            if distance != paths[node as usize].1 {
                continue;
            } else if distance > 0 && labels[node as usize] == zone {
                let mut step = node;
                while step != NONE && paths[step as usize].1 > 0 {
                    left -=
                        usize::from(std::mem::replace(&mut labels[step as usize], zone) == zone);
                    queue.push(Reverse((0, step)));
                    step = std::mem::replace(&mut paths[step as usize], (zone, 0, NONE)).2;
                }
                continue;
            }
            for &to in level
                .neighbours(node as usize)
                .iter()
                .filter(|&&to| [zone, NONE].contains(&labels[to as usize]))
            {
                let length = rng.random_range(2..6)
                    * if nearest[to as usize] == zone { 1 } else { TRESPASS };
                let own = &mut paths[to as usize];
                if own.0 != zone || distance + length < own.1 {
                    *own = (zone, distance + length, node);
                    queue.push(Reverse((own.1, to)));
                }
            }
        }
    }
}

/// Joins the nodes along edges in random order until a `count` of zones is left, and never two that have a zone.
/// Any connected zones can come of that.
pub(super) fn at_random(level: &Level, count: usize, labels: &mut [u32], rng: &mut impl Rng) {
    // The zones stand before the nodes, so a set that has one has it for its root.
    let (zones, nodes) = (seeded(labels) as u32, 0..labels.len() as u32);
    let own = nodes.clone().zip(&*labels).map(|(node, &zone)| zone.min(zones + node));
    let (mut parents, mut left) =
        (Vec::from_iter((0..zones).chain(own)), zones as usize + free(labels));
    let mut arcs = Vec::from_iter(
        nodes.clone().flat_map(|a| level.neighbours(a as usize).iter().map(move |&b| [a, b])),
    );
    arcs.shuffle(rng);
    for ends in arcs {
        let [a, b] = ends.map(|node| root(&mut parents, zones + node));
        if left > count && a != b && a.max(b) >= zones {
            (parents[a.max(b) as usize], left) = (a.min(b), left - 1);
        }
    }
    let roots = Vec::from_iter(nodes.map(|node| root(&mut parents, zones + node)));
    labels.copy_from_slice(Partition::new(&roots).labels());
}

/// Makes zones of any partition whose communities are connected but for its fixed groups. Valid zones stay as they are.
pub(super) fn adopt(level: &Level, caps: &[Weight], labels: &mut [u32], rng: &mut impl Rng) {
    let (count, given) = (caps.len(), Partition::new(labels));
    let components = Partition::new(Coarsener::default().connect(level, |_| 0));
    let loads = loads(level, given.labels(), given.communities());
    // Those of fixed groups must stay, and so must one in each component without any.
    let (mut is_needed, mut is_served) =
        (vec![false; loads.len()], vec![false; components.communities()]);
    let mut nodes = Vec::from_iter(0..labels.len());
    let is_anchored = |node: usize| level.anchors.get(node).is_some_and(|&own| own != NONE);
    nodes.sort_by_key(|&node| (!is_anchored(node), Reverse(loads[given.labels()[node] as usize])));
    for node in nodes {
        let is_first = !std::mem::replace(&mut is_served[components.labels()[node] as usize], true);
        is_needed[given.labels()[node] as usize] |= is_first || is_anchored(node);
    }
    let mut kept = Vec::from_iter(0..loads.len());
    kept.sort_by_key(|&own| (!is_needed[own], Reverse(loads[own])));
    kept.truncate(count);
    // Further zones take the place of those that are too heavy.
    kept.retain(|&own| loads.len() >= count || loads[own] <= caps[0]);
    let mut zones = vec![NONE; loads.len()];
    (0..).zip(&kept).for_each(|(zone, &own)| zones[own] = zone);
    labels.iter_mut().zip(given.labels()).for_each(|(label, &own)| *label = zones[own as usize]);
    anchor(level, count, labels, rng);
    if free(labels) + seeded(labels) < count {
        labels.fill(NONE);
        anchor(level, count, labels, rng);
    }
    complete(level, caps, labels, rng);
}
