use std::sync::{Arc, OnceLock};

use pcacd_core::Objectives;
use pcacd_island::{Interrupt, Stop};

use super::tests::example;
use super::*;

type Moment = fn(&Event) -> bool;

const NEVER: Moment = |_| false;
const AT_THE_START: Moment = |event| matches!(event, Event::Started);

/// A run that is interrupted at the first event of a `moment`.
fn stopped(network: &Network, options: &Options, moment: Moment, grace: Duration) -> Answer {
    let interrupt = Arc::new(OnceLock::<Interrupt>::new());
    let own = interrupt.clone();
    let mut control = Control::default().watch(move |event| {
        own.get().filter(|_| moment(&event)).into_iter().for_each(Interrupt::stop);
    });
    interrupt.get_or_init(|| control.interrupt().clone());
    solve_as((Some(Preset::always_large()), grace), network, options, &mut control).unwrap()
}

fn has_note(answer: &Answer, kind: &str) -> bool {
    serde_json::json!(answer.record())["notes"]
        .as_array()
        .into_iter()
        .flatten()
        .any(|own| own["kind"] == kind)
}

fn with_every_stage() -> Options {
    let communities = 30.try_into().ok();
    Options { communities, exact: true, overlap: true, islands: Some(1), ..Options::default() }
}

fn findings(answer: &Answer) -> impl PartialEq + std::fmt::Debug {
    let solutions = answer.front().solutions().iter().enumerate();
    let all = Vec::from_iter(solutions.map(|(id, own)| (own.partition.clone(), answer.cover(id))));
    (all, answer.record().chosen, answer.record().chance, answer.confidence().map(Vec::from))
}

#[test]
fn a_stop_in_any_stage_leaves_a_true_answer_that_says_what_it_lacks() {
    let (network, folder) = (example("a", |_| {}), tempfile::tempdir().unwrap());
    let whole = stopped(&network, &with_every_stage(), NEVER, Duration::ZERO);
    let moments: [(Moment, &str); 5] = [
        (
            |event| matches!(event, Event::Progress(own) if own.generation == 1),
            "the front has only 1 solution",
        ),
        // The recount takes this many in the one pass that it must make.
        (|event| matches!(event, Event::Counting), "the front has only 8 solutions"),
        (|event| matches!(event, Event::Choosing), "not rated"),
        (|event| matches!(event, Event::Checking), "extra searches were skipped"),
        (|event| matches!(event, Event::Covering), "the chosen one among them"),
    ];
    assert!(!has_note(&whole, "checks_interrupted"));
    for (place, (moment, lack)) in moments.into_iter().enumerate() {
        let answer = stopped(&network, &with_every_stage(), moment, Duration::ZERO);
        let record = answer.record();
        assert!(record.warnings.iter().any(|own| own.contains(lack)), "{:?}", record.warnings);
        assert!(has_note(&answer, "checks_interrupted"));
        assert_eq!(record.run.stop == Stop::Interrupted, place < 3);
        assert_eq!(answer.chosen().partition.communities(), 30);
        for own in answer.front().solutions() {
            let counted = Objectives::of(network.graph(), &own.partition).modularity();
            assert!((own.objectives.modularity() - counted).abs() < 1e-12);
        }
        let path = folder.path().join(place.to_string());
        answer.save(&path).unwrap();
        let loaded = Answer::load(&path).unwrap();
        assert_eq!(findings(&loaded), findings(&answer));
        let counted = loaded.cover(0).unwrap().extended_modularity(network.graph());
        assert!(
            (loaded.record().solutions[0].extended_modularity.unwrap() - counted).abs() < 1e-12
        );
    }
}

#[test]
fn without_ratings_the_highest_modularity_is_chosen() {
    let moment: Moment = |event| matches!(event, Event::Choosing);
    let answer = stopped(&example("a", |_| {}), &Options::default(), moment, Duration::ZERO);
    assert_eq!(answer.record().chosen, answer.front().highest_modularity());
    assert!(answer.record().solutions.iter().all(|own| own.stability.is_none()));
}

#[test]
fn every_stage_is_kept_and_a_leg_that_adds_nothing_says_so() {
    let (network, folder) = (example("a", |_| {}), tempfile::tempdir().unwrap());
    let whole = stopped(&network, &with_every_stage(), NEVER, Duration::ZERO);
    let checkpoint = Some(folder.path().join("state"));
    let options = Options { checkpoint, resume: true, ..with_every_stage() };
    // With this grace only the searches and the trials stop, and a stopped run does no trial.
    let leg = |moment| stopped(&network, &options, moment, Duration::from_secs(1000));

    assert!(has_note(&leg(AT_THE_START), "nothing_added") && !folder.path().join("state").exists());
    let first = leg(|event| matches!(event, Event::Counting));
    assert!(first.record().run.stop == Stop::Interrupted && !has_note(&first, "nothing_added"));
    assert!(has_note(&leg(AT_THE_START), "nothing_added"));
    let second = leg(|event| matches!(event, Event::Checking));
    assert!(has_note(&second, "checks_interrupted") && !has_note(&second, "nothing_added"));
    assert_eq!(second.record().islands[0].children, 0);
    assert_eq!(findings(&leg(NEVER)), findings(&whole));

    // Now even a run that may neither search, test nor cover has it all.
    let last =
        stopped(&network, &options, |event| matches!(event, Event::Checking), Duration::ZERO);
    assert!(
        last.record().warnings == whole.record().warnings && findings(&last) == findings(&whole)
    );
    let hurried = leg(AT_THE_START);
    assert!(
        hurried.record().warnings == whole.record().warnings
            && findings(&hurried) == findings(&whole)
    );
}

#[test]
fn a_time_limit_keeps_a_share_for_the_later_stages_but_no_more_than_they_need() {
    let network = example("a", |_| {});
    let limits = |seconds, options| {
        let options = Options { time_limit: Some(Duration::from_secs(seconds)), ..options };
        let own = limits::Limits::new(network.graph(), &options);
        [own.search, own.exact, own.trials, own.whole].map(|end| end.unwrap().as_millis())
    };
    assert_eq!(limits(2, Options::default()), [1600, 1600, 2000, 2000]);
    assert_eq!(limits(2, with_every_stage()), [600, 1200, 1600, 2000]);
    assert!(limits(1000, Options::default())[0] > 999_000);
}
