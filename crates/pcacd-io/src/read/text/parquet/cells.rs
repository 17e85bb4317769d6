//! One column of a Parquet table, decoded a batch of rows at a time.

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type, Int96Type,
};
use parquet::schema::types::ColumnDescPtr;

use super::damaged;
use super::meaning::{Meaning, write_plain, write_time};
use crate::error::Fault;
use crate::read::names::SMALL_NUMBERS;

/// A reader, and the values that it gave last.
struct Typed<T: DataType>(ColumnReaderImpl<T>, Vec<T::T>);

impl<T: DataType> Typed<T> {
    fn new(reader: ColumnReaderImpl<T>) -> Self {
        Self(reader, Vec::new())
    }

    /// Returns the number of values, which is less if some cells are empty.
    fn read(&mut self, rows: usize, levels: &mut Vec<i16>) -> Result<usize, Fault> {
        self.1.clear();
        match self.0.read_records(rows, Some(levels), None, &mut self.1).map_err(damaged)? {
            (read, ..) if read == rows => Ok(self.1.len()),
            _ => Err(damaged("a column has too few rows")),
        }
    }
}

enum Values {
    Bool(Typed<BoolType>),
    Float(Typed<FloatType>),
    Double(Typed<DoubleType>),
    Int32(Typed<Int32Type>),
    Int64(Typed<Int64Type>),
    Int96(Typed<Int96Type>),
    Bytes(Typed<ByteArrayType>),
    Fixed(Typed<FixedLenByteArrayType>),
}

pub(super) struct Cells {
    values: Values,
    meaning: Meaning,
    /// By row, or none. A cell has a value if its level is the `full` one.
    levels: Vec<i16>,
    full: i16,
    has_gaps: bool,
    /// The values that were written.
    written: usize,
}

impl Cells {
    pub(super) fn new(reader: ColumnReader, column: &ColumnDescPtr) -> Self {
        let values = match reader {
            ColumnReader::BoolColumnReader(own) => Values::Bool(Typed::new(own)),
            ColumnReader::FloatColumnReader(own) => Values::Float(Typed::new(own)),
            ColumnReader::DoubleColumnReader(own) => Values::Double(Typed::new(own)),
            ColumnReader::Int32ColumnReader(own) => Values::Int32(Typed::new(own)),
            ColumnReader::Int64ColumnReader(own) => Values::Int64(Typed::new(own)),
            ColumnReader::Int96ColumnReader(own) => Values::Int96(Typed::new(own)),
            ColumnReader::ByteArrayColumnReader(own) => Values::Bytes(Typed::new(own)),
            ColumnReader::FixedLenByteArrayColumnReader(own) => Values::Fixed(Typed::new(own)),
        };
        let (meaning, full) = (Meaning::of(column), column.max_def_level());
        Self { values, meaning, levels: Vec::new(), full, has_gaps: false, written: 0 }
    }

    /// Takes the next `rows`.
    pub(super) fn read(&mut self, rows: usize) -> Result<(), Fault> {
        let levels = &mut self.levels;
        levels.clear();
        let filled = match &mut self.values {
            Values::Bool(own) => own.read(rows, levels),
            Values::Float(own) => own.read(rows, levels),
            Values::Double(own) => own.read(rows, levels),
            Values::Int32(own) => own.read(rows, levels),
            Values::Int64(own) => own.read(rows, levels),
            Values::Int96(own) => own.read(rows, levels),
            Values::Bytes(own) => own.read(rows, levels),
            Values::Fixed(own) => own.read(rows, levels),
        }?;
        (self.has_gaps, self.written) = (filled != rows, 0);
        Ok(())
    }

    /// Writes a cell of the batch. Ask for each `row` in turn.
    pub(super) fn write(&mut self, row: usize, text: &mut String) -> Option<()> {
        if self.levels.get(row).is_some_and(|&level| level != self.full) {
            return None;
        }
        let (at, meaning) = (self.written, self.meaning);
        self.written += 1;
        match &self.values {
            Values::Bool(own) => write_plain(own.1.get(at)?, text),
            Values::Float(own) => write_plain(own.1.get(at)?, text),
            Values::Double(own) => write_plain(own.1.get(at)?, text),
            Values::Int32(own) => meaning.write_whole((*own.1.get(at)?).into(), 32, text),
            Values::Int64(own) => meaning.write_whole(*own.1.get(at)?, 64, text),
            Values::Int96(own) => write_time(own.1.get(at)?.to_nanos().into(), false, text),
            Values::Bytes(own) => meaning.write_bytes(own.1.get(at)?.data(), text),
            Values::Fixed(own) => meaning.write_bytes(own.1.get(at)?.data(), text),
        }
        Some(())
    }

    /// The batch, if each cell is a whole number that `convert` takes.
    fn whole<T>(&self, convert: impl Fn(i64) -> Option<T>) -> Option<Vec<T>> {
        match (&self.values, self.meaning, self.has_gaps) {
            (Values::Int32(own), Meaning::Plain | Meaning::Unsigned, false) => {
                own.1.iter().map(|&value| convert(value.into())).collect()
            }
            (Values::Int64(own), Meaning::Plain | Meaning::Unsigned, false) => {
                own.1.iter().map(|&value| convert(value)).collect()
            }
            _ => None,
        }
    }

    /// The batch, if each cell is a small number.
    pub(super) fn nodes(&self) -> Option<Vec<u32>> {
        self.whole(|value| (0..SMALL_NUMBERS as i64).contains(&value).then_some(value as u32))
    }

    /// The batch, if each cell is a positive number. A 32-bit float stands for its shortest decimal.
    pub(super) fn weights(&self) -> Option<Vec<f64>> {
        let positive = |weight: f64| (weight > 0.0 && weight.is_finite()).then_some(weight);
        match &self.values {
            Values::Double(own) if !self.has_gaps => own.1.iter().copied().map(positive).collect(),
            _ => self.whole(|value| positive(value as f64)),
        }
    }
}
