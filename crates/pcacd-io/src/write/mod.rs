//! From a front to files: the result folder, its report, and exports.

mod attributes;
pub(crate) mod contents;
pub(crate) mod destination;
pub(crate) mod export;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod inert;
pub(crate) mod level_record;
pub(crate) mod levels;
pub(crate) mod lock;
mod overlaps;
mod portrait;
pub(crate) mod record;
mod report;
mod staging;
mod summary;
mod tables;
mod telling;
pub(crate) mod untyped;
pub(crate) mod zone_record;
pub(crate) mod zones;
