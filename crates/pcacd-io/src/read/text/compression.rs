//! Unpacks a file by its first bytes, whatever its name.

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use liblzma::stream::{CONCATENATED, Stream};
use pcacd_core::phrase;

use crate::error::{Fault, Remedy, fault};
use crate::read::limits;

/// The endings that say nothing about the format inside.
pub(crate) const EXTENSIONS: [&str; 7] = ["gz", "gzip", "bz2", "zst", "zstd", "xz", "zip"];

pub(super) struct Unpacker<'a> {
    reader: Box<dyn Read + 'a>,
    method: Option<&'static str>,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

/// A fault on its way through a reader.
#[derive(Debug, thiserror::Error)]
#[error("{0:?}")]
pub(super) struct Carried(pub(super) Fault);

struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&bytes| self.1.set(self.1.get() + bytes as u64))
    }
}

impl<'a> Unpacker<'a> {
    /// `archived` is the size of the zip archive that `source` comes out of, if it does.
    pub(super) fn new(mut source: impl Read + 'a, archived: Option<u64>) -> Result<Self, Fault> {
        let mut head = Vec::new();
        source.by_ref().take(10).read_to_end(&mut head).map_err(Fault::unreadable)?;
        let packed = Rc::new(Cell::new(archived.unwrap_or(0)));
        let counter = if archived.is_some() { Rc::default() } else { packed.clone() };
        let whole = Counted(Cursor::new(head.clone()).chain(source), counter);
        let (method, reader): (_, Box<dyn Read>) = match head[..] {
            [0x1f, 0x8b, ..] => (Some("gzip"), Box::new(flate2::read::MultiGzDecoder::new(whole))),
            // A block, or the end of an empty stream.
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
                (Some("bzip2"), Box::new(bzip2::read::MultiBzDecoder::new(whole)))
            }
            // A frame, or a skippable one as pzstd writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::new(whole).map_err(Fault::unreadable)?;
                // As `zstd --long` writes. The window takes memory only as it fills.
                decoder.window_log_max(usize::BITS.min(32) - 1).map_err(Fault::unreadable)?;
                (Some("zstd"), Box::new(decoder))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                let stream = Stream::new_stream_decoder(limits::DICTIONARY, CONCATENATED);
                let stream = stream.map_err(|cause| Fault::unreadable(cause.into()))?;
                (Some("xz"), Box::new(liblzma::read::XzDecoder::new_stream(whole, stream)))
            }
            _ => (archived.map(|_| "zip"), Box::new(whole)),
        };
        Ok(Self { reader, method, packed, unpacked: 0 })
    }

    /// Appends `most` bytes, or fewer at the end of the file. Tells whether it has ended.
    pub(super) fn read(&mut self, bytes: &mut Vec<u8>, most: usize) -> Result<bool, Fault> {
        let read = self.reader.by_ref().take(most as u64).read_to_end(bytes);
        let read = read.map_err(|cause| match (cause.downcast::<Carried>(), self.method) {
            (Ok(Carried(fault)), _) => fault,
            (Err(cause), None) => Fault::unreadable(cause),
            (Err(cause), Some(method)) => fault!(
                damaged_file,
                "its {method} data is damaged or cut short ({cause}); copy or download it again",
                method,
                cause
            ),
        })?;
        if self.unpacked == 0 {
            refuse_binary(bytes)?;
        }
        self.unpacked += read as u64;
        limits::check_unpacked(self.unpacked, self.packed.get())?;
        Ok(read < most)
    }
}

/// Names the binary formats that people have.
fn refuse_binary(head: &[u8]) -> Result<(), Fault> {
    const UNPACK: Remedy = || {
        phrase!("unpack it first; gzip, bzip2, zstd, xz and a zip of one file need no unpacking")
    };
    const SAVE: Remedy =
        || phrase!("load it in the program that wrote it, and save the edges as CSV");
    const KINDS: [(&[u8], &str, Remedy); 14] = [
        (b"PK\x03\x04", "a zip archive or a workbook inside another packing", UNPACK),
        (b"7z\xbc\xaf", "a 7z archive", UNPACK),
        (b"Rar!\x1a", "a RAR archive", UNPACK),
        (b"PAR1\x15", "a Parquet table inside another packing", || phrase!("unpack it first")),
        (b"ARROW1\0", "an Arrow or Feather table", SAVE),
        (b"\x89HDF", "an HDF5 file", SAVE),
        (b"\x93NUMPY", "a NumPy array", SAVE),
        (b"\x80\x04\x95", "a Python pickle", SAVE),
        (b"\x80\x05\x95", "a Python pickle", SAVE),
        (b"X\n\0\0\0", "an R object (RDS)", SAVE),
        (b"RDX3\nX", "an R workspace", SAVE),
        (b"MATLAB 5.0 MAT-file", "a MATLAB file", SAVE),
        (b"SQLite format 3\0", "an SQLite database", SAVE),
        (b"\xe2\x9b\xbe gt", "a graph-tool file", || phrase!("save it from graph-tool as GraphML")),
    ];
    let is_tar = head.get(257..262) == Some(b"ustar") && head.contains(&0);
    let refuse = |format: &str, remedy: Remedy| {
        Err(fault!(unsupported_format, "it is {format}; {remedy}", format, remedy = remedy()))
    };
    match KINDS.iter().find(|kind| head.starts_with(kind.0)) {
        Some(&(_, format, remedy)) => refuse(format, remedy),
        None if is_tar => refuse("a tar archive", UNPACK),
        None if head.starts_with(b"\xd0\xcf\x11\xe0") => Err(Fault::workbook()),
        None => Ok(()),
    }
}
