//! What a search found.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use pcacd::{Destination, ExportOptions};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::exchange::{bytes, to_json};
use crate::message::{Message, messages, raised};

#[pyclass(frozen, module = "pcacd._native")]
pub(crate) struct Answer(pub(crate) pcacd::Answer);

#[pymethods]
impl Answer {
    #[staticmethod]
    fn load(py: Python, folder: PathBuf) -> PyResult<Self> {
        py.detach(|| pcacd::Answer::load(folder)).map(Self).map_err(raised)
    }

    fn record(&self) -> PyResult<String> {
        to_json(self.0.record())
    }

    fn table(&self) -> String {
        self.0.to_string()
    }

    fn report(&self, py: Python, folder: PathBuf) -> Option<String> {
        py.detach(|| self.0.report(&folder))
    }

    fn failure(&self) -> Option<Message> {
        self.0.fault().map(|fault| Message(fault.message.clone()))
    }

    fn notes(&self) -> Vec<Message> {
        messages(self.0.record().messages())
    }

    fn labels<'py>(&self, py: Python<'py>, solution: usize) -> PyResult<Bound<'py, PyByteArray>> {
        let found = self.0.front().solutions().get(solution);
        Ok(bytes(py, found.ok_or_else(|| PyIndexError::new_err(solution))?.partition.labels()))
    }

    fn levels(&self) -> usize {
        self.0.levels().len()
    }

    fn level_labels<'py>(
        &self,
        py: Python<'py>,
        place: usize,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        Ok(bytes(
            py,
            self.0.levels().get(place).ok_or_else(|| PyIndexError::new_err(place))?.labels(),
        ))
    }

    fn csv(&self, name: &str) -> Option<&str> {
        self.0.table(name)
    }

    fn confidence<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyByteArray>> {
        self.0.confidence().map(|shares| bytes(py, shares))
    }

    fn memberships(&self, solution: usize) -> Option<Vec<(u32, u32, f64)>> {
        let cover = self.0.cover(solution)?;
        Some(
            cover.memberships().iter().map(|own| (own.node, own.community, own.strength)).collect(),
        )
    }

    fn best_at(&self, resolution: f64) -> usize {
        self.0.front().best_at(resolution)
    }

    fn nearest(&self, communities: usize) -> (usize, Option<Message>) {
        let (id, note) = self.0.nearest(communities);
        (id, note.map(Message))
    }

    fn save(&self, py: Python, folder: PathBuf, force: bool) -> PyResult<(PathBuf, Vec<Message>)> {
        let saved = py.detach(|| self.0.save_to(&Destination::named(&folder, force)?));
        let saved = saved.map_err(raised)?;
        let notes = messages(self.0.guard_note().into_iter().chain(saved.messages().to_vec()));
        Ok((saved.folder, notes))
    }

    fn export(
        &self,
        py: Python,
        to: PathBuf,
        solution_or_level: (Option<usize>, Option<NonZeroUsize>),
        graph: Option<PathBuf>,
        flags: (bool, bool, bool),
    ) -> PyResult<Vec<Message>> {
        let mut options = ExportOptions::default();
        ((options.solution, options.level), options.graph) = (solution_or_level, graph);
        (options.wide, options.force, options.raw_names) = flags;
        let (_, notes) = py.detach(|| self.0.export_or_fault(&to, &options)).map_err(raised)?;
        Ok(messages(notes))
    }
}
