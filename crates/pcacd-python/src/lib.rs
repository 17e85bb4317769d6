//! `pcacd._native`: the library's front door for the adapters in `python/pcacd`.
//!
//! Options and records cross as JSON, and arrays as buffers. `_native.pyi` describes each item.

mod answer;
mod arrays;
mod exchange;
mod message;
mod network;
mod search;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: pcacd::cli::Allocator = pcacd::cli::Allocator;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::Answer,
        arrays::{factorize, upper_half},
        message::{Failure, Message, Refusal},
        network::{Network, judge},
        search::{check, mpi_mismatch, solve},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const HAS_MPI: bool = cfg!(feature = "mpi");

    #[pyfunction]
    fn measures() -> Vec<&'static str> {
        pcacd::Measure::ALL.iter().map(|measure| measure.name()).collect()
    }

    #[pyfunction]
    fn shortage(bytes: u64) -> Option<String> {
        pcacd_io::shortage(bytes, 0)
    }

    #[pyfunction]
    fn main(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| pcacd::cli::main(words))
    }
}
