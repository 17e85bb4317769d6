//! Any bytes as a file of groups.
#![no_main]

use std::sync::LazyLock;

use pcacd_io::{Edge, GroupOptions, Groups, Network, ReadOptions};

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let text = "*Vertices 3\n1 a\n2 =b\n3 0\n*Edges\n1 2\n2 3\n";
    Network::read_from(text.as_bytes(), "input".as_ref(), &ReadOptions::default()).unwrap()
});

static CHANGING: LazyLock<Network> = LazyLock::new(|| {
    let edges = [Edge::new("a", 0).time(0), Edge::new(0, 1).time(1)];
    Network::from_list(edges, &ReadOptions::default()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = GroupOptions::default();
    options.column = bytes.len().is_multiple_of(8).then(|| "2".into());
    (options.overlap, options.prefers_labels) = (bytes.len() % 3 > 0, bytes.len() % 5 > 0);
    for network in [&NETWORK, &CHANGING] {
        if let Ok(groups) = Groups::read_from(bytes, "input".as_ref(), network, &options) {
            assert_eq!(groups.nodes(), network.graph().nodes());
            let (cover, partition) = (groups.cover(), groups.partition());
            assert!(options.overlap || cover.shared_nodes() == 0);
            assert!(cover.overlapping_nmi(&cover) > 0.999);
            assert_eq!(groups.labels_for(&partition, &[]).len(), partition.communities());
        }
    }
});
