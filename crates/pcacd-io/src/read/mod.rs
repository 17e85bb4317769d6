//! From a file to a network: text, then a table or a document, then a draft of the graph.

pub(crate) mod attributes;
mod draft;
pub(crate) mod format;
pub(crate) mod formats;
pub(crate) mod groups;
mod index;
pub(crate) mod layer_weights;
mod limits;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod network;
pub(crate) mod options;
pub(crate) mod reading;
pub(crate) mod readings;
pub(crate) mod table;
mod text;
mod time;
pub(crate) mod weight;

use std::io::Read;
use std::path::Path;
use std::time::Instant;

use self::format::Format;
use self::network::Network;
use self::options::ReadOptions;
use self::text::source;
use self::text::workbook::Sheet;
use crate::error::{Error, Fault};

impl Network {
    /// Reads a graph file; `-` is standard input.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        options.refusal().map_err(|fault| fault.in_file(path))?;
        Self::read_from(source::open(path).map_err(|fault| fault.in_file(path))?, path, options)
    }

    /// Reads a graph from any source. `name` hints at the format, and stands in errors.
    pub fn read_from(source: impl Read, name: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let network =
            Self::parse(Box::new(source), name, options).map_err(|fault| fault.in_file(name))?;
        network.with_columns(Vec::new(), None, options)
    }

    fn parse(
        source: Box<dyn Read + '_>,
        name: &Path,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        options.refusal()?;
        let started = Instant::now();
        let sheet = Sheet {
            given: options.sheet.as_deref(),
            usual: &["edge", "link", "ties"],
            after_hash: None,
        };
        let draft = source::with_text(
            source,
            name,
            options.encoding.as_deref(),
            sheet,
            |mut text, name| {
                let format =
                    options.format.map_or_else(|| Format::detect(name, &text, options), Ok)?;
                let mut draft = format.parse(&mut text, options)?;
                draft.notes.splice(0..0, text.notes());
                Ok(draft)
            },
        )?;
        let (mut network, _) = draft.finish(Some(name), options)?;
        network.read_time = started.elapsed();
        Ok(network)
    }
}
