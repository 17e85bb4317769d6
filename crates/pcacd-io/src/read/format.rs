//! The names of the graph file formats.

use std::fmt::{self, Display};

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One edge a row, with any separator.
    EdgeList,
    /// An edge list in which each row may have a weight or not.
    Ncol,
    /// An edge list or a matrix whose separator is not a space.
    Csv,
    /// An edge list or a matrix whose separator is a tab.
    Tsv,
    /// An adjacency matrix as a table.
    Matrix,
    /// Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// Gephi's GEXF.
    Gexf,
    /// Pajek's `.net`.
    Pajek,
    /// The adjacency lists of METIS and the DIMACS challenges.
    Metis,
    /// Matrix Market.
    MatrixMarket,
    /// Node-link JSON.
    Json,
    /// Cytoscape's SIF: a node, a kind of tie and its neighbours a row.
    Sif,
    /// A node and its neighbours a row.
    Adjacency,
    /// A table in an Excel workbook.
    Xlsx,
    /// A table in Apache Parquet.
    Parquet,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::Ncol,
        Self::Csv,
        Self::Tsv,
        Self::Matrix,
        Self::Gml,
        Self::GraphMl,
        Self::Gexf,
        Self::Pajek,
        Self::Metis,
        Self::MatrixMarket,
        Self::Json,
        Self::Sif,
        Self::Adjacency,
        Self::Xlsx,
        Self::Parquet,
    ];

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edges",
            Self::Ncol => "ncol",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Matrix => "matrix",
            Self::Gml => "gml",
            Self::GraphMl => "graphml",
            Self::Gexf => "gexf",
            Self::Pajek => "pajek",
            Self::Metis => "metis",
            Self::MatrixMarket => "mtx",
            Self::Json => "json",
            Self::Sif => "sif",
            Self::Adjacency => "adjacency",
            Self::Xlsx => "xlsx",
            Self::Parquet => "parquet",
        }
    }

    /// Whether weights have a name for `--weight` to give.
    pub(crate) fn names_weights(self) -> bool {
        !matches!(self, Self::Matrix | Self::Pajek | Self::Metis | Self::MatrixMarket)
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
