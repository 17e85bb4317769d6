use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::search::island_stream;
use crate::testing::{config, is_near, kind_sample, sample, sample_of};
use crate::{Graph, Repeats, Steering};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_advantages_of_a_mates_communities_add_up_to_its_own(sample in sample_of(4..40), seed: u64, gamma in 0.1..10.0) {
        let level = Reduction::of_pairs(&sample.graph()).level;
        let mut kernel = Kernel::new(&level, Halt::default());
        kernel.mover.resolution = gamma;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let [mut labels, mut mate] = [(); 2].map(|()| Vec::from_iter((0..sample.nodes).map(|_| rng.random_range(0..4))));
        let expected = sample.objectives(&mate).quality(gamma) - sample.objectives(&labels).quality(gamma);
        let lead: f64 = kernel.advantages(&level, &mut labels, &mut mate).iter().sum();
        prop_assert!((lead / level.volume() as f64 - expected).abs() < 1e-9);
    }

    #[test]
    fn a_child_is_never_worse_than_its_first_parent(sample in sample(), seed: u64, gamma in 0.1..10.0, fuses: bool) {
        let level = Steering::default().reduce(&sample.graph()).level;
        let mut kernel = Kernel::new(&level, Halt::default());
        kernel.mover.resolution = gamma;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut labels = vec![0; level.nodes()];
        kernel.create(&level, &mut labels);
        for _ in 0..3 {
            let before = kernel.mover.quality();
            kernel.mover.load(&level, &mut labels);
            prop_assert!((kernel.mover.quality() - before).abs() < 1e-12, "the moves lost count");
            let mut mate: Vec<u32> = labels.iter().map(|_| rng.random_range(0..2)).collect();
            match fuses {
                true => kernel.fuse(&level, &mut labels, &mut mate),
                false => kernel.cross(&level, &mut labels, &mate),
            }
            prop_assert!(kernel.mover.quality() >= before - 1e-12);
        }
    }

    #[test]
    fn the_operators_keep_count_and_never_lose(sample in kind_sample(40), seed: u64, gamma in 0.1..10.0, fuses: bool) {
        prop_assume!(!sample.kind.time || sample.coupling.0 > 1e-3);
        let (reduction, mut rng) = (Steering::default().reduce(&sample.graph()), island_stream(seed, 0));
        let level = &reduction.level;
        let mut kernel = Kernel::new(level, Halt::default());
        kernel.mover.resolution = gamma;
        let mut labels = vec![0; level.nodes()];
        kernel.create(level, &mut labels);
        let dense = |labels: &[u32]| sample.objectives(&reduction.unfold(labels), sample.coupling.0);
        for _ in 0..3 {
            let before = dense(&labels);
            let own = reduction.in_whole(kernel.objectives());
            prop_assert!(is_near(own, before), "{own:?} is not {before:?}");
            let mut mate: Vec<u32> = labels.iter().map(|_| rng.random_range(0..2)).collect();
            let lead: f64 = kernel.advantages(level, &mut labels, &mut mate).iter().sum();
            let expected = dense(&mate).quality(gamma) - before.quality(gamma);
            prop_assert!((lead / level.volume() as f64 - expected).abs() < 1e-9);
            match fuses {
                true => kernel.fuse(level, &mut labels, &mut mate),
                false => kernel.cross(level, &mut labels, &mate),
            }
            prop_assert!(dense(&labels).quality(gamma) >= before.quality(gamma) - 1e-12);
        }
    }
}

/// A ring of 6,400 nodes with ties to near ones, which has many partitions that are almost the best.
fn band() -> Level {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let ties = (0..6400 * 4u32).map(|end| [end / 4, (end / 4 + rng.random_range(1..30)) % 6400]);
    let graph = Graph::unweighted(6400, Vec::from_iter(ties), Repeats::Once).unwrap();
    Steering::default().reduce(&graph).level
}

#[test]
fn fusion_gains_where_passes_over_either_parent_have_stalled() {
    let level = band();
    let mut kernel = Kernel::new(&level, Halt::default());
    kernel.mover.resolution = 100.0;
    let mut best = f64::MIN;
    let [mut labels, mut mate] = [(); 2].map(|()| {
        let mut parent = vec![0; 6400];
        kernel.create(&level, &mut parent);
        (0..20).for_each(|_| kernel.improve(&level, &mut parent));
        let mut passed = parent.clone();
        kernel.improve(&level, &mut passed);
        best = best.max(kernel.mover.quality());
        parent
    });
    kernel.fuse(&level, &mut labels, &mut mate);
    assert!(kernel.mover.quality() > best + 0.001, "{} {best}", kernel.mover.quality());
}

#[test]
fn a_shaken_partition_is_better_on_average() {
    let level = band();
    let mean = |shakes| {
        let (mut kernel, mut labels) = (Kernel::new(&level, Halt::default()), vec![0; 6400]);
        kernel.tune(Tuning { shakes, ..Tuning::FULL });
        let quality = |seed| {
            kernel.aim(30.0, island_stream(seed, 0));
            kernel.create(&level, &mut labels);
            assert_eq!(kernel.mover.resolution, 30.0);
            kernel.objectives().quality(30.0)
        };
        (0..10).map(quality).sum::<f64>() / 10.0
    };
    assert!(mean(true) > mean(false) + 0.0002, "{} {}", mean(true), mean(false));
}

/// Loads one partition of a path, and claims another.
#[cfg(debug_assertions)]
fn check_against(loaded: [u32; 4], claimed: [u32; 4]) {
    let path = Graph::unweighted(4, [[0, 1], [1, 2], [2, 3]], Repeats::Once).unwrap();
    let level = Reduction::of_pairs(&path).level;
    let mut kernel = Kernel::new(&level, Halt::default());
    kernel.load(&level, &mut { loaded });
    kernel.check(&level, &claimed);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "the running cut is wrong")]
fn a_wrong_cut_is_caught() {
    check_against([0, 0, 1, 1], [0, 1, 0, 1]);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "the running volumes are wrong")]
fn wrong_volumes_are_caught() {
    check_against([0, 0, 1, 1], [0, 1, 1, 1]);
}
