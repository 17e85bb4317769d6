use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pcacd_core::{Graph, Multilevel, MultilevelSettings};
use pcacd_island::{
    CheckpointFile, Error, Interrupt, IslandStatistics, Islands, Migration, Outcome, Plan,
    Progress, Snapshot, Stop, Supervisor, launch,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::own_search::Runs;
use crate::{cliques, has};

#[derive(Default)]
struct Keeper {
    seen: Vec<u64>,
    snapshot: Option<Snapshot>,
}

impl Supervisor for Keeper {
    fn observe(&mut self, progress: Progress) {
        let Progress { generation, last_generation, best_modularity, .. } = progress;
        assert!(Some(generation) <= last_generation && best_modularity < 1.0);
        self.seen.push(generation);
    }

    fn resume(&mut self) -> Option<Snapshot> {
        self.snapshot.take()
    }

    fn save(&mut self, snapshot: Snapshot) {
        self.snapshot = Some(snapshot);
    }
}

#[test]
fn a_search_is_watched_saved_and_resumed() {
    let (graph, folder) = (cliques(), tempfile::tempdir().unwrap());
    let search = Multilevel::new(&graph, &MultilevelSettings::default()).unwrap();
    let mut plan = Plan::default();
    (plan.generations, plan.time_limit) = (Some(2), Some(Duration::from_secs(1000)));
    (plan.migration, plan.checkpoint_every) = (Migration::Ordered, Some(Duration::ZERO));
    let mut first = Keeper::default();
    Islands::threads(2).solve(&search, &plan, &mut first).unwrap();
    assert_eq!(first.seen, [0, 1, 2]);

    let path = folder.path().join("state");
    let file = |options: &str| CheckpointFile::new(&path, graph.fingerprint(), options.into());
    assert!(file("mine").unwrap().load().unwrap().is_none());
    file("mine").unwrap().store(first.snapshot.unwrap()).unwrap();
    assert!(matches!(file("other").unwrap().load(), Err(Error::Checkpoint(_))));
    let snapshot = file("mine").unwrap().load().unwrap();

    plan.generations = Some(4);
    let mut second = Keeper { seen: Vec::new(), snapshot: snapshot.clone() };
    let Outcome { front, generations, stop, convergence, islands, critical_path, .. } =
        Islands::threads(3).solve(&search, &plan, &mut second).unwrap();
    assert_eq!((second.seen, generations, stop), (vec![3, 4], 4, Stop::Generations));
    let _: (Vec<(u64, f64)>, Duration) = (convergence, critical_path);
    assert!(front.solutions().len() > 1 && islands.len() == 3);
    let own: &IslandStatistics = &islands[0];
    let _: (&String, Option<u64>) = (&own.host, own.peak_memory);
    let _: [u64; 3] = [own.migrants_sent, own.migrants_received, own.migrants_accepted];
    let _: [f64; 2] = [own.seconds_computing, own.seconds_waiting];
    assert!([own.children, own.bytes_sent, own.bytes_received].iter().all(|&n: &u64| n > 0));

    let misfit = &mut Keeper { seen: Vec::new(), snapshot };
    let refusal = Islands::threads(3).solve(&Runs(&graph), &plan, misfit);
    assert!(matches!(refusal, Err(Error::Resume(_))));
}

#[test]
fn a_search_is_stopped_from_outside() {
    struct Idle;
    impl Supervisor for Idle {}
    let graph = cliques();
    let mut plan = Plan::default();
    plan.generations = Some(u64::MAX);
    for reason in [Stop::Sigint, Stop::Sigterm, Stop::Sigusr1] {
        let mut islands = Islands::threads(2);
        let interrupt: Interrupt = islands.interrupt().clone();
        let (flag, value): (Arc<AtomicUsize>, usize) = interrupt.trigger(reason);
        flag.store(value, Ordering::Relaxed);
        assert_eq!(islands.solve(&Runs(&graph), &plan, &mut Idle).unwrap().stop, reason);
    }
    plan.time_limit = Some(Duration::ZERO);
    for migration in [Migration::Eager, Migration::None] {
        plan.migration = migration;
        let outcome = Islands::threads(2).solve(&Runs(&graph), &plan, &mut ());
        assert_eq!(outcome.unwrap().stop, Stop::TimeLimit);
    }
}

#[test]
fn a_program_for_mpi_runs_without_a_launcher() {
    let lead = |ranks: Option<&mut Islands>| {
        assert!(ranks.is_none());
        let (mut islands, graph) = (Islands::threads(2), cliques());
        assert_eq!((islands.count(), islands.transport()), (2, "threads"));
        islands.share(&graph).unwrap();
        islands.solve(&Runs(&graph), &Plan::default(), &mut ()).unwrap().generations
    };
    let follow = |islands: &mut Islands| {
        let graph: Graph = islands.receive()?;
        islands.assist(&Runs(&graph), &Plan::default())
    };
    assert!(matches!(follow(&mut Islands::threads(1)), Err(Error::Dismissed)));
    assert_eq!(launch(lead, follow).unwrap(), Some(4));
}

#[test]
fn errors_are_told_apart() {
    let describe = |error: Error| match error {
        Error::IslandCount { islands, subproblems, .. } => format!("{islands} > {subproblems}"),
        Error::Island { island, cause, .. } => format!("{island}: {cause}"),
        Error::Message(text) | Error::Launch(text) => text,
        Error::Checkpoint(text) | Error::Resume(text) => text,
        Error::Setting(_) => "setting".into(),
        _ => "other".into(),
    };
    let crowded = Islands::threads(7).solve(&Runs(&cliques()), &Plan::default(), &mut ());
    assert_eq!(describe(crowded.unwrap_err()), "7 > 6");
    let mut settings = MultilevelSettings::default();
    settings.population = Some(0);
    assert_eq!(describe(settings.validate().unwrap_err().into()), "setting");
}

#[test]
fn the_types_keep_their_traits_and_names() {
    trait Stored: Clone + Debug + Send + Sync + Serialize + DeserializeOwned {}
    impl<T: Clone + Debug + Send + Sync + Serialize + DeserializeOwned> Stored for T {}

    has!(Plan: Stored + Default + PartialEq);
    has!(Migration: Stored + Copy + Default + Eq);
    has!(Stop: Stored + Copy + Ord);
    has!(IslandStatistics: Stored + Default);
    has!(Snapshot: Stored);
    has!(Progress: Copy + Debug + Send + Sync);
    has!(Outcome: Clone + Debug + Send + Sync);
    has!(Interrupt: Clone + Debug + Default + Send + Sync);
    has!(CheckpointFile: Debug + Send + Sync);
    has!(Islands: Debug + Send);
    has!(Error: std::error::Error + Send + Sync);
    let names = json!([Stop::Converged, Stop::TimeLimit, Migration::default()]);
    assert_eq!(names, json!(["converged", "time-limit", "ordered"]));
}
