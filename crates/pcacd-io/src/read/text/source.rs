//! From a file's bytes to its text, which may be a member of an archive, a sheet of a workbook or a Parquet table.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use pcacd_core::message;

use super::archive::{self, Archive};
use super::workbook::{self, Sheet};
use super::{Text, parquet};
use crate::Format;
use crate::error::{Fault, fault, quoted};

/// `-` is standard input.
pub(crate) fn open(path: &Path) -> Result<Box<dyn Read>, Fault> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(Fault::unreadable)?))
}

/// Gives `read` the text of `source`, and the name that hints at its format.
pub(crate) fn with_text<T>(
    mut source: impl Read,
    name: &Path,
    encoding: Option<&str>,
    sheet: Sheet,
    read: impl FnOnce(Text, &Path) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let no_sheets = || match sheet.given {
        Some(_) => {
            Err(fault!(no_workbook, "it is no .xlsx workbook, and has no sheets; name no sheet"))
        }
        None => Ok(()),
    };
    let mut bytes = Vec::new();
    source
        .by_ref()
        .take(parquet::MAGIC.len() as u64)
        .read_to_end(&mut bytes)
        .map_err(Fault::unreadable)?;
    if bytes == parquet::MAGIC {
        // It describes its columns at its end.
        no_sheets()?;
        source.read_to_end(&mut bytes).map_err(Fault::unreadable)?;
        let bypass = Arc::default();
        let (cells, origin) = parquet::read(bytes, Arc::clone(&bypass))?;
        let text = Text::new(cells, Some("utf-8"), None)?;
        return read(Text { container: Some(Format::Parquet), origin, bypass, ..text }, name);
    } else if !bytes.starts_with(archive::MAGIC) {
        let text = Text::new(Cursor::new(bytes).chain(source), encoding, None)?;
        return no_sheets().and_then(|()| read(text, name));
    }
    // An archive lists its files at its end.
    source.read_to_end(&mut bytes).map_err(Fault::unreadable)?;
    let packed = bytes.len() as u64;
    let mut archive = Archive::new(Cursor::new(&bytes)).map_err(archive::damaged)?;
    let has = |name| archive.index_for_name(name).is_some();
    if has("xl/workbook.xml") {
        archive::check_size(&mut archive, packed)?;
        let (cells, origin) = workbook::read(&bytes, sheet)?;
        let text = Text::new(cells.as_bytes(), Some("utf-8"), None)?;
        return read(Text { container: Some(Format::Xlsx), origin, ..text }, name);
    } else if has("xl/workbook.bin") || has("content.xml") || has("Index/Document.iwa") {
        return Err(Fault::workbook());
    }
    no_sheets()?;
    let (index, member) = archive::member(&mut archive)?;
    archive::check_method(&mut archive, index)?;
    let text =
        Text::new(archive.by_index(index).map_err(archive::damaged)?, encoding, Some(packed))?;
    let origin =
        vec![message!(archive_member, "read {member} from the archive", member = quoted(&member))];
    read(Text { origin, ..text }, member.as_ref())
}
