//! The two sides of a bipartite network.

use foldhash::HashSet;
use pcacd_core::{Message, message};

use super::Draft;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::names::{Names, Numbering};

impl Draft {
    /// Gives the nodes of a matrix whose cells are by row and column: the rows, and then the columns.
    pub(crate) fn set_two_modes(&mut self, rows: &Names, columns: &Names) {
        self.edges.iter_mut().for_each(|[_, column]| *column += rows.len() as u32);
        self.ids = rows.iter().chain(columns.iter()).collect();
        self.sides = (0..self.ids.len()).map(|node| node >= rows.len()).collect();
    }

    /// Whether no node is both a first and a second end, in a graph with more edges than nodes. In a
    /// forest that would prove nothing.
    pub(crate) fn has_ends_apart(&self) -> bool {
        let mut roles = vec![0u8; self.ids.len()];
        self.edges.len() > self.ids.len()
            && self.edges.iter().all(|&[first, second]| {
                roles[first as usize] |= 1;
                roles[second as usize] |= 2;
                roles[first as usize] == 1 && roles[second as usize] == 2
            })
    }

    /// Gives every node a side and a name of its own, and turns each edge from the first side to the second.
    pub(super) fn assign_sides(&mut self) -> Result<(), Fault> {
        if self.sides.is_empty() {
            self.split_by_ends()
        } else {
            self.orient()?
        }
        let labels = self.labels.iter().map(|label| label.as_deref().filter(|l| !l.is_empty()));
        // Labels that come twice on one side are of no use.
        let labels = labels.collect::<Option<Names>>().filter(|labels| {
            HashSet::from_iter(labels.iter().zip(&self.sides)).len() == self.ids.len()
        });
        let shown = labels.as_ref().unwrap_or(&self.ids);
        if let Some((names, note)) = tell_apart(shown, &self.sides) {
            self.notes.push(note);
            if self.has_sides_by_name(shown) {
                self.notes.push(message!(
                    doubtful_sides,
                    "the edges would also join two sides if each name were one node; if that is \
                     meant, start each edge on the first side, or keep only that side's rows of \
                     a matrix and the other's columns"
                ));
            }
            if labels.is_none() {
                self.ids = names;
                return Ok(());
            }
            self.labels = names.iter().map(|label| Some(label.into())).collect();
        }
        // A file of groups may name the nodes by their ids.
        if let Some((ids, _)) = labels.and_then(|_| tell_apart(&self.ids, &self.sides)) {
            self.ids = ids;
        }
        Ok(())
    }

    /// Whether the graph would still be bipartite, and have cycles, if each of the `names` were one
    /// node. That is rare by chance, so the file may list its edges in either direction.
    fn has_sides_by_name(&self, names: &Names) -> bool {
        let mut merged = Numbering::default();
        let nodes = Vec::from_iter(names.iter().map(|name| 2 * merged.number(name)));
        // Union-find with two entries for each node, one for each side. An edge unites opposite
        // entries, and an odd cycle unites the two of one node.
        let mut parents = Vec::from_iter(0..2 * merged.len() as u32);
        let root = |parents: &mut [u32], mut entry: u32| {
            while parents[entry as usize] != entry {
                parents[entry as usize] = parents[parents[entry as usize] as usize];
                entry = parents[entry as usize];
            }
            entry as usize
        };
        self.edges.len() > merged.len()
            && self.edges.iter().all(|ends| {
                let [a, b] = ends.map(|end| nodes[end as usize]);
                for (a, b) in [(a, b + 1), (a + 1, b)] {
                    let [a, b] = [a, b].map(|entry| root(&mut parents, entry));
                    parents[a] = b as u32;
                }
                root(&mut parents, a) != root(&mut parents, a + 1)
            })
    }

    fn orient(&mut self) -> Result<(), Fault> {
        for (edge, ends) in self.edges.iter_mut().enumerate() {
            let [first, second] = ends.map(|end| self.sides[end as usize]);
            if first == second && self.weights.get(edge) != Some(&0.0) {
                let [a, b] = ends.map(|end| quoted(self.ids.get(end as usize)));
                let fault = fault!(
                    edge_within_side,
                    "an edge joins {a} and {b}, which the file puts on one side; remove it, \
                     correct their sides, or drop [--bipartite]",
                    a,
                    b
                );
                return Err(self.tags.at(edge, fault));
            } else if first {
                ends.reverse();
            }
        }
        Ok(())
    }

    /// Puts the first ends on one side and the second ends on the other. A node that is both becomes
    /// two.
    fn split_by_ends(&mut self) {
        let nodes = self.ids.len();
        let mut is_first = vec![false; nodes];
        self.edges.iter().for_each(|&[first, _]| is_first[first as usize] = true);
        self.sides = vec![false; nodes];
        let mut twins = vec![None; nodes];
        for end in self.edges.iter_mut().map(|[_, second]| second).chain(&mut self.lone_targets) {
            let node = *end as usize;
            if !is_first[node] {
                self.sides[node] = true;
                continue;
            }
            *end = *twins[node].get_or_insert_with(|| {
                let id = self.ids.get(node).to_owned();
                self.ids.push(&id);
                self.labels.extend(self.labels.get(node).cloned());
                self.twinned.push(node as u32);
                self.sides.push(true);
                self.ids.len() as u32 - 1
            });
        }
    }
}

/// Appends `_a` and `_b` to the names that both sides have, with more `_` if those names are taken.
/// Gives the new names and a note, or `None` if no name is shared.
fn tell_apart(names: &Names, sides: &[bool]) -> Option<(Names, Message)> {
    let on = |side| names.iter().zip(sides).filter(move |own| *own.1 == side).map(|own| own.0);
    let firsts = HashSet::from_iter(on(false));
    let shared = HashSet::from_iter(on(true).filter(|name| firsts.contains(name)));
    let example = shared.iter().min()?;
    let mut taken = HashSet::default();
    for stem in names.iter().filter_map(|name| name.strip_suffix(['a', 'b'])) {
        let most = stem.len() - stem.trim_end_matches('_').len();
        taken.extend(
            (1..=most).filter(|underscores| shared.contains(&stem[..stem.len() - underscores])),
        );
    }
    let underscores = "_".repeat((1..).find(|underscores| !taken.contains(underscores))?);
    let marked =
        |name: &str, side: bool| format!("{name}{underscores}{}", if side { 'b' } else { 'a' });
    let note = message!(
        names_on_both_sides,
        "the sides share {names}, and each is two nodes, as {first} on the first side and \
         {second} on the second",
        names = counted(shared.len(), "name"),
        first = quoted(&marked(example, false)),
        second = quoted(&marked(example, true))
    );
    let name = |(name, &side)| if shared.contains(name) { marked(name, side) } else { name.into() };
    Some((names.iter().zip(sides).map(name).collect(), note))
}
