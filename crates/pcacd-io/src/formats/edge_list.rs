//! Edge lists: two names a line, then an optional weight or networkx's `{'weight': 2}`.

use crate::ReadOptions;
use crate::draft::{Draft, parse_weight};
use crate::error::{Fault, counted, quoted};
use crate::names::Numbering;
use crate::table::{Table, is_comment};

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let table = Table::new(text);
    let mut draft = Draft::default();
    let mut ids = Numbering::default();
    let mut width = None;
    let key = options.weight.as_deref().unwrap_or("weight");
    table.for_each_row(|line, fields| {
        if width.is_none() && is_header(fields) {
            draft.notes.push(format!("line {line} was taken as a header"));
            return Ok(());
        }
        let (first, expected) = *width.get_or_insert((line, fields.len()));
        let weight = match fields {
            _ if options.unweighted => None,
            _ if fields.len() != expected => {
                let cause = format!(
                    "{}, where line {first} has {expected}",
                    counted(fields.len(), "field")
                );
                return Err(Fault::new(
                    cause,
                    "give every edge the same fields, and quote names with spaces",
                ));
            }
            [_, _, dictionary] if dictionary.starts_with('{') => look_up(dictionary, key),
            _ => fields.get(2).copied().filter(|_| options.weight.is_none()),
        };
        if weight.is_some() && draft.weight_source.is_empty() {
            let in_dictionary = fields[2].starts_with('{');
            draft.weight_source =
                if in_dictionary { format!("the key {}", quoted(key)) } else { "column 3".into() };
        }
        draft.add_edge(
            [ids.number(fields[0]), ids.number(fields[1])],
            weight.map(parse_weight).transpose()?,
        );
        Ok(())
    })?;
    if let Some(line) = width.and_then(|(_, width)| table.doubtful_comment(width)) {
        draft.notes.push(format!(
            "line {line} was skipped as a comment; quote a name that starts with # or %"
        ));
    }
    let mut preamble = text.lines().take_while(|line| is_comment(line));
    draft.directed =
        preamble.any(|line| line.starts_with("# Directed") || line.starts_with("% asym"));
    draft.ids = ids.into_names();
    Ok(draft)
}

fn is_header(fields: &[&str]) -> bool {
    let pair = format!("{} {}", fields[0], fields[1]).to_lowercase();
    ["source target", "from to", "src dst", "node1 node2"].contains(&pair.as_str())
}

/// The value of `key` in a Python dictionary.
fn look_up<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    let after = |quote| Some(dictionary.split_once(&format!("{quote}{key}{quote}:"))?.1);
    let value = after('\'').or_else(|| after('"'))?.split([',', '}']).next()?.trim();
    // NumPy prints its numbers as np.float64(2.0).
    let unwrapped = value.strip_suffix(')').and_then(|call| call.split_once('('));
    Some(unwrapped.map_or(value, |(_, number)| number))
}
