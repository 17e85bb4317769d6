//! How values and long work cross between Python and the library.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use pcacd_core::message;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::message::refused;

/// How soon Ctrl-C is heard, and how often progress is shown.
const TICK: Duration = Duration::from_millis(50);

/// The worker's stack, in bytes: as large as a program's main thread has.
const STACK: usize = 8 << 20;

pub(crate) fn from_json<T: DeserializeOwned>(text: &str) -> PyResult<T> {
    serde_json::from_str(text)
        .map_err(|error| refused(message!(bad_option_value, "{cause}", cause = error.to_string())))
}

pub(crate) fn to_json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

/// For `numpy.frombuffer`.
pub(crate) fn bytes<'py>(
    py: Python<'py>,
    values: &[impl bytemuck::Pod],
) -> Bound<'py, PyByteArray> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}

/// Does `work` on a thread of its own, with the interpreter released but for each call of `tick`. An
/// error of `tick` ends the wait, and leaves the work to end unseen.
pub(crate) fn attend<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
    mut tick: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = channel();
    thread::Builder::new().stack_size(STACK).spawn(move || drop(sender.send(work())))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(TICK)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => tick()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "pcacd has met a bug, and printed where; please report it",
                ));
            }
        }
    }
}
