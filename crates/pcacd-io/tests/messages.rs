//! What the front ends rely on in messages, and how a result folder keeps notes and stages.

use std::fs;
use std::path::Path;

use pcacd_core::message::Part;
use pcacd_core::{Front, Measure, Message, Partition, Solution, message};
use pcacd_io::{Contents, Destination, Edge, Folder, Network, ReadOptions, Report};
use serde_json::{Value, json};

type Record = pcacd_io::Record<Value, Value>;

fn read(text: &str) -> Result<Network, pcacd_io::Error> {
    Network::read_from(text.as_bytes(), "g.txt".as_ref(), &ReadOptions::default())
}

fn options(message: &Message) -> Vec<(&str, Option<&str>)> {
    let options = message.parts().iter().filter_map(|part| match part {
        Part::Option { name, value } => Some((name.as_str(), value.as_deref())),
        _ => None,
    });
    options.collect()
}

fn solved() -> (Network, Front, Record) {
    let network = read("a b\nb c\nc a\n").unwrap();
    let solution = Solution::new(network.graph(), Partition::new(&[0; 3]), 0);
    let front = Front::restored([Measure::Intra, Measure::Inter], vec![solution]).unwrap();
    let record = Record::new(&network, &Default::default(), &front, 0, json!({}));
    (network, front, record)
}

/// Gives the record as it is loaded again.
fn save(record: &Record, folder: &Path) -> Record {
    let (network, front, _) = &solved();
    let report = Some(Report::Of(network, None));
    let contents = Contents {
        record,
        front,
        confidence: None,
        further: &[],
        levels: &[],
        rendered: &Default::default(),
        report,
        raw_names: false,
    };
    let saved = Destination::named(folder, true).unwrap().store(&contents).unwrap();
    let loaded = Folder::new(folder).record().unwrap();
    assert_eq!(saved.record, loaded);
    loaded
}

#[test]
fn an_error_has_its_place_its_options_and_the_users_text_as_printable_facts() {
    let error = read("a b 1\nb c 2\nc a [--exact]\x1b\n").unwrap_err().message();
    assert_eq!(error.kind(), "bad_weight");
    let facts = ["file", "line", "weight"].map(|name| error.fact(name).unwrap());
    assert_eq!(facts, ["g.txt", "3", r#""[--exact]\u{1b}""#]);
    assert_eq!(options(&error), [("unweighted", None)]);
}

#[test]
fn a_missing_file_and_an_edge_in_memory_are_told_without_their_words() {
    let (folder, options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    let kind = |path: &Path| Network::read(path, &options).unwrap_err().message().kind().to_owned();
    assert_eq!(
        [kind(&folder.path().join("absent")), kind(folder.path())],
        ["missing_file", "io_error"]
    );

    let edges = [Edge::new("a", "b").layer("x"), Edge::new("b", "c")];
    let error = Network::from_list(edges, &options).unwrap_err().message();
    assert_eq!([error.fact("edge"), error.fact("line")], [Some("2"), None]);
}

#[test]
fn a_networks_notes_are_its_messages_displayed() {
    let network = read("a b\nb c\nc a\nb a\n").unwrap();
    let [note] = network.messages() else { panic!("{:?}", network.notes()) };
    assert_eq!((note.kind(), options(note)), ("repeated_edges", vec![("repeats", Some("sum"))]));
    assert_eq!(network.notes(), [note.to_string()]);
}

#[test]
fn notes_are_saved_with_their_parts_and_follow_edits_of_the_warnings() {
    let (folder, (.., mut record)) = (tempfile::tempdir().unwrap(), solved());
    record.note(message!(dropped, "gone"));
    record.note(message!(kept, "{name} needs [--weight {name}]", name = "<b>\n"));
    record.warnings[0] = "<i>--mine".into();
    let notes = save(&record, folder.path()).messages();
    assert_eq!(Vec::from_iter(notes.iter().map(Message::kind)), ["", "kept"]);
    assert_eq!(options(&notes[1]), [("weight", Some(r"<b>\n"))]);
    let page = fs::read_to_string(folder.path().join("report.html")).unwrap();
    let items =
        r"<li>&lt;i&gt;--mine</li><li>&lt;b&gt;\n needs <code>--weight &lt;b&gt;\n</code></li>";
    assert!(page.contains(items));
}

#[test]
fn writing_is_the_last_stage_and_is_timed_only_once() {
    let (folder, (.., mut record)) = (tempfile::tempdir().unwrap(), solved());
    assert_eq!(save(&record, folder.path()).seconds.stages, []);
    record.seconds.stages = vec![("read".into(), 1.0), ("choose".into(), 2.0)];
    let loaded = save(&record, folder.path());
    let names = Vec::from_iter(loaded.seconds.stages.iter().map(|(name, _)| name));
    assert_eq!(names, ["read", "choose", "write"]);
    assert_eq!(save(&loaded, folder.path()).seconds, loaded.seconds);
}
