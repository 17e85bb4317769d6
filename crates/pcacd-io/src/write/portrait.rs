//! What it takes a pass over the graph to say of a solution's largest communities.

use std::ops::Range;

use pcacd_core::{Census, Cuts, Graph, Partition, Ties, parallel};
use serde::Serialize;

pub(super) const LEADERS: usize = 3;

/// The lists are by community, largest first.
#[derive(Serialize)]
pub(super) struct Portrait {
    /// With sides or time: the nodes of each side that are ever members.
    pub(super) members: Vec<[u32; 2]>,
    /// In thousandths.
    conductances: Vec<u16>,
    /// The members with the most weight inside; of two sides, those of each in turn.
    pub(super) leaders: Vec<Vec<u32>>,
}

/// The nodes with the most weight inside a community so far, each after that weight.
#[derive(Clone, Copy)]
struct Leaders([(f64, u32); LEADERS]);

impl Leaders {
    const NONE: Self = Self([(-1.0, 0); LEADERS]);

    #[inline]
    fn offer(&mut self, node: usize, inside: f64) {
        if inside > self.0[LEADERS - 1].0 {
            self.0[LEADERS - 1] = (inside, node as u32);
            self.0.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
    }

    fn nodes(self) -> impl Iterator<Item = u32> {
        self.0.into_iter().filter(|leader| leader.0 >= 0.0).map(|leader| leader.1)
    }
}

fn thousandths(share: f64) -> u16 {
    (1000.0 * share).round() as u16
}

impl Portrait {
    /// Of each of the `partitions`, for as many communities as are `listed` of it.
    pub(super) fn all(graph: &Graph, partitions: &[&Partition], listed: &[usize]) -> Vec<Self> {
        if graph.ties().is_some() {
            let one =
                |(partition, &listed): (&&Partition, _)| Self::of_ties(graph, partition, listed);
            return parallel::map(partitions.iter().zip(listed), one);
        }
        let parts = partitions.chunks(Cuts::WIDTH).zip(listed.chunks(Cuts::WIDTH));
        let parts =
            parallel::map(parts, |(partitions, listed)| Self::of_plain(graph, partitions, listed));
        parts.into_iter().flatten().collect()
    }

    fn of_plain(graph: &Graph, partitions: &[&Partition], listed: &[usize]) -> Vec<Self> {
        // By partition and community: the volume, the cut and the leaders.
        let mut sums =
            Vec::from_iter(listed.iter().map(|&listed| vec![(0.0, 0.0, Leaders::NONE); listed]));
        let cuts = Cuts::new(graph, partitions);
        let count =
            |block: Range<usize>| (block.start, Vec::from_iter(block.map(|node| cuts.at(node))));
        let blocks = parallel::blocks(graph.nodes(), graph.nodes() + 2 * graph.edges());
        parallel::in_order(blocks, count, |(first, counted)| {
            for (place, (partition, sums)) in partitions.iter().zip(&mut sums).enumerate() {
                for (node, (degree, cuts)) in (first..).zip(&counted) {
                    if let Some(own) = sums.get_mut(partition.labels()[node] as usize) {
                        (own.0, own.1) = (own.0 + degree, own.1 + cuts[place]);
                        own.2.offer(node, (degree - cuts[place]).max(0.0));
                    }
                }
            }
        });
        let conductance =
            |&(volume, cut, _): &(f64, f64, _)| if volume > 0.0 { cut / volume } else { 0.0 };
        let portrait = |sums: Vec<_>| Self {
            members: Vec::new(),
            conductances: sums.iter().map(conductance).map(thousandths).collect(),
            leaders: sums.iter().map(|own: &(_, _, Leaders)| own.2.nodes().collect()).collect(),
        };
        sums.into_iter().map(portrait).collect()
    }

    fn of_ties(graph: &Graph, partition: &Partition, listed: usize) -> Self {
        let (census, sides) =
            (Census::new(graph, partition), graph.ties().map_or(&[][..], Ties::sides));
        let mut leaders = vec![[Leaders::NONE; 2]; listed];
        let is_counted = graph.kind().bipartite || graph.kind().time;
        let mut members = vec![[0; 2]; if is_counted { listed } else { 0 }];
        memberships(
            partition.labels(),
            census.inner_degrees(),
            graph.slices(),
            |node, community, degree| {
                let Some(best) = leaders.get_mut(community) else { return };
                let side = usize::from(sides.get(node) == Some(&true));
                if is_counted {
                    members[community][side] += 1;
                }
                best[side].offer(node, degree);
            },
        );
        Self {
            members,
            conductances: (0..listed)
                .map(|community| thousandths(census.conductance(community)))
                .collect(),
            leaders: leaders
                .iter()
                .map(|both| both.iter().flat_map(|own| own.nodes()).collect())
                .collect(),
        }
    }
}

/// Visits each node with each community that it is ever in, and the sum of its `degrees` there.
fn memberships(
    labels: &[u32],
    degrees: impl Iterator<Item = f64>,
    slices: usize,
    mut visit: impl FnMut(usize, usize, f64),
) {
    let mut stays = Vec::new();
    for (copy, (&label, degree)) in labels.iter().zip(degrees).enumerate() {
        if slices == 1 {
            visit(copy, label as usize, degree);
            continue;
        }
        stays.push((label as usize, degree));
        if stays.len() == slices {
            stays.sort_by_key(|stay| stay.0);
            for same in stays.chunk_by(|a, b| a.0 == b.0) {
                visit(copy / slices, same[0].0, same.iter().map(|stay| stay.1).sum());
            }
            stays.clear();
        }
    }
}
