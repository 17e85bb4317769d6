use std::fmt::Debug;

use pcacd_core::{Chance, Cover, Effort, Kind, Measure, Membership};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::{brief, clique_labels, cliques, feuds, has, is_near};

#[test]
fn covers_are_made_and_measured() {
    let cover = Cover::new([vec![0], vec![0, 1], vec![1], vec![]]);
    let counts: [usize; 3] = [cover.nodes(), cover.communities(), cover.shared_nodes()];
    assert_eq!(counts, [4, 2, 1]);
    let Membership { node, community, strength, .. } = cover.memberships()[2];
    assert_eq!((node, community, strength), (1u32, 1u32, 0.5f64));
    assert!(cover.by_node().clone().map(<[Membership]>::len).eq([1, 2, 1]));
    assert!(is_near(cover.overlapping_nmi(&cover), 1.0) && is_near(cover.average_f1(&cover), 1.0));

    let apart = Cover::new(clique_labels().into_iter().map(Some));
    assert!(is_near(apart.extended_modularity(cliques().graph()), 30.0 / 33.0 - 1.0 / 3.0));
}

#[test]
fn a_graph_tells_its_kind() {
    let (plain, feuds) = (cliques(), feuds((1.0, 1.0)));
    assert!(plain.graph().kind() == Kind::default() && Kind::default().is_plain());
    let kind: Kind = feuds.graph().kind();
    let Kind { directed, bipartite, signed, cpm, layers, time, .. } = kind;
    assert_eq!(
        [directed, bipartite, signed, cpm, layers, time],
        [false, false, true, false, true, true]
    );
    assert_eq!(kind.names(), Vec::<&'static str>::from(["signed", "layers", "time"]));
    assert_eq!([plain.graph().slices(), feuds.graph().slices()], [1usize, 2]);
}

#[test]
fn a_front_tells_its_axis_and_its_nearest_count() {
    let answer = pcacd::solve(&cliques(), &brief(|_| {})).unwrap();
    let front = answer.front();
    assert_eq!(front.solutions()[front.nearest(3usize)].partition.labels(), clique_labels());
    assert!(!front.is_over_coupling());
    let answer = pcacd::solve(&feuds((0.1, 10.0)), &brief(|_| {})).unwrap();
    assert!(answer.front().is_over_coupling());
    assert_eq!(answer.front().objectives(), [Measure::Modularity, Measure::Change]);
}

#[test]
fn chance_gives_its_verdict() {
    let stored = json!({"modularity": 0.2, "deviation": 0.01, "samples": 20, "observed": 0.6});
    let mut chance: Chance = serde_json::from_value(stored).unwrap();
    let Chance { modularity, deviation, samples, observed, .. } = chance;
    assert_eq!((modularity, deviation, samples, observed), (0.2f64, 0.01f64, 20usize, 0.6f64));
    assert!(chance.is_beaten());
    chance.observed = 0.1;
    assert!(!chance.is_beaten());
}

#[test]
fn names_and_traits_stay() {
    let names = json!([Effort::Quick, Effort::Normal, Effort::Thorough, Effort::default()]);
    assert_eq!(names, json!(["quick", "normal", "thorough", "normal"]));
    assert_eq!(json!([Measure::Frustration, Measure::Change]), json!(["frustration", "change"]));
    has!(plain Cover: Clone + Debug + PartialEq);
    has!(plain Membership, Chance: Copy + Debug + PartialEq + Serialize + DeserializeOwned);
    has!(plain Kind, Effort: Copy + Debug + Default + Eq + Serialize + DeserializeOwned);
}
