//! Reads graphs and known groups, and writes result folders, reports and exports.

mod capacity;
mod error;
mod read;
mod write;

pub use error::{Error, counted, printable};
pub use read::format::Format;
pub use read::groups::{GroupOptions, Groups};
pub use read::layer_weights::LayerWeights;
pub use read::memory::Edge;
pub use read::network::Network;
pub use read::options::{Input, Loops, Quality, ReadOptions};
pub use read::reading::{ColumnName, Reading};
pub use read::table::Separator;
pub use read::weight::DecimalMark;
pub use write::destination::{Destination, Saved};
pub use write::export::ExportFormat;
pub use write::level_record::LevelRecord;
pub use write::record::{GraphRecord, Record, ScaleRecord, Seconds, SolutionRecord};
pub use write::untyped::{RunResult, SavedResult, export};
pub use write::zone_record::ZoneRecord;
// For this project's other crates alone. Hidden items may change in any release.
#[doc(hidden)]
pub use {
    capacity::{amount, resident, shortage, shortage_on},
    error::{printable_message, quoted},
    read::attributes::{NodeColumn, ValueType},
    read::groups::Change,
    read::memory::EdgeTable,
    read::readings::frame::FrameColumns,
    write::contents::{Contents, Report},
    write::export::Export,
    write::files::Rendered,
    write::folder::Folder,
    write::inert::Inert,
    write::levels::EarlierLevels,
    write::lock::Lock,
    write::zone_record::{figure, percent},
    write::zones::render_cut,
};
