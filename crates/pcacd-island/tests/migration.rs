//! Follows every migrant of a real PCACD search, and breaks islands on purpose, on threads and
//! (with the `mpi` feature) under the launcher named by `PCACD_MPIRUN`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use pcacd_core::{
    Address, Algorithm, Emigrant, Graph, Pcacd, PcacdSettings, Repeats, Search, Solution,
};
use pcacd_island::{Islands, Migration, Plan};
use serde::{Deserialize, Serialize};

const POPULATION: usize = 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Scenario {
    /// Where each island logs what it sends and gets.
    folder: PathBuf,
    plan: Plan,
    /// Bytes added to each migrant.
    ballast: usize,
    /// The island that panics in its third generation.
    panics: Option<usize>,
    /// The island whose migrants cannot be encoded.
    garbles: Option<usize>,
}

impl Scenario {
    fn new(folder: &Path, migration: Migration) -> Self {
        let mut plan = Plan::default();
        plan.generations = Some(12);
        plan.migration = migration;
        Self { folder: folder.into(), plan, ballast: 0, panics: None, garbles: None }
    }

    fn heavy(self) -> Self {
        Self { ballast: 1_100_000, ..self }
    }

    /// Only the failure can end this run.
    fn endless(mut self) -> Self {
        self.plan.generations = Some(u64::MAX);
        self
    }

    fn timed(mut self) -> Self {
        self.plan.time_limit = Some(Duration::from_millis(200));
        self.endless()
    }

    fn with_spy<T>(&self, work: impl FnOnce(&Spy<Pcacd>) -> T) -> T {
        let edges: Vec<_> = (0..90).flat_map(|a| [1, 2, 7].map(|d| [a, (a + d) % 90])).collect();
        let graph = Graph::unweighted(90, &edges, Repeats::Once).unwrap();
        let mut settings = PcacdSettings::default();
        settings.population = POPULATION;
        work(&Spy { inner: Pcacd::new(&graph, &settings).unwrap(), scenario: self })
    }

    fn solve(&self, islands: &mut Islands) -> Result<(), String> {
        islands.share(self).unwrap();
        let outcome = self.with_spy(|spy| islands.solve(spy, &self.plan, &mut ()));
        outcome.map(drop).map_err(|error| error.to_string())
    }
}

struct Spy<'a, T> {
    inner: T,
    scenario: &'a Scenario,
}

struct Watched<'a, S> {
    inner: S,
    scenario: &'a Scenario,
    island: usize,
    log: File,
    generation: usize,
    serial: usize,
}

#[derive(Serialize, Deserialize)]
struct Tagged<M> {
    inner: M,
    name: String,
    ballast: String,
    #[serde(serialize_with = "refuse_if_set")]
    garbled: bool,
}

fn refuse_if_set<S: serde::Serializer>(set: &bool, serializer: S) -> Result<S::Ok, S::Error> {
    if *set {
        Err(serde::ser::Error::custom("garbled on purpose"))
    } else {
        set.serialize(serializer)
    }
}

impl<A: Algorithm> Algorithm for Spy<'_, A> {
    fn subproblems(&self) -> usize {
        self.inner.subproblems()
    }

    fn generations(&self) -> u64 {
        self.inner.generations()
    }

    fn start(&self, island: usize, islands: usize, group: Vec<usize>) -> impl Search {
        let log = File::create(self.scenario.folder.join(island.to_string())).unwrap();
        let inner = self.inner.start(island, islands, group);
        Watched { inner, scenario: self.scenario, island, log, generation: 0, serial: 0 }
    }
}

impl<S: Search> Search for Watched<'_, S> {
    type Migrant = Tagged<S::Migrant>;
    type State = S::State;

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        self.generation += 1;
        assert!(self.scenario.panics != Some(self.island) || self.generation < 3, "on purpose");
        self.inner.advance(halt)
    }

    fn emigrants(&mut self) -> Vec<Emigrant<Self::Migrant>> {
        let emigrants = self.inner.emigrants();
        let tag = |emigrant: Emigrant<S::Migrant>| {
            self.serial += 1;
            let name = format!("{}.{}", self.island, self.serial);
            let cone = match &emigrant.address {
                Address::Owners(cones) => cones[0].to_string(),
                _ => "all".into(),
            };
            writeln!(self.log, "sent {name} {cone}").unwrap();
            let ballast = name.repeat(self.scenario.ballast / name.len());
            let garbled = self.scenario.garbles == Some(self.island);
            Emigrant::new(
                emigrant.address,
                Tagged { inner: emigrant.migrant, name, ballast, garbled },
            )
        };
        emigrants.into_iter().map(tag).collect()
    }

    fn immigrate(&mut self, migrants: Vec<Self::Migrant>) -> usize {
        for Tagged { name, ballast, .. } in &migrants {
            assert!(
                *ballast == name.repeat(self.scenario.ballast / name.len()),
                "{name} was damaged"
            );
            writeln!(self.log, "got {name}").unwrap();
        }
        self.inner.immigrate(migrants.into_iter().map(|migrant| migrant.inner).collect())
    }

    fn best_modularity(&self) -> f64 {
        self.inner.best_modularity()
    }

    fn children(&self) -> u64 {
        self.inner.children()
    }

    fn save(&self) -> S::State {
        self.inner.save()
    }

    fn restore(&mut self, states: Vec<S::State>) -> bool {
        self.inner.restore(states)
    }

    fn into_solutions(self) -> Vec<Solution> {
        self.inner.into_solutions()
    }
}

/// Each migrant's name with an island, sorted: where it is due, and where it arrived.
fn read_logs(folder: &Path, owners: &[usize], islands: usize) -> [Vec<(String, usize)>; 2] {
    let (mut due, mut got) = (Vec::new(), Vec::new());
    for island in 0..islands {
        for line in fs::read_to_string(folder.join(island.to_string())).unwrap().lines() {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["got", name] => got.push((name.into(), island)),
                ["sent", name, "all"] => {
                    due.extend((0..islands).filter(|&to| to != island).map(|to| (name.into(), to)))
                }
                ["sent", name, cone] => {
                    due.push((name.into(), owners[cone.parse::<usize>().unwrap()]))
                }
                _ => panic!("{line}"),
            }
        }
    }
    due.sort();
    got.sort();
    [due, got]
}

type Runner = fn(&Scenario, usize) -> Result<(), String>;

fn check_delivery(run: Runner) {
    let folder = tempfile::tempdir().unwrap();
    for migration in [Migration::Ordered, Migration::Eager] {
        let plain = Scenario::new(folder.path(), migration);
        let cases = [
            (plain.clone(), 3),
            (plain.clone(), 8),
            (plain.clone().heavy(), 2),
            (plain.timed(), 3),
        ];
        for (scenario, islands) in cases {
            run(&scenario, islands).unwrap();
            let size = |island| POPULATION / islands + usize::from(island < POPULATION % islands);
            let owners: Vec<_> =
                (0..islands).flat_map(|island| vec![island; size(island)]).collect();
            let [due, got] = read_logs(folder.path(), &owners, islands);
            assert_eq!(got, due, "{scenario:?}");
            let crossed =
                |from: &str, to| got.iter().any(|(name, at)| name.starts_with(from) && *at == to);
            assert!(crossed("0.", 1) && crossed("1.", 0), "{scenario:?}");
        }
    }
    run(&Scenario::new(folder.path(), Migration::None), 3).unwrap();
    assert!(read_logs(folder.path(), &[0; POPULATION], 3)[1].is_empty());
}

fn check_failure(run: Runner) {
    let folder = tempfile::tempdir().unwrap();
    for migration in [Migration::Ordered, Migration::Eager, Migration::None] {
        for island in [0, 2] {
            let endless = Scenario::new(folder.path(), migration).endless();
            let message = run(&Scenario { panics: Some(island), ..endless }, 3).unwrap_err();
            assert!(
                message.contains(&format!("island {island} failed: it panicked (on purpose)")),
                "{message}"
            );
        }
    }
    let endless = Scenario::new(folder.path(), Migration::Ordered).endless();
    let message = run(&Scenario { garbles: Some(1), ..endless.clone() }, 3).unwrap_err();
    assert!(
        message.contains("island 1 failed") && message.contains("garbled on purpose"),
        "{message}"
    );
}

fn on_threads(scenario: &Scenario, islands: usize) -> Result<(), String> {
    scenario.solve(&mut Islands::threads(islands))
}

#[test]
fn threads_deliver_each_migrant_once_to_its_owner() {
    check_delivery(on_threads);
}

#[test]
fn a_failure_on_one_thread_ends_all() {
    check_failure(on_threads);
}

#[cfg(feature = "mpi")]
mod under_mpi {
    use std::env;
    use std::process::{Command, exit};

    use super::*;

    fn on_ranks(scenario: &Scenario, ranks: usize) -> Result<(), String> {
        let mpirun = env::var("PCACD_MPIRUN").unwrap_or_else(|_| "mpirun".into());
        let output = Command::new("timeout")
            .arg("120")
            .args(mpirun.split(' '))
            .args(["-n", &ranks.to_string()])
            .arg(env::current_exe().unwrap())
            .args(["--exact", "under_mpi::rank", "--ignored", "--nocapture"])
            .env("SCENARIO", serde_json::to_string(scenario).unwrap())
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_ne!(output.status.code(), Some(124), "the job hung: {stderr}");
        assert_eq!(
            stderr.matches("error: ").count(),
            usize::from(!output.status.success()),
            "{stderr}"
        );
        if output.status.success() { Ok(()) } else { Err(stderr) }
    }

    #[test]
    #[ignore = "the other tests run this one under mpirun"]
    fn rank() {
        let scenario: Scenario = serde_json::from_str(&env::var("SCENARIO").unwrap()).unwrap();
        std::panic::set_hook(Box::new(|_| {}));
        let follow = |islands: &mut Islands| {
            let scenario: Scenario = islands.receive()?;
            scenario.with_spy(|spy| islands.assist(spy, &scenario.plan))
        };
        let result = pcacd_island::launch(|islands| scenario.solve(islands.unwrap()), follow);
        if let Some(Err(message)) = result.unwrap() {
            eprintln!("error: {message}");
            exit(1);
        }
    }

    #[test]
    fn ranks_deliver_each_migrant_once_to_its_owner() {
        check_delivery(on_ranks);
    }

    #[test]
    fn a_failure_on_one_rank_ends_the_job() {
        check_failure(on_ranks);
    }
}
