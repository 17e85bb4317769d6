//! Says what became of each column of an edge list.

use super::edges::{Edges, look};
use super::extras::Place;
use super::table::Table;
use super::weights::{is_measure, is_time};
use crate::Reading;
use crate::error::counted;
use crate::read::draft::Draft;
use crate::read::table::vocabulary;

pub(super) fn describe(table: &Table, edges: &Edges, draft: &mut Draft) -> Reading {
    const SHOWN: usize = 4;
    let [source, target] = edges.ends.map(|end| table.name(end));
    let mut parts = vec![format!("edges go from {source} to {target}")];
    let (options, extras) = (table.options, &table.extras);
    let weight = edges.weight.as_ref().filter(|_| draft.has_weights() && !options.ignores_values());
    parts.extend(weight.map(|_| match options.unweighted {
        true if extras.sign.is_some() => format!("only a 0 counts in {}", draft.weight_source),
        true => format!("signs are from {}", draft.weight_source),
        false => draft.weight_note(),
    }));
    for (place, what) in
        [(&extras.sign, "signs"), (&extras.layer, "layers"), (&extras.time, "times")]
    {
        parts.extend(
            place
                .as_ref()
                .map(|place| format!("{what} are from {}", place.source(&table.head.names))),
        );
    }
    let weight = weight.map(|weight| weight.column);
    if let Some(column) =
        weight.filter(|&c| table.columns.get(c).is_some_and(|c| c.rises() && c.distinct() >= 20))
    {
        let name = table.name(column);
        draft
            .notes
            .push(format!("{name} never falls, so check that it holds weights and not times"));
    }
    if options.ignores_values() && draft.has_weights() {
        let keeps = format!(" ({} keeps them)", edges.flag(table));
        let keeps =
            if table.options.columns.is_empty() && !table.has_header() { &keeps } else { "" };
        parts.push(format!("rows with a 0 in {} are no edges{keeps}", draft.weight_source));
    }
    let used = edges.weight.as_ref().filter(|_| draft.has_weights()).map(|weight| weight.column);
    let is_dictionary =
        |c| edges.weight.as_ref().is_some_and(|weight| weight.column == c && weight.key.is_some());
    let has_keys = [&extras.sign, &extras.layer, &extras.time].iter().any(|place| place.is_some());
    let holds_something = |&c: &usize| {
        !is_dictionary(c) || !has_keys && table.columns[c].values().any(|cell| cell != "{}")
    };
    let ignored = table.filled().filter(|&c| !edges.ends.contains(&c) && Some(c) != used);
    let ignored = Vec::from_iter(ignored.filter(holds_something));
    let unused = |&column: &usize| {
        let like = match look(table, column).like {
            _ if is_time(table, column) => "times",
            "kinds" | "measurements" | "counts" => "",
            like => like,
        };
        let reason =
            if like.is_empty() { String::new() } else { format!("looks like {like}, and ") };
        let could_weigh =
            is_measure(table, edges.ends, column) && weight.is_none() && !options.unweighted;
        let as_weight = could_weigh
            .then(|| format!("--weight {} makes it the weight", table.flag_value(column)));
        let advice = Vec::from_iter(as_weight.into_iter().chain(kind_advice(table, column)));
        let advice =
            if advice.is_empty() { String::new() } else { format!(" ({})", advice.join(", ")) };
        format!("{} {reason}was not used{advice}", table.name(column))
    };
    // Those that the user may want come first.
    let mut shown = ignored.clone();
    shown.sort_by_key(|&column| !is_measure(table, edges.ends, column));
    parts.extend(shown.iter().take(SHOWN).map(unused));
    parts.extend(
        (ignored.len() > SHOWN)
            .then(|| format!("nor {}", counted(ignored.len() - SHOWN, "other column"))),
    );
    let name = |place: &Option<Place>| place.as_ref().map(|place| place.name(&table.head.names));
    Reading {
        layer: name(&extras.layer),
        time: name(&extras.time),
        sign: name(&extras.sign),
        weight: weight.map(|column| table.name(column)),
        ignored: ignored.into_iter().map(|column| table.name(column)).collect(),
        is_plain: edges.ends == [0, 1] && parts.len() == 1,
        ..Reading::new(&table.head.names, edges.ends, parts.join("; "))
    }
}

/// The flag of a kind of network that would use the column.
fn kind_advice(table: &Table, index: usize) -> Option<String> {
    let (column, options, value) = (&table.columns[index], table.options, table.flag_value(index));
    let like = look(table, index).like;
    if vocabulary::is_sign(column.name) || column.has_negatives() && like != "times" {
        let weight = if vocabulary::is_sign(column.name) {
            String::new()
        } else {
            format!(" --weight {value}")
        };
        (!options.signed).then(|| format!("--signed{weight} reads its signs"))
    } else if options.kind().cpm || table.direction_column() == Some(index) {
        None
    } else if is_time(table, index) || like == "times" {
        options.time.is_none().then(|| format!("--time {value} makes slices of it"))
    } else if vocabulary::is_layer(column.name) || matches!(like, "kinds" | "layers or times") {
        options.layers.is_none().then(|| format!("--layers {value} makes layers of it"))
    } else {
        None
    }
}
