//! The options that say how to read a graph and its known groups.

use std::path::{Path, PathBuf};

use clap::Args;
use pcacd_core::{Repeats, Truth};
use pcacd_io::{DecimalMark, Error, Format, GroupOptions, Groups, Network, ReadOptions, Separator};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::cli::args::one_of;
use crate::cli::console;

#[derive(Args)]
pub(crate) struct Input {
    /// The graph file, or - for standard input
    pub(crate) graph: PathBuf,
    /// The file's format [default: told from its name and content]
    #[arg(long, help_heading = "Input", value_parser = one_of(Format::ALL.iter().map(|&f| (f.name(), f))))]
    pub(crate) format: Option<Format>,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

/// Stored in `result.json`, so that the graph can be read again.
#[derive(Args, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Reading {
    /// Ignore the file's weights
    #[arg(long, help_heading = "Input")]
    unweighted: bool,
    /// The attribute that holds the weights, or their column by name or number
    #[arg(long, value_name = "NAME", conflicts_with = "unweighted", help_heading = "Input")]
    weight: Option<String>,
    /// What a pair that is listed several times weighs [default: once without weights, sum with]
    #[arg(long, help_heading = "Input", value_parser = one_of([("once", Repeats::Once), ("sum", Repeats::Sum)]))]
    repeats: Option<Repeats>,
    /// The encoding of files that are not Unicode, such as windows-1251 [default: windows-1252]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    encoding: Option<String>,
    /// The columns of the two nodes and perhaps the weight, by name or by number from 1
    #[arg(long, value_name = "A,B[,W]", value_parser = columns, help_heading = TABLES)]
    columns: Option<std::vec::Vec<String>>,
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
}

const TABLES: &str = "Tables, where the file leaves a doubt";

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

#[derive(Args)]
pub(crate) struct TruthArgs {
    /// Known groups to compare with: a table of nodes and groups, or attribute:NAME
    #[arg(long = "truth", id = "truth", value_name = "FILE", help_heading = "Known groups")]
    pub(crate) source: Option<PathBuf>,
    /// The column of the known groups, by name or number
    #[arg(long, value_name = "NAME", requires = "truth", help_heading = "Known groups")]
    pub(crate) truth_column: Option<String>,
}

/// The name in `attribute:NAME`.
fn attribute(source: &Path) -> Option<&str> {
    source.to_str()?.strip_prefix("attribute:")
}

impl Input {
    /// Reads the graph, and passes its notes on. Keeps the attributes that `sources` of groups name.
    pub(crate) fn read(&self, sources: &[&PathBuf]) -> Result<Network, Error> {
        let network = self.read_quietly(sources)?;
        network.notes().iter().for_each(console::note);
        Ok(network)
    }

    pub(crate) fn read_quietly(&self, sources: &[&PathBuf]) -> Result<Network, Error> {
        let Reading {
            unweighted,
            weight,
            repeats,
            encoding,
            columns,
            separator,
            header,
            decimal,
            hash_names,
        } = &self.reading;
        let mut options = ReadOptions::default();
        (options.format, options.encoding) = (self.format, encoding.clone());
        (options.unweighted, options.weight, options.repeats) =
            (*unweighted, weight.clone(), *repeats);
        (options.separator, options.header, options.decimal) = (*separator, *header, *decimal);
        (options.columns, options.hash_names) = (columns.clone().unwrap_or_default(), *hash_names);
        options.node_attributes =
            sources.iter().filter_map(|source| attribute(source)).map(String::from).collect();
        Network::read(&self.graph, &options)
    }

    pub(crate) fn truth(
        &self,
        network: &Network,
        args: &TruthArgs,
    ) -> Result<Option<Truth>, Error> {
        let groups = |source| self.groups(network, source, &args.truth_column, "--truth-column");
        Ok(args.source.as_deref().map(groups).transpose()?.as_ref().map(Groups::truth))
    }

    /// Reads a file of groups or takes the attribute that was kept, and passes the notes on.
    pub(crate) fn groups(
        &self,
        network: &Network,
        source: &Path,
        column: &Option<String>,
        flag: &'static str,
    ) -> Result<Groups, Error> {
        let mut options = GroupOptions::default();
        (options.column, options.column_flag) = (column.clone(), flag);
        options.encoding = self.reading.encoding.clone();
        let groups = match attribute(source) {
            Some(name) => Groups::of_attribute(network, name)?,
            None => Groups::read(source, network, &options)?,
        };
        groups.notes().iter().for_each(console::note);
        Ok(groups)
    }

    /// The options that reading the graph again would need.
    pub(crate) fn record(&self, network: &Network) -> Value {
        let mut record = json!(self.reading);
        record["path"] = json!(self.graph.to_string_lossy());
        let absolute = self
            .graph
            .canonicalize()
            .ok()
            .filter(|path| path.is_file() && self.graph != Path::new("-"));
        record["absolute_path"] = json!(absolute.as_deref().map(Path::to_string_lossy));
        record["format_given"] = json!(self.format.is_some());
        record["format"] = json!(network.format().name());
        record
    }
}
