//! The diffusion kernel e^−L, a few columns at a time, as a Chebyshev series of sparse products.

use crate::Graph;
use crate::graph::partition::inverse;
use crate::search::baselines::lab::Halted;
use crate::search::baselines::louvain::nested_order;

/// The candidates that each node remembers.
const REMEMBERED: usize = 256;

/// Similarities below this are rounding.
const NOISE: f32 = 1e-7;

/// The series is cut off where its remaining coefficients add up to less than this. That bounds the error of
/// a whole column, which spreads over many nodes.
const TAIL: f64 = 1e-5;

/// The columns computed together: one cache line a node.
const BLOCK: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Row([f32; BLOCK]);

/// I − L/a: its diagonal, and the rest as compressed sparse rows.
struct Matrix {
    diagonal: Vec<f32>,
    offsets: Vec<usize>,
    columns: Vec<u32>,
    /// Empty when every entry off the diagonal equals `factor`.
    values: Vec<f32>,
    factor: f32,
}

impl Matrix {
    /// Replaces `previous` with `times` · matrix · `current` − `previous`.
    fn recur(&self, times: f32, current: &[Row], previous: &mut [Row]) {
        for (row, Row(next)) in previous.iter_mut().enumerate() {
            let mut product = current[row].0.map(|value| value * self.diagonal[row]);
            let mut add = |&to: &u32, entry: f32| {
                let terms = product.iter_mut().zip(&current[to as usize].0);
                terms.for_each(|(product, value)| *product += entry * value);
            };
            let span = self.offsets[row]..self.offsets[row + 1];
            let columns = self.columns[span.clone()].iter();
            if self.values.is_empty() {
                columns.for_each(|to| add(to, self.factor));
            } else {
                columns.zip(&self.values[span]).for_each(|(to, &entry)| add(to, entry));
            }
            for column in 0..BLOCK {
                // Values that small would only slow the arithmetic down.
                let value = times * product[column] - next[column];
                next[column] = if value.abs() < 1e-20 { 0.0 } else { value };
            }
        }
    }
}

/// e^−L = Σ cₖ Tₖ(I − L/a), where 2a bounds L's eigenvalues. Weights are scaled to a mean of 1.
struct Series {
    /// By node, its row. Neighbours get near rows, or the products would wait for memory.
    places: Vec<u32>,
    matrix: Matrix,
    coefficients: Vec<f32>,
    /// Reused, because allocating and freeing aligned blocks fragments the heap.
    buffers: [Vec<Row>; 2],
}

impl Series {
    fn new(graph: &Graph, order: &[u32]) -> Self {
        let over_arcs = |node: usize, term: &dyn Fn(usize) -> f64| {
            let mut sum = 0.0;
            graph.for_each_arc(node, |to, weight| sum += weight * term(to as usize));
            sum
        };
        // Self loops drop out of the Laplacian.
        let degrees: Vec<f64> = (0..graph.nodes()).map(|node| over_arcs(node, &|_| 1.0)).collect();
        // Merris's bound on L's eigenvalues: the most that a degree plus its neighbours' mean degree reaches.
        let bounds = (0..graph.nodes())
            .map(|node| degrees[node] + over_arcs(node, &|to| degrees[to]) / degrees[node]);
        let half = bounds.fold(f64::MIN_POSITIVE, f64::max) / 2.0;
        let mean = degrees.iter().sum::<f64>() / (2 * graph.edges()) as f64;
        let (places, factor) = (inverse(order), 1.0 / half);
        let (mut offsets, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        for &node in order {
            graph.for_each_arc(node as usize, |to, weight| {
                columns.push(places[to as usize]);
                values.extend(graph.has_weights().then_some((weight * factor) as f32));
            });
            offsets.push(columns.len());
        }
        let diagonal = order.iter().map(|&node| (1.0 - degrees[node as usize] / half) as f32);
        Self {
            places,
            matrix: Matrix {
                diagonal: diagonal.collect(),
                offsets,
                columns,
                values,
                factor: factor as f32,
            },
            buffers: [(); 2].map(|()| vec![Row::default(); graph.nodes()]),
            coefficients: coefficients((half / mean).max(0.0)),
        }
    }

    fn columns(
        &mut self,
        nodes: &[u32],
        check: &mut dyn FnMut() -> Result<(), Halted>,
    ) -> Result<impl Iterator<Item = &Row>, Halted> {
        self.buffers.iter_mut().for_each(|buffer| buffer.fill(Row::default()));
        let [current, previous] = &mut self.buffers;
        // Clenshaw's recurrence sums from the last term, and needs no third buffer.
        for (order, coefficient) in self.coefficients.iter().enumerate().rev() {
            check()?;
            self.matrix.recur(if order == 0 { 1.0 } else { 2.0 }, current, previous);
            std::mem::swap(previous, current);
            for (column, &node) in nodes.iter().enumerate() {
                current[self.places[node as usize] as usize].0[column] += coefficient;
            }
        }
        Ok(self.places.iter().map(|&row| &self.buffers[0][row as usize]))
    }
}

/// e^−a I₀(a), then 2 e^−a Iₖ(a), from the ratios of the Bessel functions. With the tail they add up to 1.
fn coefficients(a: f64) -> Vec<f32> {
    let count = (6.0 * a.sqrt()) as usize + 8;
    let mut ratios = vec![0.0; 2 * count + 1];
    (1..2 * count).rev().for_each(|k| ratios[k] = a / (2.0 * k as f64 + a * ratios[k + 1]));
    let higher = ratios[1..count].iter().scan(2.0, |term, ratio| {
        *term *= ratio;
        Some(*term)
    });
    let terms: Vec<f64> = [1.0].into_iter().chain(higher).collect();
    let total: f64 = terms.iter().sum();
    let tails = terms.iter().rev().scan(0.0, |tail, term| {
        *tail += term / total;
        Some(*tail)
    });
    let kept = terms.len() - tails.take_while(|&tail| tail < TAIL).count();
    terms[..kept].iter().map(|term| (term / total) as f32).collect()
}

/// By node, the `candidates` that are most similar to it, in order.
pub(super) fn most_similar(
    graph: &Graph,
    candidates: &[u32],
    check: &mut dyn FnMut() -> Result<(), Halted>,
) -> Result<Vec<Vec<u32>>, Halted> {
    let mut series = Series::new(graph, &nested_order(graph, check)?);
    // By node, the similarity that a candidate must pass, and those that have.
    let mut lists = vec![(NOISE, Vec::new()); graph.nodes()];
    let trim = |list: &mut Vec<(f32, u32)>| {
        list.sort_by(|a, b| b.0.total_cmp(&a.0));
        list.truncate(REMEMBERED);
    };
    for block in candidates.chunks(BLOCK) {
        for (Row(row), (bar, list)) in series.columns(block, check)?.zip(&mut lists) {
            list.extend(
                row.iter().copied().zip(block.iter().copied()).filter(|entry| entry.0 > *bar),
            );
            if list.len() > 2 * REMEMBERED - BLOCK {
                trim(list);
                *bar = list[REMEMBERED - 1].0;
            }
        }
    }
    let ranked = |(_, mut list)| {
        trim(&mut list);
        list.iter().map(|entry| entry.1).collect()
    };
    Ok(lists.into_iter().map(ranked).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, sample};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn a_column_is_heat_spread_in_many_small_steps(sample in sample()) {
            const STEPS: usize = 5000;
            let graph = sample.graph();
            let mut edges = Vec::new();
            graph.for_each_edge(|[a, b], weight| edges.extend((a != b).then_some((a as usize, b as usize, weight))));
            let mean = edges.iter().map(|edge| edge.2).sum::<f64>() / edges.len() as f64;
            let mut heat = vec![0.0; graph.nodes()];
            heat[0] = 1.0;
            for &(a, b, weight) in edges.iter().cycle().take(STEPS * edges.len()) {
                let flow = (heat[a] - heat[b]) * weight / mean / STEPS as f64;
                (heat[a], heat[b]) = (heat[a] - flow, heat[b] + flow);
            }
            let mut series = Series::new(&graph, &nested_order(&graph, &mut || Ok(())).unwrap());
            for (row, expected) in series.columns(&[0], &mut || Ok(())).unwrap().zip(heat) {
                prop_assert!((f64::from(row.0[0]) - expected).abs() < 5e-4, "{} {expected}", row.0[0]);
            }
        }
    }
}
