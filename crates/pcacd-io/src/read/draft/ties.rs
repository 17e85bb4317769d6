//! From a draft to a network of any other kind than the plain one.

use std::mem::take;

use foldhash::HashSet;
use pcacd_core::{Graph, Message, Repeats, Tie, Ties, message};

use super::Draft;
use super::notes::explain;
use super::tags::{EdgeInfo, Tag};
use crate::ReadOptions;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::names::{Names, Numbering};
use crate::read::{layer_weights, limits, time};

/// A slice with fewer edges says next to nothing of communities.
const THIN_SLICE: usize = 6;

impl Draft {
    /// The graph, the names of its layers and those of its slices. The nodes are in their final order.
    pub(super) fn graph_of_ties(
        &mut self,
        sides: Vec<bool>,
        repeats: Repeats,
        options: &ReadOptions,
    ) -> Result<(Graph, Names, Names), Fault> {
        let has_weights = self.has_weights();
        let explain = |error| explain(&error, has_weights);
        self.tags.fill(self.edges.len(), EdgeInfo::default());
        let listed = self.edges.len();
        self.retain(|_, weight| weight != 0.0);
        self.zeros += listed - self.edges.len();
        if self.edges.is_empty() {
            return Err(explain(pcacd_core::GraphError::NoEdges));
        }
        limits::check_memory(2 * size_of::<Tie>() * self.edges.len())?;
        let layers = options.layers.as_ref().map(|name| self.number_layers(name)).transpose()?;
        let times = options.time.as_ref().map(|name| self.slice(name, options)).transpose()?;

        let (mut list, mut undirected) = (Vec::with_capacity(self.edges.len()), 0);
        let weights = take(&mut self.weights).into_iter().chain(std::iter::repeat(1.0));
        let edges = take(&mut self.edges).into_iter().zip(weights).zip(take(&mut self.tags).list);
        for (([a, b], weight), tag) in edges {
            let tie = Tie { ends: [a, b], weight, layer: tag.layer, slice: tag.time };
            list.push(tie);
            if options.directed && a != b && tag.is_undirected.unwrap_or(self.undirected) {
                list.push(Tie { ends: [b, a], ..tie });
                undirected += 1;
            }
        }
        if undirected > 0 {
            let edges = counted(undirected, "edge");
            self.notes.push(message!(
                undirected_edges,
                "the file has {edges} without a direction; each is an arc each way",
                edges
            ));
        }
        let listed = list.len();
        let mut ties = Ties::new(options.kind(), self.ids.len(), list, repeats).map_err(explain)?;
        // After repeats are merged, since one that counts once adds nothing to its layer.
        match (&layers, &options.layer_weights) {
            (Some(names), Some(shares)) => {
                let list = shares.rescale(ties.list(), names)?;
                ties = Ties::new(options.kind(), self.ids.len(), list, Repeats::Sum)
                    .map_err(explain)?;
            }
            (Some(names), None) => self.notes.extend(layer_weights::dominance(ties.list(), names)),
            (None, _) => {}
        }
        let ties = ties.with_sides(sides).with_coupling(options.coupling).map_err(explain)?;
        self.note_edges(listed - ties.list().len(), ties.self_loops(), repeats, options);
        self.notes.extend(options.signed.then(|| sign_note(&ties)).flatten());
        self.notes.extend(thin_note(&ties));
        let graph = Graph::of_ties(ties).map_err(explain)?;
        Ok((graph, layers.unwrap_or_default(), times.unwrap_or_default()))
    }

    /// Numbers the layers in the order of their names.
    fn number_layers(&mut self, column: &str) -> Result<Names, Fault> {
        let tags = &mut self.tags;
        let used = in_use(&mut tags.list, &tags.layers, |tag| &mut tag.layer, "layer", column)?;
        let names = Names::from_iter(used.iter().map(|layer| layer.0));
        let order = names.canonical_order();
        let places = super::places(&order);
        tags.list.iter_mut().for_each(|tag| tag.layer = places[tag.layer as usize]);
        if let Some([a, b]) = names.lookalikes().map(|pair| pair.map(quoted)) {
            self.notes.push(message!(
                lookalike_names,
                "{a} and {b} look alike, and are two layers",
                a,
                b
            ));
        } else if names.len() == 1 {
            self.notes.push(message!(
                one_layer,
                "every edge is in the one layer {name}",
                name = quoted(names.get(0))
            ));
        }
        Ok(names.reordered(&order))
    }

    /// Turns the tags' times into slices.
    fn slice(&mut self, column: &str, options: &ReadOptions) -> Result<Names, Fault> {
        let tags = &mut self.tags;
        let used = in_use(&mut tags.list, &tags.times, |tag| &mut tag.time, "time", column)?;
        let (names, slices) = time::slices(&used, options, &mut self.notes)?;
        limits::check_slices(self.ids.len(), names.len(), self.edges.len())?;
        tags.list.iter_mut().for_each(|tag| tag.time = slices[tag.time as usize]);
        if names.len() == 1 {
            let note = message!(
                one_slice,
                "every edge is in the one slice {name}",
                name = quoted(names.get(0))
            );
            if options.coupling.is_some_and(|(low, high)| low < high) {
                return Err(fault!(
                    one_slice,
                    "{note}, so there is nothing to couple; drop the range of [--coupling], or \
                     cut more slices with [--slice-width]",
                    note
                ));
            }
            self.notes.push(note);
        }
        Ok(names)
    }
}

/// The `values` that some edge has, each with its first line. Renumbers the tags to match.
fn in_use<'a>(
    tags: &mut [Tag],
    values: &'a Numbering,
    field: impl Fn(&mut Tag) -> &mut u32,
    noun: &str,
    column: &str,
) -> Result<Vec<(&'a str, usize)>, Fault> {
    let (mut used, mut places) = (Vec::new(), vec![None; values.len()]);
    for tag in tags {
        let (line, value) = (tag.line, field(tag));
        let text = values.names().get(*value as usize);
        *value = *places[*value as usize].get_or_insert_with(|| {
            used.push((text, line));
            used.len() as u32 - 1
        });
    }
    match used.iter().find(|value| value.0.is_empty()) {
        None => Ok(used),
        Some(_) if used.len() == 1 => Err(fault!(
            unknown_column,
            "no edge has a {noun} under {column}; name a column of a table of edges, or an \
             attribute of the edges",
            noun,
            column = quoted(column)
        )),
        Some(&(_, line)) => {
            let fault = fault!(
                missing_value,
                "an edge has no {noun} under {column}; give it one, or remove it",
                noun,
                column = quoted(column)
            );
            Err(fault.at(line))
        }
    }
}

fn sign_note(ties: &Ties) -> Option<Message> {
    let place = |tie: &Tie| (tie.ends, tie.layer, tie.slice);
    let of_sign = |hostile| ties.list().iter().filter(move |tie| (tie.weight < 0.0) == hostile);
    let hostile = HashSet::from_iter(of_sign(true).map(place));
    if hostile.is_empty() {
        return Some(message!(
            no_negative_edges,
            "no edge is negative; [--weight] or [--columns] names what holds the signs"
        ));
    }
    let mixed = of_sign(false).filter(|tie| hostile.contains(&place(tie))).count();
    (mixed > 0).then(|| {
        message!(
            mixed_signs,
            "friendly and hostile edges between the same nodes do not cancel ({pairs})",
            pairs = counted(mixed, "pair")
        )
    })
}

fn thin_note(ties: &Ties) -> Option<Message> {
    let slices = ties.list().chunk_by(|a, b| a.slice == b.slice);
    let thin = slices.filter(|slice| slice.len() < THIN_SLICE).count();
    (ties.slices() > 2 && 2 * thin > ties.slices()).then(|| {
        message!(
            thin_slices,
            "{thin} of the {slices} slices have fewer than {edges} edges ([--slice-width] makes \
             wider ones)",
            thin,
            slices = ties.slices(),
            edges = THIN_SLICE
        )
    })
}
