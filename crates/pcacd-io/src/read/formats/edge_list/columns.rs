//! Chooses the columns of an edge's two ends and of its weight.

use super::header::{Start, is_serial};
use super::vocabulary;
use crate::ReadOptions;
use crate::error::{Fault, quoted};
use crate::read::table::{Sample, Separator};
use crate::read::weight::is_number;

/// The columns among which the ends are looked for when no name tells.
const SEARCHED: usize = 12;

pub(super) struct Columns {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<Weight>,
}

pub(super) struct Weight {
    pub(super) column: usize,
    /// The column holds Python dictionaries, with the weight under this key.
    pub(super) key: Option<String>,
    /// For the user.
    pub(super) source: String,
}

struct Table<'a> {
    sample: &'a Sample,
    start: usize,
    names: &'a [String],
}

pub(super) fn choose(
    sample: &Sample,
    start: &Start,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Columns, Fault> {
    let table = Table { sample, start: start.row, names: &start.names };
    let ends = match &options.columns[..] {
        [] => table.guess_ends(notes)?,
        [source, target] | [source, target, _] => [table.find(source)?, table.find(target)?],
        _ => {
            return Err(Fault::new(
                "--columns takes two or three columns",
                "give SOURCE,TARGET[,WEIGHT]",
            ));
        }
    };
    let named = options.weight.as_ref().or(options.columns.get(2));
    let weight = if options.unweighted {
        None
    } else if !ends.contains(&2)
        && table.cells(2).next().is_some_and(|cell| cell.starts_with('{'))
        && table.names.is_empty()
    {
        let key = named.map_or("weight", String::as_str);
        Some(Weight {
            column: 2,
            key: Some(key.into()),
            source: format!("the key {}", quoted(key)),
        })
    } else {
        let column = match named {
            Some(name) => Some(table.find(name)?),
            None => table.guess_weight(ends, notes),
        };
        column.map(|column| Weight { column, key: None, source: table.describe(column) })
    };
    if ends[0] == ends[1] || weight.as_ref().is_some_and(|weight| ends.contains(&weight.column)) {
        return Err(Fault::new(
            "one column is given two jobs",
            "name different ones with --columns",
        ));
    }
    Ok(Columns { ends, weight })
}

impl Table<'_> {
    fn width(&self) -> usize {
        self.sample.width.max(self.names.len())
    }

    fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.column(column, self.start)
    }

    fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("the column {}", quoted(name)),
        }
    }

    /// By name, or by number from 1.
    fn find(&self, wanted: &str) -> Result<usize, Fault> {
        let by = |is_it: &dyn Fn(&str) -> bool| self.names.iter().position(|name| is_it(name));
        let number = wanted.parse().ok().filter(|number| (1..=self.width()).contains(number));
        let column = by(&|name| name == wanted).or(by(&|name| name.eq_ignore_ascii_case(wanted)));
        column.or(number.map(|number: usize| number - 1)).ok_or_else(|| {
            let names: Vec<_> =
                self.names.iter().take(SEARCHED).map(|name| quoted(name) + ", ").collect();
            let remedy =
                format!("give one of {}or a number from 1 to {}", names.concat(), self.width());
            Fault::new(
                format!("no column is named {}", quoted(wanted)),
                remedy.replace("one of or ", ""),
            )
        })
    }

    fn guess_ends(&self, notes: &mut Vec<String>) -> Result<[usize; 2], Fault> {
        let named = vocabulary::ends(self.names);
        let is_sure = named.as_ref().is_some_and(|ends| ends.is_sure);
        let ends = named.map_or_else(|| self.unnamed_ends(), |ends| Ok(ends.columns))?;
        if !is_sure && ends != [0, 1] {
            let [source, target] = ends.map(|column| self.describe(column));
            notes.push(format!("edges go from {source} to {target} (--columns names others)"));
        }
        Ok(ends)
    }

    /// The first two columns that can hold nodes, unless two others are much more likely.
    fn unnamed_ends(&self) -> Result<[usize; 2], Fault> {
        let all: Vec<_> =
            (0..self.width().min(SEARCHED)).filter(|&c| self.cells(c).next().is_some()).collect();
        let holds_nodes = |&column: &usize| {
            let is_label =
                self.name(column).is_empty() || vocabulary::is_category(self.name(column));
            let is_index = column == 0
                && !self.names.is_empty()
                && is_label
                && is_serial(self.sample, 0, self.start);
            let is_arrow =
                self.cells(column).all(|cell| ["->", "--", "-", "<->", "=>", "→"].contains(&cell));
            !is_index
                && !is_arrow
                && !vocabulary::is_time(self.name(column))
                && vocabulary::weight(self.names, &[column]).is_none()
        };
        let columns: Vec<_> =
            all.iter().copied().filter(|column| all.len() == 2 || holds_nodes(column)).collect();
        let [first, second, ..] = columns[..] else { return Ok([0, 1]) };
        let overlap = |pair: &[usize; 2]| self.sample.overlap(*pair, self.start);
        if columns.len() == 2 || (overlap(&[first, second]) && !self.holds_times(first)) {
            return Ok([first, second]);
        }
        // One word all the way down, as in DIMACS's `e 1 2`, is a hub or no node at all.
        let is_keyword = |column| {
            self.cells(column).count() > 1
                && self
                    .cells(column)
                    .all(|cell| Some(cell) == self.cells(column).next() && !is_number(cell))
        };
        let beside_keyword =
            [(first, second), (second, first)].into_iter().find(|pair| is_keyword(pair.0));
        let beside_keyword = beside_keyword.map(|(_, other)| [other, columns[2]]).filter(overlap);
        let texts: Vec<_> =
            columns.iter().copied().filter(|&c| !self.cells(c).any(is_number)).collect();
        let pairs =
            texts.iter().flat_map(|&a| texts.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
        let rivals: Vec<_> = pairs.filter(overlap).collect();
        // Between spaces, three words may as well be two names.
        let is_spaced = self.sample.dialect.separator == Separator::Space && self.names.is_empty();
        let leads_with_times = self.holds_times(first) && !self.holds_times(second);
        match rivals[..] {
            [pair] if !is_spaced => Ok(pair),
            [] if !leads_with_times
                && beside_keyword.is_none()
                && (columns.len() == 3 || self.names.is_empty()) =>
            {
                Ok([first, second])
            }
            _ => {
                let [a, b] = rivals
                    .first()
                    .or(beside_keyword.as_ref())
                    .unwrap_or(&[second, columns[2]])
                    .map(|column| column + 1);
                let remedy =
                    format!("name them, as in --columns {a},{b}, and quote names with spaces");
                let line = self.sample.rows[self.start.saturating_sub(1)].line;
                Err(Fault::new("nothing tells which two columns hold the nodes", remedy).at(line))
            }
        }
    }

    fn guess_weight(&self, ends: [usize; 2], notes: &mut Vec<String>) -> Option<usize> {
        let is_other =
            |column: &usize| !ends.contains(column) && self.cells(*column).next().is_some();
        let others: Vec<_> = (0..self.width().min(500)).filter(is_other).collect();
        if let Some(column) = vocabulary::weight(self.names, &others) {
            return Some(column);
        }
        let is_time =
            |&column: &usize| vocabulary::is_time(self.name(column)) || self.holds_times(column);
        let is_measure = |&column: &usize| {
            let is_index = column < ends[0] && is_serial(self.sample, column, self.start);
            self.cells(column).any(is_number)
                && !is_index
                && !vocabulary::is_category(self.name(column))
        };
        let later: Vec<_> =
            others.iter().copied().filter(|&column| column > ends[0].max(ends[1])).collect();
        let likely = match later[..] {
            // Between spaces, a third word is refused as a weight, since it may be half a name.
            [third, ..]
                if self.names.is_empty() && self.sample.dialect.separator == Separator::Space =>
            {
                Some(third)
            }
            [third, ..] if self.names.is_empty() || later.len() == 1 => {
                Some(third).filter(is_measure)
            }
            _ => None,
        };
        let weight = likely.filter(|column| !is_time(column));
        let unused = others.iter().filter(|&column| Some(*column) != weight);
        for &column in
            unused.filter(|&c| is_measure(c) || likely == Some(*c) || self.names.is_empty()).take(5)
        {
            let reason = if is_time(&column) { "looks like times, and " } else { "" };
            let advice = if is_measure(&column) {
                format!(" (--weight {} makes it the weight)", column + 1)
            } else {
                String::new()
            };
            notes.push(format!("{} {reason}was not used{advice}", self.describe(column)));
        }
        if let Some(column) = weight.filter(|&column| self.only_rises(column)) {
            notes.push(format!(
                "{} never falls, so check that it holds weights and not times",
                self.describe(column)
            ));
        }
        weight
    }

    /// Dates, years, or Unix times from 1973 to 2128 in seconds down to nanoseconds.
    fn holds_times(&self, column: usize) -> bool {
        let all = |test: &dyn Fn(&str) -> bool| self.cells(column).all(test);
        let within = |lo: f64, hi: f64| {
            all(&|cell| cell.parse().is_ok_and(|value| (lo..hi).contains(&value)))
        };
        let is_date = |cell: &str| {
            cell.starts_with(|c: char| c.is_ascii_digit())
                && cell.matches(['-', '/', ':', '.']).count() >= 2
        };
        let is_whole = all(&|cell| !cell.contains('.'));
        all(&is_date)
            || (is_whole && (within(1900.0, 2100.0) || within(19_000_101.0, 21_000_101.0)))
            || [1.0, 1e3, 1e6, 1e9].into_iter().any(|unit| within(1e8 * unit, 5e9 * unit))
    }

    fn only_rises(&self, column: usize) -> bool {
        let mut values: Vec<f64> =
            self.cells(column).filter_map(|cell| cell.parse().ok()).collect();
        values.dedup();
        values.len() >= 20 && values.is_sorted()
    }
}
