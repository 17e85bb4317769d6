//! Reads graphs and known groups, and writes result folders, reports and exports.

mod error;
mod read;
mod write;

pub use error::{Error, counted, printable};
pub use read::formats::Format;
pub use read::groups::{GroupOptions, Groups};
pub use read::network::{Network, ReadOptions};
pub use read::table::Separator;
pub use read::weight::DecimalMark;
pub use write::export::{ExportFormat, export};
pub use write::{Destination, RunResult, SavedResult};
