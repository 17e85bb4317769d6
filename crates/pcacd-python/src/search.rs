//! A search that Python watches and can stop, on threads or on the ranks of a communicator.

use std::sync::mpsc::channel;
use std::sync::{Arc, OnceLock};

use pcacd::{Control, Interrupt, Options};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::exchange::{attend, from_json};
use crate::message::{Message, raised};
use crate::network::Network;

#[pyfunction]
pub(crate) fn check(options: &str) -> PyResult<()> {
    Control::default().check_or_fault(&from_json(options)?).map_err(raised)
}

#[pyfunction]
pub(crate) fn solve(
    py: Python,
    network: Option<&Network>,
    options: &str,
    watch: &Bound<PyAny>,
    communicator: Option<i32>,
) -> PyResult<(Option<Answer>, Option<Py<PyBaseException>>)> {
    let options: Options = from_json(options)?;
    let network = network.map(|network| network.0.clone());
    let ((sender, events), interrupt) = (channel(), Arc::new(OnceLock::new()));
    let shared = interrupt.clone();
    let work = move || {
        let enlist = |own: &Interrupt| drop(shared.set(own.clone()));
        let lead = |control: Control| {
            enlist(control.interrupt());
            let mut control =
                control.watch_messages(move |event, note| drop(sender.send((event, note))));
            network
                .map(|network| pcacd::solve_or_fault(&network, &options, &mut control))
                .transpose()
        };
        match communicator {
            Some(handle) => on_ranks(handle, lead, enlist)?.unwrap_or(Ok(None)),
            None => lead(Control::default()),
        }
    };

    let mut stage = None;
    let mut tell = || {
        let mut notes = Vec::new();
        for (event, note) in events.try_iter() {
            match note {
                Some(note) => notes.push(Message(note)),
                None => stage = event.stage(),
            }
        }
        py.check_signals().and_then(|()| watch.call1((&stage, notes)).map(drop))
    };
    let mut cause = None;
    let tick = || {
        match tell() {
            // A second Ctrl-C will not wait, unless other ranks would then wait for this one.
            Err(error) if cause.is_some() && communicator.is_none() => return Err(error),
            Err(error) => cause = cause.take().or(Some(error)),
            Ok(()) => {}
        }
        interrupt.get().filter(|_| cause.is_some()).into_iter().for_each(Interrupt::stop);
        Ok(())
    };
    let answer = attend(py, work, tick)?;
    let cause = cause.or(tell().err());
    match (answer, cause) {
        (Err(error), None) => Err(raised(error)),
        (answer, cause) => {
            Ok((answer.ok().flatten().map(Answer), cause.map(|own| own.into_value(py))))
        }
    }
}

#[cfg(feature = "mpi")]
fn on_ranks<T: Send>(
    handle: i32,
    lead: impl FnOnce(Control) -> T + Send,
    enlist: impl FnOnce(&Interrupt) + Send,
) -> Result<Option<T>, pcacd::Error> {
    // A rank that falls silent ends the job, and only the log can say why.
    pcacd::cli::start_logging(0, true);
    let enlist = |interrupt: &Interrupt| {
        enlist(interrupt);
        Ok(())
    };
    // SAFETY: `_ranks.py` passes a duplicate that it alone holds, once it has checked the library and
    // its level of threads.
    #[expect(unsafe_code, reason = "mpi4py can only hand over a raw handle")]
    unsafe {
        pcacd::launch_on(handle, lead, enlist)
    }
}

#[cfg(not(feature = "mpi"))]
fn on_ranks<T>(
    _: i32,
    _: impl FnOnce(Control) -> T,
    _: impl FnOnce(&Interrupt),
) -> Result<Option<T>, pcacd::Error> {
    Err(pcacd::Error::Usage(WITHOUT_MPI.into()))
}

#[cfg(not(feature = "mpi"))]
const WITHOUT_MPI: &str = "this pcacd was built without MPI";

#[pyfunction]
#[cfg_attr(not(feature = "mpi"), expect(unused_variables))]
pub(crate) fn mpi_mismatch(handle_bytes: usize, version: &str) -> Option<String> {
    #[cfg(feature = "mpi")]
    return pcacd_island::binding_mismatch(handle_bytes, version);
    #[cfg(not(feature = "mpi"))]
    Some(WITHOUT_MPI.into())
}
