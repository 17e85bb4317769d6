//! The bounds that keep a damaged or hostile file from taking all memory. `docs/input.md` states them.

use pcacd_core::{Graph, phrase};

use crate::capacity::shortage;
use crate::error::{Fault, counted, fault};

/// The bytes in a line or, where lines mean nothing, between two pieces of punctuation.
pub(crate) const LINE: usize = 32 << 20;

/// The bytes in a quoted field that spans lines.
pub(crate) const QUOTED: usize = 1 << 20;

/// The fields in a row of a table.
pub(crate) const COLUMNS: usize = 1_000_000;

/// How many times its size a compressed file may unpack to, once that is more than `UNPACKED`.
const EXPANSION: u64 = 1000;
const UNPACKED: u64 = 64 << 20;

/// The memory that an xz file may ask for to be unpacked. The highest preset needs a quarter of it.
pub(crate) const DICTIONARY: u64 = 260 << 20;

const DEPTH: usize = 200;

const COPIES: u64 = 2_000_000;
const COPIES_PER_EDGE: u64 = 50;

/// What a run takes, roughly, for a node in a slice.
const BYTES_PER_COPY: u64 = 600;

/// Checks the number of nodes that a header gives. It may be a million, and a hundred more for each of
/// the `entries` that the file really has.
pub(crate) fn check_node_count(nodes: u64, entries: usize) -> Result<u32, Fault> {
    if nodes <= (1_000_000 + 100 * entries as u64).min(Graph::MAX_NODES as u64) {
        return Ok(nodes as u32);
    }
    Err(fault!(
        wrong_count,
        "the header promises {nodes} nodes, far more than the file lists; correct the header",
        nodes
    ))
}

/// Fails unless there is room for the `more` bytes that reading is about to take.
pub(crate) fn check_memory(more: usize) -> Result<(), Fault> {
    let Some(figures) = shortage(more as u64, 0) else { return Ok(()) };
    Err(fault!(
        out_of_memory,
        "reading it needs {figures}; give it more memory, or use a smaller graph",
        figures
    ))
}

/// A result has a row for each node in each slice. It may have `COPIES` rows, or `COPIES_PER_EDGE` for
/// each edge if that is more, as long as they fit in memory.
pub(crate) fn check_slices(nodes: usize, slices: usize, edges: usize) -> Result<(), Fault> {
    let copies = (nodes as u64).saturating_mul(slices as u64);
    let excess = if copies > COPIES.max(COPIES_PER_EDGE * edges as u64) {
        Some(phrase!("for only {edges}", edges = counted(edges, "edge")))
    } else {
        shortage(copies.saturating_mul(BYTES_PER_COPY), 0)
            .map(|figures| phrase!("and need {figures}", figures))
    };
    let Some(excess) = excess.filter(|_| slices > 1) else { return Ok(()) };
    Err(fault!(
        too_many_slices,
        "{nodes} nodes in {slices} slices would make {copies} rows, {excess}; cut fewer, wider \
         slices with [--slice-width]",
        nodes,
        slices,
        copies,
        excess
    ))
}

pub(crate) fn most_unpacked(packed: u64) -> u64 {
    UNPACKED.max(EXPANSION * packed)
}

pub(crate) fn check_unpacked(unpacked: u64, packed: u64) -> Result<(), Fault> {
    if unpacked <= most_unpacked(packed) {
        return Ok(());
    }
    Err(fault!(
        unpacks_too_large,
        "it unpacks to more than {factor} times its size; if you trust it, unpack it first or \
         save it as plain text",
        factor = EXPANSION
    ))
}

pub(crate) fn check_depth(depth: usize) -> Result<(), Fault> {
    if depth <= DEPTH {
        return Ok(());
    }
    Err(fault!(
        nested_too_deep,
        "it is nested more than {depth} deep; check that this is a graph file",
        depth = DEPTH
    ))
}
