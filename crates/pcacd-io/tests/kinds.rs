//! What only the library shows of the kinds of network: names, slices and groups.

use pcacd_io::{Edge, GroupOptions, Groups, Network, ReadOptions};

fn read(text: &str, set: impl Fn(&mut ReadOptions)) -> Network {
    let mut options = ReadOptions::default();
    set(&mut options);
    Network::read_from(text.as_bytes(), "g".as_ref(), &options).unwrap()
}

fn groups(text: &str, network: &Network) -> Result<Groups, pcacd_io::Error> {
    Groups::read_from(text.as_bytes(), "groups".as_ref(), network, &GroupOptions::default())
}

/// The groups are letters, with `-` for none.
fn assert_groups(found: &Groups, expected: &str) {
    let names = expected.chars().map(|group| (group != '-').then(|| group.to_string()));
    let expected = Groups::from_names(names);
    assert_eq!((found.partition(), found.missing()), (expected.partition(), expected.missing()));
}

#[test]
fn slices_are_named_in_the_notation_of_the_file() {
    for (times, width, expected) in [
        ("10;9;1e1;-1.5", None, "-1.5;9;10"),
        (
            "1600000000000000001;1600000000000000000",
            None,
            "1600000000000000000;1600000000000000001",
        ),
        ("0.1;0.3;0.39;0.7", Some("0.1"), "0.1;0.3;0.7"),
        ("1;3;4;12", Some("3"), "1;4;10"),
        ("1600000000123;1600003600000", Some("1h"), "1599998400000;1600002000000"),
        ("20200229;20200301;20200307", Some("1w"), "20200229;20200307"),
        ("2020-02-29;2020-04-01", Some("3mo"), "2020-01-01;2020-04-01"),
        ("1998;2002;2003", Some("5y"), "1998;2003"),
        ("2020-11;2021-02", Some("1y"), "2020-01;2021-01"),
        ("2020-01-01;2020-01-01 13:00:07", Some("12h"), "2020-01-01 00:00:00;2020-01-01 12:00:00"),
        ("12/31/1969 9:05;1/1/1970 0:00", Some("1h"), "12/31/1969 09:00;01/01/1970 00:00"),
        ("2020-01-01T01:00+02:00;2019-12-31T23:00Z", None, "2019-12-31T23:00Z"),
        (
            "2020-01-01T01:00+02:00;2020-01-01T22:30Z",
            Some("1d"),
            "2020-01-01T00:00+02:00;2020-01-02T00:00+02:00",
        ),
    ] {
        let mut options = ReadOptions::default();
        options.slice_width = width.map(String::from);
        let edges = times.split(';').map(|time| Edge::new("a", "b").time(time));
        let network = Network::from_list(edges, &options).unwrap();
        assert_eq!(Vec::from_iter(network.times()).join(";"), expected);
    }
}

#[test]
fn a_list_in_memory_is_the_network_of_its_file() {
    let text = "from,to,weight,layer,time\nb,a,-2,y,1\na,c,1,x,2\n";
    let mut options = ReadOptions::default();
    (options.directed, options.signed) = (true, true);
    let edges = [("a", "c", 1.0, "x", 2), ("b", "a", -2.0, "y", 1)]
        .map(|(a, b, weight, layer, time)| Edge::new(a, b).weight(weight).layer(layer).time(time));
    let listed = Network::from_list(edges.clone(), &options).unwrap();
    let filed = read(text, |own| {
        *own = options.clone();
        (own.layers, own.time) = (Some("layer".into()), Some("time".into()));
    });
    assert_eq!(listed.graph().fingerprint(), filed.graph().fingerprint());
    assert!(listed.layers().eq(["x", "y"]));

    let partly = [Edge::new("c", "d")].into_iter().chain(edges.clone());
    assert!(Network::from_list(partly, &options).unwrap_err().to_string().contains("line 1"));
    assert!(Network::from_list(edges.clone(), &ReadOptions::default()).is_err());
    options.bipartite = true;
    let refusals =
        [Network::from_list(edges, &options), Network::read("absent".as_ref(), &options)];
    let cause = options.check().unwrap_err();
    assert!(refusals.into_iter().all(|own| own.unwrap_err().to_string().ends_with(&cause)));
}

#[test]
fn a_name_on_both_sides_gets_endings_that_no_other_has() {
    let network = read("from,to\nx,x\nx_a,y\nz,x__b\n", |options| options.bipartite = true);
    assert!(network.names().eq(["x___a", "x___b", "x__b", "x_a", "y", "z"]));
    assert_groups(&groups("node,community\nx___a,0\nx___b,1\ny,0\n", &network).unwrap(), "ab--a-");
}

#[test]
fn groups_hold_in_one_slice_or_in_all() {
    let network = read("from,to,day\n0,1,0\n1,2,1\n", |options| options.time = Some("day".into()));
    for (text, expected) in [
        ("node,time,community\n0,0,0\n0,1,1\n1,0,0\n1,1,0\n2,0,1\n2,1,2\n", "abaabc"),
        ("node,time,s0\n0,0,0\n0,1,1\n1,0,0\n1,1,0\n2,0,1\n2,1,2\n", "abaabc"),
        ("day,node,group\n0,0,x\n1.0,0,y\n1,2,x\n7,1,x\n", "ab---a"),
        ("node,group\n0,x\n2,y\n", "aa--bb"),
        ("node,year,group\n0,1980,x\n1,1975,x\n2,1990,y\n", "aaaabb"),
        ("x\ny\ny\n", "aabbbb"),
    ] {
        assert_groups(&groups(text, &network).unwrap(), expected);
    }
    let named = read("a b 1 0\nb c 1 1\n", |options| options.time = Some("4".into()));
    assert_groups(&groups("a 0 x\na 1 y\nb 0 x\nb 1 x\nc 1 y\n", &named).unwrap(), "abaa-b");
    let notes = |text| groups(text, &network).unwrap().notes().join("\n");
    assert!(notes("node,group\n0,x\n2,y\n").contains("no group for 1 node "));
    assert!(notes("node,time,group\n0,0,x\n").contains("no group for 5 of the 6 pairs"));
    assert!(groups("node,time,group\n0,9,x\n", &network).is_err());
    assert!(groups("node,time,group\n0,1,x\n0,1,y\n", &network).is_err());
}

#[test]
fn an_attribute_holds_in_every_slice_and_on_both_sides() {
    let text = "graph [ node [ id 1 club 7 ] node [ id 2 club 8 ]
        edge [ source 1 target 2 t 1 ] edge [ source 1 target 1 t 2 ] ]";
    let network = read(text, |options| {
        (options.bipartite, options.time) = (true, Some("t".into()));
        options.node_attributes = vec!["club".into()];
    });
    assert!(network.names().eq(["2", "2", "1_a", "1_a", "1_b", "1_b"]));
    assert_groups(&Groups::of_attribute(&network, "club").unwrap(), "aabbbb");
}
