//! One sheet of an `.xlsx` workbook, as text with tabs and a line for each row.

use std::fmt::Write;
use std::io::Cursor;
use std::path::Path;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use pcacd_core::{Message, message, phrase};

use crate::error::{Fault, counted, fault, listed, quoted};
use crate::read::limits;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The size of a sheet in Excel.
const ROWS: usize = 1 << 20;
const COLUMNS: usize = 1 << 14;

/// Which sheet to read.
#[derive(Clone, Copy)]
pub(crate) struct Sheet<'a> {
    /// By name, or by number from 1.
    pub(crate) given: Option<&'a str>,
    /// If none is given and several have cells, the only one whose name has one of these words is read.
    pub(crate) usual: &'a [&'a str],
    /// The file, if the user names a sheet as `FILE#SHEET` and not with `--sheet`.
    pub(crate) after_hash: Option<&'a str>,
}

impl Sheet<'_> {
    /// How the user asks for the sheet `name`.
    fn request(self, name: &str) -> Message {
        match self.after_hash {
            Some(workbook) => phrase!("{workbook}#{name}", workbook, name),
            None => phrase!("[--sheet {name}]", name),
        }
    }
}

/// The file and the sheet of `FILE#SHEET`, unless a file has that very name.
pub(crate) fn split_sheet(source: &Path) -> (&Path, Option<&str>) {
    let parts = source.to_str().and_then(|path| path.rsplit_once('#'));
    let parts = parts.filter(|(book, _)| !source.exists() && Path::new(book).exists());
    parts.map_or((source, None), |(book, sheet)| (Path::new(book), Some(sheet)))
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    fault!(
        damaged_file,
        "the workbook is damaged ({cause}); save it again, or save the sheet as CSV",
        cause = cause.to_string()
    )
}

/// Gives the text, and notes on which sheet it is and on what it lacks.
pub(super) fn read(bytes: &[u8], sheet: Sheet) -> Result<(String, Vec<Message>), Fault> {
    let mut book = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = book.sheets_metadata().to_vec();
    let mut names = Vec::new();
    for own in sheets.iter().filter(|own| own.typ == SheetType::WorkSheet) {
        let is_shown = own.visible == SheetVisible::Visible;
        names.extend(
            (sheet.given.is_some() || (is_shown && !is_empty(&mut book, &own.name)?))
                .then_some(&own.name),
        );
    }
    let listed = listed(names.iter().map(|name| name.as_str()));
    let is_usual =
        |name: &&&String| sheet.usual.iter().any(|word| name.to_lowercase().contains(word));
    let name = match (sheet.given, &names[..], &Vec::from_iter(names.iter().filter(is_usual))[..]) {
        (Some(given), ..) => {
            let named = names.iter().find(|name| name.to_lowercase() == given.to_lowercase());
            let found = named.or_else(|| names.get(given.parse::<usize>().ok()?.checked_sub(1)?));
            *found.ok_or_else(|| {
                fault!(
                    unknown_sheet,
                    "no sheet is named {name}; give one of {listed}",
                    name = quoted(given),
                    listed
                )
            })?
        }
        (None, [], _) => {
            return Err(fault!(
                empty_workbook,
                "its sheets are empty; give a workbook with a table"
            ));
        }
        (None, [only], _) | (None, _, &[only]) => *only,
        (None, [first, ..], _) => {
            return Err(fault!(
                ambiguous_sheet,
                "it has {sheets}: {listed}; name one, as in {example}",
                sheets = counted(names.len(), "sheet"),
                listed,
                example = sheet.request(&quoted(first))
            ));
        }
    };
    let is_guess = names.len() > 1 && sheet.given.is_none();
    let note = is_guess.then(|| {
        message!(
            guessed_sheet,
            "read the sheet {name} of {listed} ({other} reads another)",
            name = quoted(name),
            listed,
            other = sheet.request("NAME")
        )
    });
    let (text, blanks) = text(&mut book, name, bytes.len() as u64)?;
    Ok((text, note.into_iter().chain(unsolved_formulas(&mut book, name, &blanks)?).collect()))
}

/// A note on the formulas among the `blanks`. Programs that write workbooks leave those for a spreadsheet to work out.
fn unsolved_formulas(
    book: &mut Workbook,
    name: &str,
    blanks: &[(u32, u32)],
) -> Result<Option<Message>, Fault> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut count, mut first) = (0, None);
    while !blanks.is_empty()
        && let Some(cell) = cells.next_formula().map_err(damaged)?
    {
        if !cell.get_value().is_empty() && blanks.binary_search(&cell.get_position()).is_ok() {
            (count, first) = (count + 1, first.or(Some(cell.get_position())));
        }
    }
    Ok(first.map(|(row, column)| {
        message!(
            unsolved_formulas,
            "the workbook stores no value for {formulas}, the first in row {row}, column {column}, so such cells are \
             empty; open it in a spreadsheet and save it, to have them worked out",
            formulas = counted(count, "formula"),
            row = row + 1,
            column = column + 1
        )
    }))
}

fn is_empty(book: &mut Workbook, name: &str) -> Result<bool, Fault> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        if *cell.get_value() != DataRef::Empty {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The sheet as text, and the places of the cells that are stored without a value. It is read cell by cell, since its whole range may be far larger than what it
/// holds.
fn text(book: &mut Workbook, name: &str, packed: u64) -> Result<(String, Vec<(u32, u32)>), Fault> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    // Each row's text, and the column that it has reached.
    let mut rows: Vec<(String, usize)> = Vec::new();
    let (mut is_used, mut blanks, mut size) = (vec![false; COLUMNS], Vec::new(), 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize, column as usize);
        if *cell.get_value() == DataRef::Empty {
            blanks.push(cell.get_position());
            continue;
        } else if row >= ROWS || column >= COLUMNS {
            return Err(damaged("a cell lies outside the sheet"));
        }
        rows.resize(rows.len().max(row + 1), (String::new(), 0));
        let (line, reached) = &mut rows[row];
        if column < *reached || (column == *reached && !line.is_empty()) {
            return Err(damaged("its cells are out of order").at(row + 1));
        }
        let before = line.len();
        line.extend(std::iter::repeat_n('\t', column - *reached));
        write_cell(cell.get_value(), line);
        (*reached, is_used[column]) = (column, true);
        size += (line.len() - before) as u64;
        limits::check_unpacked(size, packed)?;
    }
    // Rows are filled up to the table's last column, but not to a stray cell far beside it.
    let used = Vec::from_iter((0..COLUMNS).filter(|&column| is_used[column]));
    let first = used.first().copied().unwrap_or(0);
    let last =
        used.iter().copied().rfind(|column| column - first <= 2 * used.len() + 50).unwrap_or(0);
    let mut text = String::new();
    for (line, reached) in rows {
        if !line.is_empty() {
            text.push_str(line.get(first..).unwrap_or_default());
            text.extend(std::iter::repeat_n('\t', last.saturating_sub(reached)));
        }
        text.push('\n');
        limits::check_unpacked(text.len() as u64, packed)?;
    }
    blanks.sort_unstable();
    Ok((text, blanks))
}

/// Quotes what would otherwise end the cell, or start a comment.
pub(super) fn write_text(text: &str, line: &mut String) {
    if text.contains(['\t', '\n', '\r', '"']) || text.starts_with(['#', '%']) && !text.contains(' ')
    {
        line.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(text);
    }
}

fn write_cell(value: &DataRef, line: &mut String) {
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(number) => write!(line, "{number}"),
        DataRef::Float(number) => write!(line, "{number}"),
        DataRef::SharedString(text) => return write_text(text, line),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            return write_text(text, line);
        }
        DataRef::Bool(value) => write!(line, "{}", if *value { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            write!(line, "{}", time.as_f64())
        }
        // A time of day has no date, and counts in seconds.
        DataRef::DateTime(time) if time.as_f64() < 1.0 => {
            write!(line, "{}", (time.as_f64() * 86_400_000.0).round() / 1e3)
        }
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => write!(line, "{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                let part = if milli > 0 { format!(".{milli:03}") } else { String::new() };
                write!(line, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}{part}")
            }
        },
        DataRef::Error(error) => return write_text(&error.to_string(), line),
        DataRef::Empty => Ok(()),
    };
}
