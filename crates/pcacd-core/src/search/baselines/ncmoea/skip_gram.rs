//! Skip-gram with negative sampling (Mikolov et al. 2013): nodes that share walks get near vectors.

use rand::RngExt;

use super::struc2vec::WALK_LENGTH;
use crate::search::baselines::lab::{Halted, Lab};

const WINDOW: usize = 10;
const EPOCHS: usize = 5;
const NEGATIVES: usize = 5;
const LEARNING_RATE: f32 = 0.025;

/// The sigmoid is tabulated from −`REACH` to `REACH`.
const REACH: f32 = 6.0;
const STEPS: usize = 1024;

pub(super) type Vector = [f32; 16];

/// A dot product as four partial sums. The compiler may not split a sum itself, as that changes the rounding.
#[inline]
fn lanes(a: &Vector, b: &Vector) -> [f32; 4] {
    std::array::from_fn(|i| {
        (a[i] * b[i] + a[i + 4] * b[i + 4]) + (a[i + 8] * b[i + 8] + a[i + 12] * b[i + 12])
    })
}

#[inline]
fn add(to: &mut Vector, factor: f32, vector: &Vector) {
    to.iter_mut().zip(vector).for_each(|(to, value)| *to += factor * value);
}

/// The table of negative samples: each node appears in proportion to its count in the walks to the power ¾.
fn noise(nodes: usize, walks: &[u32]) -> Vec<u32> {
    let mut counts = vec![0.0; nodes];
    walks.iter().for_each(|&node| counts[node as usize] += 1.0);
    let copies = |count: f64| (0.1 * libm::pow(count, 0.75)).ceil() as usize;
    (0..).zip(counts).flat_map(|(node, count)| std::iter::repeat_n(node, copies(count))).collect()
}

pub(super) fn embed(lab: &mut Lab, walks: &[u32]) -> Result<Vec<Vector>, Halted> {
    let nodes = lab.graph.nodes();
    let mut vectors: Vec<Vector> = (0..nodes)
        .map(|_| std::array::from_fn(|_| (lab.rng.random::<f32>() - 0.5) / 16.0))
        .collect();
    let mut contexts = vec![Vector::default(); nodes];
    let sigmoid: [f32; STEPS] = std::array::from_fn(|step| {
        1.0 / (1.0 + libm::expf(REACH * (1.0 - (2 * step + 1) as f32 / STEPS as f32)))
    });
    let noise = noise(nodes, walks);
    let total = EPOCHS * walks.len() / WALK_LENGTH;
    for (done, walk) in walks.chunks(WALK_LENGTH).cycle().take(total).enumerate() {
        lab.check()?;
        let rate = LEARNING_RATE * (1.0 - done as f32 / total as f32);
        for (place, &centre) in walk.iter().enumerate() {
            // One window shares its negative samples, which keeps them in the cache.
            let targets: [usize; 1 + NEGATIVES] = std::array::from_fn(
                |i| if i == 0 { centre } else { noise[lab.below(noise.len())] } as usize,
            );
            let reach = 1 + lab.below(WINDOW);
            let window = walk[place.saturating_sub(reach)..place]
                .iter()
                .chain(walk[place + 1..].iter().take(reach));
            for &node in window {
                let vector = vectors[node as usize];
                let products = targets.map(|target| lanes(&vector, &contexts[target]));
                // Without the barrier, the compiler vectorises across the targets, which is slower.
                let predictions = std::hint::black_box(&products).map(|[a, b, c, d]| {
                    let step = ((a + c) + (b + d) + REACH) * (STEPS as f32 / (2.0 * REACH));
                    sigmoid[usize::from(step as u16).min(STEPS - 1)]
                });
                let mut moved = vector;
                for (index, (target, prediction)) in
                    targets.into_iter().zip(predictions).enumerate()
                {
                    let error = rate * (f32::from(index == 0) - prediction);
                    add(&mut moved, error, &contexts[target]);
                    add(&mut contexts[target], error, &vector);
                }
                vectors[node as usize] = moved;
            }
        }
    }
    Ok(vectors)
}
