//! The flags that say how to read a graph.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use crate::{DecimalMark, Error, Format, Loops, Network, Quality, ReadOptions, Repeats, Separator};
use clap::Args;
use pcacd_island::Launcher;

use super::console;
use super::flags::{flags, one_of, range};
use super::progress::Reporter;

#[derive(Args)]
pub(super) struct Input {
    /// The network: an edge list, CSV, Excel, GML, GraphML, ...; - is standard input
    pub(super) graph: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

flags! {
    Reading for ReadOptions {
        /// The file's format [default: told from its name and content]
        #[arg(long, help_heading = "Input", value_parser = one_of(Format::ALL.iter().map(|&f| (f.name(), f))))]
        format: Option<Format>,
        /// Ignore the file's weights
        #[arg(long, help_heading = "Input")]
        unweighted: bool,
        /// The attribute that holds the weights, or their column by name or number
        #[arg(long, value_name = "NAME", conflicts_with = "unweighted", help_heading = "Input")]
        weight: Option<String>,
        /// What a pair that is listed several times weighs [default: once without weights, sum with]
        #[arg(long, help_heading = "Input", value_parser = one_of([("once", Repeats::Once), ("sum", Repeats::Sum)]))]
        repeats: Option<Repeats>,
        /// What becomes of self loops [default: keep, but drop the diagonal of a matrix of correlations or similarities]
        #[arg(long, help_heading = "Input", value_parser = one_of([("keep", Loops::Keep), ("drop", Loops::Drop)]))]
        loops: Option<Loops>,
        /// Leave out the rows of an edge list that would be refused, and count them
        #[arg(long, help_heading = "Input")]
        skip_bad_rows: bool,
        /// The encoding of files that are not Unicode, such as windows-1251 [default: windows-1252]
        #[arg(long, value_name = "NAME", help_heading = "Input")]
        encoding: Option<String>,
        /// A table with a row for each node; its other columns describe the communities
        #[arg(long, value_name = "FILE", help_heading = ATTRIBUTES)]
        nodes: Option<PathBuf>,
        /// Its column of ids, by name or by number from 1 [default: the one that names the graph's nodes]
        #[arg(long, value_name = "NAME", help_heading = ATTRIBUTES)]
        nodes_column: Option<String>,
        /// Attributes whose numbers are codes, to be counted and not averaged
        #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = ATTRIBUTES)]
        categories: Vec<String>,
        /// The attribute by which the report shows a node; CSV files keep its id
        #[arg(long, value_name = "COLUMN", help_heading = ATTRIBUTES)]
        names: Option<String>,
        /// The columns of the two nodes and perhaps the weight, by name or by number from 1
        #[arg(long, value_name = "A,B[,W]", value_parser = columns, help_heading = TABLES)]
        columns: Option<std::vec::Vec<String>> => Option::unwrap_or_default,
        /// What stands between the fields
        #[arg(long, value_parser = one_of(SEPARATORS), help_heading = TABLES)]
        separator: Option<Separator>,
        /// Whether the first row names the columns
        #[arg(long, value_parser = one_of([("yes", true), ("no", false)]), help_heading = TABLES)]
        header: Option<bool>,
        /// The decimal mark of the weights; the other may group thousands
        #[arg(long, value_parser = one_of(MARKS), help_heading = TABLES)]
        decimal: Option<DecimalMark>,
        /// Take lines that start with a name such as #tag for rows, not comments
        #[arg(long, help_heading = TABLES)]
        hash_names: bool,
        /// The sheet of a workbook, by name or by number from 1
        #[arg(long, value_name = "NAME", help_heading = TABLES)]
        sheet: Option<String>,
        /// Edges run from the first node to the second
        #[arg(long, help_heading = KINDS)]
        directed: bool,
        /// Edges run between two sides: the two columns, a matrix's rows and columns, or as the file marks them
        #[arg(long, help_heading = KINDS)]
        bipartite: bool,
        /// Negative weights are hostile ties
        #[arg(long, help_heading = KINDS)]
        signed: bool,
        /// What communities are measured against: the nodes' degrees, or one density (the constant Potts model) [default: modularity]
        #[arg(long, value_parser = one_of(QUALITIES), help_heading = KINDS)]
        quality: Option<Quality> => Option::unwrap_or_default,
        /// The column or attribute of each edge's layer; one partition serves all layers
        #[arg(long, value_name = "COLUMN", help_heading = KINDS)]
        layers: Option<String>,
        /// Each layer's share of the quality, whatever its total weight [default: its share of the weight]
        #[arg(long, value_name = "equal|NAME=W,...", help_heading = KINDS)]
        layer_weights: Option<crate::LayerWeights>,
        /// The column or attribute of each edge's time; a node has a community in each slice
        #[arg(long, value_name = "COLUMN", help_heading = KINDS)]
        time: Option<String>,
        /// The span of a slice: a number, or such as 30s, 15m, 1h, 7d, 2w, 3mo, 1y [default: a slice for each time]
        #[arg(long, value_name = "W", allow_hyphen_values = true, help_heading = KINDS)]
        slice_width: Option<String>,
        /// The reward, in units of weight, for keeping a community from slice to slice; a range gives the front over it [default: chosen from the network]
        #[arg(long, value_name = "W|LO:HI", value_parser = range, allow_hyphen_values = true, help_heading = KINDS)]
        coupling: Option<(f64, f64)>,
    }
}

const ATTRIBUTES: &str = "Attributes of the nodes";

const TABLES: &str = "Tables, where the file leaves a doubt";

const KINDS: &str = "Kinds of network";

const QUALITIES: [(&str, Quality); 2] =
    [("modularity", Quality::Modularity), ("cpm", Quality::Cpm)];

const SEPARATORS: [(&str, Separator); 5] = [
    ("comma", Separator::Comma),
    ("semicolon", Separator::Semicolon),
    ("tab", Separator::Tab),
    ("pipe", Separator::Pipe),
    ("space", Separator::Space),
];

const MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

fn columns(text: &str) -> Result<Vec<String>, &'static str> {
    let columns: Vec<_> = text.split(',').map(|name| name.trim().to_owned()).collect();
    (2..=3)
        .contains(&columns.len())
        .then_some(columns)
        .ok_or("give two or three, such as from,to or 2,3,5")
}

/// MPICH's launcher may kill the job at any moment over such input, so call this before all else.
pub(super) fn warn_of_standard_input(words: &[OsString]) {
    let is_hydra =
        Launcher::detect().is_some_and(|launcher| launcher.rank == 0 && launcher.is_hydra());
    if is_hydra && words.iter().any(|word| word == "-" || word == "/dev/stdin") {
        console::warning(
            "MPICH's mpirun fails on standard input of over 64 KB, with \"reading stdin too slowly\"; \
             save such input in a file, and name that",
        );
    }
}

impl Input {
    /// Reads the graph, and passes its notes on. The `sources` are the other files that will be read.
    pub(super) fn read<'a>(
        self,
        sources: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Network, Error> {
        let options = self.reading.options();
        options.check().map_err(Error::Usage)?;
        let is_piped = |path: &&PathBuf| path.as_os_str() == "-";
        let own = options.nodes.iter().chain([&self.graph]).filter(is_piped).count();
        if own + sources.into_iter().filter(|path| is_piped(path)).count() > 1 {
            let text = "only one file can come from standard input; name the others";
            return Err(Error::Usage(text.into()));
        }
        let network = read(&self.graph, &options)?;
        // A table that left nothing to guess has no note on its columns, but the terminal still shows one.
        let reading = network.reading().map(crate::Reading::message);
        reading
            .filter(|note| !network.messages().contains(note))
            .into_iter()
            .for_each(console::note);
        network.notes().iter().for_each(console::note);
        Ok(network)
    }
}

/// [`Network::read`], with progress.
fn read(path: &Path, options: &ReadOptions) -> Result<Network, Error> {
    let is_piped = path == Path::new("-");
    if is_piped && io::stdin().is_terminal() {
        return Ok(Network::read(path, options)?);
    }
    let reporter = &Reporter::new("reading".into());
    let size =
        path.metadata().ok().filter(|file| file.is_file() && !is_piped).map(|file| file.len());
    Ok(
        match size.and_then(|size| {
            Some(Watched { file: File::open(path).ok()?, done: 0, size, reporter })
        }) {
            Some(file) => Network::read_from(file, path, options)?,
            None => Network::read(path, options)?,
        },
    )
}

/// A file that tells how much of it has been read.
struct Watched<'a> {
    file: File,
    done: u64,
    size: u64,
    reporter: &'a Reporter,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.done += count as u64;
        let share = self.done as f64 / self.size as f64;
        let text = if share < 1.0 {
            format!("reading, {:.0}%", (100.0 * share).floor())
        } else {
            "building the graph".into()
        };
        self.reporter.status(text, share);
        Ok(count)
    }
}
