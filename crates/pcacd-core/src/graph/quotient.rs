//! The graph of a partition's communities: the edges inside each, and between each pair.

use std::mem;
use std::ops::{AddAssign, Range};

use super::partition::Rosters;
use crate::{Graph, Partition, Ties, parallel};

/// Some edges, taken together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bundle {
    /// Their number.
    pub edges: u64,
    /// The weight of the friendly ones.
    pub friendly: f64,
    /// That of the hostile ones, without its sign.
    pub hostile: f64,
}

impl Bundle {
    fn of(weight: f64) -> Self {
        Self { edges: 1, friendly: weight.max(0.0), hostile: (-weight).max(0.0) }
    }
}

impl AddAssign for Bundle {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.edges += other.edges;
        self.friendly += other.friendly;
        self.hostile += other.hostile;
    }
}

/// Two communities, of which the lower is first unless the graph is directed, and the edges between them.
pub type Link = ([u32; 2], Bundle);

/// The links that are spelt at a time, where all are at hand.
const BLOCK: usize = 1 << 15;

/// Layers and slices add up, and the coupling between slices is no edge.
#[derive(Debug)]
pub struct Quotient {
    /// By community, with its self loops.
    pub inside: Vec<Bundle>,
    /// By community, the edges that cross its border either way.
    pub cuts: Vec<Bundle>,
}

impl Quotient {
    /// Takes one pass over the `graph`. The links may take more memory than it does, so they are not kept: threads
    /// `spell` some at a time, and `take` gets those texts in order of the links' ends.
    pub fn new<T: Send>(
        graph: &Graph,
        partition: &Partition,
        spell: impl Fn(&[Link]) -> T + Sync,
        mut take: impl FnMut(T) + Send,
    ) -> Self {
        let mut cuts = vec![Bundle::default(); partition.communities()];
        let mut add = |links: &[Link], text| {
            for &(ends, bundle) in links {
                ends.into_iter().for_each(|end| cuts[end as usize] += bundle);
            }
            take(text);
        };
        if let Some(ties) = graph.ties() {
            let (inside, links) = of_ties(ties, partition);
            parallel::in_order(
                links.chunks(BLOCK),
                |some| (some, spell(some)),
                |(some, text)| add(some, text),
            );
            return Self { inside, cuts };
        }
        let (rosters, labels, mut inside) = (partition.rosters(), partition.labels(), Vec::new());
        let rows = |scratch: &mut Scratch, block| {
            let (own, links) = scratch.rows(graph, (&rosters, partition), block);
            (own, spell(&links), links)
        };
        let blocks = parallel::blocks(partition.communities(), graph.neighbours.len());
        parallel::in_order_with(&mut Vec::new(), blocks, rows, |(own, text, links)| {
            inside.extend(own);
            add(&links, text);
        });
        for &(node, weight) in graph.loops.iter() {
            inside[labels[node as usize] as usize] += Bundle::of(weight * graph.unit());
        }
        Self { inside, cuts }
    }
}

/// What lies inside each community, and the links.
fn of_ties(ties: &Ties, partition: &Partition) -> (Vec<Bundle>, Vec<Link>) {
    let (mut inside, mut links) = (vec![Bundle::default(); partition.communities()], Vec::new());
    // An order by insertion keeps the sums the same from run to run.
    let mut places = foldhash::HashMap::default();
    for tie in ties.list() {
        let [a, b] = ties.copies(tie).map(|copy| partition.labels()[copy as usize]);
        if a == b {
            inside[a as usize] += Bundle::of(tie.weight);
            continue;
        }
        let ends = if ties.kind().directed || a < b { [a, b] } else { [b, a] };
        let place = *places.entry(ends).or_insert_with(|| {
            links.push((ends, Bundle::default()));
            links.len() - 1
        });
        links[place].1 += Bundle::of(tie.weight);
    }
    links.sort_unstable_by_key(|own| own.0);
    (inside, links)
}

/// One thread's buffers for a plain graph.
#[derive(Default)]
struct Scratch {
    /// By community. All empty between uses.
    sums: Vec<Bundle>,
    /// The communities whose sums are not.
    met: Vec<u32>,
    /// The communities and weights of the edges that count at one node.
    arcs: Vec<(u32, f64)>,
}

impl Scratch {
    /// What lies inside each of a `block` of communities, without self loops, and their links to later ones.
    fn rows(
        &mut self,
        graph: &Graph,
        (rosters, partition): (&Rosters, &Partition),
        block: Range<usize>,
    ) -> (Vec<Bundle>, Vec<Link>) {
        let (Self { sums, met, arcs }, mut inside, mut links) = (self, Vec::new(), Vec::new());
        let labels = partition.labels();
        sums.resize(partition.communities(), Bundle::default());
        for own in block {
            for (place, &node) in rosters.of(own).iter().enumerate() {
                graph.prefetch(&rosters.starting_with(own)[place..], labels);
                // An edge counts at its earlier end. Which that is cannot be predicted, so no branch asks.
                arcs.resize(arcs.len().max(graph.row(node as usize).len()), (0, 0.0));
                let (mut kept, here) = (0, (own as u64) << 32 | u64::from(node));
                graph.for_each_arc(node as usize, |to, weight| {
                    let other = labels[to as usize];
                    arcs[kept] = (other, weight);
                    kept += usize::from(u64::from(other) << 32 | u64::from(to) > here);
                });
                for &(other, weight) in &arcs[..kept] {
                    met.extend((sums[other as usize].edges == 0).then_some(other));
                    sums[other as usize] += Bundle::of(weight * graph.unit());
                }
            }
            inside.push(mem::take(&mut sums[own]));
            met.sort_unstable();
            let link = |other| ([own as u32, other], mem::take(&mut sums[other as usize]));
            links.extend(met.drain(..).filter(|&other| other as usize != own).map(link));
        }
        (inside, links)
    }
}
