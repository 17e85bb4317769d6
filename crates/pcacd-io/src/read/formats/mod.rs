//! The graph file formats, and how to tell them apart.

mod foreign;
pub(crate) mod gexf;
mod gml;
mod graphml;
mod json;
mod listing;
mod matrix_market;
mod metis;
pub(crate) mod pajek;
mod sides;
mod xml;

use std::path::Path;

use crate::error::{Fault, fault, quoted};
use crate::read::draft::Draft;
use crate::read::readings;
use crate::read::text::{Text, compression};
use crate::{Format, ReadOptions};

impl Format {
    /// Content that only one format has counts for more than the name.
    pub(crate) fn detect(path: &Path, text: &Text, options: &ReadOptions) -> Result<Self, Fault> {
        if let Some(format) = text.container() {
            return Ok(format);
        }
        let head = text.head();
        let extension =
            unpacked_name(path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_xml = head.trim_start().starts_with("<?xml") || head.trim_start().starts_with("<!");
        Ok(match (xml::root(head).as_deref(), extension.as_str()) {
            (Some("graphml"), _) => Self::GraphMl,
            (Some("gexf"), _) => Self::Gexf,
            (Some("workbook"), _) => return Err(Fault::workbook()),
            (Some(root), _) if is_xml || root == "html" => {
                return Err(fault!(
                    unsupported_format,
                    "it is a document of the kind {root}, not GraphML or GEXF; export one of \
                     those, or download the file itself and not its page",
                    root = quoted(root)
                ));
            }
            _ if json::resembles(head) => Self::Json,
            _ if matrix_market::resembles(head) => Self::MatrixMarket,
            _ if pajek::resembles(head) => Self::Pajek,
            _ if gml::resembles(head) => Self::Gml,
            (_, "graphml") => Self::GraphMl,
            (_, "gexf") => Self::Gexf,
            (_, "json") => Self::Json,
            (_, "mtx") => Self::MatrixMarket,
            (_, "gml") => Self::Gml,
            (_, "graph" | "metis") => Self::Metis,
            // Whoever names the columns knows what the file is.
            _ if options.columns.is_empty()
                && let Err(fault) = foreign::refuse(head, &extension) =>
            {
                return Err(fault);
            }
            (_, "ncol") => Self::Ncol,
            (_, "tsv") => Self::Tsv,
            (_, "sif") if options.columns.is_empty() => Self::Sif,
            (_, "adjlist") => Self::Adjacency,
            (_, "edges" | "csv") => Self::EdgeList,
            _ if metis::resembles(text)? => Self::Metis,
            _ => Self::EdgeList,
        })
    }

    pub(crate) fn parse(self, text: &mut Text, options: &ReadOptions) -> Result<Draft, Fault> {
        let is_table = matches!(
            self,
            Self::EdgeList
                | Self::Ncol
                | Self::Csv
                | Self::Tsv
                | Self::Matrix
                | Self::Xlsx
                | Self::Parquet
        );
        let is_lists = matches!(self, Self::Sif | Self::Adjacency);
        if self == Self::Parquet && text.container() != Some(self) {
            return Err(fault!(
                no_parquet,
                "it is no Parquet table; drop [--format], or name another"
            ));
        } else if self == Self::Xlsx && text.container() != Some(self) {
            return Err(fault!(
                no_workbook,
                "it is no .xlsx workbook; drop [--format], or name another"
            ));
        }
        // Lists take every option of tables but the columns.
        let takes_options = is_table || (is_lists && options.columns.is_empty());
        if let Some(option) = options.table_option().filter(|_| !takes_options) {
            return Err(fault!(
                unused_option,
                "it is {format}, which has no use for {option}; drop that option",
                format = self.name(),
                option
            ));
        }
        // Parquet's first row is always the names of its columns.
        let has_names = (text.container() == Some(Self::Parquet)).then_some(true);
        let options = &ReadOptions { header: has_names.or(options.header), ..options.clone() };
        match self {
            Self::Gml => gml::parse(&text.whole()?, options),
            Self::GraphMl => graphml::parse(&text.whole()?, options),
            Self::Gexf => gexf::parse(&text.whole()?, options),
            Self::Json => json::parse(&text.whole()?, options),
            Self::Pajek => pajek::parse(text, options),
            Self::Metis => metis::parse(text, options),
            Self::MatrixMarket => matrix_market::parse(text, options),
            Self::Xlsx | Self::Parquet => {
                readings::parse(text, self, options).map(|draft| draft.of_format(self))
            }
            _ => readings::parse(text, self, options),
        }
    }
}

/// The file's name without an ending such as `.gz`.
pub(crate) fn unpacked_name(path: &Path) -> &Path {
    let ends_with = |end: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(end));
    let name = if compression::EXTENSIONS.iter().any(ends_with) {
        path.file_stem()
    } else {
        path.file_name()
    };
    Path::new(name.unwrap_or_default())
}

fn second_graph() -> Fault {
    fault!(several_graphs, "a second graph starts here; keep one graph a file")
}
