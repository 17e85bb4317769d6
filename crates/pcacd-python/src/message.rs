//! The library's notes and errors, as values that `_messages.py` spells.

use pcacd::{Error, Fault};
use pcacd_core::message::Part;
use pcacd_island::Error::{Checkpoint, IslandCount, Resume, Setting};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

#[pyclass(frozen, module = "pcacd._native")]
pub(crate) struct Message(pub(crate) pcacd_core::Message);

#[pymethods]
impl Message {
    #[getter]
    fn kind(&self) -> &str {
        self.0.kind()
    }

    #[getter]
    fn parts(&self) -> Vec<(&str, &str, Option<&str>)> {
        let parts = self.0.parts().iter().map(|part| match part {
            Part::Words(text) => ("words", "", Some(text.as_str())),
            Part::Fact { name, value } => ("fact", name.as_str(), Some(value.as_str())),
            Part::Option { name, value } => ("option", name.as_str(), value.as_deref()),
        });
        parts.collect()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

pub(crate) fn messages(notes: impl IntoIterator<Item = pcacd_core::Message>) -> Vec<Message> {
    notes.into_iter().map(Message).collect()
}

pyo3::create_exception!(
    pcacd._native,
    Refusal,
    PyValueError,
    "Bad input. Its argument is a Message."
);
pyo3::create_exception!(
    pcacd._native,
    Failure,
    PyRuntimeError,
    "The islands failed. Its argument is a Message."
);

pub(crate) fn refused(message: pcacd_core::Message) -> PyErr {
    Refusal::new_err(Message(message))
}

pub(crate) fn raised(fault: impl Into<Fault>) -> PyErr {
    let Fault { error, message } = fault.into();
    match *error {
        Error::Search(Checkpoint(_) | IslandCount { .. } | Resume(_) | Setting(_)) => {
            refused(message)
        }
        Error::Search(_) => Failure::new_err(Message(message)),
        _ => refused(message),
    }
}
