//! Edges whose ends are stored as small whole numbers need not become text.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::cells::Cells;

/// The edges of one batch of rows.
pub(crate) struct Batch {
    pub(crate) ends: [Vec<u32>; 2],
    /// All are positive. Empty if none were asked for.
    pub(crate) weights: Vec<f64>,
}

/// Shared by the thread that decodes and the one that reads.
#[derive(Default)]
pub(crate) struct Bypass {
    columns: OnceLock<([usize; 2], Option<usize>)>,
    batches: Mutex<Vec<Batch>>,
}

impl Bypass {
    /// From now on, a batch is left out of the text if these columns are plain numbers throughout. Which
    /// batches that meets depends on timing, but a graph does not depend on the order of its edges.
    pub(crate) fn open(&self, ends: [usize; 2], weight: Option<usize>) {
        self.columns.get_or_init(|| (ends, weight));
    }

    /// Tells whether it took the batch that the `columns` have decoded.
    pub(super) fn takes(&self, columns: &[Cells]) -> bool {
        let batch = self.columns.get().and_then(|&([source, target], weight)| {
            let ends = [columns.get(source)?.nodes()?, columns.get(target)?.nodes()?];
            let weights = weight.map_or(Some(Vec::new()), |own| columns.get(own)?.weights())?;
            Some(Batch { ends, weights })
        });
        let push = |batch| self.batches.lock().unwrap_or_else(PoisonError::into_inner).push(batch);
        batch.map(push).is_some()
    }

    /// Those since the last call.
    pub(crate) fn batches(&self) -> Vec<Batch> {
        std::mem::take(&mut self.batches.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
