//! The groups that a file has given so far.

use pcacd_core::{Message, message};

use crate::error::{Fault, counted, fault, quoted};
use crate::read::index::Index;
use crate::read::names::Numbering;

#[derive(Default)]
pub(super) struct Members {
    /// The first group, by node and then by slice.
    pub(super) of: Vec<Option<u32>>,
    /// Each node with a further group; sorted and without repeats once it is finished.
    pub(super) further: Vec<(u32, u32)>,
    /// 1 if the groups hold at all times.
    pub(super) slices: usize,
    pub(super) labels: Numbering,
    /// The groups of nodes and times that the graph lacks.
    pub(super) absent: Numbering,
    /// For each of those nodes, its group among the `absent`.
    pub(super) departed: Vec<u32>,
    unknown: Numbering,
    pub(super) notes: Vec<Message>,
    /// The table gives each membership a strength.
    pub(super) has_strengths: bool,
    /// The file is meant for only some nodes, so the others get no note.
    pub(super) is_partial: bool,
    /// The line that is being read.
    pub(super) line: usize,
    /// How often a membership was given again.
    pub(super) repeats: usize,
    /// What the error advises if a node is in several groups, or `None` if that is allowed.
    overlap_remedy: Option<Message>,
    /// The first node with a second group, and its line.
    first_shared: Option<(String, usize)>,
}

impl Members {
    pub(super) fn new(nodes: usize, overlap_remedy: Option<Message>) -> Self {
        Self { of: vec![None; nodes], slices: 1, overlap_remedy, ..Self::default() }
    }

    /// Makes room for a group in each slice, before any is added.
    pub(super) fn split(&mut self, slices: usize) {
        (self.of, self.slices) = (vec![None; self.of.len() * slices], slices);
    }

    /// `node` is the place in `of` that `name` stands for, if the graph has it.
    pub(super) fn add(
        &mut self,
        name: &str,
        node: Option<u32>,
        label: Option<&str>,
    ) -> Result<(), Fault> {
        let Some(node) = node else {
            self.unknown.number(name);
            self.departed.extend(label.map(|label| self.absent.number(label)));
            return Ok(());
        };
        let Some(group) = label.map(|label| self.labels.number(label)) else { return Ok(()) };
        match (self.of[node as usize], &self.overlap_remedy) {
            (None, _) => self.of[node as usize] = Some(group),
            (Some(first), _) if first == group => self.repeats += 1,
            (_, Some(remedy)) => {
                return Err(fault!(
                    overlapping_groups,
                    "the node {node} is in two groups, so the groups overlap; {remedy}",
                    node = quoted(name),
                    remedy
                ));
            }
            (_, None) => {
                self.first_shared.get_or_insert_with(|| (name.into(), self.line));
                self.further.push((node, group));
            }
        }
        Ok(())
    }

    /// Notes what the user should know of the names that were looked up in `index`.
    pub(super) fn finish(&mut self, index: &Index) {
        self.repeats += self.further.len();
        self.further.sort_unstable();
        self.further.dedup();
        self.repeats -= self.further.len();
        self.notes.extend(
            index.has_ids.then(|| {
                message!(nodes_by_id, "it names the nodes by their ids, not their labels")
            }),
        );
        if let count @ 1.. = self.unknown.len() {
            let first = quoted(self.unknown.names().get(0));
            self.notes.push(message!(
                unknown_nodes,
                "it lists {nodes} not in the graph, such as {first}",
                nodes = counted(count, "node"),
                first
            ));
        }
        if let Some((name, _)) = &self.first_shared {
            let shared = self.further.chunk_by(|a, b| a.0 == b.0).count();
            self.notes.push(message!(
                overlapping_groups,
                "its {groups} groups overlap in {nodes}, such as {first}",
                groups = self.labels.len(),
                nodes = counted(shared, "node"),
                first = quoted(name)
            ));
        }
    }

    /// The number of nodes that have a group.
    pub(super) fn placed(&self) -> usize {
        self.of.iter().flatten().count()
    }

    pub(super) fn is_shared(&self, node: u32) -> bool {
        self.further.binary_search_by_key(&node, |own| own.0).is_ok()
    }

    pub(super) fn has(&self, node: u32, group: u32) -> bool {
        self.of[node as usize] == Some(group) || self.further.binary_search(&(node, group)).is_ok()
    }

    /// Refuses groups that overlap if `doubt` gives a likelier explanation of the file, with its
    /// remedy.
    pub(super) fn check_overlap(
        &self,
        doubt: impl FnOnce() -> Option<Message>,
    ) -> Result<(), Fault> {
        let Some((name, line)) = &self.first_shared else { return Ok(()) };
        let Some(doubt) = doubt() else { return Ok(()) };
        let fault = fault!(
            doubtful_overlap,
            "the node {node} would be in groups that overlap, but {doubt}",
            node = quoted(name),
            doubt
        );
        Err(fault.at(*line))
    }
}

/// What stands for "no label" in a column of labels.
const PLACEHOLDERS: [&str; 11] = [
    "-1",
    "-1.0",
    "unknown",
    "unassigned",
    "unlabelled",
    "unlabeled",
    "none",
    "na",
    "nan",
    "?",
    "false",
];

impl Members {
    /// Where only some nodes need a group, a placeholder would tie all the others together. It is taken for one if
    /// it is the commonest label.
    pub(super) fn free_placeholder(&mut self, source: &str) {
        let is_placeholder =
            |name: &str| PLACEHOLDERS.iter().any(|own| own.eq_ignore_ascii_case(name));
        let Some(group) = self.labels.names().iter().position(is_placeholder) else { return };
        let mut sizes = vec![0; self.labels.len()];
        self.of.iter().flatten().for_each(|&own| sizes[own as usize] += 1);
        let (label, nodes) =
            (quoted(self.labels.names().get(group)), counted(sizes[group], "node"));
        if sizes.len() > 1 && sizes.iter().all(|&size| size <= sizes[group]) {
            self.of.iter_mut().for_each(|own| *own = own.filter(|&own| own as usize != group));
            self.notes.push(message!(
                placeholder_group,
                "{source}: {label} was taken as no group, which leaves {nodes} free; rename it if it is one",
                source,
                label,
                nodes
            ));
        } else {
            self.notes.push(message!(
                placeholder_group,
                "{source}: {label} was taken as a group of {nodes}; leave them out if they have none",
                source,
                label,
                nodes
            ));
        }
    }
}
