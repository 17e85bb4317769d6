use std::fmt::{Debug, Display};
use std::fs;
use std::path::{Path, PathBuf};

use pcacd_core::{Front, Measure, Partition, Repeats, Solution};
use pcacd_io::{
    DecimalMark, Destination, Error, ExportFormat, Format, GroupOptions, Groups, Network,
    ReadOptions, RunResult, SavedResult, Separator, counted, export, printable,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::has;

const TRIANGLES: &str = "a b\nb c\na c\nc d\nd e\ne =f\nd =f\n";

fn read(text: &str, name: &str, options: &ReadOptions) -> Result<Network, Error> {
    Network::read_from(text.as_bytes(), Path::new(name), options)
}

#[test]
fn every_option_of_reading_counts() {
    let mut options = ReadOptions::default();
    (options.format, options.encoding) = (Some(Format::Csv), Some("windows-1251".into()));
    (options.separator, options.decimal) = (Some(Separator::Semicolon), Some(DecimalMark::Comma));
    (options.header, options.hash_names, options.repeats) = (Some(true), true, Some(Repeats::Once));
    (options.columns, options.weight) = (vec!["p".into(), "q".into()], Some("w".into()));
    let text = "p;w;q\n#a;1,5;b\nb;2;#a\nb;1;c\n";
    let network = read(text, "table", &options).unwrap();
    assert_eq!(network.names().collect::<Vec<&str>>(), ["#a", "b", "c"]);
    assert_eq!((network.graph().total_weight(), network.names().len()), (3.0, 3));
    assert!(network.weights().is_some_and(|source: &str| source.contains('w')));
    assert!(network.notes().iter().any(|note: &String| note.contains("repeat")));
    (options.unweighted, options.weight) = (true, None);
    assert_eq!(read(text, "table", &options).unwrap().graph().total_weight(), 2.0);

    let refusal = read("a b 1\nb c -1\n", "bad.edges", &ReadOptions::default()).unwrap_err();
    assert!(refusal.to_string().starts_with("bad.edges, line 2: "));
}

#[test]
fn formats_keep_their_names() {
    use Format::{
        Csv, EdgeList, Gexf, Gml, GraphMl, Json, Matrix, MatrixMarket, Metis, Ncol, Pajek, Tsv,
    };
    let formats =
        [EdgeList, Ncol, Csv, Tsv, Matrix, Gml, GraphMl, Gexf, Pajek, Metis, MatrixMarket, Json];
    let names = "edges ncol csv tsv matrix gml graphml gexf pajek metis mtx json";
    assert_eq!(formats.map(Format::name).join(" "), names);
    assert!(formats.iter().all(|one| Format::ALL.contains(one) && one.to_string() == one.name()));
    let separators = [Separator::Tab, Separator::Comma, Separator::Pipe, Separator::Space];
    assert_eq!(json!(separators), json!(["tab", "comma", "pipe", "space"]));
    assert_eq!(json!(DecimalMark::Point), "point");
    assert_eq!([counted(1, "node"), counted(2, "community")], ["1 node", "2 communities"]);
    assert_eq!(printable("a\nb"), "a\\nb");
}

#[test]
fn groups_come_from_files_and_attributes() {
    let gml = "graph [ node [ id 1 side 7 ] node [ id 2 side 7 ] node [ id 3 ] \
               edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]";
    let mut options = ReadOptions::default();
    options.node_attributes = vec!["side".into()];
    let network = read(gml, "g.gml", &options).unwrap();
    assert_eq!(network.format(), Format::Gml);

    let (table, folder) = ("node,age,side\n1,30,x\n2,40,x\n", tempfile::tempdir().unwrap());
    let path = folder.path().join("sides.csv");
    fs::write(&path, table).unwrap();
    let mut options = GroupOptions::default();
    (options.column, options.column_flag) = (Some("side".into()), "--side");
    options.encoding = Some("utf-8".into());
    let all = [
        Groups::read(&path, &network, &options),
        Groups::read_from(table.as_bytes(), &path, &network, &options),
        Groups::of_attribute(&network, "side"),
    ];
    for groups in all.map(Result::unwrap) {
        assert_eq!((groups.missing(), groups.partition().labels()), (1, &[0, 0, 1][..]));
        assert_eq!(groups.truth().agreement(&groups.partition()).nmi(), 1.0);
        assert!(groups.notes().iter().any(|note: &String| note.contains("1 node")));
    }
}

#[test]
fn a_result_is_written_opened_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let place = |name: &str| folder.path().join(name);
    fs::write(place("g.edges"), TRIANGLES).unwrap();
    let network = Network::read(&place("g.edges"), &ReadOptions::default()).unwrap();
    let solution = |labels: [u32; 6]| Solution::new(network.graph(), Partition::new(&labels), 0);
    let solutions = vec![solution([0; 6]), solution([0, 1, 1, 1, 0, 0])];
    let front = Front::new([Measure::Intra, Measure::Inter], solutions, 10).unwrap();

    let mut result: RunResult<'_> = RunResult::new(&network, &front, 1);
    let _: (&Network, &Front, usize) = (result.network, result.front, result.chosen);
    assert_eq!(result.guarded_names(), 1);
    let bare: PathBuf = Destination::named(&place("bare"), false).unwrap().write(&result).unwrap();
    assert_eq!(SavedResult::open(&bare).unwrap().run(), &json!({}));
    assert!(Destination::named(&bare, false).is_err());
    Destination::after(Path::new("g.edges"), false).unwrap();

    (result.explanation, result.clear_communities) = ("Because I say so.".into(), false);
    (result.nmi, result.convergence) = (vec![0.0, 1.0], vec![(0u64, 0.25)]);
    (result.read_seconds, result.solve_seconds, result.critical_path_seconds) = (1.0, 2.0, 3.0);
    result.run.insert("seed".into(), json!("my own"));
    result.islands = vec![json!("anything")];
    (result.raw_names, result.report) = (true, true);
    let out = Destination::named(&bare, true).unwrap().write(&result).unwrap();
    let text = |name: &str| fs::read_to_string(out.join(name)).unwrap();
    assert!(text("report.html").contains("Because I say so."));
    assert!(text("communities.csv").starts_with("node,community\n=f,0\na,1\n"));
    let mut printed = Vec::new();
    result.write_json(&mut printed).unwrap();
    let json: Value = serde_json::from_slice(&printed).unwrap();
    assert_eq!(json, serde_json::from_str::<Value>(&text("result.json")).unwrap());
    assert_eq!(json["seconds"], json!({"read": 1.0, "solve": 2.0, "critical_path": 3.0}));
    let given = [&json["clear_communities"], &json["islands"], &json["convergence"]];
    assert_eq!(json!(given), json!([false, ["anything"], [[0, 0.25]]]));
    assert_eq!(json["solutions"][1]["nmi"], 1.0);

    let saved = SavedResult::open(&out).unwrap();
    assert_eq!((saved.chosen(), saved.run()), (1, &json!({"seed": "my own"})));
    let modularity = front.solutions()[1].objectives.modularity();
    assert_eq!(saved.solutions().collect::<Vec<(usize, f64)>>(), [(1, 0.0), (2, modularity)]);
    saved.check(&network).unwrap();
    assert!(saved.check(&read("a b\n", "other", &ReadOptions::default()).unwrap()).is_err());
    let formats = [
        ("x.csv", ExportFormat::Csv, false),
        ("x.clu", ExportFormat::Clu, false),
        ("x.net", ExportFormat::Pajek, true),
        ("x.graphml", ExportFormat::GraphMl, true),
        ("x.gexf", ExportFormat::Gexf, true),
        ("x.gml", ExportFormat::Gml, true),
    ];
    for (name, format, needs_graph) in formats {
        let path = place(name);
        assert_eq!(ExportFormat::of(&path), Some(format));
        assert_eq!(format.needs_graph(&saved), needs_graph);
        export(&saved, 1, needs_graph.then_some(&network), &path, true, false).unwrap();
        if needs_graph {
            saved.check(&Network::read(&path, &ReadOptions::default()).unwrap()).unwrap();
        }
    }
    assert_eq!(fs::read_to_string(place("x.csv")).unwrap(), text("communities.csv"));
}

#[test]
fn the_types_keep_their_traits() {
    trait Shared: Debug + Send + Sync {}
    impl<T: Debug + Send + Sync> Shared for T {}

    has!(Network: Shared + Clone);
    has!(ReadOptions: Shared + Clone + Default);
    has!(Format: Shared + Copy + Eq + Display);
    has!(Separator: Shared + Copy + Eq + Serialize + DeserializeOwned);
    has!(DecimalMark: Shared + Copy + Eq + Serialize + DeserializeOwned);
    has!(Groups: Shared + Clone);
    has!(GroupOptions: Shared + Clone + Default);
    has!(RunResult<'_>: Shared);
    has!(Destination: Shared);
    has!(SavedResult: Shared);
    has!(ExportFormat: Shared + Copy + Eq);
    has!(Error: Shared + std::error::Error);
}
