//! Reads a file of groups, and matches its rows to a network's nodes.

use std::io::Read;

use super::GroupOptions;
use crate::Network;
use crate::error::{Fault, counted, quoted};
use crate::read::names::{Names, Numbering, is_formula};
use crate::read::table::{Line, Row, Sample, Separator, is_comment, is_tag};
use crate::read::text::Text;
use crate::read::weight::is_number;

const NODE_COLUMNS: [&str; 6] = ["node", "id", "name", "vertex", "node_id", "label"];
const GROUP_COLUMNS: [&str; 11] = [
    "community",
    "group",
    "cluster",
    "modularity_class",
    "membership",
    "partition",
    "class",
    "module",
    "block",
    "truth",
    "label",
];

/// Finds nodes by one of their two sets of names.
struct Index(Numbering);

impl Index {
    fn new(names: &Names) -> Self {
        Self(names.iter().collect())
    }

    /// Undoes the apostrophe that guards a formula in our own CSV files.
    fn find(&self, name: &str) -> Option<u32> {
        let unguarded = name.strip_prefix('\'').filter(|rest| is_formula(rest));
        self.0.find(name).or_else(|| self.0.find(unguarded?))
    }

    /// The different nodes that a column names.
    fn matches(&self, sample: &Sample, column: usize) -> usize {
        let mut nodes: Vec<_> =
            sample.column(column, 0).filter_map(|name| self.find(name)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.len()
    }
}

fn position(row: &Row, names: &[&str], but: Option<usize>) -> Option<usize> {
    let is_named =
        |column: usize, name: &str| row.get(column).replace(' ', "_").eq_ignore_ascii_case(name);
    names
        .iter()
        .find_map(|name| (0..row.fields.len()).find(|&c| Some(c) != but && is_named(c, name)))
}

fn is_header(row: &Row) -> bool {
    position(row, &NODE_COLUMNS, None)
        .is_some_and(|node| position(row, &GROUP_COLUMNS, Some(node)).is_some())
}

pub(super) fn parse(
    source: Box<dyn Read + '_>,
    network: &Network,
    options: &GroupOptions,
    labels: &mut Numbering,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<u32>>, Fault> {
    let mut text = Text::new(source, options.encoding.as_deref())?;
    let has_tags = network.names().any(is_tag);
    let sample = Sample::best(&mut text, &Separator::ALL, has_tags, is_header)?;
    let groups = if sample.width == 1 {
        in_order(&mut text, &sample, network, labels, notes)
    } else {
        by_name(&mut text, &sample, network, options, labels, notes)
    };
    notes.extend(text.note());
    groups
}

fn by_name(
    text: &mut Text,
    sample: &Sample,
    network: &Network,
    options: &GroupOptions,
    labels: &mut Numbering,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<u32>>, Fault> {
    let indexes: Vec<_> =
        [&network.names].into_iter().chain(&network.ids).map(|names| Index::new(names)).collect();
    let header = sample.preamble().iter().position(is_header);
    let named = header.and_then(|row| position(&sample.rows[row], &NODE_COLUMNS, None));
    let choices = (0..sample.width.min(20))
        .flat_map(|column| (0..indexes.len()).map(move |index| (column, index)));
    // A column of groups names nodes only by chance, and then repeats them.
    let merit = |&(column, index): &(usize, usize)| {
        let matches = indexes[index].matches(sample, column);
        (matches > 0 && Some(column) == named, matches, std::cmp::Reverse((column, index)))
    };
    let (nodes, index) =
        choices.max_by_key(merit).filter(|choice| merit(choice).1 > 0).ok_or_else(|| {
            let remedy = format!(
                "name the nodes as the graph does, such as {}",
                quoted(network.names.get(0))
            );
            Fault::new("it names no node of the graph", remedy)
        })?;
    notes.extend((index == 1).then(|| "it names the nodes by their ids, not their labels".into()));
    let index = &indexes[index];

    let is_data =
        |row: &Row| row.fields.len() == sample.width && index.find(row.get(nodes)).is_some();
    let is_full = |row: &Row| row.fields.len() == sample.width && row.filled() > 1;
    let first = sample.preamble().iter().position(is_full).unwrap_or(0);
    let is_stray = |row: &Row| is_data(row) || is_number(row.get(nodes));
    let header = header.or(sample.rows.get(first).filter(|row| !is_stray(row)).map(|_| first));
    let start =
        header.map_or(sample.rows.iter().position(is_data).unwrap_or(0).min(first), |row| row + 1);
    let skipped = start.checked_sub(1).map_or(0, |row| sample.rows[row].line);
    if start > 0 && !(start == 1 && is_header(&sample.rows[0])) {
        notes.push(format!("all above line {} was taken as a header", skipped + 1));
    }
    let column = group_column(sample, header.map(|row| &sample.rows[row]), nodes, start, options)?;

    let mut strangers = Numbering::default();
    let mut groups = vec![None; network.names.len()];
    sample.dialect.for_each(text, |number, line| {
        let Line::Row(fields) = line else { return Ok(()) };
        let get = |column: usize| fields.get(column).map_or("", |field| field);
        let is_short = sample.dialect.separator == Separator::Space && fields.len() < sample.width;
        if number <= skipped {
            return Ok(());
        } else if is_short || fields.iter().skip(sample.width).any(|field| !field.is_empty()) {
            let cause = format!(
                "{}, where most rows have {}",
                counted(fields.len(), "field"),
                sample.width
            );
            return Err(Fault::new(
                cause,
                "give one node and its group a line, and quote names with spaces",
            ));
        }
        let Some(node) = index.find(get(nodes)) else {
            strangers.number(get(nodes));
            return Ok(());
        };
        let group =
            Some(get(column)).filter(|label| !label.is_empty()).map(|label| labels.number(label));
        if std::mem::replace(&mut groups[node as usize], group)
            .is_some_and(|earlier| Some(earlier) != group)
        {
            let cause = format!("the node {} is in two groups", quoted(get(nodes)));
            return Err(Fault::new(cause, "give each node one group"));
        }
        Ok(())
    })?;
    if strangers.len() > 0 {
        let first = quoted(strangers.names().get(0));
        notes.push(format!(
            "it lists {} not in the graph, such as {first}",
            counted(strangers.len(), "node")
        ));
    }
    Ok(groups)
}

fn group_column(
    sample: &Sample,
    header: Option<&Row>,
    nodes: usize,
    start: usize,
    options: &GroupOptions,
) -> Result<usize, Fault> {
    let remedy = || {
        format!(
            "name the column of the groups with {}, and quote names with spaces",
            options.column_flag
        )
    };
    if let Some(wanted) = &options.column {
        let named = header.and_then(|row| position(row, &[&wanted.replace(' ', "_")], None));
        let numbered = wanted.parse().ok().filter(|number| (1..=sample.width).contains(number));
        let unknown = || Fault::new(format!("no column is named {}", quoted(wanted)), remedy());
        return named.or(numbered.map(|number: usize| number - 1)).ok_or_else(unknown);
    }
    let is_other = |&column: &usize| {
        let is_index = column == 0 && header.is_some_and(|row| row.get(0).is_empty());
        column != nodes && !is_index && sample.column(column, start).next().is_some()
    };
    let others: Vec<_> = (0..sample.width.min(200)).filter(is_other).collect();
    // Beside an id, Gephi's `Label` is the node's name.
    let names = &GROUP_COLUMNS[..GROUP_COLUMNS.len() - 1];
    match (&others[..], header.and_then(|row| position(row, names, Some(nodes)))) {
        (&[column], _) | (_, Some(column)) => Ok(column),
        _ => {
            let cause = format!("{} could hold the groups", counted(others.len(), "column"));
            Err(Fault::new(cause, remedy()).at(header.unwrap_or(&sample.rows[0]).line))
        }
    }
}

/// One group a line, as METIS and Pajek write partitions.
fn in_order(
    text: &mut Text,
    sample: &Sample,
    network: &Network,
    labels: &mut Numbering,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<u32>>, Fault> {
    let mut listed = Vec::new();
    let has_header =
        sample.rows.first().is_some_and(|row| position(row, &GROUP_COLUMNS, None).is_some());
    text.for_each_line(|_, line| {
        let is_group = !line.is_empty() && !line.starts_with('*') && !is_comment(line);
        listed.extend(is_group.then(|| labels.number(line)));
        Ok(())
    })?;
    let listed = &listed[usize::from(has_header).min(listed.len())..];
    if listed.len() != network.names.len() {
        let cause = format!(
            "it has {} for {}",
            counted(listed.len(), "line"),
            counted(network.names.len(), "node")
        );
        return Err(Fault::new(
            cause,
            "give one group for each node, or a node and its group on each line",
        ));
    }
    let order = network.numbered_order();
    let first = quoted(network.names.get(order[0] as usize));
    notes.push(format!("it names no nodes, so its lines go to them in order, from {first}"));
    let mut groups = vec![None; listed.len()];
    order.iter().zip(listed).for_each(|(&node, &group)| groups[node as usize] = Some(group));
    Ok(groups)
}
