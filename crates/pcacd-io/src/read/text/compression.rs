//! Unpacks a file by its first bytes, whatever its name.

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use crate::error::Fault;
use crate::read::limits::{EXPANSION, UNPACKED};

/// The endings that say nothing about the format inside.
pub(crate) const EXTENSIONS: [&str; 5] = ["gz", "gzip", "bz2", "zst", "zstd"];

pub(super) struct Unpacker<'a> {
    reader: Box<dyn Read + 'a>,
    method: Option<&'static str>,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&bytes| self.1.set(self.1.get() + bytes as u64))
    }
}

impl<'a> Unpacker<'a> {
    pub(super) fn new(mut source: impl Read + 'a) -> Result<Self, Fault> {
        let unreadable = |cause| Fault::io("read it", &cause);
        let mut head = Vec::new();
        source.by_ref().take(10).read_to_end(&mut head).map_err(unreadable)?;
        let packed = Rc::new(Cell::new(0));
        let whole = Counted(Cursor::new(head.clone()).chain(source), packed.clone());
        let (method, reader): (_, Box<dyn Read>) = match head[..] {
            [0x1f, 0x8b, ..] => (Some("gzip"), Box::new(flate2::read::MultiGzDecoder::new(whole))),
            // A block, or the end of an empty stream.
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
                (Some("bzip2"), Box::new(bzip2::read::MultiBzDecoder::new(whole)))
            }
            // A frame, or a skippable one as pzstd writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                (Some("zstd"), Box::new(zstd::Decoder::new(whole).map_err(unreadable)?))
            }
            _ => (None, Box::new(whole)),
        };
        Ok(Self { reader, method, packed, unpacked: 0 })
    }

    /// Appends `most` bytes, or fewer at the end of the file. Tells whether it has ended.
    pub(super) fn read(&mut self, bytes: &mut Vec<u8>, most: usize) -> Result<bool, Fault> {
        let read = self.reader.by_ref().take(most as u64).read_to_end(bytes);
        let read = read.map_err(|cause| match self.method {
            None => Fault::io("read it", &cause),
            Some(method) => Fault::new(
                format!("its {method} data is damaged or cut short ({cause})"),
                "copy or download it again",
            ),
        })?;
        if self.unpacked == 0 {
            refuse_containers(bytes)?;
        }
        self.unpacked += read as u64;
        if self.unpacked > UNPACKED.max(EXPANSION * self.packed.get()) {
            let cause = format!("it unpacks to more than {EXPANSION} times its size");
            return Err(Fault::new(cause, "if you trust it, unpack it first"));
        }
        Ok(read < most)
    }
}

fn refuse_containers(head: &[u8]) -> Result<(), Fault> {
    let holds = |word: &str| memchr::memmem::find(head, word.as_bytes()).is_some();
    let is_zip = head.starts_with(b"PK\x03\x04");
    let sheets = ["xl/workbook", "xl/worksheets", "[Content_Types]", "opendocument.spreadsheet"];
    if head.starts_with(b"\xd0\xcf\x11\xe0") || (is_zip && sheets.into_iter().any(holds)) {
        return Err(Fault::workbook());
    }
    let kind = match head {
        _ if is_zip => "a zip archive",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "compressed with xz",
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive",
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => "a tar archive",
        _ => return Ok(()),
    };
    Err(Fault::new(
        format!("it is {kind}"),
        "unpack it first; gzip, bzip2 and zstd need no unpacking",
    ))
}
