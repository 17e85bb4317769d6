//! A table of nodes and their groups: which column holds which.

use foldhash::HashSet;
use pcacd_core::{Message, phrase};

use super::listing::is_listing;
use super::options::GroupOptions;
use super::times::Times;
use crate::error::{Fault, counted, fault, flag, quoted};
use crate::read::index::Index;
use crate::read::table::column::Column;
use crate::read::table::head::lacks_row_names;
use crate::read::table::{Row, Sample, Separator, vocabulary};
use crate::read::weight::is_number;

const NODE_COLUMNS: [&str; 6] = ["node", "id", "name", "vertex", "node_id", "label"];

/// Beside an id, Gephi's `Label` is the node's name, so it comes last. Infomap's `path` starts with the module.
const GROUP_COLUMNS: [&str; 13] = [
    "community",
    "group",
    "cluster",
    "modularity_class",
    "membership",
    "partition",
    "class",
    "module",
    "module_id",
    "block",
    "truth",
    "path",
    "label",
];

/// How many columns are searched for the nodes.
const SEARCHED: usize = 20;

fn position(row: &[String], names: &[&str], but: Option<usize>) -> Option<usize> {
    let is_named = |column: usize, name: &str| {
        row[column].trim_end_matches(':').replace(' ', "_").eq_ignore_ascii_case(name)
    };
    names.iter().find_map(|name| (0..row.len()).find(|&c| Some(c) != but && is_named(c, name)))
}

pub(super) fn has_group_name(row: &Row) -> bool {
    position(&row.fields, &GROUP_COLUMNS, None).is_some()
}

pub(super) fn is_header(row: &Row) -> bool {
    position(&row.fields, &NODE_COLUMNS, None)
        .is_some_and(|node| position(&row.fields, &GROUP_COLUMNS, Some(node)).is_some())
}

/// Whether it is the header of one of a result's files.
pub(super) fn is_ours(names: &[String]) -> bool {
    let names = names.iter().filter(|&name| name != "time");
    names.take(2).eq(["node", "community"])
}

/// The reading of a table in which one column names the nodes.
pub(super) struct Table<'a> {
    pub(super) sample: &'a Sample,
    pub(super) index: &'a Index,
    pub(super) nodes: usize,
    /// The column of the times, if the network and the table have them.
    pub(super) time: Option<(usize, &'a Times<'a>)>,
    /// The index in the sample of the first row of data.
    pub(super) start: usize,
    /// The header's, or none.
    pub(super) names: Vec<String>,
    /// The share of the rows that name a new node, scaled by how much the column's name suggests nodes.
    pub(super) aptness: f64,
}

impl<'a> Table<'a> {
    /// Each column that names nodes, the best first.
    pub(super) fn all(
        sample: &'a Sample,
        indexes: &'a [Index],
        times: Option<&'a Times>,
    ) -> Vec<Self> {
        let choices = (0..sample.width.min(SEARCHED))
            .flat_map(|column| indexes.iter().map(move |index| (column, index)));
        let mut tables = Vec::from_iter(
            choices.filter_map(|(column, index)| Self::new(sample, index, column, times)),
        );
        tables.sort_by(|a, b| b.aptness.total_cmp(&a.aptness));
        tables
    }

    fn new(
        sample: &'a Sample,
        index: &'a Index,
        nodes: usize,
        times: Option<&'a Times>,
    ) -> Option<Self> {
        let is_data = |row: &Row| index.find(row.get(nodes)).is_some();
        // The first rows of an old result may all be of nodes that have left.
        let is_known = sample.rows.first().is_some_and(|row| is_ours(&row.fields));
        let first_data = sample
            .rows
            .iter()
            .position(|row| row.fields.len() >= sample.width && is_data(row))
            .or((is_known && nodes == 0).then_some(1))?;
        let preamble = sample.preamble();
        let is_full = |&row: &usize| {
            (preamble[row].fields.len() >= sample.width && preamble[row].filled() > 1)
                || lacks_row_names(sample, row)
        };
        let first = (0..preamble.len()).find(is_full).unwrap_or(0);
        let is_short = lacks_row_names(sample, first);
        let top = &sample.rows[first];
        // pandas heads a Series with `,0`, and a frame without names with `0,1`.
        let counts =
            |row: &Row| row.fields.iter().enumerate().all(|(n, name)| name.parse() == Ok(n));
        let is_repeated =
            sample.rows[first + 1..].iter().any(|row| row.get(nodes) == top.get(nodes));
        let is_headed = is_short
            || top.get(0).is_empty() && nodes > 0 && sample.column(0, first + 1).next().is_some()
            || (counts(top) && is_repeated);
        let is_stray = !is_headed && (is_data(top) || is_number(top.get(nodes)));
        let header = preamble.iter().position(is_header).or((!is_stray).then_some(first));
        // In a list of each node's groups, a short first row is no title.
        let listing = (0..=first).find(|&row| nodes == 0 && is_listing(sample, row, index));
        let header = header.filter(|_| listing.is_none());
        let start = header.map_or(listing.unwrap_or(first_data.min(first)), |row| row + 1);
        let names = match header {
            Some(row) => {
                let corner = (lacks_row_names(sample, row)
                    || sample.rows[row].fields.len() + 1 == sample.width
                        && sample.dialect.separator == Separator::Space)
                    .then(String::new);
                corner.into_iter().chain(sample.rows[row].fields.clone()).collect()
            }
            None => {
                sample.commented_header().filter(is_header).map_or(Vec::new(), |row| row.fields)
            }
        };

        let rows = &sample.rows[start..];
        let name = names.get(nodes).map_or("", String::as_str);
        let time =
            times.and_then(|own| Some((own.column(&names, rows, sample.width, nodes)?, own)));
        let mentions = rows.iter().filter_map(|row| {
            Some((index.find_member(row.get(nodes))?, time.map(|(column, _)| row.get(column))))
        });
        let share = HashSet::from_iter(mentions).len() as f64 / rows.len().max(1) as f64;
        let is_named = position(&names, &NODE_COLUMNS, None) == Some(nodes);
        let is_index = sample.width > 2 && !names.is_empty() && vocabulary::is_index(name);
        let is_other = position(&names, &GROUP_COLUMNS[..11], None) == Some(nodes)
            || vocabulary::is_measure(name)
            || (times.is_some() && vocabulary::is_time(name));
        let counts_up = sample.width > 2 && nodes == 0 && Column::new(name, rows, 0).counts_up();
        // A factor and not a bonus, so that a name such as `id` cannot save a column that names few
        // nodes.
        let look = match () {
            // Labels may be the same numbers in another order.
            _ if index.has_ids && name.eq_ignore_ascii_case("id") => 2.1,
            _ if is_named && !(counts_up && name.eq_ignore_ascii_case("id")) => 2.0,
            _ if is_other || (is_known && name == "label") => 0.1,
            _ if is_index => 0.6,
            _ if vocabulary::is_node_word(name) => 1.3,
            _ => 1.0,
        };
        let least = if is_known && nodes == 0 && !sample.is_whole { 0.15 } else { 0.0 };
        (share > 0.0 || least > 0.0).then_some(Self {
            sample,
            index,
            nodes,
            time,
            start,
            names,
            aptness: share * look + least,
        })
    }

    pub(super) fn has_times(&self) -> bool {
        self.time.is_some()
    }

    /// The share of the cells that it explains: a node's first mention, and a group that is no further node.
    pub(super) fn explained(&self) -> f64 {
        if self.has_times() || position(&self.names, &GROUP_COLUMNS, None).is_some() {
            return 1.0;
        }
        let rows = &self.sample.rows[self.start..];
        let cells: usize = rows.iter().map(Row::filled).sum();
        let named = self.index.count(rows.iter().map(|row| row.get(self.nodes)));
        let within = self.index.count(
            rows.iter()
                .flat_map(|row| row.fields.iter().take(self.sample.width))
                .map(String::as_str),
        );
        let regular: usize = rows.iter().map(|row| row.filled().min(self.sample.width)).sum();
        regular.saturating_sub(rows.len() + within - 2 * named.min(rows.len())) as f64
            / cells.max(1) as f64
    }

    /// Those of the `tables` that the `options` allow, and the name that they give for the groups.
    pub(super) fn allowed(
        mut tables: Vec<Self>,
        options: &GroupOptions,
    ) -> Result<(Vec<Self>, Option<&str>), Fault> {
        let Some((wanted, best)) = options.column.as_deref().zip(tables.first()) else {
            // A list of each node's groups has numbers in every column, so none is a rival.
            if let Some(place) = tables.iter().position(Self::is_listing) {
                tables = vec![tables.swap_remove(place)];
            }
            return Ok((tables, None));
        };
        let groups = best.find(wanted);
        if let Some((nodes, groups)) = wanted.split_once(',').filter(|_| groups.is_none()) {
            let table = tables.into_iter().find(|table| table.find(nodes) == Some(table.nodes));
            let table = table.ok_or_else(|| {
                fault!(
                    unknown_column,
                    "no column {name} names nodes of the graph; {remedy}",
                    name = quoted(nodes),
                    remedy = remedy(options)
                )
            })?;
            return Ok((vec![table], Some(groups)));
        }
        if tables.iter().any(|table| Some(table.nodes) != groups) {
            tables.retain(|table| Some(table.nodes) != groups);
        }
        Ok((tables, Some(wanted)))
    }

    /// Whether each row is a node and its groups, and most have several.
    pub(super) fn is_listing(&self) -> bool {
        self.nodes == 0 && self.names.is_empty() && is_listing(self.sample, self.start, self.index)
    }

    /// The column that says how strongly a node belongs.
    pub(super) fn strengths(&self) -> Option<usize> {
        position(&self.names, &["strength"], Some(self.nodes)).filter(|_| self.sample.width > 2)
    }

    /// Whether two columns give some row different nodes.
    pub(super) fn differs(&self, other: &Self) -> bool {
        let node = |table: &Self, row: &Row| table.index.find(row.get(table.nodes));
        self.nodes != other.nodes
            && self.sample.rows[self.start.max(other.start)..]
                .iter()
                .any(|row| node(self, row) != node(other, row))
    }

    /// By name, or by number from 1.
    fn find(&self, wanted: &str) -> Option<usize> {
        let numbered =
            wanted.trim().parse().ok().filter(|number| (1..=self.sample.width).contains(number));
        position(&self.names, &[&wanted.trim().replace(' ', "_")], None)
            .or(numbered.map(|number: usize| number - 1))
    }

    pub(super) fn group_column(
        &self,
        wanted: Option<&str>,
        options: &GroupOptions,
    ) -> Result<usize, Fault> {
        if let Some(wanted) = wanted {
            let unknown = || {
                fault!(
                    unknown_column,
                    "no column is named {name}; {remedy}",
                    name = quoted(wanted),
                    remedy = remedy(options)
                )
            };
            return self.find(wanted).ok_or_else(unknown);
        } else if self.is_listing() {
            return Ok(1);
        }
        let has_labels = options.prefers_labels && is_ours(&self.names);
        let is_result = has_labels && self.find("confidence").is_some();
        if let Some(labels) = self.find("label").filter(|_| is_result) {
            return Ok(labels);
        }
        let (sample, rows) = (self.sample, &self.sample.rows[self.start..]);
        let is_other = |&index: &usize| {
            let column = Column::new(self.names.get(index).map_or("", String::as_str), rows, index);
            let is_index = index < self.nodes
                && column.is_distinct()
                && (column.counts_up()
                    || !self.names.is_empty() && vocabulary::is_index(column.name));
            let used = [Some(self.nodes), self.time.map(|time| time.0), self.strengths()];
            let is_used = used.contains(&Some(index)) || (is_index && sample.width > 2);
            !is_used && column.filled > 0
        };
        let others: Vec<_> = (0..sample.width.min(200)).filter(is_other).collect();
        match (&others[..], position(&self.names, &GROUP_COLUMNS[..12], Some(self.nodes))) {
            (_, Some(column)) | (&[column], _) => Ok(column),
            _ => {
                let several = (options.overlap && self.names.is_empty() && others.len() > 1)
                    .then(|| phrase!("; if all do, give a row for each membership"));
                let fault = fault!(
                    ambiguous_table,
                    "{columns} could hold the groups; {remedy}{several}",
                    columns = counted(others.len(), "column"),
                    remedy = remedy(options),
                    several
                );
                Err(fault.at(sample.rows[self.start.saturating_sub(1)].line))
            }
        }
    }

    /// Whether the header says that the column holds groups.
    pub(super) fn names_groups(&self, column: usize) -> bool {
        position(self.names.get(column..=column).unwrap_or_default(), &GROUP_COLUMNS, None)
            .is_some()
    }
}

fn remedy(options: &GroupOptions) -> Message {
    phrase!(
        "name the column of the groups with {option}, and quote names with spaces",
        option = flag(options.column_flag, None)
    )
}
