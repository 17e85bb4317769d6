//! Finds the one file of a zip archive.

use std::io::{self, Cursor};
use std::path::Path;

use pcacd_core::phrase;
use zip::{CompressionMethod, ZipArchive};

use crate::error::{Fault, counted, fault, quoted};
use crate::read::limits;

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    fault!(
        damaged_file,
        "its zip data is damaged, cut short or locked ({cause}); copy or download it again, or \
         unpack it first",
        cause = cause.to_string()
    )
}

/// The place and the name of the file to read. Descriptions that come with it do not count.
pub(super) fn member(archive: &mut Archive) -> Result<(usize, String), Fault> {
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let name =
            archive.by_index_raw(index).map_err(damaged)?.name().map_err(damaged)?.into_owned();
        let own = name.rsplit('/').next().unwrap_or_default().to_lowercase();
        let is_aside =
            [".", "readme", "license", "licence"].iter().any(|start| own.starts_with(start));
        files.extend((!own.is_empty() && !is_aside).then_some((index, name)));
    }
    let ends_in = |name: &str, endings: &[&str]| {
        Path::new(name)
            .extension()
            .is_some_and(|own| endings.iter().any(|end| own.eq_ignore_ascii_case(end)))
    };
    if files.iter().any(|(_, name)| ends_in(name, &["gml", "graphml", "gexf", "net", "mtx"])) {
        files.retain(|(_, name)| !ends_in(name, &["txt", "md", "html", "pdf"]));
    }
    if files.len() == 1 {
        return Ok(files.remove(0));
    }
    let names = Vec::from_iter(files.iter().take(4).map(|(_, name)| quoted(name))).join(", ");
    let listed = (!files.is_empty()).then(|| phrase!(": {names}", names));
    Err(fault!(
        ambiguous_archive,
        "it is a zip archive of {files}{listed}; unpack it, and give the one to read",
        files = counted(files.len(), "file"),
        listed
    ))
}

/// Refuses a sound member that is locked, or packed in a way that few programs use.
pub(super) fn check_method(archive: &mut Archive, index: usize) -> Result<(), Fault> {
    let file = archive.by_index_raw(index).map_err(damaged)?;
    let cause = match file.compression() {
        _ if file.encrypted() => phrase!("is locked with a password"),
        CompressionMethod::Stored | CompressionMethod::Deflated => return Ok(()),
        _ => phrase!(
            "is packed by another method than Deflate, which is all that pcacd unpacks from a zip"
        ),
    };
    Err(fault!(unsupported_format, "the file in this archive {cause}; unpack it first", cause))
}

/// Unpacks everything once, since the sizes that an archive states may be false.
pub(super) fn check_size(archive: &mut Archive, packed: u64) -> Result<(), Fault> {
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(damaged)?;
        let room = limits::most_unpacked(packed) - unpacked;
        unpacked +=
            io::copy(&mut io::Read::take(file, room + 1), &mut io::sink()).map_err(damaged)?;
        limits::check_unpacked(unpacked, packed)?;
    }
    Ok(())
}
