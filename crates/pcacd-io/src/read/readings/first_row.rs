//! Whether the first row of an edge list is an edge, a header or the graph's size, which only all the
//! other rows can tell.

use pcacd_core::{Message, message, phrase};

use super::edges::Edges;
use super::table::Table;
use crate::error::{Fault, fault, quoted};
use crate::read::names::{Numbering, is_digits};
use crate::read::table::head::header_note;
use crate::read::table::{Row, Separator, vocabulary};
use crate::read::weight::is_number;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Edge,
    Header,
    Sizes,
}

/// The numbers of nodes and of edges, if the row is `n m`, `n n m`, or hMETIS's `m n 1` for weighted edges.
fn sizes(row: &Row) -> Option<[u64; 2]> {
    match row.trimmed() {
        [nodes, edges] => Some([nodes.parse().ok()?, edges.parse().ok()?]),
        [nodes, again, edges] if nodes == again => Some([nodes.parse().ok()?, edges.parse().ok()?]),
        [edges, nodes, format] if format == "1" => {
            Some([nodes.parse().ok()?, edges.parse().ok()?]).filter(|[nodes, edges]| edges > nodes)
        }
        _ => None,
    }
}

/// The first row, if it could be something else. A row that has a weight is an edge.
pub(super) fn doubtful<'a>(table: &Table<'a>, edges: &Edges) -> Option<&'a Row> {
    let row = table.sample.rows.get(table.head.start).filter(|_| table.head.is_doubtful)?;
    let has_weight = edges.weight.as_ref().is_some_and(|weight| !row.get(weight.column).is_empty());
    (sizes(row).is_some() || (row.fields.len() == table.width() && !has_weight)).then_some(row)
}

/// Decides what the first row is, with a note if that is a guess. `ids` and `edges` are from the other
/// rows.
pub(super) fn judge(
    table: &Table,
    ends: [usize; 2],
    ids: &Numbering,
    edges: &[[u32; 2]],
) -> Result<(Verdict, Option<Message>), Fault> {
    let rows = &table.sample.rows[table.head.start..];
    let (names, count) = (ends.map(|end| rows[0].get(end)), edges.len() as u64);
    let line = rows[0].line;
    let refuse = |rival: Message| {
        let [a, b] = names.map(quoted);
        Err(fault!(
            ambiguous_header,
            "this row reads in two ways: as an edge from {a} to {b}, or as {rival}; settle it \
             with [--header no] or [--header yes]",
            a,
            b,
            rival
        ))
    };
    let are_numbered_up_to =
        |nodes| ids.names().iter().all(|name| name.parse().is_ok_and(|id: u64| id <= nodes));
    // Each edge may be listed in both directions.
    let fits = |&[nodes, listed]: &[u64; 2]| {
        count > 3
            && (count == listed || count == listed.saturating_mul(2))
            && (are_numbered_up_to(nodes) || !ids.names().iter().any(is_digits))
    };
    if let Some([nodes, listed]) = sizes(&rows[0]).filter(fits) {
        // In a tree, `n m` may just as well be an edge, since both numbers are nodes. It probably is
        // one if the next row shares a node with it, as in edges that are listed along a walk.
        let continues_walk =
            rows.get(1).is_some_and(|next| ends.iter().any(|&end| names.contains(&next.get(end))));
        return match listed <= nodes
            && rows[0].trimmed().len() == table.width()
            && are_numbered_up_to(nodes)
        {
            false => Ok((
                Verdict::Sizes,
                Some(message!(
                    first_row,
                    "line {line} was taken as the numbers of nodes and edges ([--header no] \
                     makes it an edge)",
                    line
                )),
            )),
            true if continues_walk => Ok((
                Verdict::Edge,
                Some(message!(
                    first_row,
                    "line {line} was taken as an edge, but may give the numbers of nodes and \
                     edges ([--header yes] skips it)",
                    line
                )),
            )),
            true => refuse(phrase!("the numbers of nodes and edges")),
        };
    }

    // The count in a title such as `Network 1` may be a node's name by chance.
    let is_title = !is_number(names[0]) && count > 3 && ids.names().iter().all(is_digits);
    let is_apart = is_title || names.iter().all(|name| ids.find(name).is_none());
    if !is_apart || count == 0 || names.into_iter().all(is_number) {
        let follows =
            rows.get(1).is_none_or(|next| ends.iter().any(|&end| names.contains(&next.get(end))));
        let may_be_pandas =
            names == ["0", "1"] && !follows && table.sample.dialect.separator == Separator::Comma;
        let note = message!(
            first_row,
            "line {line} was taken as an edge, but pandas also heads columns so ([--header yes] \
             skips it)",
            line
        );
        return Ok((Verdict::Edge, may_be_pandas.then_some(note)));
    }
    let nodes = rows[1..]
        .iter()
        .flat_map(|row| ends.map(|end| row.get(end)))
        .filter(|name| !name.is_empty());
    let is_plain = |name: &&str| {
        name.starts_with(char::is_alphanumeric)
            && name.chars().all(|c| c.is_alphanumeric() || " _-.():".contains(c))
    };
    // As an edge, the row would be a component of its own. That is unlikely if the graph has few such
    // pairs, above all in a CSV file, which usually has a header.
    let is_word = |name: &&str| name.len() > 1 && !name.contains(char::is_numeric);
    let isolated = names.iter().any(is_word).then(|| isolated_pairs(ids.len(), edges) as u64);
    let is_lone = count > 3 && isolated == Some(0);
    let is_rare = isolated.is_some_and(|isolated| 12 * (isolated + 2) < count);
    let separator = table.sample.dialect.separator;
    let is_csv = matches!(separator, Separator::Comma | Separator::Semicolon);
    // Few headers have several words above both ends, just where the nodes have too.
    let are_phrases = names.into_iter().chain(nodes.clone()).all(|name| name.contains(' '));
    match names.iter().all(is_plain) {
        true if is_unlike(names, nodes) || (is_lone && is_csv && !are_phrases) => {
            Ok((Verdict::Header, Some(header_note(line, true))))
        }
        true if (is_lone && count >= 8) || (is_rare && separator != Separator::Space) => {
            refuse(phrase!("a header, since neither name comes again"))
        }
        _ => Ok((
            Verdict::Edge,
            Some(message!(
                first_row,
                "line {line} was taken as an edge, though its nodes have no other \
                 ([--header yes] skips it)",
                line
            )),
        )),
    }
}

/// Whether the two `names` differ from all the `nodes` in their words, letter case or digits.
fn is_unlike<'a>(names: [&str; 2], nodes: impl Iterator<Item = &'a str> + Clone) -> bool {
    let shape = |name: &str| {
        let has = |test: fn(char) -> bool| name.contains(test);
        (
            name.starts_with(char::is_uppercase),
            has(char::is_lowercase),
            has(char::is_numeric),
            name.len() == 1,
        )
    };
    let is_odd = |name: &&str| nodes.clone().all(|node| shape(node) != shape(name));
    let is_usual = names.iter().any(|name| vocabulary::is_node_word(name))
        && !nodes.clone().any(vocabulary::is_node_word);
    is_usual
        || nodes.clone().all(is_number)
        || (nodes.clone().count() >= 8 && names.iter().all(is_odd))
}

/// The number of edges that are components of their own.
fn isolated_pairs(nodes: usize, edges: &[[u32; 2]]) -> usize {
    let mut degrees = vec![0u8; nodes];
    for &end in edges.as_flattened() {
        degrees[end as usize] = degrees[end as usize].saturating_add(1);
    }
    edges.iter().filter(|ends| ends.map(|end| degrees[end as usize]) == [1, 1]).count()
}
