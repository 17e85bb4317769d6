//! Says what became of each column of an edge list.

use pcacd_core::{Message, message, phrase};

use super::edges::{Content, Edges, look};
use super::extras::Place;
use super::table::Table;
use super::weights::{is_measure, is_time, would_weigh};
use crate::Reading;
use crate::error::counted;
use crate::read::draft::Draft;
use crate::read::table::vocabulary;

pub(super) fn describe(table: &Table, edges: &Edges, draft: &mut Draft) -> Reading {
    const SHOWN: usize = 4;
    let [source, target] = edges.ends.map(|end| table.name(end));
    let mut parts = vec![phrase!("edges go from {source} to {target}", source, target)];
    let (options, extras) = (table.options, &table.extras);
    let weight = edges.weight.as_ref().filter(|_| draft.has_weights() && !options.ignores_values());
    parts.extend(weight.map(|_| match options.unweighted {
        true if extras.sign.is_some() => {
            phrase!("only a 0 counts in {column}", column = draft.weight_source)
        }
        true => phrase!("signs are from {column}", column = draft.weight_source),
        false => draft.weight_note(),
    }));
    for (place, what) in
        [(&extras.sign, "signs"), (&extras.layer, "layers"), (&extras.time, "times")]
    {
        let column = place.as_ref().map(|place| place.source(&table.head.names));
        parts.extend(column.map(|column| phrase!("{what} are from {column}", what, column)));
    }
    let weight = weight.map(|weight| weight.column);
    if let Some(column) =
        weight.filter(|&c| table.columns.get(c).is_some_and(|c| c.rises() && c.distinct() >= 20))
    {
        draft.notes.push(message!(
            doubtful_weights,
            "{column} never falls, so check that it holds weights and not times",
            column = table.name(column)
        ));
    }
    if options.ignores_values() && draft.has_weights() {
        let keeps = (options.columns.is_empty() && !table.has_header())
            .then(|| phrase!(" ({option} keeps them)", option = edges.option(table)));
        parts.push(phrase!(
            "rows with a 0 in {column} are no edges{keeps}",
            column = draft.weight_source,
            keeps
        ));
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
    let could_weigh =
        |column| would_weigh(table, edges.ends, column) && weight.is_none() && !options.unweighted;
    let unused = |&column: &usize| unused(table, column, could_weigh(column));
    // Those that the user may want come first.
    let mut shown = ignored.clone();
    shown.sort_by_key(|&column| !is_measure(table, edges.ends, column));
    parts.extend(shown.iter().take(SHOWN).map(unused));
    parts.extend(
        (ignored.len() > SHOWN).then(|| {
            phrase!("nor {others}", others = counted(ignored.len() - SHOWN, "other column"))
        }),
    );
    let name = |place: &Option<Place>| place.as_ref().map(|place| place.name(&table.head.names));
    Reading {
        layer: name(&extras.layer),
        time: name(&extras.time),
        sign: name(&extras.sign),
        weight: weight.map(|column| table.name(column)),
        ignored: ignored.into_iter().map(|column| table.name(column)).collect(),
        is_plain: edges.ends == [0, 1] && parts.len() == 1,
        ..Reading::new(&table.head.names, edges.ends, Message::join(parts, "; "))
    }
}

/// Says that a column was not used, and which options would use it.
fn unused(table: &Table, column: usize, could_weigh: bool) -> Message {
    let like = match look(table, column).like {
        _ if is_time(table, column) => Some(Content::Times),
        Some(Content::Kinds | Content::Measurements | Content::Counts) => None,
        like => like,
    };
    let reason = like.map(|like| phrase!("looks like {content}, and ", content = like.phrase()));
    let as_weight = could_weigh.then(|| {
        phrase!("[--weight {value}] makes it the weight", value = table.option_value(column))
    });
    let ways = Vec::from_iter(as_weight.into_iter().chain(kind_advice(table, column)));
    let advice = (!ways.is_empty()).then(|| phrase!(" ({ways})", ways = Message::join(ways, ", ")));
    phrase!("{column} {reason}was not used{advice}", column = table.name(column), reason, advice)
}

/// The option for a kind of network that would use the column.
fn kind_advice(table: &Table, index: usize) -> Option<Message> {
    let (column, options, value) =
        (&table.columns[index], table.options, table.option_value(index));
    let like = look(table, index).like;
    let is_sign = vocabulary::is_sign(column.name);
    if is_sign || column.has_negatives() && like != Some(Content::Times) {
        let weight = (!is_sign).then(|| phrase!(" [--weight {value}]", value));
        (!options.signed).then(|| phrase!("[--signed]{weight} reads its signs", weight))
    } else if options.kind().cpm || table.direction_column() == Some(index) {
        None
    } else if is_time(table, index) || like == Some(Content::Times) {
        options.time.is_none().then(|| phrase!("[--time {value}] makes slices of it", value))
    } else if vocabulary::is_layer(column.name)
        || matches!(like, Some(Content::Kinds | Content::LayersOrTimes))
    {
        options.layers.is_none().then(|| phrase!("[--layers {value}] makes layers of it", value))
    } else {
        None
    }
}
