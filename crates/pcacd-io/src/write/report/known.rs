//! The known groups, as the page sets them beside the communities.

use std::io;

use pcacd_core::Partition;
use serde::Serialize;

use super::directory::pack_labels;
use super::styles::Overlap;
use crate::read::groups::Groups;

/// The communities and the groups that a cross-table tells apart.
const CROSSED: usize = 12;

/// The largest groups, which the page can name.
const NAMED: usize = 500;

#[derive(Serialize)]
pub(super) struct Known<'a> {
    /// Largest first. The nodes without a group count as one that has no name.
    names: Vec<Option<&'a str>>,
    count: usize,
    /// By node, for a graph that is drawn node by node. In time they are packed instead.
    labels: Option<Vec<u32>>,
    packed: Option<String>,
    /// By solution, a row for each community and a column for each group. The last may hold the rest.
    tables: Vec<Vec<Vec<u32>>>,
    /// By solution, where communities may be drawn as blocks: the commonest group of each community that is listed.
    commonest: Vec<Vec<u32>>,
}

impl<'a> Known<'a> {
    /// `listed` has the number of communities that the page lists for each partition, if it may draw blocks.
    pub(super) fn new(
        groups: &'a Groups,
        partitions: &[&Partition],
        listed: Option<Vec<usize>>,
        is_drawn: bool,
    ) -> io::Result<Self> {
        let unknown = groups.names.len() as u32;
        let own =
            Partition::new(&Vec::from_iter(groups.of.iter().map(|group| group.unwrap_or(unknown))));
        let mut names = vec![None; own.communities().min(NAMED)];
        for (&label, group) in own.labels().iter().zip(&groups.of) {
            if let Some(name) = names.get_mut(label as usize) {
                *name = group.map(|group| groups.names.get(group as usize));
            }
        }
        let commonest = |(partition, &listed): (&&Partition, &usize)| {
            let cells = partition.overlaps(&own);
            let communities = cells.chunk_by(|a, b| a[0] == b[0]).take(listed);
            communities
                .filter_map(|cells| Some(cells.iter().max_by_key(|cell| cell[2])?[1]))
                .collect()
        };
        Ok(Self {
            names,
            count: own.communities(),
            labels: listed.is_none().then(|| own.labels().to_vec()),
            packed: (is_drawn && listed.is_some()).then(|| pack_labels(&own)).transpose()?,
            tables: partitions
                .iter()
                .map(|partition| Overlap::new(partition, &own, CROSSED).rows())
                .collect(),
            commonest: partitions.iter().zip(listed.iter().flatten()).map(commonest).collect(),
        })
    }
}
