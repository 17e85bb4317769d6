//! What a file says of its edges beside their ends and weights. Plain networks keep none of it.

use crate::error::Fault;
use crate::read::names::Numbering;

/// What a reader knows of some edges. A layer or a time that is missing is empty.
#[derive(Clone, Copy, Default)]
pub(crate) struct EdgeInfo<'a> {
    pub(crate) line: usize,
    pub(crate) layer: &'a str,
    pub(crate) time: &'a str,
    /// `None` leaves it to what the file says of all its edges.
    pub(crate) is_undirected: Option<bool>,
}

/// One edge's [`EdgeInfo`], with its layer and time as numbers.
#[derive(Clone, Copy)]
pub(super) struct Tag {
    pub(super) line: usize,
    pub(super) layer: u32,
    pub(super) time: u32,
    pub(super) is_undirected: Option<bool>,
}

#[derive(Default)]
pub(super) struct Tags {
    /// By edge, up to the last edge that was tagged.
    pub(super) list: Vec<Tag>,
    pub(super) layers: Numbering,
    pub(super) times: Numbering,
}

impl Tags {
    /// Tags those of the first `edges` that have no tag yet.
    pub(super) fn fill(&mut self, edges: usize, info: EdgeInfo) {
        let EdgeInfo { line, layer, time, is_undirected } = info;
        let (layer, time) = (self.layers.number(layer.trim()), self.times.number(time.trim()));
        self.list.resize(edges, Tag { line, layer, time, is_undirected });
    }

    /// Names the edge's line, if it is known.
    pub(super) fn at(&self, edge: usize, fault: Fault) -> Fault {
        match self.list.get(edge) {
            Some(tag) => fault.at(tag.line),
            None => fault,
        }
    }
}
