use std::fmt::{Debug, Display};
use std::fs;
use std::path::Path;

use pcacd_core::{Cover, Graph, Repeats};
use pcacd_io::{
    ColumnName, Edge, Error, Format, GroupOptions, Groups, Input, Network, Quality, ReadOptions,
    Reading,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::{feuds, has};

fn read(text: &str, name: &str, options: &ReadOptions) -> Result<Network, Error> {
    Network::read_from(text.as_bytes(), Path::new(name), options)
}

#[test]
fn networks_come_from_memory() {
    let network: Result<Network, Error> = Network::from_edges([("b", "a"), ("a", "b"), ("b", "c")]);
    assert!(network.unwrap().names().eq(["a", "b", "c"]));
    let weighted = Network::from_weighted_edges([(1, 2, 1.5), (2, 1, 1.0)]).unwrap();
    assert_eq!(weighted.graph().total_weight(), 2.5);
    assert!(weighted.reading().is_none() && weighted.input().path.is_none());
    let numbered = Network::from(Graph::unweighted(3, [[0, 2]], Repeats::Once).unwrap());
    assert!(numbered.names().eq(["0", "1", "2"]));
    assert!(Network::from_list([Edge::new(1, "b").weight(-1.0)], &ReadOptions::default()).is_err());

    let feuds = feuds((1.0, 1.0));
    assert_eq!((feuds.layers().len(), feuds.times().len()), (2, 2));
    assert!(
        feuds.layers().clone().eq(["home", "work"]) && feuds.times().clone().eq(["2020", "2021"])
    );
}

#[test]
fn a_table_is_read_as_a_kind_and_says_how() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ties.csv");
    let text =
        "source,target,weight,sign,kind,day,note\na,b,2,-1,x,1,p\nb,c,1,1,y,2,q\nc,a,1,1,y,12,r\n";
    fs::write(&path, text).unwrap();
    let mut options = ReadOptions::default();
    (options.directed, options.signed, options.format) = (true, true, Some(Format::Csv));
    (options.layers, options.time) = (Some("kind".to_owned()), Some("day".to_owned()));
    (options.slice_width, options.coupling) = (Some("10".to_owned()), Some((0.5f64, 0.5f64)));
    assert_eq!(options.check(), Ok::<(), String>(()));
    let network = Network::read(&path, &options).unwrap();
    assert!(network.graph().kind().directed && network.graph().slices() == 2);

    let reading: &Reading = network.reading().unwrap();
    let Reading { source, target, weight, layer, time, sign, ignored, skipped_rows, .. } =
        reading.clone();
    let name = |text: &str| ColumnName::Name(text.to_owned());
    assert_eq!(
        ([source, target], ignored, skipped_rows),
        (["source", "target"].map(name), vec![name("note")], 0usize)
    );
    assert_eq!([weight, layer, time, sign], ["weight", "kind", "day", "sign"].map(name).map(Some));
    let bare = read("a b\nb c\n", "bare.edges", &ReadOptions::default()).unwrap();
    assert!(matches!(bare.reading().unwrap().target, ColumnName::Number(2usize)));

    let Input { options: kept, path: named, absolute_path, format_given, format, .. } =
        network.input();
    assert_eq!((named.as_deref(), format_given, format), (path.to_str(), true, "csv".to_owned()));
    assert!(
        Network::read(Path::new(&absolute_path.unwrap()), &kept).unwrap().graph()
            == network.graph()
    );
}

#[test]
fn the_other_options_of_reading_count() {
    let kind = |change: fn(&mut ReadOptions)| {
        let mut options = ReadOptions::default();
        change(&mut options);
        read("a b\nc b\n", "g.edges", &options).map(|network| network.graph().kind())
    };
    assert!(kind(|options| options.bipartite = true).unwrap().bipartite);
    assert!(kind(|options| options.quality = Quality::Cpm).unwrap().cpm);
    assert!(kind(|options| options.sheet = Some("ties".to_owned())).is_err());
    let mut options = ReadOptions::default();
    options.coupling = Some((2.0, 1.0));
    assert!(options.check().is_err());
}

#[test]
fn groups_come_from_memory_and_may_overlap() {
    let groups = Groups::from_names([Some("x"), None, Some("x")]);
    assert_eq!((groups.nodes(), groups.missing(), groups.is_cover()), (3usize, 1, false));
    let shared = Groups::from_memberships([vec!["x"], vec!["x", "y"], vec!["y"]]);
    let cover: Cover = shared.cover();
    assert!(shared.is_cover() && cover.shared_nodes() == 1);

    let gml = "graph [ node [ id 1 side 7 ] node [ id 2 side 7 ] node [ id 3 side 8 ] \
               edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]";
    let (source, mut options) = (Path::new("attribute:side"), ReadOptions::default());
    options.keep_groups(source);
    let (network, mut options) = (read(gml, "g.gml", &options).unwrap(), GroupOptions::default());
    let sides: Result<Groups, Error> = Groups::from_source(source, &network, &options);
    assert_eq!(sides.unwrap().partition().labels(), [0, 0, 1]);

    let table = "node,group\n1,x\n2,x\n2,y\n3,y\n".as_bytes();
    assert!(Groups::read_from(table, "t.csv".as_ref(), &network, &options).is_err());
    (options.overlap, options.sheet) = (true, None::<String>);
    assert_eq!(
        Groups::read_from(table, "t.csv".as_ref(), &network, &options).unwrap().cover(),
        cover
    );
}

#[test]
fn names_and_traits_stay() {
    let formats = [Format::Sif, Format::Adjacency, Format::Xlsx];
    assert_eq!(formats.map(Format::name), ["sif", "adjacency", "xlsx"]);
    assert!(formats.iter().all(|format| Format::ALL.contains(format)));
    let names = json!([Quality::Modularity, Quality::Cpm, Quality::default()]);
    assert_eq!(names, json!(["modularity", "cpm", "modularity"]));
    assert_eq!(json!([ColumnName::Name("a".into()), ColumnName::Number(2)]), json!(["a", 2]));
    has!(plain Edge: Clone + Debug);
    has!(plain Input, ReadOptions: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
    has!(plain Quality: Copy + Debug + Default + Eq + Serialize + DeserializeOwned);
    has!(plain ColumnName, Reading: Clone + Debug + Display + Eq + Serialize);
}
