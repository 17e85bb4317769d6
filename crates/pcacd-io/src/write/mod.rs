//! From a front to files: the result folder, its report, and exports.

pub(crate) mod contents;
pub(crate) mod destination;
pub(crate) mod export;
mod files;
pub(crate) mod folder;
pub(crate) mod inert;
pub(crate) mod level_record;
pub(crate) mod levels;
pub(crate) mod lock;
mod overlaps;
pub(crate) mod record;
mod report;
mod staging;
mod tables;
pub(crate) mod untyped;
