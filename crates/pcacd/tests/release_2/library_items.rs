use std::fmt::{Debug, Display};
use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use pcacd::{
    Algorithm, Answer, Control, Cover, Destination, Effort, Error, Event, ExportOptions, Exported,
    Front, Groups, Info, Interrupt, Measure, Migration, Options, Partition, Progress, Reading,
    Score, ScoreOptions, Select, Solution, Stop, Truth, launch, rank, score, score_groups, solve,
    solve_with,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::record_items::fields;
use crate::{brief, clique_labels, cliques, feuds, has, is_near};

#[test]
fn an_answer_is_looked_at_saved_loaded_and_exported() {
    let folder = tempfile::tempdir().unwrap();
    let place = |name: &str| folder.path().join(name);
    let options = brief(|o| (o.overlap, o.select) = (true, Some(Select::Modularity)));
    let answer: Answer = solve(&cliques(), &options).unwrap();
    let (front, chosen): (&Front, &Solution) = (answer.front(), answer.chosen());
    assert_eq!(chosen.partition.labels(), clique_labels());
    assert_eq!(answer.confidence().map(<[f64]>::len), Some(answer.nodes().len()));
    assert!(answer.nodes().clone().take(2).eq(["0", "1"]) && !answer.to_string().is_empty());
    let cover: Cover = answer.cover(answer.record().chosen).unwrap();
    assert_eq!((cover.communities(), answer.guarded_names()), (3, 0usize));
    assert!(answer.failure().map(Error::to_string).is_none());

    answer.save(place("out")).unwrap();
    assert!(matches!(answer.save(place("out")), Err(Error::Data(_))));
    answer.save_to(&Destination::named(&place("out"), true).unwrap()).unwrap();
    let loaded = Answer::load(place("out")).unwrap();
    assert_eq!((loaded.front(), loaded.confidence()), (front, answer.confidence()));

    let mut options = ExportOptions::default();
    options.solution = Some(0usize);
    let Exported { solution, notes, .. } = answer.export(place("x.gml"), &options).unwrap();
    assert_eq!((solution, notes), (0usize, Vec::<String>::new()));
    fs::write(place("y.graphml"), "mine").unwrap();
    (options.solution, options.communities) = (None, NonZeroUsize::new(3));
    (options.graph, options.force, options.raw_names) = (Some(place("x.gml")), true, true);
    assert_eq!(
        loaded.export(place("y.graphml"), &options).unwrap().solution,
        answer.record().chosen
    );
}

#[test]
fn every_option_of_the_default_search_counts() {
    let folder = tempfile::tempdir().unwrap();
    let (groups, state) = (folder.path().join("groups.csv"), folder.path().join("state"));
    let rows: String = (0..15).map(|n| format!("{n},{},t{}\n", n % 2, n / 5)).collect();
    fs::write(&groups, format!("node,age,team\n{rows}")).unwrap();
    let source = || (Some::<PathBuf>(groups.clone()), Some("team".to_owned()));
    let mut options = Options::default();
    (options.algorithm, options.seed, options.effort) =
        (Algorithm::Multilevel, 7u64, Some(Effort::Thorough));
    (options.islands_per_rank, options.rank_timeout) =
        (Some(2usize), Some(Duration::from_secs(30)));
    (options.population, options.resolution) = (Some(4usize), Some((0.5f64, 2.0f64)));
    (options.generations, options.time_limit) = (Some(2u64), Some(Duration::from_secs(1000)));
    (options.checkpoint, options.checkpoint_every, options.resume) =
        (Some(state), Some(Duration::ZERO), true);
    (options.communities, options.exact, options.overlap) = (NonZeroUsize::new(3), true, true);
    (options.start, options.start_column) = source();
    (options.fixed, options.fixed_column) = source();
    (options.truth, options.truth_column) = source();
    (options.raw_names, options.no_report) = (true, true);

    let answer = solve(&cliques(), &options).unwrap();
    let (record, chosen) = (answer.record(), answer.record().chosen);
    assert_eq!((record.run.seed, record.run.islands, record.run.generations), (7, 2, 2));
    assert_eq!(
        (record.run.options.effort, record.run.options.population),
        (options.effort, Some(4))
    );
    assert!(record.labels == ["t0", "t1", "t2"] && record.solutions[chosen].ari == Some(1.0));
    assert!(!answer.save(folder.path().join("out")).unwrap().folder.join("report.html").exists());
    let resumed = solve(&cliques(), &options).unwrap();
    assert!(resumed.record().islands.iter().all(|island| island.children == 0));
}

#[test]
fn every_algorithm_is_named_and_takes_its_options() {
    use Algorithm::{Louvain, Mmcd, Mocd, MogaNet, MoggaPlus, Multilevel, Ncmoea, Pcacd};
    let all = [Multilevel, Pcacd, Mmcd, MoggaPlus, Ncmoea, MogaNet, Mocd, Louvain];
    let names: [&'static str; 8] = all.map(Algorithm::name);
    assert_eq!(names.join(" "), "multilevel pcacd mmcd mogga-plus ncmoea moga-net mocd louvain");
    assert_eq!((json!(all), Algorithm::default()), (json!(names), Multilevel));
    let listed: &'static [Algorithm] = Algorithm::ALL;
    for one in all {
        assert!(listed.contains(&one) && Algorithm::named(one.name()) == Some(one));
        assert!(!one.summary().is_empty());
    }

    let rates = brief(|o| {
        (o.algorithm, o.islands, o.migration) = (Pcacd, Some(2usize), Some(Migration::Ordered));
        (o.crossover_rate, o.mutation_rate, o.local_search_rate) =
            (Some(0.5f64), Some(0.25f64), Some(0.75f64));
    });
    let run = solve(&cliques(), &rates).unwrap().record().run.clone();
    assert_eq!((run.islands, run.options.mutation_rate), (2, Some(0.25)));
    let pair = [Measure::RatioCut, Measure::KernelKMeans];
    let options = brief(|o| (o.algorithm, o.objectives) = (MogaNet, Some(pair)));
    assert_eq!(solve(&cliques(), &options).unwrap().record().run.objectives, pair);
}

#[test]
fn a_control_hears_every_event() {
    let (mut stages, mut texts) = (Vec::new(), Vec::<String>::new());
    let mut hear = |event: Event| match event {
        Event::Started => stages.push("started"),
        Event::Progress(Progress { .. }) => stages.push("progress"),
        Event::Counting => stages.push("counting"),
        Event::Choosing => stages.push("choosing"),
        Event::Checking => stages.push("checking"),
        Event::Covering => stages.push("covering"),
        Event::Note(text) => texts.push(text),
        Event::Warning(text) => texts.push(text),
        _ => {}
    };
    hear(Event::Note(String::from("a")));
    hear(Event::Warning(String::from("b")));
    let mut control = Control::default().watch(&mut hear);
    let options =
        brief(|o| (o.overlap, o.exact, o.communities) = (true, true, NonZeroUsize::new(4)));
    control.check(&options).unwrap();
    solve_with(&cliques(), &options, &mut control).unwrap();

    let interrupt: Interrupt = control.interrupt().clone();
    std::thread::spawn(move || interrupt.stop()).join().unwrap();
    let stopped = solve_with(&cliques(), &brief(|_| {}), &mut control).unwrap();
    drop(control);
    assert_eq!((stopped.record().run.stop, stages[0]), (Stop::Interrupted, "started"));
    for stage in ["progress", "counting", "choosing", "checking", "covering"] {
        assert!(stages.contains(&stage), "{stage}");
    }
    assert!(texts[..2] == ["a", "b"] && texts.contains(stopped.record().warnings.last().unwrap()));
}

#[test]
fn without_a_launcher_the_lead_runs_on_threads() {
    let lead = |mut control: Control| solve_with(&cliques(), &brief(|_| {}), &mut control);
    let enlist = |_: &Interrupt| std::io::Result::Ok(());
    let answer: Result<Option<Result<Answer, Error>>, Error> = launch(lead, enlist);
    assert_eq!(answer.unwrap().unwrap().unwrap().record().run.transport, "threads");
    assert_eq!(rank(), None::<usize>);
}

#[test]
fn errors_are_matched_and_made() {
    let wrong = brief(|options| options.exact = true);
    for error in
        [solve(&cliques(), &wrong).unwrap_err(), Control::default().check(&wrong).unwrap_err()]
    {
        let shown = error.to_string();
        let Error::Usage(text) = error else { panic!("{shown}") };
        let text: String = text;
        assert_eq!((Error::Usage(text.clone()).to_string(), text), (shown.clone(), shown));
    }

    let Err(Error::Data(cause)) = Answer::load("no/such/folder") else { panic!() };
    let cause: pcacd_io::Error = cause;
    let Error::Data(cause) = Error::from(cause) else { panic!() };
    assert_eq!(cause.to_string(), Error::Data(cause).to_string());

    let file = tempfile::NamedTempFile::new().unwrap();
    let taken = brief(|options| options.checkpoint = Some(file.path().into()));
    let Err(Error::Search(cause)) = solve(&cliques(), &taken) else { panic!() };
    assert!(matches!(cause, pcacd_island::Error::Checkpoint(_)));
    let Error::Search(cause) = Error::from(cause) else { panic!() };
    assert_eq!(cause.to_string(), Error::Search(cause).to_string());
}

#[test]
fn a_network_is_described() {
    let info = Info::of(&feuds((1.0, 1.0)));
    fields!(info, json!(info), {
        format: &'static str, kind: Vec<String>, nodes: usize, edges: usize, self_loops: usize,
        sides: Option<[usize; 2]>, hostile_edges: Option<usize>, layers: Option<usize>,
        slices: Option<usize>, coupling: Option<f64>, density: Option<f64>, weights: bool,
        weight_source: Option<String>, total_weight: f64, components: usize, largest_component: u32,
        fingerprint: String, reading: Option<Reading>,
    });
    assert_eq!((info.nodes, info.edges, info.hostile_edges), (15, 66, Some(6)));
}

#[test]
fn partitions_and_covers_are_scored() {
    let (network, mut options) = (cliques(), ScoreOptions::default());
    assert_eq!((options.resolution, options.alpha), (1.0f64, 1.0f64));
    options.resolution = 2.0;
    let plain: Score =
        score(&network, &Partition::new(&clique_labels()), None::<&Truth>, &options).unwrap();
    let measures: &Vec<(Measure, f64)> = &plain.measures;
    let modularity = measures.iter().find(|own| own.0 == Measure::Modularity).unwrap().1;
    assert!(is_near(modularity, 30.0 / 33.0 - 2.0 / 3.0));

    let groups = Groups::from_memberships((0..15).map(|n| {
        [n / 5, 1].into_iter().take(if n == 4 { 2 } else { 1 }).map(|group| group.to_string())
    }));
    let shared = score_groups(&network, &groups, Some(&groups), &options).unwrap();
    assert_eq!((shared.shared_nodes, shared.average_f1), (Some(1), Some(1.0)));
    for score in [plain, shared] {
        fields!(score, json!(score), {
            nodes: usize, communities: usize, whole_components: Option<usize>, resolution: f64,
            coupling: Option<f64>, shared_nodes: Option<usize>, extended_modularity: Option<f64>,
            nmi: Option<f64>, ami: Option<f64>, ari: Option<f64>, overlapping_nmi: Option<f64>,
            average_f1: Option<f64>,
        });
    }
}

#[test]
fn names_and_traits_stay() {
    let names = json!([Select::Auto, Select::Fit, Select::Modularity]);
    assert_eq!(names, json!(["auto", "fit", "modularity"]));
    has!(plain Answer: Debug + Display);
    has!(plain ExportOptions, ScoreOptions: Clone + Debug + Default);
    has!(plain Exported, Event: Clone + Debug);
    has!(plain Info, Score: Clone + Debug + Serialize);
    has!(plain Options: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
    has!(plain Algorithm, Select: Copy + Debug + Eq + Serialize + DeserializeOwned);
    has!(plain Error: std::error::Error);
    has!(Control<'static>: Debug + Default);
}

/// Compiles only if `pcacd` exports the very types of the crates below it.
macro_rules! exports {
    ($home:ident: $($name:ident)+) => {
        $(const _: fn(&$home::$name) -> &pcacd::$name = |value| value;)+
    };
}
exports!(pcacd_core: Chance Cover Effort Front Graph Measure Membership Partition Repeats Solution Truth);
exports!(pcacd_io: ColumnName DecimalMark Destination Edge Format GroupOptions Groups Network Quality);
exports!(pcacd_io: ReadOptions Reading Separator);
exports!(pcacd_island: Interrupt Migration Progress Stop);
