use proptest::prelude::*;

use super::recipe::{Step, Stock};
use super::tests::{drive, ring, solve};
use super::tests_of_steering::{any_graph, is_connected, keeps, some_groups, usual};
use super::*;
use crate::Objectives;
use crate::kernel::Tuning;
use crate::testing::{config, is_near, kind_sample};
use crate::{Fixed, Front, Partition, Repeats};

pub(super) fn as_large(
    graph: &Graph,
    settings: &MultilevelSettings,
    steering: &Steering,
) -> Multilevel {
    let preset = &Preset::always_large();
    let request = Request { graph, settings, effort: Effort::Normal, steering, preset };
    Multilevel::prepare(request, &Halt::default()).unwrap()
}

/// Runs one search for each of the `algorithms`, as the processes of a job do.
fn on_islands(algorithms: &[Multilevel], generations: u64) -> Vec<Solution> {
    let count = algorithms.len();
    let mut islands = Vec::from_iter(algorithms.iter().enumerate().map(|(island, algorithm)| {
        let group = (island..algorithm.subproblems()).step_by(count).collect();
        MultilevelSearch::new(algorithm, island, count, group)
    }));
    let scouts = Vec::from_iter(islands.iter_mut().filter_map(Search::scout).flatten());
    islands.iter_mut().for_each(|island| island.hear_scouts(scouts.clone()));
    for _ in 0..=generations {
        let whole = islands
            .iter_mut()
            .zip(algorithms)
            .map(|(island, algorithm)| island.advance(&mut || algorithm.halt.is_due()));
        if Vec::from_iter(whole).contains(&false) {
            break;
        }
        let round = islands.iter_mut().flat_map(Search::emigrants).map(|own| own.migrant);
        let round = Vec::from_iter(round);
        islands.iter_mut().for_each(|island| _ = island.immigrate(round.clone()));
    }
    islands.into_iter().flat_map(Search::into_solutions).collect()
}

pub(super) fn partitions(solutions: Vec<Solution>) -> std::collections::BTreeSet<Partition> {
    solutions.into_iter().map(|own| own.partition).collect()
}

/// A ring of cliques whose nodes are numbered far apart, so that the survey's order is not the graph's.
pub(super) fn scattered_ring(cliques: u32) -> Graph {
    let (mut edges, nodes) = (Vec::new(), 4 * cliques);
    ring(cliques).for_each_edge(|ends, _| edges.push(ends.map(|end| end * 37 % nodes)));
    Graph::unweighted(nodes as usize, edges, Repeats::Once).unwrap()
}

#[test]
fn every_figure_is_true_whichever_process_is_halted_while_it_prepares() {
    let (graph, settings) = (&scattered_ring(200), &MultilevelSettings::default());
    let (steering, preset) = (&Steering::default(), &Preset::always_large());
    let request = Request { graph, settings, effort: Effort::Normal, steering, preset };
    for (halted, is_in_survey) in [(0, true), (0, false), (1, false)] {
        let halts = [0, 1].map(|process| Halt::when(move || process == halted));
        let (reduction, halt) = (steering.reduce(graph), halts[0].only_if(is_in_survey));
        let plan = request.plan(&reduction, || request.survey(&reduction, &halt)).unwrap();
        assert_eq!(plan.order.is_empty(), is_in_survey);
        let follow =
            |halt| Multilevel::following(plan.clone(), steering.reduce(graph), request, halt);
        let solutions = on_islands(&halts.each_ref().map(follow), 2);
        assert!(solutions.len() > 1);
        for own in solutions {
            assert_eq!(own.objectives, Objectives::of(graph, &own.partition));
        }
    }
}

#[test]
fn a_population_of_one_is_repeated_by_the_settings_that_it_chose() {
    let graph = scattered_ring(200);
    let settings = MultilevelSettings { population: Some(1), ..Default::default() };
    let chosen = Multilevel::new(&graph, &settings).unwrap().settings();
    assert_eq!(solve(&graph, &chosen, 2), solve(&graph, &settings, 2));
}

#[test]
fn a_ladder_goes_from_the_cores_to_the_whole_graph_to_mutants() {
    let algorithm = as_large(&ring(200), &MultilevelSettings::default(), &Steering::default());
    let (plan, rungs) = (&algorithm.plan, Vec::from_iter(0..algorithm.subproblems()));
    let mut search = MultilevelSearch::new(&algorithm, 0, 1, rungs.clone());
    let mut population = population::Population::new(&plan.shape);
    let scouts = search.scout().unwrap();
    search.hear_scouts(scouts.clone());
    let mut seen = Vec::new();
    for generation in 0..14 {
        let (cores, nodes) = (algorithm.cores(), algorithm.reduction.level.nodes());
        let stock = Stock { plan, population: &population, scouts: &scouts, cores, nodes };
        let recipes = population.agenda(&rungs).into_iter().filter_map(|rung| stock.recipe(rung));
        seen.extend(recipes.flat_map(|recipe| recipe.steps).map(|step| (generation, step)));
        search.advance(&mut || false);
        population.update(search.emigrants().into_iter().map(|own| own.migrant).collect(), &rungs);
        search.immigrate(Vec::new());
    }
    let when = |is: fn(Step) -> bool| {
        let generations = seen.iter().filter(|own| is(own.1)).map(|own| own.0);
        (generations.clone().min(), generations.max())
    };
    assert_eq!(when(|step| matches!(step, Step::CrossOnCore(_))), (Some(0), Some(3)));
    assert_eq!(when(|step| step == Step::MoveNodes), (Some(2), Some(2)));
    assert_eq!(when(|step| step == Step::Tune(Tuning::FULL)), (Some(12), Some(13)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, ..config() })]

    #[test]
    fn a_large_plan_is_sound_for_every_kind_and_steering_on_any_islands(
        graph in any_graph(80),
        seed: u64,
        [fixes, starts, is_pool]: [bool; 3],
    ) {
        let fixed = if fixes { some_groups(&graph, 4, seed) } else { vec![None; graph.nodes()] };
        let start = Partition::new(&Vec::from_iter((0..graph.nodes() as u32).map(|node| node % 3)));
        let steering = Steering::new(&graph, starts.then_some(&start), Fixed::new(&fixed));
        let settings = MultilevelSettings { seed, population: None, resolution: usual(&graph).filter(|_| is_pool), resolutions: None };
        let search = || as_large(&graph, &settings, &steering);
        prop_assert_eq!(search().plan.scouts.is_empty(), is_pool);
        let solutions = drive(&search(), 5);
        for Solution { partition, objectives, .. } in &solutions {
            prop_assert!(keeps(&fixed, partition.labels()) && is_connected(&graph, &fixed, partition.labels()));
            prop_assert!(is_near(*objectives, Objectives::of(&graph, partition)));
        }
        let front = Front::new([Measure::Intra, Measure::Inter], solutions.clone(), 100).unwrap();
        prop_assert_eq!(partitions(on_islands(&[(); 3].map(|()| search()), 5)), partitions(solutions));

        let count = steering.counts(&graph).into_inner();
        let held = steering.held_to(&graph, count.0.midpoint(count.1), &front, 1.0);
        for own in drive(&as_large(&graph, &MultilevelSettings { resolution: usual(&graph), ..settings }, &held), 2) {
            // In time, the search makes no community of a node's idle slices.
            prop_assert!(graph.kind().time || own.partition.communities() == count.0.midpoint(count.1));
            prop_assert!(keeps(&fixed, own.partition.labels()));
        }
    }

    #[test]
    fn a_large_plan_is_sound_along_couplings(mut sample in kind_sample(40), seed: u64) {
        prop_assume!(sample.kind.time);
        sample.coupling = (sample.coupling.0.floor(), 3.5);
        let settings = MultilevelSettings { seed, population: Some(16), resolution: None, resolutions: None };
        for own in drive(&as_large(&sample.graph(), &settings, &Steering::default()), 2) {
            prop_assert!(is_near(own.objectives, sample.objectives(own.partition.labels(), 0.0)));
        }
    }
}
