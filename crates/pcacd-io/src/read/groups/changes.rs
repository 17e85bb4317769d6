//! What has become of earlier groups.

use std::collections::BTreeMap;

use pcacd_core::Partition;

use super::Groups;
use super::members::Members;

/// A row of `changes.csv`.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    /// From 1.
    pub level: usize,
    /// The community's, or that of a group that is gone.
    pub label: String,
    /// `same`, `changed`, `new` or `gone`.
    pub change: &'static str,
    /// The nodes that have come.
    pub joined: u32,
    /// Those that have gone, to another community or from the graph.
    pub left: u32,
}

impl Groups {
    /// Takes for each earlier node its place among today's `nodes`, if it has one, and its group's name.
    pub(crate) fn carried<'a>(
        nodes: usize,
        earlier: impl Iterator<Item = (Option<u32>, &'a str)>,
    ) -> Self {
        let mut members = Members::new(nodes, None);
        for (node, label) in earlier {
            match node {
                Some(node) => members.of[node as usize] = Some(members.labels.number(label)),
                None => members.departed.push(members.absent.number(label)),
            }
        }
        Self::new(members, "")
    }

    /// A change for each community of a `level`, which has these `labels`, and then for each group that is gone.
    #[doc(hidden)]
    pub fn changes(&self, level: usize, partition: &Partition, labels: &[String]) -> Vec<Change> {
        let (mut sizes, mut stayed) = (vec![0; self.names.len()], vec![0; labels.len()]);
        for (&community, &group) in partition.labels().iter().zip(&self.of) {
            let Some(group) = group else { continue };
            sizes[group as usize] += 1;
            stayed[community as usize] += u32::from(self.name(group) == labels[community as usize]);
        }
        let mut old = BTreeMap::from_iter(self.names.iter().zip(sizes));
        self.departed
            .iter()
            .for_each(|&group| *old.entry(self.absent.get(group as usize)).or_default() += 1);
        let row = |label: &str, change, joined, left| Change {
            level,
            label: label.into(),
            change,
            joined,
            left,
        };
        let mut changes = Vec::new();
        for ((label, &size), stayed) in labels.iter().zip(partition.sizes()).zip(stayed) {
            changes.push(match old.remove(label.as_str()) {
                None => row(label, "new", size, 0),
                Some(before) if [before, size] == [stayed; 2] => row(label, "same", 0, 0),
                Some(before) => row(label, "changed", size - stayed, before - stayed),
            });
        }
        changes.extend(old.into_iter().map(|(label, size)| row(label, "gone", 0, size)));
        changes
    }
}
