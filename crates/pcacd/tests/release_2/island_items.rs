use pcacd_core::{Multilevel, MultilevelSettings};
use pcacd_island::{
    CheckpointFile, Error, Interrupt, IslandStatistics, Islands, Plan, Snapshot, Stop, Supervisor,
};
use serde_json::json;

use crate::{cliques, has};

struct Keeper(CheckpointFile);

impl Supervisor for Keeper {
    fn save(&mut self, snapshot: Snapshot) {
        self.0.store(snapshot).unwrap();
    }
}

#[test]
fn an_interrupt_stops_the_islands_and_their_checkpoint_tells_its_options() {
    let (network, folder) = (cliques(), tempfile::tempdir().unwrap());
    let (graph, path) = (network.graph(), folder.path().join("state"));
    let interrupt = Interrupt::default();
    let mut islands: Islands = Islands::threads(2).stopped_by(interrupt.clone());
    assert_eq!((interrupt.reason(), CheckpointFile::made_with(&path)), (None, None));
    interrupt.stop();
    assert_eq!(interrupt.reason(), Some(Stop::Interrupted));

    let search = Multilevel::new(graph, &MultilevelSettings::default()).unwrap();
    let mut plan = Plan::default();
    plan.checkpoint_every = Some(std::time::Duration::ZERO);
    let file = CheckpointFile::new(&path, graph.fingerprint(), "my own words".into()).unwrap();
    assert_eq!(islands.solve(&search, &plan, &mut Keeper(file)).unwrap().stop, Stop::Interrupted);
    assert_eq!(CheckpointFile::made_with(&path), Some("my own words".to_owned()));
}

#[test]
fn names_and_traits_stay() {
    assert_eq!(json!([Stop::Interrupted, Stop::RankLost]), json!(["interrupted", "rank-lost"]));
    let error = Error::Silent(String::from("rank 3"));
    assert!(error.to_string().contains("rank 3"));
    assert!(matches!(error, Error::Silent(text) if text == "rank 3"));
    has!(Islands: Sync);
    has!(IslandStatistics: PartialEq);
}
