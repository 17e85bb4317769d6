//! A network, from a file or from arrays, and what can be said of it without a search.

use std::path::PathBuf;

use pcacd::{Format, Info, ReadOptions, ScoreOptions};
use pcacd_core::{louvain_levels, message};
use pcacd_io::{EdgeTable, FrameColumns, NodeColumn};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::exchange::{attend, bytes, from_json, to_json};
use crate::message::{Message, messages, raised, refused};

#[pyclass(frozen, module = "pcacd._native")]
pub(crate) struct Network(pub(crate) pcacd::Network);

type Coded = Option<(Vec<String>, PyBuffer<u32>)>;

/// The dictionary that `_native.pyi` calls `Columns`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Columns {
    names: Names,
    sides: Vec<bool>,
    ends: PyBuffer<u32>,
    weights: Option<PyBuffer<f64>>,
    layers: Coded,
    times: Coded,
    is_dense: bool,
    notes: Vec<String>,
}

#[derive(FromPyObject)]
enum Names {
    Numbers(PyBuffer<i64>),
    Texts(Vec<String>),
}

/// The tuple that `_native.pyi` calls `_Column`.
#[derive(FromPyObject)]
struct Column(String, String, Values, PyBuffer<u32>);

#[derive(FromPyObject)]
enum Values {
    Reals(PyBuffer<f64>),
    Others(Names),
}

impl Column {
    fn copied(self, py: Python) -> PyResult<NodeColumn> {
        let (kind, places) = (from_json(&format!("{:?}", self.1))?, self.3.to_vec(py)?);
        Ok(match self.2 {
            Values::Reals(own) => NodeColumn::new(
                self.0,
                kind,
                own.to_vec(py)?.iter().map(|own| format!("{own:?}")),
                places,
            ),
            Values::Others(own) => NodeColumn::new(self.0, kind, own.texts(py)?, places),
        })
    }
}

impl Names {
    fn texts(self, py: Python) -> PyResult<Vec<String>> {
        Ok(match self {
            Self::Numbers(numbers) => numbers.to_vec(py)?.iter().map(i64::to_string).collect(),
            Self::Texts(texts) => texts,
        })
    }
}

impl Columns {
    /// Copies them, so that no other thread can change them under the search.
    fn table(self, py: Python) -> PyResult<EdgeTable> {
        let coded = |column: Coded| match column {
            Some((values, codes)) => codes.to_vec(py).map(|codes| (values, codes)),
            None => Ok(Default::default()),
        };
        let mut ends = vec![[0; 2]; self.ends.item_count() / 2];
        self.ends.copy_to_slice(py, ends.as_flattened_mut())?;
        Ok(EdgeTable {
            nodes: self.names.texts(py)?,
            sides: self.sides,
            ends,
            weights: self.weights.map_or(Ok(Vec::new()), |weights| weights.to_vec(py))?,
            layers: coded(self.layers)?,
            times: coded(self.times)?,
            is_dense: self.is_dense,
            notes: self.notes,
        })
    }
}

fn read_options(text: &str) -> PyResult<ReadOptions> {
    let mut options: ReadOptions = from_json(text)?;
    // A result records the format apart from the options.
    let fields: serde_json::Value = from_json(text)?;
    options.format = Format::ALL.iter().copied().find(|own| fields["format"] == own.name());
    options.objection().map_or(Ok(options), |objection| Err(refused(objection)))
}

#[pymethods]
impl Network {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, options: &str) -> PyResult<Self> {
        let options = read_options(options)?;
        let read = move || pcacd::Network::read(&path, &options);
        attend(py, read, || py.check_signals())?.map(Self).map_err(raised)
    }

    #[staticmethod]
    fn of_columns<'py>(
        py: Python<'py>,
        columns: Columns,
        options: &str,
    ) -> PyResult<(Self, Bound<'py, PyByteArray>)> {
        let (options, table) = (read_options(options)?, columns.table(py)?);
        let build = move || pcacd::Network::from_table(table, &options);
        let (network, order) = attend(py, build, || py.check_signals())?.map_err(raised)?;
        Ok((Self(network), bytes(py, &order)))
    }

    fn with_columns(
        &self,
        py: Python,
        own: Vec<Column>,
        frame: Option<Vec<Column>>,
        options: &str,
    ) -> PyResult<Self> {
        let copied = |columns: Vec<Column>| {
            columns.into_iter().map(|own| own.copied(py)).collect::<PyResult<_>>()
        };
        let (own, frame) = (copied(own)?, frame.map(copied).transpose()?);
        let (network, options): (_, ReadOptions) = (self.0.clone(), from_json(options)?);
        let join = move || network.with_columns(own, frame, &options);
        attend(py, join, || py.check_signals())?.map(Self).map_err(raised)
    }

    fn attributes(&self) -> Vec<&str> {
        self.0.attributes().map(|own| own.0).collect()
    }

    fn with_attribute(&self, name: &str, groups: Vec<Vec<String>>) -> PyResult<Self> {
        let network = self.0.with_attribute(name, groups).map(Self);
        network.ok_or_else(|| {
            refused(message!(groups_mismatch, "{name} needs an entry for each node", name))
        })
    }

    fn names(&self) -> Vec<&str> {
        self.0.names().step_by(self.0.graph().slices()).collect()
    }

    fn times(&self) -> Vec<&str> {
        self.0.times().collect()
    }

    fn louvain_levels<'py>(
        &self,
        py: Python<'py>,
        resolution: f64,
        seed: u64,
    ) -> Vec<Bound<'py, PyByteArray>> {
        let levels = py.detach(|| louvain_levels(self.0.graph(), resolution, seed));
        levels.iter().map(|own| bytes(py, own.labels())).collect()
    }

    fn notes(&self) -> Vec<Message> {
        messages(self.0.messages().to_vec())
    }

    fn score(
        &self,
        py: Python,
        groups: (PathBuf, Option<String>),
        truth: Option<(PathBuf, Option<String>)>,
        resolution: f64,
        alpha: f64,
    ) -> PyResult<(String, Vec<Message>)> {
        let (mut options, mut notes) = (ScoreOptions::default(), Vec::new());
        (options.resolution, options.alpha) = (resolution, alpha);
        let truth = truth.as_ref().map(|(source, column)| (&**source, column.clone()));
        let note = |note| notes.push(Message(note));
        let score = py
            .detach(|| pcacd::score_sources(&self.0, (&groups.0, groups.1), truth, &options, note));
        Ok((to_json(&score.map_err(raised)?)?, notes))
    }

    fn info(&self, py: Python) -> PyResult<String> {
        to_json(&py.detach(|| Info::of(&self.0)))
    }
}

#[pyfunction]
pub(crate) fn judge(
    names: Vec<String>,
    rows: Vec<Vec<String>>,
    options: &str,
) -> PyResult<([usize; 2], bool, [Option<usize>; 4])> {
    let own = FrameColumns::judge(names, &rows, &read_options(options)?).map_err(raised)?;
    Ok((own.ends, own.are_ends_named, [own.weight, own.sign, own.unused_measure, own.unused_time]))
}
