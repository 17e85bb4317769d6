use std::fmt::Debug;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use pcacd::{Chance, Groups, Measure, Options, Record, Run, Saved, Stop, solve};
use pcacd_core::Scale;
use pcacd_io::{GraphRecord, Input, ScaleRecord, Seconds, SolutionRecord};
use pcacd_island::IslandStatistics;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{brief, clique_labels, cliques, feuds, has};

/// Each field has this type, and the value that `result.json` has under its name. A field that is left
/// out there must be empty.
macro_rules! fields {
    ($value:expr, $json:expr, { $($field:ident: $type:ty),+ $(,)? }) => {$({
        let field: &$type = &$value.$field;
        let (own, name) = (json!(field), stringify!($field));
        match $json.get(name) {
            Some(written) => assert_eq!(&own, written, "{name}"),
            None => assert!([json!(null), json!([]), json!(false)].contains(&own), "{name}"),
        }
    })+};
}
pub(crate) use fields;

fn check_fields(record: &Record) {
    let mut text = Vec::new();
    record.write_json(&mut text as &mut dyn std::io::Write).unwrap();
    let json: Value = serde_json::from_slice(&text).unwrap();
    fields!(record, json, {
        format_version: u32, graph: GraphRecord, run: Run, seconds: Seconds,
        islands: Vec<IslandStatistics>, chosen: usize, reason: String, explanation: String,
        provisional: bool, clear_communities: bool, chance: Option<Chance>, warnings: Vec<String>,
        files: Vec<String>, scales: Vec<ScaleRecord>, convergence: Vec<(u64, f64)>,
        solutions: Vec<SolutionRecord>, labels: Vec<String>,
    });
    fields!(record.graph, json["graph"], {
        kind: Vec<String>, nodes: usize, edges: usize, self_loops: usize, components: Option<usize>,
        layers: Option<usize>, slices: Option<usize>, coupling: Option<f64>, density: Option<f64>,
        total_weight: f64, fingerprint: String,
    });
    fields!(record.run, json["run"], {
        algorithm: String, seed: u64, islands: usize, transport: String, generations: u64, stop: Stop,
        objectives: [Measure; 2], version: String, input: Input, options: Options,
    });
    fields!(record.seconds, json["seconds"], {
        read: f64, solve: f64, checks: Option<f64>, critical_path: f64,
    });
    for (place, scale) in record.scales.iter().enumerate() {
        fields!(scale, json["scales"][place], { solution: usize, resolution: (f64, f64) });
    }
    for solution in &record.solutions {
        fields!(solution, json["solutions"][solution.id], {
            id: usize, communities: usize, whole_components: Option<usize>, intra: f64, inter: f64,
            modularity: f64, frustration: Option<f64>, change: Option<f64>,
            coupling: Option<(f64, Option<f64>)>, objectives: [f64; 2],
            resolution: Option<(f64, Option<f64>)>, stability: Option<f64>, island: usize,
            nmi: Option<f64>, ami: Option<f64>, ari: Option<f64>, overlapping_nmi: Option<f64>,
            average_f1: Option<f64>, shared_nodes: Option<usize>, extended_modularity: Option<f64>,
            exact: bool,
        });
    }
    assert_eq!(json!(serde_json::from_slice::<Record>(&text).unwrap()), json);
}

#[test]
fn a_record_is_result_json_as_a_typed_value() {
    let options =
        brief(|o| (o.overlap, o.exact, o.communities) = (true, true, NonZeroUsize::new(4)));
    let mut answer = solve(&cliques(), &options).unwrap();
    answer
        .compare(Groups::from_names(clique_labels().iter().map(|n| Some(n.to_string()))))
        .unwrap();
    let home = tempfile::tempdir().unwrap();
    let saved: pcacd_io::Saved<Run, IslandStatistics> = answer.save(&home).unwrap();
    let Saved { folder, record, warnings, .. } = saved;
    assert_eq!((folder, warnings), (PathBuf::from(home.path()), Vec::<String>::new()));
    let record: pcacd_io::Record<Run, IslandStatistics> = record;
    check_fields(&record);
    assert!(record.solutions[record.chosen].exact && record.files.contains(&"overlaps.csv".into()));

    let network = feuds((0.1, 10.0));
    let answer = solve(&network, &brief(|_| {})).unwrap();
    let record = answer.record();
    check_fields(record);
    assert_eq!((record.nodes().len(), record.times().len()), (30, 2));
    assert!(
        record.nodes().clone().take(3).eq(["0", "0", "1"])
            && record.times().clone().eq(["2020", "2021"])
    );
    let checks: [Result<(), pcacd_io::Error>; 2] =
        [record.check(&network), record.check(&cliques())];
    assert!(matches!(checks, [Ok(()), Err(_)]));

    has!(plain Record, GraphRecord, SolutionRecord: Clone + Debug + PartialEq + Serialize + DeserializeOwned);
    has!(plain Run, Seconds: Clone + Debug + Default + PartialEq + Serialize + DeserializeOwned);
    has!(plain ScaleRecord: Clone + Debug + PartialEq + Serialize + DeserializeOwned + From<Scale>);
    has!(plain Saved: Clone + Debug);
}

#[test]
fn a_record_may_hold_a_programs_own_types() {
    let answer = solve(&cliques(), &brief(|_| {})).unwrap();
    let own: pcacd_io::Record<Value, Value> =
        serde_json::from_value(json!(answer.record())).unwrap();
    assert!(own.run["seed"] == 0 && own.islands[0]["children"].is_u64() && own.nodes().len() == 15);
}
