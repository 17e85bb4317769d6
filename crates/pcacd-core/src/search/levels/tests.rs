use proptest::prelude::*;

use super::*;
use crate::testing::{Sample, config, kind_sample, sample_of};
use crate::{Halt, Objectives};

fn levels_of(graph: &Graph, plan: &LevelPlan) -> Vec<Nested> {
    let site = Site::new(plan, graph);
    let run = |task| site.run(task, &Halt::default()).unwrap();
    site.levels(
        &Vec::from_iter(plan.tasks().into_iter().map(|task| task.0).map(run)),
        &Partition::components(graph),
    )
}

fn is_nested(levels: &[Nested]) -> bool {
    levels.windows(2).all(|pair| {
        let [coarse, fine] = [&pair[0], &pair[1]].map(|own| own.partition.labels());
        let pairs = (0..fine.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        coarse != fine && { pairs }.all(|(a, b)| fine[a] != fine[b] || coarse[a] == coarse[b])
    })
}

fn plan(graph: &Graph, wish: Wish) -> LevelPlan {
    let steering = Steering::new(graph, None, Fixed::default());
    let (preset, whole) = (Preset::of(graph, steering.strays()), Partition::components(graph));
    LevelPlan::new(graph, (&steering, &preset, 0), whole.clone(), Aim::Resolution(0.3))
        .around(None, wish, &whole)
}

fn updated(graph: &Graph, earlier: &Earlier, wish: Wish) -> Vec<Nested> {
    let steering = Steering::new(graph, None, Fixed::default());
    let setting = (&steering, &Preset::of(graph, steering.strays()), 1);
    let chosen = Site::new(&LevelPlan::updating(graph, setting, earlier, None), graph).updated();
    levels_of(graph, &LevelPlan::updating(graph, setting, earlier, Some((chosen, wish))))
}

fn members(partition: &Partition, node: usize) -> Vec<usize> {
    let labels = partition.labels();
    (0..labels.len()).filter(|&other| labels[other] == labels[node]).collect()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn splits_nest_stay_connected_and_reach_their_size(sample in sample_of(2..60), most in 1..9usize) {
        let graph = sample.graph();
        let levels = levels_of(&graph, &plan(&graph, Wish { count: None, split_until: Some(most) }));
        prop_assert!(is_nested(&levels));
        prop_assert!(levels.iter().all(|level| sample.is_connected(level.partition.labels())));
        prop_assert!(levels[levels.len() - 1].partition.sizes()[0] as usize <= most);
    }

    #[test]
    fn a_finer_level_is_no_worse_at_its_resolution_than_the_one_above(sample in kind_sample(14)) {
        let graph = sample.graph();
        prop_assume!(!graph.ties().unwrap().is_sweep());
        let levels = levels_of(&graph, &plan(&graph, Wish { count: Some(4), split_until: None }));
        prop_assert!(is_nested(&levels));
        for pair in levels.windows(2).filter(|_| !sample.kind.signed) {
            let Aim::Resolution(resolution) = pair[1].aim else { unreachable!() };
            let quality = |level: &Nested| {
                Objectives::of(&graph, &level.partition).quality(resolution / graph.ties().unwrap().unit())
            };
            prop_assert!(quality(&pair[1]) >= quality(&pair[0]) - 1e-9);
        }
    }

    #[test]
    fn an_update_keeps_every_community_that_no_change_touches(sample in sample_of(10..60), ends in [0..10u32, 0..10u32]) {
        let (graph, wish) = (sample.graph(), Wish { count: None, split_until: Some(4) });
        let old = Vec::from_iter(levels_of(&graph, &plan(&graph, wish)).into_iter().map(|own| (own.aim, own.partition)));
        // One edge goes, and one comes.
        let mut later = Sample { edges: sample.edges.clone(), weights: sample.weights.clone(), ..sample };
        let gone = std::mem::replace(&mut later.edges[0], ends);
        let is_touched = Vec::from_iter((0..graph.nodes() as u32).map(|node| gone.contains(&node) || ends.contains(&node)));
        let earlier = Earlier { chosen: old.len() / 2, levels: old, is_touched };
        let new = updated(&later.graph(), &earlier, wish);

        prop_assert!(is_nested(&new) && new.iter().all(|level| later.is_connected(level.partition.labels())));
        prop_assert!(new[new.len() - 1].partition.sizes()[0] <= 4);
        for level in &new {
            let place = (earlier.chosen as i32 + level.depth) as usize;
            let before = &earlier.levels[place.min(earlier.levels.len() - 1)].1;
            for node in 0..graph.nodes() {
                let is_intact = members(before, node).iter().all(|&member| !earlier.is_touched[member]);
                prop_assert!(!is_intact || members(before, node) == members(&level.partition, node));
            }
        }
    }
}
