use std::fs;
use std::path::Path;

use pcacd_core::Objectives;

use super::*;
use crate::{Effort, ReadOptions};

pub(super) fn example(name: &str, set: impl FnOnce(&mut ReadOptions)) -> Network {
    // Cliques of six in a ring, each tied to the next. The columns serve every kind of network.
    let clique =
        |first: u32| (0..6).flat_map(move |a| (0..a).map(move |b| (first + a, first + b, 1)));
    let ties = (0..20).flat_map(|own| clique(6 * own).chain([(6 * own, (6 * own + 7) % 120, -1)]));
    let row = |(a, b, sign): (u32, u32, i32)| format!("a{a},{name}{b},{sign},{}\n", (a + b) % 2);
    let text = format!("source,target,sign,part\n{}", String::from_iter(ties.map(row)));
    let mut options = ReadOptions::default();
    (options.columns, options.unweighted) = (vec!["source".into(), "target".into()], true);
    set(&mut options);
    Network::read_from(text.as_bytes(), Path::new("ring.csv"), &options).unwrap()
}

fn every_kind() -> [Network; 7] {
    [
        example("a", |_| {}),
        example("a", |options| options.directed = true),
        example("b", |options| options.bipartite = true),
        example("a", |options| options.quality = crate::Quality::Cpm),
        example("a", |options| options.layers = Some("part".into())),
        example("a", |options| options.time = Some("part".into())),
        example("a", |options| {
            (options.signed, options.unweighted, options.weight) =
                (true, false, Some("sign".into()))
        }),
    ]
}

fn as_large(network: &Network, options: &Options, islands: usize) -> Answer {
    let options = Options { islands: Some(islands), ..options.clone() };
    solve_as(
        (Some(Preset::always_large()), Duration::ZERO),
        network,
        &options,
        &mut Control::default(),
    )
    .unwrap()
}

#[test]
fn a_large_graphs_plan_serves_every_kind_steering_and_overlap_on_any_islands() {
    let folder = tempfile::tempdir().unwrap();
    let groups = folder.path().join("groups.csv");
    fs::write(&groups, "node,group\na1,x\na9,x\na2,y\n").unwrap();
    for network in every_kind() {
        let (graph, kind) = (network.graph(), network.graph().kind());
        let free = Options { overlap: !kind.signed && !kind.time, ..Options::default() };
        for options in [
            Options { start: Some(groups.clone()), ..free.clone() },
            Options { fixed: Some(groups.clone()), effort: Some(Effort::Thorough), ..free.clone() },
            Options { communities: 30.try_into().ok(), exact: true, ..free.clone() },
            free,
        ] {
            let [one, three] = [1, 3].map(|islands| as_large(&network, &options, islands));
            let parts = |answer: &Answer| {
                let solutions = answer.front().solutions().iter().enumerate();
                let all = Vec::from_iter(
                    solutions.map(|(id, own)| (own.partition.clone(), answer.cover(id))),
                );
                (all, answer.record().chosen, answer.confidence().map(Vec::from))
            };
            assert!(parts(&one) == parts(&three), "{kind:?} {options:?}");
            assert_eq!(one.cover(0).is_some(), options.overlap);
            // Only a large graph's ladder ends so soon.
            assert!(options.effort.is_some() || one.record().run.generations < 12);
            assert!(!options.exact || one.chosen().partition.communities() == 30);
            for own in one.front().solutions() {
                let counted = Objectives::of(graph, &own.partition).modularity();
                assert!((own.objectives.modularity() - counted).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn a_ladder_of_only_the_finest_rungs_gets_past_its_empty_generation() {
    let options =
        Options { resolution: Some((10.0, 40.0)), generations: Some(2), ..Options::default() };
    let [one, three] = [1, 3].map(|islands| as_large(&example("a", |_| {}), &options, islands));
    let partitions = |own: &Answer| {
        Vec::from_iter(own.front().solutions().iter().map(|own| own.partition.clone()))
    };
    assert_eq!(partitions(&one), partitions(&three));
    assert_eq!(three.record().run.generations, 2);
    // The 20 cliques.
    assert_eq!(partitions(&one)[0].sizes(), [6; 20]);
}

#[test]
fn the_stages_that_ran_are_timed_in_order() {
    let network = example("a", |_| {});
    let names = |options: &Options| {
        let seconds = solve(&network, options).unwrap().record().seconds.clone();
        assert_eq!(seconds.stages[0].1, seconds.read);
        Vec::from_iter(seconds.stages.into_iter().map(|stage| stage.0)).join(" ")
    };
    assert_eq!(
        names(&Options::default()),
        "read share plan search recount choice record levels trials summary answer"
    );
    let all = Options {
        communities: 5.try_into().ok(),
        exact: true,
        overlap: true,
        ..Options::default()
    };
    assert_eq!(
        names(&all),
        "read share plan search exact recount choice record levels trials covers summary answer"
    );
    let zones = Options { exact: false, overlap: false, balance: Some((0.5, 0.5)), ..all };
    assert_eq!(names(&zones), "read share plan search zones summary answer");
}
