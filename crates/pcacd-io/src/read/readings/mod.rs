//! The ways in which a table can be a graph, for the [judge](crate::read::table::judge) to choose from.
//!
//! The plainest reading, an edge in the first two columns, has 0 points where nothing speaks for or
//! against it. Two columns that surely name the same things give [`SIMILAR`](table::SIMILAR).

mod description;
mod dictionary;
mod edge_rows;
mod edges;
mod extras;
mod first_row;
pub(crate) mod frame;
mod lists;
mod margins;
mod matrix;
mod pairs;
mod table;
mod traps;
mod weights;

use pcacd_core::phrase;

use self::edges::Edges;
use self::lists::Lists;
use self::matrix::Matrix;
use self::table::Table;
use crate::error::{Fault, fault};
use crate::read::draft::Draft;
use crate::read::table::head::{Head, is_sure_header};
use crate::read::table::judge::{Candidate, Judge, Offer};
use crate::read::table::{Row, Sample, Separator};
use crate::read::text::Text;
use crate::{Format, ReadOptions};

/// One way to read the table.
enum Layout<'a> {
    Edges(Edges),
    Lists(Lists),
    Matrix(Matrix<'a>),
}

impl Candidate for Layout<'_> {
    type Table<'t> = Table<'t>;

    fn offer(&self, table: &Table, rival: &Self) -> Option<Offer> {
        let (preview, option) = match self {
            Self::Edges(edges) if edges.ends == [0, 1] && !matches!(rival, Self::Edges(_)) => {
                (edges.preview(table), phrase!("[--format edges]"))
            }
            Self::Edges(edges) => (edges.preview(table), edges.option(table)),
            Self::Lists(lists) => {
                (lists.preview(table), phrase!("[--format {name}]", name = lists.format.name()))
            }
            Self::Matrix(matrix) => (matrix.preview(table.sample), phrase!("[--format matrix]")),
        };
        Some(Offer { preview, option })
    }
}

/// Reads a table. `format` is what its name suggests, unless the options give it.
pub(super) fn parse(
    text: &mut Text,
    format: Format,
    options: &ReadOptions,
) -> Result<Draft, Fault> {
    let sample = sample(text, format, options)?;
    if options.format.is_none() {
        refuse_misleading(&sample, format, options)?;
    }
    let head = Head::of(&sample, options);
    let mut table = Table::new(&sample, &head, options);
    if !matches!(format, Format::Matrix | Format::Sif | Format::Adjacency) && sample.width > 0 {
        table.extras = table.find_extras()?;
        traps::refuse(&table)?;
    }
    let is_layout_free = options.columns.is_empty()
        && !matches!(options.format, Some(Format::EdgeList | Format::Ncol));
    // Only edge lists have times, and beside them only SIF has layers.
    let may_be_any = is_layout_free && options.time.is_none() && options.layers.is_none();
    let may_be_sif =
        is_layout_free && options.time.is_none() && options.layers.as_deref() == Some("2");
    let mut readings = Vec::new();
    match format {
        Format::Matrix => {}
        Format::Sif | Format::Adjacency => {
            readings.push((0.0, Layout::Lists(Lists::new(&table, format))))
        }
        _ => {
            let edges = Edges::propose(&table, format)?.into_iter();
            readings.extend(edges.map(|(points, edges)| (points, Layout::Edges(edges))));
            let lists = Lists::propose(&table).filter(|(_, lists)| {
                (may_be_any || (may_be_sif && lists.format == Format::Sif))
                    && options.weight.is_none()
            });
            readings.extend(lists.map(|(points, lists)| (points, Layout::Lists(lists))));
        }
    }
    if let Some(matrix) = Matrix::of(&sample, options.header) {
        let points = match format {
            Format::Matrix => Some(0.0),
            Format::Sif | Format::Adjacency => None,
            _ => {
                let best = readings.iter().map(|reading| reading.0).fold(f64::MIN, f64::max);
                matrix
                    .points(&table, best)
                    .filter(|_| may_be_any && !(options.bipartite && is_konect(&sample)))
            }
        };
        readings.extend(points.map(|points| (points, Layout::Matrix(matrix))));
    }
    match choose(readings, &table)? {
        Layout::Edges(edges) => {
            if may_be_any && !sample.preamble().iter().any(is_sure_header) {
                edges.refuse_sparse_matrix(&table)?;
            }
            edge_rows::read(text, &table, edges, format)
        }
        Layout::Lists(lists) => lists.read(text, &table),
        Layout::Matrix(matrix) => matrix.read(text, &sample, options),
    }
}

fn choose<'a>(readings: Vec<(f64, Layout<'a>)>, table: &Table) -> Result<Layout<'a>, Fault> {
    let line = table.sample.rows.get(table.head.titles).map_or(1, |row| row.line);
    Judge::new(readings).decide(table, line)?.ok_or_else(|| {
        fault!(no_matrix, "it holds no matrix; {remedy}", remedy = margins::remedy())
    })
}

/// Splits the first rows with the best of the separators that the options and the format allow.
fn sample(text: &mut Text, format: Format, options: &ReadOptions) -> Result<Sample, Fault> {
    let separators = match (&options.separator, options.format, format) {
        (Some(separator), ..) => std::slice::from_ref(separator),
        _ if text.is_sheet() => &[Separator::Tab],
        (_, Some(Format::Tsv), _) => &[Separator::Tab],
        (_, Some(Format::Csv), _) => &Separator::ALL[..4],
        (.., Format::Sif) => &[Separator::Tab, Separator::Space],
        _ => &Separator::ALL,
    };
    if matches!(format, Format::Sif | Format::Adjacency) {
        return Sample::of_lists(text, separators, options.hash_names);
    }
    let sample = Sample::best(text, separators, options.hash_names, is_sure_header)?;
    let is_settled =
        separators.len() < Separator::ALL.len() || sample.preamble().iter().any(is_sure_header);
    if is_settled { Ok(sample) } else { sample.or_spaced(text) }
}

/// Whether it says that it is one of KONECT's bipartite edge lists.
fn is_konect(sample: &Sample) -> bool {
    sample.comments.iter().any(|comment| comment.starts_with("% bip"))
}

/// Refuses the files that would read without an error, but as the wrong graph.
fn refuse_misleading(sample: &Sample, format: Format, options: &ReadOptions) -> Result<(), Fault> {
    if format != Format::Adjacency {
        matrix::refuse_triangle(sample)?;
    }
    if !options.bipartite && is_konect(sample) {
        return Err(fault!(
            needs_bipartite,
            "this KONECT network is bipartite, and numbers both its sides from 1; read it with \
             [--bipartite]; [--format edges] would merge them"
        ));
    }
    let opens = |row: &Row| row.get(0).starts_with(['(', '[']) && !row.get(0).contains([')', ']']);
    match sample.rows.first().filter(|_| sample.rows.iter().all(opens)) {
        Some(row) => {
            let fault = fault!(
                bracketed_edges,
                "each edge stands in brackets; remove them; [--format edges] would keep them as \
                 part of the names"
            );
            Err(fault.at(row.line))
        }
        None => Ok(()),
    }
}
