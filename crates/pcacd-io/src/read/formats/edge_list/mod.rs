//! Edge lists: one edge a row, with any separator, with a header or without.

mod columns;
mod header;
mod reader;
mod vocabulary;

pub(super) use self::vocabulary::is_category;
use super::{Format, matrix};
use crate::ReadOptions;
use crate::error::Fault;
use crate::read::draft::Draft;
use crate::read::table::{Dialect, Row, Sample, Separator};
use crate::read::text::Text;
use crate::read::weight::is_number;

/// Reads a table, which may turn out to be a matrix unless the options name an edge list.
pub(super) fn parse(
    text: &mut Text,
    format: Format,
    options: &ReadOptions,
) -> Result<Draft, Fault> {
    let separators = match (&options.separator, options.format) {
        (Some(separator), _) => std::slice::from_ref(separator),
        (_, Some(Format::Tsv)) => &[Separator::Tab],
        (_, Some(Format::Csv)) => &Separator::ALL[..4],
        _ => &Separator::ALL,
    };
    let mut sample = Sample::best(text, separators, options.hash_names, header::is_sure_header)?;
    if separators.len() == Separator::ALL.len() {
        sample = prefer_spaces(text, sample)?;
    }
    let may_be_matrix = !matches!(options.format, Some(Format::EdgeList | Format::Ncol))
        && options.columns.is_empty()
        && !sample.preamble().iter().any(header::is_sure_header);
    if format == Format::Matrix || (may_be_matrix && matrix::resembles(&sample)?) {
        return matrix::parse(text, &sample, options);
    }
    let format = match (format, sample.dialect.separator) {
        (Format::EdgeList, Separator::Comma | Separator::Semicolon | Separator::Pipe) => {
            Format::Csv
        }
        _ => format,
    };
    if options.format.is_none() {
        refuse_traps(&sample)?;
    }
    reader::read(text, &sample, format, options)
}

/// In `a b 1,5` and `a b {'x': 1, 'y': 2}` the commas separate nothing.
fn prefer_spaces(text: &mut Text, sample: Sample) -> Result<Sample, Fault> {
    let separator = sample.dialect.separator;
    if separator == Separator::Space || sample.preamble().iter().any(header::is_sure_header) {
        return Ok(sample);
    }
    let spaced = Sample::new(text, Dialect { separator: Separator::Space, ..sample.dialect })?;
    let rows = || spaced.rows.iter().skip(usize::from(spaced.rows.len() > 2));
    let has_quotes = sample.rows.iter().any(|row| row.get(0).contains('"'));
    let is_edge = |row: &Row| {
        let third = row.get(2);
        let is_whole = |name: &String| has_quotes || !name.contains(separator.byte() as char);
        row.fields.len() == spaced.width
            && (is_number(third) || third.starts_with('{'))
            && row.fields[..2].iter().all(is_whole)
    };
    let has_remark =
        |row: &Row| row.fields.iter().any(|field| field.contains(" # ") || field.starts_with("# "));
    let differs =
        sample.rows.iter().any(|row| row.get(0).contains(' ') || row.get(1).contains(' '));
    let is_regular = spaced.width > 1 && spaced.regular == spaced.rows.len();
    if separator == Separator::Tab && is_regular && sample.rows.iter().any(has_remark) {
        Ok(spaced)
    } else if !differs
        || !rows().all(is_edge)
        || spaced.width <= sample.width && separator == Separator::Tab
    {
        Ok(sample)
    } else if separator != Separator::Tab
        || rows().all(|row| is_number(row.get(0)) && is_number(row.get(1)))
    {
        Ok(spaced)
    } else {
        let cause = "the spaces may be part of names, or separate fields as the tabs do";
        Err(Fault::new(cause, "settle it with --separator tab or --separator space")
            .at(sample.rows[0].line))
    }
}

/// Files that would read without a fault, as the wrong graph.
fn refuse_traps(sample: &Sample) -> Result<(), Fault> {
    if sample.comments.iter().any(|comment| comment.starts_with("% bip")) {
        let cause = "this KONECT network is bipartite, and numbers both its sides from 1";
        return Err(Fault::new(
            cause,
            "give the sides different names; --format edges would merge them",
        ));
    }
    let opens = |row: &Row| row.get(0).starts_with(['(', '[']) && !row.get(0).contains([')', ']']);
    match sample.rows.first().filter(|_| sample.rows.iter().all(opens)) {
        Some(row) => {
            let remedy = "remove them; --format edges would keep them as part of the names";
            Err(Fault::new("each edge stands in brackets", remedy).at(row.line))
        }
        None => Ok(()),
    }
}
