//! The other kinds of network, as a program solves, saves and loads them.

use pcacd::{Answer, Edge, Network, Options, Quality, ReadOptions, solve};

/// Three groups of five in two layers. In the second year one node has moved.
fn network(is_timed: bool, set: impl FnOnce(&mut ReadOptions)) -> Network {
    let mut options = ReadOptions::default();
    set(&mut options);
    let edges = [2020, 2021].into_iter().flat_map(|year| {
        let group = move |node: u32| if (node, year) == (4, 2021) { 1 } else { node / 5 };
        let pairs = (0..15).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.filter(move |&(a, b)| group(a) == group(b) || a == b + 7).map(move |(a, b)| {
            let edge = Edge::new(a, b).weight(3.0);
            if is_timed { edge.time(year).layer((a + b) % 2) } else { edge }
        })
    });
    Network::from_list(edges, &options).unwrap()
}

#[test]
fn a_loaded_front_keeps_its_units() {
    let potts = network(false, |options| options.quality = Quality::Cpm);
    let sweep = network(true, |options| options.coupling = Some((0.1, 50.0)));
    for network in [potts, sweep] {
        let (answer, folder) =
            (solve(&network, &Options::default()).unwrap(), tempfile::tempdir().unwrap());
        answer.save(folder.path()).unwrap();
        assert!(answer.front().solutions().len() > 1);
        assert_eq!(Answer::load(folder.path()).unwrap().front(), answer.front());
    }
}

#[test]
fn a_graph_keeps_its_kind_without_its_names() {
    let named = network(true, |options| options.directed = true);
    let bare = Network::from(named.graph().clone());
    assert!(
        bare.times().eq(["0", "1"])
            && bare.layers().eq(["0", "1"])
            && bare.names().eq(named.names())
    );
    let [named, bare] = [named, bare].map(|network| solve(&network, &Options::default()).unwrap());
    assert_eq!((&bare.record().graph, bare.chosen()), (&named.record().graph, named.chosen()));
    let folder = tempfile::tempdir().unwrap();
    bare.save(folder.path()).unwrap();
    assert_eq!(Answer::load(folder.path()).unwrap().nodes().len(), 30);
}
