//! The pages of a column, checked before the decoder takes as much memory as they claim to need.

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use crate::read::limits::most_unpacked;

fn implausible() -> ParquetError {
    ParquetError::General("a page claims an implausible size".into())
}

/// Takes a number of seven bits a byte off the `bytes`.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    let digits = bytes.split_off(..=length)?.iter().rev();
    Some(digits.fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

/// The whole file. The decoder streams from it only to read a page's header.
struct File(Bytes);

impl Length for File {
    fn len(&self) -> u64 {
        self.0.len() as u64
    }
}

impl ChunkReader for File {
    type T = <Bytes as ChunkReader>::T;

    /// A header starts with the page's kind and twice its unpacked size, each after the byte 0x15.
    fn get_read(&self, start: u64) -> Result<Self::T> {
        let size = match self.0.get(start as usize..) {
            Some([0x15, _, 0x15, rest @ ..]) => varint(&mut &*rest),
            _ => None,
        };
        size.filter(|size| size / 2 <= most_unpacked(self.len())).ok_or_else(implausible)?;
        self.0.get_read(start)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        self.0.get_bytes(start, length)
    }
}

pub(super) struct Pages {
    pages: SerializedPageReader<File>,
    has_levels: bool,
    most_values: u64,
}

impl Pages {
    pub(super) fn new(file: &Bytes, column: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        Ok(Self {
            pages: SerializedPageReader::new(Arc::new(File(file.clone())), column, rows, None)?,
            has_levels: column.column_descr().max_def_level() > 0,
            most_values: most_unpacked(file.len() as u64) / 4,
        })
    }

    /// `None` if a dictionary or a list of lengths claims more entries than it can have.
    fn check(&self, page: &Page) -> Option<()> {
        let lists = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        let levels = match page {
            Page::DictionaryPage { buf, num_values, .. } => {
                return (*num_values as usize <= buf.len()).then_some(());
            }
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } if lists > 0 => {
                *def_levels_byte_len as usize + *rep_levels_byte_len as usize
            }
            Page::DataPage { buf, def_level_encoding, .. } if lists > 0 && self.has_levels => {
                let length = buf.first_chunk().filter(|_| *def_level_encoding == Encoding::RLE)?;
                4 + u32::from_le_bytes(*length) as usize
            }
            _ => 0,
        };
        let mut values = page.buffer().get(levels..)?;
        (0..lists).try_for_each(|_| self.pass_lengths(&mut values))
    }

    /// Takes a list in the encoding DELTA_BINARY_PACKED off the `bytes`.
    fn pass_lengths(&self, bytes: &mut &[u8]) -> Option<()> {
        let [block, parts, count, _first] = [(); 4].map(|()| varint(bytes));
        let (part, parts) = (block?.checked_div(parts?)?, usize::try_from(parts?).ok()?);
        let mut left = count.filter(|&count| count <= self.most_values)?.saturating_sub(1);
        while left > 0 {
            varint(bytes)?;
            for &width in bytes.split_off(..parts)? {
                let bits = if left > 0 { part.checked_mul(width.into())? } else { 0 };
                *bytes = bytes.get(usize::try_from(bits / 8).ok()?..).unwrap_or_default();
                left = left.saturating_sub(part);
            }
        }
        Some(())
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let page = self.pages.get_next_page()?;
        page.iter().try_for_each(|page| self.check(page).ok_or_else(implausible))?;
        Ok(page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}
