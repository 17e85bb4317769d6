//! The known groups, as the page sets them beside the communities. Either may overlap.

use std::io;

use pcacd_core::{Membership, Partition};
use serde::Serialize;

use super::packing::{Further, pack_numbers};
use crate::read::groups::Groups;

/// How many communities and groups a cross-table tells apart. The rest count as one.
const CROSSED: usize = 12;

/// How many groups the page can name, from the largest down.
const NAMED: usize = 500;

#[derive(Serialize)]
pub(super) struct Known<'a> {
    /// Largest first. The nodes without a group count as one that has no name.
    names: Vec<Option<&'a str>>,
    count: usize,
    /// Whether some node has several.
    overlaps: bool,
    /// By node, its first, for a graph that is drawn node by node. In time they are packed instead.
    labels: Option<Vec<u32>>,
    packed: Option<String>,
    /// The nodes' other groups.
    further: Option<Further>,
    /// By solution, a row for each community and a column for each group. The last may hold the rest.
    tables: Vec<Vec<Vec<u32>>>,
    /// By solution, where communities may be drawn as blocks: the commonest group of each community that is listed.
    commonest: Vec<Vec<u32>>,
}

impl<'a> Known<'a> {
    /// `further` goes with the `partitions`, if they overlap. `listed` has the number of communities that
    /// the page lists for each, if it may draw blocks.
    pub(super) fn new(
        groups: &'a Groups,
        partitions: &[&Partition],
        further: &[Vec<Membership>],
        listed: Option<Vec<usize>>,
        is_drawn: bool,
    ) -> io::Result<Self> {
        let (mut all, names) = ranked(groups);
        let count = all.iter().map(|own| own.community as usize + 1).max().unwrap_or(0);
        let by_node = all.chunk_by(|a, b| a.node == b.node);
        let firsts = Vec::from_iter(by_node.clone().map(|own| own[0].community));
        let others = Vec::from_iter(by_node.clone().flat_map(|own| &own[1..]).copied());
        let columns = Vec::from_iter(by_node.map(bits));
        let table = |(id, partition): (usize, &&Partition)| {
            cross_table(partition, further.get(id).map_or(&[], Vec::as_slice), &columns, count)
        };
        all.sort_by_key(|own| own.community);
        let commonest =
            |(partition, &listed): (&&Partition, &usize)| commonest(partition, listed, &all);
        let overlaps = !others.is_empty();
        Ok(Self {
            names,
            count,
            overlaps,
            packed: (is_drawn && listed.is_some()).then(|| pack_numbers(&firsts)).transpose()?,
            further: (is_drawn && overlaps)
                .then(|| Further::new(firsts.len(), &others))
                .transpose()?,
            labels: listed.is_none().then_some(firsts),
            tables: partitions.iter().enumerate().map(table).collect(),
            commonest: partitions.iter().zip(listed.iter().flatten()).map(commonest).collect(),
        })
    }
}

/// At least one membership for each node, in order of node and with the groups numbered largest first, and
/// their names.
fn ranked(groups: &Groups) -> (Vec<Membership>, Vec<Option<&str>>) {
    let (mut all, unknown) = (groups.cover().memberships().to_vec(), groups.names.len() as u32);
    let lacking = (0..).zip(groups.numbers()).filter(|(_, group)| group.is_none());
    all.extend(lacking.map(|(node, _)| Membership::new(node, unknown, 1.0)));
    all.sort_by_key(|own| own.node);
    let ranks = Partition::new(&Vec::from_iter(all.iter().map(|own| own.community)));
    let mut names = vec![None; ranks.communities().min(NAMED)];
    for (own, &rank) in all.iter_mut().zip(ranks.labels()) {
        let group = std::mem::replace(&mut own.community, rank);
        if let Some(name) = names.get_mut(rank as usize) {
            *name = (group != unknown).then(|| groups.names.get(group as usize));
        }
    }
    (all, names)
}

/// A bit for a row or a column, so that a node counts once among the rest, however many of them it is in.
fn bit(community: u32) -> u16 {
    1 << (community as usize).min(CROSSED)
}

fn bits(memberships: &[Membership]) -> u16 {
    memberships.iter().fold(0, |all, own| all | bit(own.community))
}

fn cross_table(
    partition: &Partition,
    further: &[Membership],
    columns: &[u16],
    groups: usize,
) -> Vec<Vec<u32>> {
    let mut rows = Vec::from_iter(partition.labels().iter().copied().map(bit));
    further.iter().for_each(|own| rows[own.node as usize] |= bit(own.community));
    let places = |bits: u16| {
        let rests = std::iter::successors(Some(bits), |&rest| {
            Some(rest & (rest - 1)).filter(|&rest| rest > 0)
        });
        rests.map(|rest| rest.trailing_zeros() as usize)
    };
    let mut table =
        vec![vec![0; groups.min(CROSSED + 1)]; partition.communities().min(CROSSED + 1)];
    for (&rows, &columns) in rows.iter().zip(columns) {
        places(rows).for_each(|row| places(columns).for_each(|column| table[row][column] += 1));
    }
    table
}

/// The commonest group in each of the first `listed` communities. `by_group` is in order of group, so a
/// community needs only a count for the latest.
fn commonest(partition: &Partition, listed: usize, by_group: &[Membership]) -> Vec<u32> {
    let (mut latest, mut best) = (vec![(0, 0u32); listed], vec![(0, 0); listed]);
    for &Membership { node, community: group, .. } in by_group {
        let community = partition.labels()[node as usize] as usize;
        let Some(own) = latest.get_mut(community) else { continue };
        *own = (group, if own.0 == group { own.1 + 1 } else { 1 });
        if own.1 > best[community].1 {
            best[community] = *own;
        }
    }
    best.into_iter().map(|(group, _)| group).collect()
}
