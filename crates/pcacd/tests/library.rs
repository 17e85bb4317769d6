//! The library as a program uses it, on threads and (with the `mpi` feature) under the launcher named
//! by `PCACD_MPIRUN`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use pcacd::{
    Algorithm, Answer, Control, Destination, Error, Event, ExportOptions, Graph, Groups, Network,
    Options, Partition, ReadOptions, Repeats, Select, Stop, solve, solve_with,
};

/// A ring of six cliques of five nodes, whose names a spreadsheet would run.
fn edges() -> Vec<(String, String, f64)> {
    let inside = (0..30u32).flat_map(|a| (a / 5 * 5..a).map(move |b| (a, b, 2.0)));
    let between = (0..6).map(|clique| (5 * clique, (5 * clique + 6) % 30, 0.5));
    inside
        .chain(between)
        .map(|(a, b, weight)| (format!("={a:02}"), format!("={b:02}"), weight))
        .collect()
}

fn network() -> Network {
    Network::from_weighted_edges(edges()).unwrap()
}

fn cliques() -> Vec<u32> {
    (0..30).map(|node| node / 5).collect()
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.generations, options.islands) = (Some(3), Some(2));
    change(&mut options);
    options
}

fn files(folder: &Path) -> Vec<(std::ffi::OsString, Vec<u8>)> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let mut files: Vec<_> =
        entries.map(|file| (file.file_name(), fs::read(file.path()).unwrap())).collect();
    files.sort();
    files
}

#[test]
fn a_network_in_memory_is_the_network_of_its_file() {
    let text: String = edges().iter().rev().map(|(a, b, w)| format!("{b} {a} {w}\n")).collect();
    let read =
        Network::read_from(text.as_bytes(), "g.edges".as_ref(), &ReadOptions::default()).unwrap();
    assert!(network().graph() == read.graph() && network().names().eq(read.names()));
    let answer = solve(&network(), &Options::default()).unwrap();
    assert_eq!(answer.chosen().partition.labels(), cliques());
    assert_eq!(answer.record().run.input.path, None);

    let numbered = Network::from_edges([(10, 2), (2, 10), (2, 0)]).unwrap();
    assert_eq!(
        (Vec::from_iter(numbered.names()), numbered.graph().total_weight()),
        (vec!["0", "2", "10"], 2.0)
    );
    let with_loner = Network::from(Graph::unweighted(3, [[0, 2]], Repeats::Once).unwrap());
    let answer = solve(&with_loner, &Options::default()).unwrap();
    assert_eq!(Vec::from_iter(answer.nodes()), ["0", "1", "2"]);
    assert_eq!(answer.front().solutions()[0].partition.labels(), [0, 1, 0]);
}

#[test]
fn edges_that_make_no_network_are_refused() {
    let refusal =
        |weight| Network::from_weighted_edges([("a", "b", weight)]).unwrap_err().to_string();
    assert!(refusal(-1.0).contains("from a to b weighs -1") && refusal(f64::NAN).contains("NaN"));
    assert!(refusal(0.0).contains("no edges"));
    assert!(Network::from_edges::<u8>([]).unwrap_err().to_string().contains("no edges"));
}

#[test]
fn every_algorithms_answer_is_loaded_whole_and_repeats_from_its_record() {
    let (network, folder) = (network(), tempfile::tempdir().unwrap());
    for &algorithm in Algorithm::ALL {
        let options = options(|options| {
            (options.algorithm, options.seed) = (algorithm, u64::MAX);
            options.time_limit = Some(Duration::from_secs_f64(1000.25));
        });
        let mut answer = solve(&network, &options).unwrap();
        answer
            .compare(Groups::from_names(cliques().iter().map(|group| Some(group.to_string()))))
            .unwrap();
        let first = answer.save(folder.path().join(algorithm.name())).unwrap();
        let (record, first) = (first.record, first.folder);
        let loaded = Answer::load(&first).unwrap();
        assert_eq!((loaded.record(), loaded.front()), (&record, answer.front()));
        assert_eq!(
            (&record.solutions, loaded.confidence()),
            (&answer.record().solutions, answer.confidence())
        );
        assert_eq!(
            files(&loaded.save(first.with_extension("again")).unwrap().folder),
            files(&first)
        );
        assert_eq!(solve(&network, &loaded.record().run.options).unwrap().front(), answer.front());
    }
}

#[test]
fn saving_replaces_nothing_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let guarded = solve(&network(), &options(|_| {})).unwrap();
    let raw = solve(&network(), &options(|o| (o.raw_names, o.no_report) = (true, true))).unwrap();
    assert_eq!((guarded.guarded_names(), raw.guarded_names()), (30, 0));
    let before = files(&guarded.save(&folder).unwrap().folder);
    assert!(raw.save(&folder).is_err() && files(folder.path()) == before);
    raw.save_to(&Destination::named(folder.path(), true).unwrap()).unwrap();
    assert_eq!(files(folder.path()).len(), before.len() - 1);
    assert!(
        fs::read_to_string(folder.path().join("communities.csv")).unwrap().contains("\n=00,0\n")
    );
}

#[test]
fn an_answer_exports_its_graph_and_a_loaded_one_asks_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let place = |name: &str| folder.path().join(name);
    let answer = solve(&network(), &Options::default()).unwrap();
    let mut options = ExportOptions::default();
    assert_eq!(answer.export(place("x.gml"), &options).unwrap().solution, answer.record().chosen);
    let loaded = Answer::load(answer.save(place("out")).unwrap().folder).unwrap();
    let refusal = loaded.export(place("y.gml"), &options).unwrap_err().to_string();
    assert!(refusal.contains("not read from a file"), "{refusal}");
    options.graph = Some(place("x.gml"));
    loaded.export(place("y.gml"), &options).unwrap();
    assert_eq!(fs::read(place("x.gml")).unwrap(), fs::read(place("y.gml")).unwrap());
}

#[test]
fn a_folder_with_a_programs_own_record_is_loaded() {
    let (network, folder) = (network(), tempfile::tempdir().unwrap());
    let answer = solve(&network, &options(|_| {})).unwrap();
    let mut result = pcacd_io::RunResult::new(&network, answer.front(), 1);
    result.run.extend([("seed".into(), "mine".into()), ("generations".into(), 7.into())]);
    result.islands = vec!["anything".into()];
    Destination::named(folder.path(), false).unwrap().write(&result).unwrap();
    let loaded = Answer::load(&folder).unwrap();
    assert_eq!((loaded.front(), loaded.record().run.generations), (answer.front(), 7));
}

#[test]
fn a_run_is_watched_stopped_and_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = options(|options| {
        (options.checkpoint, options.resume) = (Some(folder.path().join("state")), true);
        options.generations = Some(u64::MAX);
    });
    let control = Control::default();
    let (interrupt, mut notes) = (control.interrupt().clone(), Vec::new());
    let mut control = control.watch(|event| match event {
        Event::Progress(progress) if progress.generation == 5 => interrupt.stop(),
        Event::Note(text) => notes.push(text),
        _ => {}
    });
    let stopped = solve_with(&network(), &options, &mut control).unwrap();
    drop(control);
    // The other island may not have finished that generation.
    let done = stopped.record().run.generations;
    assert!(stopped.record().run.stop == Stop::Interrupted && (4..=5).contains(&done));
    assert!(notes[0].contains("starts afresh") && stopped.failure().is_none());

    options.generations = Some(8);
    let mut generations = Vec::new();
    let watcher = |event| {
        if let Event::Progress(progress) = event {
            generations.push(progress.generation);
        }
    };
    solve_with(&network(), &options, &mut Control::default().watch(watcher)).unwrap();
    assert_eq!(generations, Vec::from_iter(done + 1..=8));
}

#[test]
fn a_checkpoint_gives_its_settings_to_the_options_that_leave_them_open() {
    type Change = fn(&mut Options);
    let folder = tempfile::tempdir().unwrap();
    let resume = |name: &str, change: Change| {
        let mut options =
            options(|o| (o.checkpoint, o.resume) = (Some(folder.path().join(name)), true));
        options.islands = None;
        change(&mut options);
        solve(&network(), &options).map(|answer| answer.record().run.options.clone())
    };
    let made = resume("ladder", |o| (o.population, o.resolution) = (Some(5), Some((0.3, 7.0))));
    assert_eq!(resume("ladder", |_| {}).unwrap(), made.unwrap());
    let refusal = resume("ladder", |o| o.algorithm = Algorithm::Louvain).unwrap_err().to_string();
    assert!(
        refusal.contains("`--algorithm multilevel --seed 0 --population 5 --resolution 0.3:7.0`")
    );
    let made = resume("pcacd", |o| (o.algorithm, o.islands) = (Algorithm::Pcacd, Some(7)));
    assert_eq!(resume("pcacd", |o| o.algorithm = Algorithm::Pcacd).unwrap(), made.unwrap());
    resume("pool", |o| o.resolution = Some((2.0, 2.0))).unwrap();
    assert!(resume("pool", |_| {}).is_err());
}

#[test]
fn a_checkpoint_that_cannot_be_written_is_told_once_and_costs_no_answer() {
    let folder = tempfile::tempdir().unwrap();
    let options = options(|o| {
        (o.checkpoint, o.checkpoint_every) =
            (Some(folder.path().join("state")), Some(Duration::ZERO))
    });
    let mut warnings = 0;
    let watcher = |event| match event {
        Event::Progress(_) => drop(fs::remove_dir_all(&folder)),
        Event::Warning(_) => warnings += 1,
        _ => {}
    };
    let answer = solve_with(&network(), &options, &mut Control::default().watch(watcher)).unwrap();
    assert_eq!((warnings, answer.record().run.generations), (1, 3));
    assert!(answer.failure().unwrap().to_string().contains("cannot write"));
}

#[test]
fn the_options_say_which_solution_is_chosen() {
    let chosen = |change: fn(&mut Options)| {
        let (options, mut notes) = (options(change), 0);
        let watcher = |event| notes += usize::from(matches!(event, Event::Note(_)));
        let answer =
            solve_with(&network(), &options, &mut Control::default().watch(watcher)).unwrap();
        (answer.chosen().partition.communities(), answer.record().reason.clone(), notes)
    };
    assert_eq!(chosen(|o| o.select = Some(Select::Fit)), (6, "best fit".into(), 0));
    assert_eq!(chosen(|o| o.algorithm = Algorithm::Louvain), (6, "highest modularity".into(), 0));
    assert_eq!(
        chosen(|o| o.resolution = Some((99.0, 99.0))),
        (30, "best at resolution 99".into(), 0)
    );
    assert!(!chosen(|o| o.resolution = Some((0.5, 99.0))).1.contains("resolution"));
    assert_eq!(
        chosen(|o| o.communities = 6.try_into().ok()),
        (6, "nearest to 6 communities".into(), 0)
    );
    assert_eq!(
        chosen(|o| o.communities = 7.try_into().ok()),
        (6, "nearest to 7 communities".into(), 1)
    );
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    type Change = fn(&mut Options);
    let cases: [(Change, &str); 7] = [
        (|o| o.islands = Some(0), "--islands must be from 1"),
        (|o| o.resume = true, "name it with --checkpoint"),
        (|o| o.checkpoint_every = Some(Duration::ZERO), "name it with --checkpoint"),
        (|o| o.truth_column = Some("side".into()), "name it with --truth"),
        (|o| (o.select, o.communities) = (Some(Select::Fit), 2.try_into().ok()), "drop one"),
        (|o| o.mutation_rate = Some(f64::NAN), "multilevel does not use --mutation-rate"),
        (|o| o.resolution = Some((2.0, 1.0)), "low end first"),
    ];
    for (change, message) in cases {
        let refusal = solve(&network(), &options(change)).unwrap_err();
        assert!(matches!(&refusal, Error::Usage(text) if text.contains(message)), "{refusal}");
    }
    let few = solve(&network(), &options(|_| {})).unwrap().compare(Groups::from_names([Some("a")]));
    assert!(few.unwrap_err().to_string().contains("each of the 30 nodes"));
    let short = pcacd::score(&network(), &Partition::new(&[0]), None, &Default::default());
    assert!(short.unwrap_err().to_string().contains("for 30 nodes"));
}

#[cfg(feature = "mpi")]
mod under_mpi {
    use std::env;
    use std::process::Command;

    use super::*;

    #[test]
    #[ignore = "the other test runs this one under mpirun"]
    fn rank() {
        let lead = |mut control: Control| {
            let mut options = options(|options| options.islands = Some(3));
            for &algorithm in Algorithm::ALL {
                options.algorithm = algorithm;
                let answer = solve_with(&network(), &options, &mut control).unwrap();
                assert_eq!(answer.record().run.transport, "mpi");
                let alone = solve(&network(), &options).unwrap();
                assert_eq!(
                    (answer.front(), answer.confidence()),
                    (alone.front(), alone.confidence())
                );
            }
            options.checkpoint = Some("no/such/folder".into());
            let mut refusal =
                || solve_with(&network(), &options, &mut control).unwrap_err().to_string();
            assert!(refusal().contains("cannot write") && refusal().contains("launch again"));
            println!("all solved");
        };
        let was_first = pcacd::launch(lead, |_| Ok(())).unwrap().is_some();
        assert_eq!(was_first, pcacd::rank() == Some(0));
        let second = pcacd::launch(|_| (), |_| Ok(())).map_err(|error| error.to_string());
        assert_eq!(second.is_err_and(|error| error.contains("cannot start twice")), was_first);
    }

    #[test]
    fn one_launch_solves_again_and_again_until_a_search_fails() {
        let mpirun = env::var("PCACD_MPIRUN").unwrap_or_else(|_| "mpirun".into());
        let output = Command::new("timeout")
            .args(format!("120 {mpirun} -n 3").split(' '))
            .arg(env::current_exe().unwrap())
            .args(["--exact", "under_mpi::rank", "--ignored", "--nocapture"])
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(String::from_utf8_lossy(&output.stdout).matches("all solved").count(), 1);
    }
}
