//! Finds the column of a table that names the nodes, and gives each node its row.

use std::path::Path;

use foldhash::HashSet;
use pcacd_core::{Message, message, parallel, phrase};

use super::{Attribute, NONE, NodeColumn};
use crate::error::{Error, Fault, counted, fault, file_name, listed, quoted};
use crate::read::index::Index;
use crate::read::names::{Numbering, is_digits};
use crate::read::table::judge::{Candidate, Judge, Offer, weigh};
use crate::read::table::vocabulary;
use crate::{ColumnName, Network};

/// About so many rows, evenly spaced, tell which column has the nodes.
const SAMPLE: usize = 4000;

/// A row for each node, of a file or a frame.
pub(super) struct NodeTable {
    pub(super) columns: Vec<NodeColumn>,
    /// By row, its line in a file.
    pub(super) lines: Vec<usize>,
    /// In a file: the line that named the columns, and their names in a comment above it, if there are any.
    pub(super) header: Option<(usize, Vec<String>)>,
    pub(super) notes: Vec<Message>,
}

pub(super) struct Joined {
    pub(super) attributes: Vec<Attribute>,
    pub(super) notes: Vec<Message>,
}

/// A column that may have the nodes, and what it calls them by.
struct Key<'a> {
    column: usize,
    index: &'a Index,
}

impl Candidate for Key<'_> {
    type Table<'t> = Vec<String>;

    fn offer(&self, names: &Vec<String>, _: &Self) -> Option<Offer> {
        let name = Some(names[self.column].clone()).filter(|name| !name.is_empty());
        Some(Offer {
            preview: phrase!("the nodes in {column}", column = ColumnName::of(names, self.column)),
            option: Message::option("nodes-column", name.or(Some((self.column + 1).to_string()))),
        })
    }
}

impl NodeTable {
    pub(super) fn of_frame(columns: Vec<NodeColumn>) -> Self {
        Self { columns, lines: Vec::new(), header: None, notes: Vec::new() }
    }

    fn rows(&self) -> usize {
        self.columns.iter().map(|own| own.places.len()).min().unwrap_or(0)
    }

    /// The column of the nodes may be `given`, by name or by number from 1.
    pub(super) fn join(
        mut self,
        network: &Network,
        given: Option<&str>,
        path: &Path,
    ) -> Result<Joined, Error> {
        let indexes = Index::all(network);
        let key = self.key(network, &indexes, given).map_err(|fault| fault.in_file(path))?;
        self.reclaim_header(&key);
        let rows = self.rows_by_node(network, &key).map_err(|fault| fault.in_file(path))?;
        let (mut taken, index) = (HashSet::default(), usize::from(self.numbers_rows(0)));
        for (number, column) in (1..).zip(&mut self.columns) {
            if column.name.is_empty() {
                column.name = format!("column_{number}");
            }
            while !taken.insert(column.name.clone()) {
                column.name += &format!("_{number}");
            }
        }
        let others = self
            .columns
            .into_iter()
            .enumerate()
            .skip(index)
            .filter(|own| own.0 != key.column && own.1.texts.len() > 0);
        let of_file = |note: Message| {
            phrase!("{file}: {note}", file = file_name(path), note).of_kind(note.kind())
        };
        let finish = |(_, column): (usize, NodeColumn)| {
            let (is_inferred, own) = (column.kind.is_none(), column.of_rows(&rows).finish());
            let note = own.stray_word().filter(|_| is_inferred).map(|word| {
                message!(
                    numbers_as_text,
                    "{name} is counted and not averaged, since {word} is no number; correct it, or leave its cell empty",
                    name = quoted(&own.name),
                    word = quoted(word)
                )
            });
            (own, note)
        };
        let (attributes, notes): (_, Vec<_>) = parallel::map(others, finish).into_iter().unzip();
        Ok(Joined {
            attributes,
            notes: self.notes.into_iter().chain(notes.into_iter().flatten()).map(of_file).collect(),
        })
    }

    fn key<'a>(
        &self,
        network: &Network,
        indexes: &'a [Index],
        given: Option<&str>,
    ) -> Result<Key<'a>, Fault> {
        let names = Vec::from_iter(self.columns.iter().map(|own| own.name.clone()));
        let line = self.header.as_ref().map(|own| own.0);
        let wanted = given.map(|given| {
            let by_number =
                || given.parse::<usize>().ok()?.checked_sub(1).filter(|&own| own < names.len());
            names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(given))
                .or_else(by_number)
                .ok_or_else(|| {
                    fault!(
                        unknown_column,
                        "no column is named {name}; give [--nodes-column] one of {names}",
                        name = quoted(given),
                        names = listed(names.iter().map(String::as_str))
                    )
                })
        });
        let columns = wanted.transpose()?.map_or(0..names.len(), |own| own..own + 1);
        let keys = |step: usize| {
            let known = |column: usize| {
                let cells =
                    || (0..self.rows()).step_by(step).map(|row| self.columns[column].get(row));
                let counts = indexes.iter().rev().map(|index| (index.count(cells()), index));
                let (known, index) = counts.max_by_key(|own| own.0).filter(|own| own.0 > 0)?;
                let is_distinct = 10 * HashSet::from_iter(cells()).len() > 9 * cells().count();
                Some((known as f64, is_distinct, Key { column, index }))
            };
            Vec::from_iter(columns.clone().filter_map(known))
        };
        // A graph may have only a few of a large table's nodes.
        let keys = Some(keys(1 + self.rows() / SAMPLE))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| keys(1));
        let most = keys.iter().map(|own| own.0).fold(0.0, f64::max);
        let first = (0..names.len()).find(|&column| !self.numbers_rows(column));
        let judge = Judge::new(keys.into_iter().map(|(known, is_distinct, key)| {
            let name = names[key.column].to_lowercase();
            let evidence = [
                (true, 10.0 * known / most),
                (is_distinct, 4.0),
                (["id", "node", "node_id", "vertex"].contains(&&*name), 4.0),
                (vocabulary::is_node_word(&name), 2.0),
                (first == Some(key.column), 1.75),
            ];
            (weigh(&evidence), key)
        }));
        judge.decide(&names, line)?.ok_or_else(|| {
            fault!(
                no_known_nodes,
                "it names no node of the graph; give it a column of nodes as the graph names them, such as {example}",
                example = quoted(network.names.get(0))
            )
        })
    }

    /// Whether it is the index that pandas and R put before a table. That may be the ids, but is no attribute.
    fn numbers_rows(&self, column: usize) -> bool {
        let (own, has_header) =
            (&self.columns[column], self.columns.iter().any(|own| !own.name.is_empty()));
        column == 0
            && has_header
            && (own.name.is_empty() || vocabulary::is_index(&own.name))
            && own.texts.iter().all(is_digits)
    }

    /// Makes a row of the first line if that names a node which no other does.
    fn reclaim_header(&mut self, &Key { column, index }: &Key) {
        let ids = &self.columns[column];
        let is_only = |&node: &u32| ids.texts.iter().all(|id| index.find(id) != Some(node));
        let Some((line, commented)) =
            self.header.as_ref().filter(|_| index.find(&ids.name).filter(is_only).is_some())
        else {
            return;
        };
        self.lines.push(*line);
        for (place, own) in self.columns.iter_mut().enumerate() {
            let cell =
                std::mem::replace(&mut own.name, commented.get(place).cloned().unwrap_or_default());
            own.push(&cell);
        }
        self.notes.extend(commented.is_empty().then(|| {
            message!(
                first_row,
                "it has no header, so its attributes are named by place, as column_2 is"
            )
        }));
    }

    fn rows_by_node(
        &mut self,
        network: &Network,
        &Key { column, index }: &Key,
    ) -> Result<Vec<u32>, Fault> {
        let (ids, nodes) = (&self.columns[column], network.names.len());
        // The ids that the graph lacks follow its nodes.
        let (mut rows, mut strangers, mut blanks) = (vec![NONE; nodes], Numbering::default(), 0);
        for row in 0..self.rows() {
            let id = ids.get(row);
            let node = match index.find(id) {
                Some(node) => node as usize,
                None if id.is_empty() => {
                    blanks += 1;
                    continue;
                }
                None => nodes + strangers.number(id) as usize,
            };
            rows.resize(rows.len().max(node + 1), NONE);
            let earlier = std::mem::replace(&mut rows[node], row as u32);
            if earlier != NONE {
                return Err(self.repeated(id, [earlier as usize, row]));
            }
        }
        rows.truncate(nodes);
        self.notes.extend(strangers.names().iter().next().map(|example| {
            message!(
                unknown_nodes,
                "left out {rows} whose id the graph lacks, such as {example}",
                rows = counted(strangers.len(), "row"),
                example = quoted(example)
            )
        }));
        self.notes.extend((blanks > 0).then(|| {
            message!(unknown_nodes, "left out {rows} without an id", rows = counted(blanks, "row"))
        }));
        self.notes.extend(rows.iter().position(|&row| row == NONE).map(|example| {
            message!(
                undescribed_nodes,
                "no row for {nodes} of the graph, such as {example}",
                nodes = counted(rows.iter().filter(|&&row| row == NONE).count(), "node"),
                example = quoted(network.names.get(example))
            )
        }));
        Ok(rows)
    }

    fn repeated(&self, id: &str, rows: [usize; 2]) -> Fault {
        let (id, remedy) = (
            quoted(id),
            phrase!("give each node one row, or name the ids' column with [--nodes-column]"),
        );
        match rows.map(|row| self.lines.get(row).copied()) {
            [Some(earlier), Some(line)] => fault!(
                repeated_node,
                "the id {id} is on line {earlier} too; {remedy}",
                id,
                earlier,
                remedy
            )
            .at(line),
            _ => {
                let [first, second] = rows;
                fault!(
                    repeated_node,
                    "the id {id} is in rows {first} and {second}; {remedy}",
                    id,
                    first,
                    second,
                    remedy
                )
            }
        }
    }
}
