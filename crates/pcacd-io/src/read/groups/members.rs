//! The groups that a file has given so far.

use super::index::Index;
use crate::error::{Fault, counted, quoted};
use crate::read::names::Numbering;

pub(super) struct Members {
    /// By node, and then by slice.
    pub(super) of: Vec<Option<u32>>,
    /// 1 if the groups hold at all times.
    pub(super) slices: usize,
    pub(super) labels: Numbering,
    strangers: Numbering,
    pub(super) notes: Vec<String>,
}

pub(super) fn overlap(node: &str) -> Fault {
    let cause = format!("the node {} is in two groups, so the groups overlap", quoted(node));
    Fault::new(cause, "give each node one group")
}

impl Members {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            of: vec![None; nodes],
            slices: 1,
            labels: Numbering::default(),
            strangers: Numbering::default(),
            notes: Vec::new(),
        }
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
            self.strangers.number(name);
            return Ok(());
        };
        let group = label.map(|label| self.labels.number(label));
        match std::mem::replace(&mut self.of[node as usize], group) {
            Some(earlier) if Some(earlier) != group => Err(overlap(name)),
            _ => Ok(()),
        }
    }

    /// Notes what the user should know of the names that were looked up in `index`.
    pub(super) fn finish(&mut self, index: &Index) {
        self.notes.extend(
            index.has_ids.then(|| "it names the nodes by their ids, not their labels".into()),
        );
        if let count @ 1.. = self.strangers.len() {
            let first = quoted(self.strangers.names().get(0));
            self.notes.push(format!(
                "it lists {} not in the graph, such as {first}",
                counted(count, "node")
            ));
        }
    }
}
