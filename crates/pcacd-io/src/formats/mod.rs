//! The graph file formats, and how to tell them apart.

mod edge_list;
mod gml;
mod metis;

use std::fmt::{self, Display};
use std::path::Path;

use crate::ReadOptions;
use crate::draft::Draft;
use crate::error::Fault;
use crate::table::is_comment;

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Two names and an optional weight a line.
    EdgeList,
    /// Graph Modelling Language.
    Gml,
    /// The adjacency lists of METIS and the DIMACS challenges.
    Metis,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::EdgeList, Self::Gml, Self::Metis];

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edges",
            Self::Gml => "gml",
            Self::Metis => "metis",
        }
    }

    pub(crate) fn detect(path: &Path, text: &str) -> Result<Self, Fault> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut content =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
        let first = content.next().unwrap_or_default();
        let foreign = ["csv", "gexf", "graphml", "json", "mtx"].contains(&extension.as_str())
            || first.starts_with("<?xml")
            || first.to_lowercase().starts_with("*vertices")
            || text.trim_start_matches('%').starts_with("MatrixMarket");
        if foreign {
            let remedy = "convert it to one of these, or name its format with --format";
            Err(Fault::new("it is not an edge list, GML or METIS", remedy))
        } else if extension == "gml" || gml::resembles(text) {
            Ok(Self::Gml)
        } else if ["graph", "metis"].contains(&extension.as_str()) {
            Ok(Self::Metis)
        } else if extension != "edges" && metis::resembles(text) {
            let cause = "it reads as METIS, though its name does not say so";
            Err(Fault::new(cause, "settle it with --format metis or --format edges"))
        } else {
            Ok(Self::EdgeList)
        }
    }

    pub(crate) fn parse(self, text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
        match self {
            Self::EdgeList => edge_list::parse(text, options),
            Self::Gml => gml::parse(text, options),
            Self::Metis => metis::parse(text, options),
        }
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
