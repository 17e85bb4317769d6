//! A file as a stream of text with `\n` line ends, whatever program saved it.

mod archive;
mod bad_rows;
pub(crate) mod compression;
mod encoding;
mod parquet;
pub(crate) mod source;
pub(crate) mod workbook;

use std::io::Read;
use std::sync::Arc;

use pcacd_core::{Message, message};

use self::bad_rows::BadRows;
use self::compression::Unpacker;
use self::encoding::Decoder;
pub(crate) use self::parquet::Bypass;
use crate::Format;
use crate::error::{Fault, fault};
use crate::read::limits;

/// The bytes read at a time. The first block is all that detection sees.
const BLOCK: usize = 1 << 20;

pub(crate) struct Text<'a> {
    source: Unpacker<'a>,
    decoder: Decoder,
    /// Read and not yet consumed. It ends with a line end once the file has ended.
    buffer: String,
    /// The number of the line at the buffer's end.
    last_line: usize,
    /// Carriage returns that a line feed may yet follow.
    returns: usize,
    ended: bool,
    /// The format of the table whose cells it is, if it was no text.
    container: Option<Format>,
    /// Notes on which member of an archive, or which sheet, it is.
    origin: Vec<Message>,
    /// The rows that were left out, if any may be.
    pub(crate) bad_rows: Option<BadRows>,
    /// The rows of Parquet that come as numbers, and not as lines.
    pub(crate) bypass: Arc<Bypass>,
}

pub(crate) fn count(byte: u8, bytes: &[u8]) -> usize {
    memchr::memchr_iter(byte, bytes).count()
}

impl<'a> Text<'a> {
    /// `archived` is the size of the zip archive that `source` comes out of, if it does.
    fn new(
        source: impl Read + 'a,
        encoding: Option<&str>,
        archived: Option<u64>,
    ) -> Result<Self, Fault> {
        let (mut source, mut bytes) = (Unpacker::new(source, archived)?, Vec::new());
        let ended = source.read(&mut bytes, BLOCK)?;
        let decoder = Decoder::new(&bytes, encoding)?;
        let mut text = Self {
            source,
            decoder,
            buffer: String::new(),
            last_line: 1,
            returns: 0,
            ended,
            container: None,
            origin: Vec::new(),
            bad_rows: None,
            bypass: Arc::default(),
        };
        text.append(&bytes)?;
        Ok(text)
    }

    /// What has been read and not consumed: at first, a megabyte or so.
    pub(crate) fn head(&self) -> &str {
        &self.buffer
    }

    /// Whether the head is all that is left.
    pub(crate) fn has_ended(&self) -> bool {
        self.ended
    }

    /// Whether it is the cells of a workbook or of Parquet, between tabs.
    pub(crate) fn is_sheet(&self) -> bool {
        self.container.is_some()
    }

    pub(crate) fn container(&self) -> Option<Format> {
        self.container
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = Message> {
        let guess = self.decoder.guessed_from.map(|line| {
            message!(
                guessed_encoding,
                "line {line} is not UTF-8, so the file was read as Windows-1252 ([--encoding] \
                 names another)",
                line
            )
        });
        let left_out = Vec::from_iter(self.bad_rows.iter().flat_map(BadRows::notes));
        self.origin.clone().into_iter().chain(guess).chain(left_out)
    }

    /// The next whole lines and the number of the first. They are more than `least` bytes, unless the
    /// file ends first.
    pub(crate) fn lines(&mut self, least: usize) -> Result<(usize, &str), Fault> {
        self.read_past(least, |piece| memchr::memchr(b'\n', piece).is_some())?;
        let bytes = self.buffer.as_bytes();
        let end = memchr::memrchr(b'\n', bytes).map_or(0, |at| at + 1);
        Ok((self.last_line - count(b'\n', bytes), &self.buffer[..end]))
    }

    pub(crate) fn consume(&mut self, bytes: usize) {
        self.buffer.drain(..bytes);
    }

    /// Visits each line that is left, trimmed, with its number. A fault gets that number.
    pub(crate) fn for_each_line(
        &mut self,
        mut visit: impl FnMut(usize, &str) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        while let (first, lines) = self.lines(0)?
            && !lines.is_empty()
        {
            for (number, line) in (first..).zip(lines.split_terminator('\n')) {
                visit(number, line.trim_ascii()).map_err(|fault| fault.at(number))?;
            }
            let bytes = lines.len();
            self.consume(bytes);
        }
        Ok(())
    }

    /// All that is left, for formats in which lines mean nothing.
    pub(crate) fn whole(&mut self) -> Result<String, Fault> {
        while !self.ended {
            let has_break = |piece: &[u8]| piece.iter().any(|byte| b"\n>],".contains(byte));
            self.read_past(self.buffer.len(), has_break)?;
        }
        Ok(std::mem::take(&mut self.buffer))
    }

    /// Reads until there is a break after the first `start` bytes.
    fn read_past(&mut self, start: usize, has_break: impl Fn(&[u8]) -> bool) -> Result<(), Fault> {
        let (mut bytes, mut searched) = (Vec::new(), start);
        while !self.ended && !has_break(&self.buffer.as_bytes()[searched..]) {
            searched = self.buffer.len();
            if searched - start >= limits::LINE {
                let fault = fault!(
                    line_too_long,
                    "the line is longer than {size} MiB; check that this is a graph file",
                    size = limits::LINE >> 20
                );
                return Err(fault.at(self.last_line));
            }
            // A block's edges and names take several times its size.
            limits::check_memory(8 * BLOCK).map_err(|fault| fault.at(self.last_line))?;
            bytes.clear();
            self.ended = self.source.read(&mut bytes, BLOCK)?;
            self.append(&bytes)?;
        }
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let mut piece = String::new();
        let decoded = self.decoder.decode(bytes, self.ended, self.last_line, &mut piece);
        let start = self.buffer.len();
        // Joined files have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
        if !piece.is_ascii() {
            piece = piece.replace('\u{feff}', "");
        }
        self.unify_line_ends(if self.ended { piece.trim_end_matches('\x1a') } else { &piece });
        let new = &self.buffer.as_bytes()[start..];
        if let Some(at) = memchr::memchr(0, new) {
            return Err(binary(self.last_line + count(b'\n', &new[..at])));
        }
        decoded.map_err(|fault| if bytes.contains(&0) { binary(self.last_line) } else { fault })?;
        self.last_line += count(b'\n', new);
        Ok(())
    }

    /// Carriage returns before a line feed are part of it; others are line ends of their own.
    fn unify_line_ends(&mut self, piece: &str) {
        for (index, part) in piece.split('\r').enumerate() {
            self.returns += usize::from(index > 0);
            if !part.is_empty() || self.returns > 1000 {
                let bare = if part.starts_with('\n') { 0 } else { self.returns };
                self.buffer.extend(std::iter::repeat_n('\n', bare));
                self.buffer.push_str(part);
                self.returns = 0;
            }
        }
        if self.ended {
            let is_open = !self.buffer.is_empty() && !self.buffer.ends_with('\n');
            self.buffer.extend(std::iter::repeat_n('\n', self.returns.max(is_open.into())));
        }
    }
}

fn binary(line: usize) -> Fault {
    fault!(binary_data, "it holds binary data; give a text file, saved as UTF-8").at(line)
}

/// Finds the lines of ascending offsets without counting from the start each time.
pub(crate) struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub(crate) fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        self.line += count(b'\n', &self.text.as_bytes()[self.offset..offset]);
        self.offset = offset;
        self.line
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_and_line_ends_survive_the_border_between_blocks() {
        for padding in BLOCK - 9..BLOCK + 1 {
            let start = "x".repeat(padding);
            for rest in ["\r\né\r\r東\n".as_bytes(), b"\r\r\n\xe9\r\r"] {
                let bytes = [start.as_bytes(), rest].concat();
                let mut lines = Vec::new();
                let keep = |number, line: &str| {
                    lines.push((number, line.to_owned()));
                    Ok(())
                };
                Text::new(&bytes[..], None, None).unwrap().for_each_line(keep).unwrap();
                assert!(lines[0].1 == start);
                assert_eq!(lines[1..3], [(2, "é".into()), (3, String::new())]);
            }
        }
    }
}
