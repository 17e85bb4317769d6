//! Any bytes as each kind of message between ranks.
#![no_main]

#[expect(dead_code, reason = "only decoding is fuzzed")]
#[path = "../../crates/pcacd-island/src/transport/wire.rs"]
mod wire;

use pcacd_core::{
    Algorithm, Graph, Multilevel, MultilevelSettings, Pcacd, PcacdSettings, Repeats, Search,
    Solution,
};
use pcacd_island::{Error, IslandStatistics, Plan, Stop};

fn round<S: Search>(_: S) -> fn(&[u8]) -> bool {
    |bytes| wire::decode_stored::<(f64, u64, Vec<S::Migrant>)>(bytes).is_ok()
}

static ROUNDS: std::sync::LazyLock<[fn(&[u8]) -> bool; 2]> = std::sync::LazyLock::new(|| {
    let graph = Graph::unweighted(2, [[0, 1]], Repeats::Once).unwrap();
    let multilevel = Multilevel::new(&graph, &MultilevelSettings::default()).unwrap();
    let pcacd = Pcacd::new(&graph, &PcacdSettings::default()).unwrap();
    [round(multilevel.start(0, 1, vec![0])), round(pcacd.start(0, 1, vec![0]))]
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = wire::decode::<Stop>(bytes);
    let _ = wire::decode_stored::<(MultilevelSettings, Plan, Graph)>(bytes);
    let _ = wire::decode_stored::<(PcacdSettings, Plan, Graph)>(bytes);
    let _ =
        wire::decode_stored::<(Vec<Solution>, u64, Vec<(u64, f64)>, Stop, IslandStatistics)>(bytes);
    std::hint::black_box(ROUNDS.map(|decode| decode(bytes)));
});
