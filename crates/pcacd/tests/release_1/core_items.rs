use std::error::Error;
use std::fmt::Debug;

use pcacd_core::{
    Address, Agreement, Algorithm, Baseline, BaselineSettings, Census, Emigrant, Fit, Front, Graph,
    GraphError, Measure, Method, Multilevel, MultilevelSettings, Objectives, Partition, Pcacd,
    PcacdSettings, Repeats, Scale, Search, SettingError, Solution, Truth,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::{clique_labels, cliques, has, is_near};

#[test]
fn graphs_are_built_and_walked() {
    let edges = [[0, 1], [1, 0], [1, 2], [2, 2]];
    let graph = Graph::weighted(4, edges, [1.0, 2.0, 0.5, 4.0], Repeats::Sum).unwrap();
    let counts: [usize; 3] = [graph.nodes(), graph.edges(), graph.self_loops()];
    assert_eq!((counts, graph.total_weight()), ([4, 2, 1], 7.5));
    let mut visited: Vec<([u32; 2], f64)> = Vec::new();
    graph.for_each_edge(|ends, weight| visited.push((ends, weight)));
    assert_eq!(visited, [([0, 1], 3.0), ([1, 2], 0.5), ([2, 2], 4.0)]);
    let plain = Graph::unweighted(4, &edges[..], Repeats::Once).unwrap();
    let fingerprint: u64 = plain.fingerprint();
    assert_ne!(fingerprint, graph.fingerprint());

    let refusal = |nodes, weights: &[f64]| {
        Graph::weighted(nodes, [[0, 1], [1, 2]], weights, Repeats::Sum).unwrap_err()
    };
    assert_eq!(refusal(3, &[0.0, 0.0]), GraphError::NoEdges);
    assert_eq!(refusal(2, &[1.0, 1.0]), GraphError::UnknownNode(2));
    assert_eq!(refusal(3, &[1.0, -1.0]), GraphError::BadWeight(-1.0));
    assert_eq!(refusal(3, &[1.0]), GraphError::WeightCount);
    assert_eq!(refusal(3, &[1e308, 1.5e308]), GraphError::WeightOverflow);
    assert_eq!(refusal(Graph::MAX_NODES + 1, &[1.0, 1.0]), GraphError::TooManyNodes);
}

#[test]
fn partitions_are_measured() {
    let graph = cliques();
    let small = Partition::new(&[7, 3, 3]);
    assert_eq!((small.labels(), small.sizes()), (&[1u32, 0, 0][..], &[2u32, 1][..]));
    assert_eq!(Partition::components(&graph).communities(), 1usize);

    let partition = Partition::new(&clique_labels());
    let objectives = Objectives::of(&graph, &partition);
    let Objectives { intra, inter, .. } = objectives;
    assert!(is_near(intra, 30.0 / 33.0) && is_near(inter, 1.0 / 3.0));
    assert!(is_near(objectives.modularity(), intra - inter));
    assert!(is_near(objectives.quality(2.0), intra - 2.0 * inter));

    let census: Census<'_> = Census::new(&graph, &partition).with_alpha(2.0);
    assert_eq!(census.objectives(), objectives);
    assert!(is_near(census.conductance(0), 2.0 / 22.0));
    assert_eq!(census.inner_degrees().collect::<Vec<f64>>(), [4.0; 15]);
    let measures = [
        (Measure::Modularity, "modularity", true, intra - inter),
        (Measure::Intra, "intra", true, intra),
        (Measure::Inter, "inter", false, inter),
        (Measure::Conductance, "conductance", false, 6.0 / 22.0),
        (Measure::Imbalance, "imbalance", false, 0.0),
        (Measure::KernelKMeans, "kernel_k_means", false, 12.0),
        (Measure::RatioCut, "ratio_cut", false, 1.2),
        (Measure::RatioAssociation, "ratio_association", true, 12.0),
        (Measure::CommunityScore, "community_score", true, 38.4),
        (Measure::CommunityFitness, "community_fitness", true, 9.0 / 4.0 + 24.0 / 25.0),
        (Measure::ModularityDensity, "modularity_density", true, 10.8),
        (Measure::DisconnectedCommunities, "disconnected_communities", false, 0.0),
    ];
    for (measure, name, is_maximised, value) in measures {
        assert_eq!((measure.name(), measure.is_maximised()), (name, is_maximised));
        assert!(is_near(census.value(measure), value), "{name}");
        assert!(Measure::ALL.contains(&measure) && json!(measure) == name);
    }

    let known: Vec<_> = clique_labels().into_iter().map(Some).chain([None]).collect();
    let agreement: Agreement = Truth::new(&known).agreement(&partition);
    assert_eq!([agreement.nmi(), agreement.ami(), agreement.ari()], [1.0; 3]);
}

#[test]
fn a_front_keeps_the_non_dominated_and_chooses() {
    let graph = cliques();
    let scattered = Vec::from_iter((0..15).map(|node| node % 2));
    let labellings = [Vec::from_iter(0..15), scattered, clique_labels(), vec![0; 15]];
    let candidates = labellings.map(|labels| Solution::new(&graph, Partition::new(&labels), 7));
    let terms = [Measure::Intra, Measure::Inter];
    assert!(Front::new(terms, Vec::new(), 10).is_none());
    let front = Front::new(terms, candidates.into(), 10).unwrap();
    assert_eq!((front.objectives(), front.solutions().len()), (terms, 3));
    let Solution { partition, objectives, values, island, .. } = &front.solutions()[1];
    assert_eq!((partition.labels(), *island), (&clique_labels()[..], 7));
    assert_eq!(*values, [objectives.intra, objectives.inter]);

    assert_eq!([front.best_at(0.01), front.highest_modularity(), front.best_at(50.0)], [0, 1, 2]);
    let (low, high) = front.resolutions(1).unwrap();
    assert!(is_near(low, 3.0 / 22.0) && high > 1.0);
    let Fit { solution, clear, .. } = front.best_fit(&graph);
    assert_eq!((solution, clear), (1, true));
    let scales: Vec<Scale> = front.scales();
    assert_eq!((scales[0].solution, scales[0].resolutions), (1, (low, high)));
}

/// Drives one island by hand, with a break in the middle.
fn drive(algorithm: &impl Algorithm) -> Vec<Solution> {
    fn resume<S: Search>(mut first: S, mut second: S) -> Vec<Solution> {
        for _ in 0..3 {
            assert!(first.advance(&mut || false));
            let _: Vec<Emigrant<S::Migrant>> = first.emigrants();
            assert_eq!(first.immigrate(Vec::new()), 0);
        }
        let _: (bool, u64) = (first.has_converged(), first.children());
        assert!(second.restore(vec![first.save()]));
        assert_eq!(second.best_modularity(), first.best_modularity());
        second.into_solutions()
    }
    let _: (u64, usize, [Measure; 2]) =
        (algorithm.generations(), algorithm.turns(), algorithm.objectives());
    assert!(!(algorithm.is_lockstep() && algorithm.is_independent()));
    let start = || algorithm.start(0, 1, (0..algorithm.subproblems()).collect());
    resume(start(), start())
}

#[test]
fn every_search_gives_rightly_measured_solutions() {
    let graph = cliques();
    let mut fronts = Vec::new();

    let mut settings = MultilevelSettings::default();
    (settings.seed, settings.population, settings.resolution) = (1u64, Some(4), Some((0.5, 2.0)));
    let multilevel: Multilevel = Multilevel::new(&graph, &settings).unwrap();
    assert_eq!((multilevel.settings(), multilevel.subproblems()), (settings.clone(), 4));
    fronts.push(drive(&multilevel));
    settings.resolution = Some((2.0, 1.0));
    let refusal: SettingError = settings.validate().unwrap_err();
    assert!(refusal.to_string().contains("resolution"));

    let mut settings = PcacdSettings::default();
    (settings.seed, settings.population) = (1u64, 10usize);
    (settings.crossover_rate, settings.mutation_rate, settings.local_search_rate) = (0.5, 0.5, 0.5);
    let pcacd: Pcacd<'_> = Pcacd::new(&graph, &settings).unwrap();
    fronts.push(drive(&pcacd));
    settings.mutation_rate = 2.0;
    assert!(settings.validate().is_err());

    let mut settings = BaselineSettings::default();
    (settings.seed, settings.population, settings.communities) = (1u64, Some(6), Some(3usize));
    (settings.crossover_rate, settings.mutation_rate) = (Some(0.5), Some(0.5));
    settings.local_search_rate = Some(0.5);
    settings.objectives = Some([Measure::Modularity, Measure::Imbalance]);
    use Method::{Louvain, Mmcd, Mocd, MogaNet, MoggaPlus, Ncmoea};
    for method in [Mmcd, MoggaPlus, Ncmoea, MogaNet, Mocd, Louvain] {
        settings.validate(method).unwrap();
        let baseline: Baseline<'_> = Baseline::new(&graph, method, &settings).unwrap();
        assert_eq!(baseline.settings().seed, 1);
        fronts.push(drive(&baseline));
    }

    assert!(fronts.iter().all(|solutions| !solutions.is_empty()));
    for solution in fronts.iter().flatten() {
        let measured = Objectives::of(&graph, &solution.partition);
        assert!(is_near(solution.objectives.modularity(), measured.modularity()));
    }
}

#[test]
fn settings_that_were_stored_as_json_are_read() {
    let stored = json!({"seed": 1, "population": 4, "resolution": [0.5, 2.0]});
    let settings: MultilevelSettings = serde_json::from_value(stored).unwrap();
    assert_eq!(settings.resolution, Some((0.5, 2.0)));
    let stored = json!({
        "seed": 0, "population": 100, "crossover_rate": 0.8, "mutation_rate": 0.1, "local_search_rate": 1.0,
    });
    assert_eq!(serde_json::from_value::<PcacdSettings>(stored).unwrap(), PcacdSettings::default());
    let stored = json!({"seed": 1, "objectives": ["ratio_cut", "inter"]});
    let settings: BaselineSettings = serde_json::from_value(stored).unwrap();
    assert_eq!(settings.objectives, Some([Measure::RatioCut, Measure::Inter]));
    assert_eq!(json!([Repeats::Once, Repeats::Sum]), json!(["once", "sum"]));
    assert_eq!(json!(Method::MoggaPlus), "MoggaPlus");
}

#[test]
fn the_types_keep_their_traits() {
    trait Value: Clone + Debug + PartialEq + Send + Sync {}
    impl<T: Clone + Debug + PartialEq + Send + Sync> Value for T {}
    trait Stored: Value + Serialize + DeserializeOwned {}
    impl<T: Value + Serialize + DeserializeOwned> Stored for T {}

    has!(Graph: Stored);
    has!(Repeats: Stored + Copy + Eq);
    has!(GraphError: Error + PartialEq + Send + Sync);
    has!(Partition: Stored + Ord);
    has!(Objectives: Stored + Copy + Default);
    has!(Measure: Stored + Copy + Eq);
    has!(Census<'_>: Debug + Send + Sync);
    has!(Truth: Clone + Debug + Send + Sync);
    has!(Agreement: Clone + Debug + Send + Sync);
    has!(Solution: Stored);
    has!(Front: Value);
    has!(Fit: Value + Copy + Eq);
    has!(Scale: Value + Copy);
    has!(Method: Stored + Copy + Eq);
    has!(MultilevelSettings: Stored + Default);
    has!(PcacdSettings: Stored + Default);
    has!(BaselineSettings: Stored + Default);
    has!(Multilevel: Algorithm + Debug + Send);
    has!(Pcacd<'_>: Algorithm + Debug + Send);
    has!(Baseline<'_>: Algorithm + Debug + Send);
    has!(Address: Value + Eq);
    has!(Emigrant<u8>: Debug + Send + Sync);
    has!(SettingError: Error + Send + Sync);
}
