//! What people call the columns of a table.

use std::collections::HashMap;

use crate::read::weight::is_number;

/// The names of an edge's two ends, the surest first. Any of one side goes with any of the other.
const ENDS: [[&[&str]; 2]; 5] = [
    [&["source", "src", "from"], &["target", "destination", "dest", "dst", "tgt", "trg", "to"]],
    [
        &[
            "origin", "sender", "start", "tail", "citing", "caller", "ego", "parent", "quelle",
            "von", "orig", "winner", "home", "buyer", "exporter", "predator", "follower", "bait",
        ],
        &[
            "destination",
            "dest",
            "receiver",
            "recipient",
            "end",
            "head",
            "cited",
            "callee",
            "alter",
            "child",
            "ziel",
            "nach",
            "loser",
            "away",
            "seller",
            "importer",
            "prey",
            "followee",
        ],
    ],
    [&["1", "a", "x", "u", "i"], &["2", "b", "y", "v", "j"]],
    [&["s"], &["t"]],
    [&["0"], &["1"]],
];

/// Words that add nothing to `source` or `target`.
const FILLERS: [&str; 7] = ["", "id", "node", "nodeid", "vertex", "name", "label"];

const WEIGHTS: &[&str] = &[
    "weight",
    "weights",
    "value",
    "w",
    "wt",
    "strength",
    "count",
    "frequency",
    "freq",
    "gewicht",
    "poids",
    "peso",
    "combinedscore",
];

/// Numbers that grow with the strength of a tie.
const STRENGTHS: &[&str] = &[
    "score",
    "rating",
    "similarity",
    "correlation",
    "amount",
    "total",
    "volume",
    "flow",
    "duration",
    "intensity",
    "confidence",
    "n",
];

/// Other numbers that measure something.
const MEASURES: &[&str] =
    &["cost", "distance", "length", "price", "age", "size", "rank", "depth", "minutes", "seconds"];

/// What spreadsheets, pandas and R call a column that numbers the rows.
const INDEXES: &[&str] = &["", "unnamed", "index", "idx", "level", "row", "rowid", "x", "no", "nr"];

/// Names of a column that says what sort of tie a row is.
const KINDS: &[&str] =
    &["type", "kind", "layer", "class", "category", "relation", "interaction", "sign"];

const TOTALS: &[&str] = &["total", "totals", "grandtotal", "sum", "all", "summe", "gesamt"];

const TIMES: [&str; 14] = [
    "time",
    "timestamp",
    "date",
    "datetime",
    "year",
    "month",
    "day",
    "t",
    "ts",
    "epoch",
    "created",
    "when",
    "start",
    "end",
];

const CATEGORIES: [&str; 10] =
    ["id", "index", "key", "type", "label", "layer", "group", "class", "row", "unnamed"];

/// Words of headers and titles.
const NODES: [&str; 25] = [
    "node",
    "vertex",
    "id",
    "name",
    "person",
    "user",
    "actor",
    "author",
    "friend",
    "member",
    "character",
    "gene",
    "protein",
    "item",
    "follower",
    "neighbor",
    "neighbour",
    "student",
    "city",
    "airport",
    "word",
    "page",
    "network",
    "graph",
    "edges",
];

/// Two columns whose names are alike but for a word that tells an edge's ends apart.
pub(crate) struct Ends {
    pub(crate) columns: [usize; 2],
    /// What the names have in common.
    pub(crate) stem: String,
    /// The names are hardly those of nodes. `source` and `target` are sure, and `gene1` and `gene2` are
    /// not.
    pub(crate) is_sure: bool,
    /// They are words, and not just `a` and `b` or the like.
    pub(crate) is_worded: bool,
}

fn squeezed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `startTime` and `start_time` both give `start` and `time`.
fn words(name: &str) -> Vec<String> {
    let characters: Vec<char> = name.chars().collect();
    let words = characters.chunk_by(|a, b| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    });
    words
        .filter(|word| word[0].is_alphabetic())
        .map(|word| String::from_iter(word).to_lowercase())
        .collect()
}

fn mentions(name: &str, vocabulary: &[&str]) -> bool {
    words(name).iter().any(|word| vocabulary.contains(&word.as_str()))
}

/// The columns of Neo4j's exports and of its imports.
fn neo4j_ends(names: &[String]) -> Option<[usize; 2]> {
    let find = |own: &str, import: &str| {
        names.iter().position(|name| name == own || name.contains(import))
    };
    Some([find("_start", ":START_ID")?, find("_end", ":END_ID")?])
}

/// The kinds of the nodes at the two ends, as in `:START_ID(Person)`, if they differ. Each kind has its own ids.
pub(crate) fn id_spaces(names: &[String]) -> Option<[&str; 2]> {
    let [first, second] = neo4j_ends(names)?.map(|end| names[end].split(['(', ')']).nth(1));
    Some([first?, second?]).filter(|_| first != second)
}

/// The columns of the positions, if each end of an edge is a chromosome and then a position on it.
pub(crate) fn loci(names: &[String]) -> Option<[usize; 2]> {
    let is_chromosome = |column: &usize| {
        let word = words(&names[*column]).into_iter().next().unwrap_or_default();
        ["chr", "chrom", "chromosome", "seqnames"].contains(&word.as_str())
    };
    match Vec::from_iter((0..names.len().saturating_sub(1)).filter(is_chromosome))[..] {
        [first, second] if first + 1 < second && first < 2 => Some([first + 1, second + 1]),
        _ => None,
    }
}

pub(crate) fn ends(names: &[String]) -> Option<Ends> {
    if let Some(columns) = neo4j_ends(names) {
        return Some(Ends { columns, stem: String::new(), is_sure: true, is_worded: true });
    }
    let usable =
        names.iter().enumerate().take(500).filter(|(_, name)| !is_number(name) && name.len() < 100);
    let names: Vec<_> = usable.map(|(column, name)| (column, squeezed(name))).collect();
    let mut pairs = Vec::new();
    for (rank, sides) in ENDS.iter().enumerate() {
        let [sources, targets] = sides.map(|marks| {
            let mut stems = HashMap::new();
            for ((column, name), mark) in
                names.iter().flat_map(|name| marks.iter().map(move |m| (name, m)))
            {
                // A letter or digit at the start is just the start of a word.
                let prefixed = name.strip_prefix(mark).filter(|_| mark.len() > 1);
                for stem in prefixed.into_iter().chain(name.strip_suffix(mark)) {
                    stems.entry(stem).or_insert(*column);
                }
            }
            stems
        });
        for (&stem, &source) in sources.iter().filter(|(stem, _)| !TIMES.contains(stem)) {
            // `friend1`, `friend2` and `friend3` are a series, not two ends.
            // R heads any table V1, V2 and so on, so there it takes more columns than an edge list would have.
            let later: &[&str] = if stem.len() > 1 { &["3", "c"] } else { &["5"] };
            let is_series = || {
                let ending =
                    |name: &str| name.strip_prefix(stem).is_some_and(|end| later.contains(&end));
                names.iter().any(|(_, name)| ending(name))
            };
            if let Some(&target) = targets.get(stem).filter(|&&to| to != source && !is_series()) {
                let filler = FILLERS.iter().position(|&filler| filler == stem);
                pairs.push((filler.is_none(), rank, filler, [source, target], stem));
            }
        }
    }
    let (is_odd, rank, _, columns, stem) = pairs.into_iter().min()?;
    Some(Ends {
        columns,
        stem: stem.into(),
        is_sure: rank == 0 && !is_odd,
        is_worded: rank <= 1 || stem.len() > 1 || stem == "v",
    })
}

/// The one of `columns` whose name most surely says weight.
pub(crate) fn weight(names: &[String], columns: &[usize]) -> Option<usize> {
    let rank = |&column: &usize| {
        let name = names.get(column)?;
        let exact = WEIGHTS.iter().position(|&word| word == squeezed(name));
        Some((exact.map(|rank| 2 * rank).or(mentions(name, &WEIGHTS[..2]).then_some(3))?, column))
    };
    columns.iter().filter_map(rank).min().map(|(_, column)| column)
}

pub(crate) fn is_time(name: &str) -> bool {
    mentions(name, &TIMES)
}

/// Whether numbers under this name stand for things, and measure nothing.
pub(crate) fn is_category(name: &str) -> bool {
    mentions(name, &CATEGORIES)
}

pub(crate) fn is_node_word(name: &str) -> bool {
    mentions(name, &NODES)
}

pub(crate) fn is_strength(name: &str) -> bool {
    mentions(name, STRENGTHS) && !is_category(name)
}

pub(crate) fn is_measure(name: &str) -> bool {
    [WEIGHTS, STRENGTHS, MEASURES].iter().any(|list| mentions(name, list)) && !is_node_word(name)
}

/// Whether it is a name for row numbers. Digits are ignored, as in `Unnamed: 0` and `...1`.
pub(crate) fn is_index(name: &str) -> bool {
    !is_number(name) && INDEXES.contains(&words(name).concat().as_str())
}

pub(crate) fn is_kind(name: &str) -> bool {
    words(name).last().is_some_and(|word| KINDS.contains(&word.as_str()))
}

/// Whether ties of several sorts may be told apart under this name.
pub(crate) fn is_layer(name: &str) -> bool {
    is_kind(name) && !is_sign(name)
}

pub(crate) fn is_sign(name: &str) -> bool {
    matches!(squeezed(name).as_str(), "sign" | "edgesign" | "polarity" | "valence")
}

/// What Gephi's word for the type of an edge says.
pub(crate) fn is_undirected(word: &str) -> Option<bool> {
    let words = [("directed", false), ("undirected", true), ("mutual", true)];
    words.into_iter().find(|own| own.0.eq_ignore_ascii_case(word)).map(|own| own.1)
}

/// Whether it has a word that headers have.
pub(crate) fn is_term(name: &str) -> bool {
    name.len() > 1
        && [&NODES[..], &TIMES, &CATEGORIES, KINDS].iter().any(|list| mentions(name, list))
}

pub(crate) fn is_total(name: &str) -> bool {
    TOTALS.contains(&squeezed(name).as_str())
}
