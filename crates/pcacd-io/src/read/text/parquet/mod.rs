//! A Parquet table as text between tabs, so that it is judged and read as any other table is.

mod bypass;
mod cells;
mod meaning;
mod pages;

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use bytes::Bytes;
use parquet::basic::{Compression, Type};
use parquet::column::reader::get_column_reader;
use parquet::file::reader::{FileReader, SerializedFileReader};
use pcacd_core::{Message, message};

pub(crate) use self::bypass::Bypass;
use self::cells::Cells;
use self::pages::Pages;
use super::compression::Carried;
use super::workbook::write_text;
use crate::error::{Fault, fault, quoted};
use crate::read::limits;

/// No text starts so: the byte after the name opens a page.
pub(super) const MAGIC: &[u8] = b"PAR1\x15";

/// The cells that are decoded at a time.
const BATCH: usize = 1 << 16;

/// The reader hears of so many bypassed rows at a time, and takes them while more are decoded.
const BYPASSED: usize = 1 << 18;

type Block = Result<String, Fault>;

fn damaged(cause: impl std::fmt::Display) -> Fault {
    let cause = cause.to_string();
    fault!(
        damaged_file,
        "its Parquet data is damaged or cut short ({cause}); copy or download it again",
        cause = cause.trim_start_matches("Parquet error: ")
    )
}

/// The decoder panics on some damaged files.
fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged("it cannot be decoded")))
}

/// The text, and a note on the columns that it lacks. Another thread decodes while the text is read.
pub(super) fn read(
    bytes: Vec<u8>,
    bypass: Arc<Bypass>,
) -> Result<(impl Read, Vec<Message>), Fault> {
    let table = guarded(|| Table::open(bytes))?;
    let note = table.lists.as_ref().map(|name| {
        message!(
            unused_lists,
            "columns of lists, such as {name}, were left out; if they hold nodes, give a row for each edge",
            name = quoted(name)
        )
    });
    let header = Cursor::new(table.header.clone());
    let (sender, blocks) = sync_channel(4);
    let decode = move || {
        if let Err(fault) = guarded(|| table.decode(&sender, &bypass)) {
            // The reader may have failed first, and gone.
            let _ = sender.send(Err(fault));
        }
    };
    std::thread::Builder::new().spawn(decode).map_err(Fault::unreadable)?;
    Ok((Decoded { block: header, blocks }, Vec::from_iter(note)))
}

struct Table {
    file: SerializedFileReader<Bytes>,
    bytes: Bytes,
    /// Those with one value a row.
    columns: Vec<usize>,
    header: String,
    /// The name of a column with several.
    lists: Option<String>,
}

impl Table {
    fn open(bytes: Vec<u8>) -> Result<Self, Fault> {
        let bytes = Bytes::from(bytes);
        let file = SerializedFileReader::new(bytes.clone()).map_err(damaged)?;
        let (mut columns, mut header, mut lists) = (Vec::new(), String::new(), None);
        for (index, column) in
            file.metadata().file_metadata().schema_descr().columns().iter().enumerate()
        {
            let name = column.path().string();
            // pandas stores the row numbers of a frame that was filtered.
            let is_index = name == "__index_level_0__" && column.physical_type() == Type::INT64;
            if column.max_rep_level() > 0 {
                lists = lists.or(column.path().parts().first().cloned());
            } else if !is_index {
                write_text(&name, &mut header);
                header.push('\t');
                columns.push(index);
            }
        }
        header.pop();
        header.push('\n');
        let mut chunks = file.metadata().row_groups().iter().flat_map(|group| group.columns());
        if chunks.any(|own| matches!(own.compression(), Compression::BROTLI(_) | Compression::LZO))
        {
            return Err(fault!(
                unsupported_format,
                "it is Parquet packed by Brotli or LZO; save it with snappy, zstd, gzip or lz4"
            ));
        }
        if columns.len() < 2
            && let Some(name) = &lists
        {
            return Err(fault!(
                lists_in_cells,
                "the column {name} holds lists; give a row for each edge, as pandas' explode does",
                name = quoted(name)
            ));
        }
        Ok(Self { file, bytes, columns, header, lists })
    }

    fn decode(&self, sender: &SyncSender<Block>, bypass: &Bypass) -> Result<(), Fault> {
        let schema = self.file.metadata().file_metadata().schema_descr();
        let (batch, mut unpacked) = (BATCH.div_ceil(self.columns.len().max(1)), 0);
        // Empty lines stand for the rows that took the bypass, so that later ones keep their numbers.
        let mut bypassed = 0;
        for group in self.file.metadata().row_groups().iter().filter(|_| !self.columns.is_empty()) {
            let all = usize::try_from(group.num_rows()).map_err(damaged)?;
            let open = |&index: &usize| {
                let (column, pages) =
                    (schema.column(index), Pages::new(&self.bytes, group.column(index), all)?);
                Ok(Cells::new(get_column_reader(column.clone(), Box::new(pages)), &column))
            };
            let columns: parquet::errors::Result<Vec<_>> = self.columns.iter().map(open).collect();
            let mut columns = columns.map_err(damaged)?;
            for rows in (0..all).step_by(batch).map(|first| batch.min(all - first)) {
                columns.iter_mut().try_for_each(|column| column.read(rows))?;
                let is_bypassed = bypass.takes(&columns);
                if is_bypassed {
                    // As text, a cell would take two bytes or more.
                    (bypassed, unpacked) =
                        (bypassed + rows, unpacked + (2 * rows * columns.len()) as u64);
                    limits::check_unpacked(unpacked, self.bytes.len() as u64)?;
                    if bypassed < BYPASSED {
                        continue;
                    }
                }
                let mut block = "\n".repeat(std::mem::take(&mut bypassed));
                for row in (0..rows).filter(|_| !is_bypassed) {
                    for column in &mut columns {
                        column.write(row, &mut block);
                        block.push('\t');
                        // One long string may stand in every cell.
                        let size = unpacked + block.len() as u64;
                        limits::check_unpacked(size, self.bytes.len() as u64)?;
                    }
                    block.pop();
                    block.push('\n');
                }
                unpacked += block.len() as u64;
                if sender.send(Ok(block)).is_err() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

struct Decoded {
    block: Cursor<String>,
    blocks: Receiver<Block>,
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() >= self.block.get_ref().len() as u64
            && let Ok(block) = self.blocks.recv()
        {
            self.block = Cursor::new(block.map_err(|fault| io::Error::other(Carried(fault)))?);
        }
        self.block.read(buffer)
    }
}
