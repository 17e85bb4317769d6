//! Groups in JSON: a list of communities, perhaps under `communities` as cdlib has it, or each node's group.

use pcacd_core::message;
use serde_json::Value;

use super::members::Members;
use crate::error::{Fault, fault};
use crate::read::index::Index;

pub(super) fn resembles(head: &str) -> bool {
    let start = String::from_iter(head.chars().filter(|c| !c.is_whitespace()).take(2));
    // A line such as {"a", "b"} is a set, as Python prints one.
    ["[[", "[{"].contains(&&*start)
        || start == "{\"" && head.split(',').next().is_some_and(|own| own.contains(':'))
}

pub(super) fn read(text: &str, index: &Index, members: &mut Members) -> Result<(), Fault> {
    let unknown = || {
        fault!(
            unsupported_format,
            "it looks like JSON, but not like {lists} or {labels}; give one of those, or a table of nodes and groups",
            lists = r#"[["a", "b"], ["c"]]"#,
            labels = r#"{"a": 1, "b": 1, "c": 2}"#
        )
    };
    let name = |value: &Value| match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(unknown()),
    };
    let document: Value = serde_json::from_str(text).map_err(|_| unknown())?;
    match document.get("communities").unwrap_or(&document) {
        Value::Array(lists) => {
            for (group, list) in (0..).zip(lists) {
                for node in list.as_array().ok_or_else(unknown)? {
                    let node = name(node)?;
                    members.add(&node, index.find(&node), Some(&u32::to_string(&group)))?;
                }
            }
            members
                .notes
                .push(message!(groups_reading, "each list was read as the members of one group"));
        }
        Value::Object(labels) => {
            for (node, group) in labels.iter().filter(|own| !own.1.is_null()) {
                members.add(node, index.find(node), Some(&name(group)?))?;
            }
        }
        _ => return Err(unknown()),
    }
    members.finish(index);
    // Pairs of a node and its group are lists too.
    let are_pairs = document.as_array().is_some_and(|all| all.iter().all(|own| own[2].is_null()));
    members.check_overlap(|| are_pairs.then(|| unknown().into_message()))
}
