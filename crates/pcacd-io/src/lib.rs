//! Reads graphs and known groups, and writes result folders.

mod draft;
mod error;
mod formats;
mod names;
mod network;
mod results;
mod table;
mod text;
mod truth;

pub use error::{Error, counted, printable};
pub use formats::Format;
pub use network::{Network, ReadOptions};
pub use results::{Destination, RunResult};
pub use truth::read_truth;
