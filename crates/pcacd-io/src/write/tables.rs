//! How CSV is spelt, and the files with a row for each node, each node in each slice of time, or each membership.

use std::io::{self, Write};

use pcacd_core::{Cover, Membership, parallel};

use super::overlaps;
use super::record::Record;
use crate::read::names::{Names, is_formula};

/// The cells that are formatted and written at a time.
const BLOCK: usize = 1 << 16;

/// A value for each row.
pub(super) enum Column<'a> {
    Labels(&'a [u32]),
    Shares(&'a [f64]),
    /// Each row's place among some texts of the user's.
    Texts(&'a [u32], &'a [String]),
    /// The memberships beyond the main one, in order of node. A node may have any number.
    Further(&'a [Membership]),
    /// Anything else, by node and slice.
    Any(&'a Cell<'a>),
}

/// A node's value in a slice, if it has one.
pub(super) type Cell<'a> = dyn Fn(usize, usize) -> Option<String> + Sync + 'a;

/// Quotes texts, and guards those that a spreadsheet would run as formulas.
pub(super) struct Speller {
    quoter: csv_core::Writer,
    guard: String,
}

impl Speller {
    pub(super) fn new(nodes: &Names, raw_names: bool) -> Self {
        Self {
            quoter: csv_core::Writer::new(),
            guard: if raw_names { String::new() } else { nodes.guard() },
        }
    }

    #[inline]
    fn append(&self, cell: &str, text: &mut Vec<u8>) {
        let guard = if is_formula(cell) { &self.guard } else { "" };
        match self.quoter.should_quote(cell.as_bytes()) {
            true => text.extend(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).bytes()),
            false => text.extend(guard.bytes().chain(cell.bytes())),
        }
    }

    /// Starts a row at the end of `text`.
    pub(super) fn row<'a>(&'a self, text: &'a mut Vec<u8>) -> Row<'a> {
        Row { speller: self, text }
    }
}

/// Each cell is followed by a comma, until the row ends.
pub(super) struct Row<'a> {
    speller: &'a Speller,
    text: &'a mut Vec<u8>,
}

impl Row<'_> {
    pub(super) fn text(&mut self, cell: &str) -> &mut Self {
        self.speller.append(cell, self.text);
        self.text.push(b',');
        self
    }

    pub(super) fn count(&mut self, count: impl Into<u64>) -> &mut Self {
        self.text.extend_from_slice(itoa::Buffer::new().format(count.into()).as_bytes());
        self.text.push(b',');
        self
    }

    /// With every digit that tells it from its neighbours.
    pub(super) fn number(&mut self, number: f64) -> &mut Self {
        match number as u32 {
            whole if f64::from(whole) == number => self.count(whole),
            _ => self.text(&format!("{number:?}")),
        }
    }

    pub(super) fn end(&mut self) {
        self.text.pop();
        self.text.push(b'\n');
    }
}

pub(super) fn write_columns<R, I>(
    record: &Record<R, I>,
    raw_names: bool,
    columns: &[(String, Column)],
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    let slices = record.times.len().max(1);
    write_rows(record, raw_names, (record.nodes().len(), |row| row / slices), columns, out)
}

pub(super) fn write_cover<R, I>(
    record: &Record<R, I>,
    raw_names: bool,
    cover: &Cover,
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    let rows = cover.memberships().iter();
    let (communities, strengths): (Vec<_>, Vec<_>) =
        rows.clone().map(|own| (own.community, own.strength)).unzip();
    let columns = [
        ("community".into(), Column::Labels(&communities)),
        ("strength".into(), Column::Shares(&strengths)),
    ];
    let node = |row: usize| cover.memberships()[row].node as usize;
    write_rows(record, raw_names, (communities.len(), node), &columns, out)
}

/// Writes this number of `rows`, each of which is about a `node`.
fn write_rows<R, I>(
    Record { nodes, times, .. }: &Record<R, I>,
    raw_names: bool,
    (rows, node): (usize, impl Fn(usize) -> usize + Sync),
    columns: &[(String, Column)],
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    let speller = Speller::new(nodes, raw_names);
    let mut text = Vec::from(if times.len() > 0 { "node,time" } else { "node" });
    for (heading, _) in columns {
        text.push(b',');
        speller.append(heading, &mut text);
    }
    text.push(b'\n');
    let most = |(_, column): &(String, Column)| match column {
        Column::Labels(labels) => labels.iter().copied().max(),
        _ => None,
    };
    let fields =
        Vec::from_iter((0..=columns.iter().filter_map(most).max().unwrap_or(0)).map(Field::new));
    let length = BLOCK.div_ceil(1 + columns.len());
    let block = |first: usize| {
        let mut text = Vec::with_capacity(8 * (1 + columns.len()) * length.min(rows));
        let before = |(_, column): &(String, Column)| match column {
            Column::Further(further) => further.partition_point(|own| (own.node as usize) < first),
            _ => 0,
        };
        let mut written = Vec::from_iter(columns.iter().map(before));
        for row in first..rows.min(first + length) {
            speller.append(nodes.get(node(row)), &mut text);
            if let Some(slice) = row.checked_rem(times.len()) {
                text.push(b',');
                speller.append(times.get(slice), &mut text);
            }
            for ((_, column), written) in columns.iter().zip(&mut written) {
                match column {
                    Column::Labels(labels) => fields[labels[row] as usize].append_to(&mut text),
                    Column::Shares(shares) => write!(text, ",{}", shares[row])?,
                    Column::Texts(places, texts) => {
                        text.push(b',');
                        speller.append(&texts[places[row] as usize], &mut text);
                    }
                    Column::Any(cell) => {
                        text.push(b',');
                        let slice = row % times.len().max(1);
                        speller.append(&cell(node(row), slice).unwrap_or_default(), &mut text);
                    }
                    Column::Further(further) => {
                        let rest = &further[*written..];
                        let count = rest.iter().take_while(|own| own.node as usize == row).count();
                        text.push(b',');
                        overlaps::append(&rest[..count], &mut text);
                        *written += count;
                    }
                }
            }
            text.push(b'\n');
        }
        Ok(text)
    };
    let mut outcome = out.write_all(&text);
    parallel::in_order((0..rows).step_by(length), block, |text: io::Result<Vec<u8>>| {
        if outcome.is_ok() {
            outcome = text.and_then(|text| out.write_all(&text));
        }
    });
    outcome
}

/// A comma and a label. A large table has many millions, so each label is spelt only once.
struct Field {
    bytes: [u8; 11],
    length: u8,
}

impl Field {
    fn new(label: u32) -> Self {
        let (mut bytes, mut digits) = ([b','; 11], itoa::Buffer::new());
        let digits = digits.format(label).as_bytes();
        bytes[1..=digits.len()].copy_from_slice(digits);
        Self { bytes, length: 1 + digits.len() as u8 }
    }

    /// Copies all the bytes and cuts off the excess, since a copy of fixed length needs no call to
    /// `memcpy`.
    fn append_to(&self, text: &mut Vec<u8>) {
        let end = text.len() + usize::from(self.length);
        text.extend_from_slice(&self.bytes);
        text.truncate(end);
    }
}
