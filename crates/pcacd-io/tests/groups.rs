//! Groups as the library gives them: overlap on request, and names that pass on to communities.

use pcacd_core::Partition;
use pcacd_io::{Error, GroupOptions, Groups, Network};

/// On a path through the nodes `first..first + 10`.
fn read(text: &str, first: u32, choose: fn(&mut GroupOptions)) -> Result<Groups, Error> {
    let network = Network::from_edges((first..first + 9).map(|node| (node, node + 1))).unwrap();
    let mut options = GroupOptions::default();
    choose(&mut options);
    Groups::read_from(text.as_bytes(), "groups".as_ref(), &network, &options)
}

fn names(groups: &Groups) -> String {
    let names = groups.numbers().iter().map(|group| group.map_or("-", |own| groups.name(own)));
    Vec::from_iter(names).join(" ")
}

/// The label of each node's community.
fn carried(groups: &Groups, communities: &[u32], taken: &[Option<String>]) -> String {
    let partition = Partition::new(communities);
    let labels = groups.labels_for(&partition, taken);
    Vec::from_iter(partition.labels().iter().map(|&own| &*labels[own as usize])).join(" ")
}

fn listed(names: &str) -> Groups {
    Groups::from_names(names.split(' ').map(|name| (name != "-").then_some(name)))
}

#[test]
fn overlap_is_refused_unless_it_is_asked_for() {
    for text in ["1,a\n2,b\n2,a\n3,b\n", "1 7\n3 8\n2 8 7\n4 7\n", "0 1 5\n2 3 4 9\n2 6 7 8\n"] {
        let refusal = read(text, 0, |_| ()).unwrap_err().to_string();
        assert!(refusal.contains("line 3: the node \"2\" is in two groups"), "{refusal}");
        let groups = read(text, 0, |options| options.overlap = true).unwrap();
        assert!(groups.is_cover() && groups.cover().shared_nodes() == 1);
        assert_eq!(groups.numbers()[2], groups.numbers()[3]);
    }
}

#[test]
fn an_old_result_is_read_by_its_labels_on_request() {
    // Its first thousands of nodes have left, and its labels and communities are named as nodes are.
    for first in [0, 40, 3000] {
        let row = |node| format!("{node},{},1,{}\n", node % 2, ["'=a", "3001"][node as usize % 2]);
        let text = (0..first + 3)
            .fold("node,community,confidence,label\n".into(), |text: String, node| {
                text + &row(node)
            });
        assert_eq!(names(&read(&text, first, |_| ()).unwrap()), "0 1 0 - - - - - - -");
        let groups = read(&text, first, |options| options.prefers_labels = true).unwrap();
        assert_eq!(names(&groups), "=a 3001 =a - - - - - - -");
        let notes = groups.notes().join("\n");
        assert!(notes.contains("no group for 7 nodes"), "{notes}");
        assert!(
            first == 0 || notes.contains(&format!("{first} nodes not in the graph")),
            "{notes}"
        );
    }
}

#[test]
fn named_lines_keep_their_names_when_half_the_nodes_have_left() {
    let text = "red 0 20 1 21 2 22\nblue 23 3 24 4 25 5\ngreen 26 27 28 29 6 7\n";
    assert_eq!(
        names(&read(text, 0, |_| ()).unwrap()),
        "red red red blue blue blue green green - -"
    );
}

#[test]
fn a_name_goes_to_the_community_that_has_most_of_its_group() {
    let cases: [(_, &[u32], _); 6] = [
        ("a a a a a b", &[0, 0, 1, 1, 1, 2], "new-1 new-1 a a a b"),
        ("b b a a a -", &[0, 0, 0, 0, 0, 1], "a a a a a new-1"),
        ("b b a a", &[0, 0, 0, 0], "a a a a"),
        (
            "a b c a b c a b c",
            &[0, 0, 0, 1, 1, 1, 2, 2, 2],
            "new-1 new-1 new-1 new-2 new-2 new-2 new-3 new-3 new-3",
        ),
        ("7 7 7 - - -", &[0, 1, 2, 0, 0, 0], "7 8 9 7 7 7"),
        ("new-1 new-1 -", &[0, 0, 1], "new-1 new-1 new-2"),
    ];
    for (old, communities, new) in cases {
        assert_eq!(carried(&listed(old), communities, &[]), new);
    }
}

#[test]
fn names_that_are_settled_or_were_once_used_are_not_given_again() {
    let taken = [None, Some("1".into()), Some("5".into())];
    assert_eq!(carried(&listed("1 1 1 2 2 3"), &[0, 0, 0, 1, 1, 2], &taken), "6 6 6 1 1 5");
    for (gone, new) in [("41", "42"), ("new-1", "new-2")] {
        let groups = read(&format!("node,group\n0,3\n99,{gone}\n"), 0, |_| ()).unwrap();
        let labels = groups.labels_for(&Partition::new(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 1]), &[]);
        assert_eq!(labels, ["3", new]);
    }
}
