//! Every measure of a partition, for scoring and for the searches alike. `docs/results.md` has the formulas.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::graph::objectives::community_volumes;
use crate::graph::partition::disconnected;
use crate::{Graph, Kind, Objectives, Partition, Ties};

/// A number that says how good a partition is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// Newman and Girvan's modularity.
    Modularity,
    /// The share of the weight inside communities.
    Intra,
    /// The share that chance would put there.
    Inter,
    /// The sum of each community's cut over its volume.
    Conductance,
    /// The standard deviation of the communities' sizes.
    Imbalance,
    /// 2(nodes − communities), less the ratio association.
    KernelKMeans,
    /// The sum of each community's cut over its size.
    RatioCut,
    /// The sum of each community's mean inner degree.
    RatioAssociation,
    /// Pizzuti's community score.
    CommunityScore,
    /// Lancichinetti's community fitness, summed over the nodes.
    CommunityFitness,
    /// The ratio association less the ratio cut.
    ModularityDensity,
    /// The number of communities that are in several pieces.
    DisconnectedCommunities,
    /// The friendly weight between communities plus the hostile weight inside them.
    Frustration,
    /// The share of the nodes' steps from slice to slice that switch community.
    Change,
    /// The weight between zones.
    Cut,
    /// The load of the heaviest zone over the mean, less 1.
    Overload,
}

impl Measure {
    /// Every measure of a plain graph.
    pub const ALL: &[Self] = &[
        Self::Modularity,
        Self::Intra,
        Self::Inter,
        Self::Conductance,
        Self::Imbalance,
        Self::KernelKMeans,
        Self::RatioCut,
        Self::RatioAssociation,
        Self::CommunityScore,
        Self::CommunityFitness,
        Self::ModularityDensity,
        Self::DisconnectedCommunities,
    ];

    /// The measures that apply to a kind of network. Most are not defined with signs or time.
    #[doc(hidden)]
    pub fn of_kind(kind: Kind) -> Vec<Self> {
        let is_term =
            |measure: &Self| matches!(measure, Self::Modularity | Self::Intra | Self::Inter);
        let plain =
            Self::ALL.iter().copied().filter(|own| is_term(own) || !(kind.signed || kind.time));
        plain
            .chain(kind.signed.then_some(Self::Frustration))
            .chain(kind.time.then_some(Self::Change))
            .collect()
    }

    /// Its name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Modularity => "modularity",
            Self::Intra => "intra",
            Self::Inter => "inter",
            Self::Conductance => "conductance",
            Self::Imbalance => "imbalance",
            Self::KernelKMeans => "kernel_k_means",
            Self::RatioCut => "ratio_cut",
            Self::RatioAssociation => "ratio_association",
            Self::CommunityScore => "community_score",
            Self::CommunityFitness => "community_fitness",
            Self::ModularityDensity => "modularity_density",
            Self::DisconnectedCommunities => "disconnected_communities",
            Self::Frustration => "frustration",
            Self::Change => "change",
            Self::Cut => "cut",
            Self::Overload => "overload",
        }
    }

    /// Whether higher is better.
    pub fn is_maximised(self) -> bool {
        use Measure::*;
        matches!(
            self,
            Modularity
                | Intra
                | RatioAssociation
                | CommunityScore
                | CommunityFitness
                | ModularityDensity
        )
    }

    /// Turns a value into one for which lower is better, and back.
    pub(crate) fn cost(self, value: f64) -> f64 {
        if self.is_maximised() { -value } else { value }
    }
}

/// The sums by community from which most measures follow, in stored weights.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sums {
    pub(crate) sizes: Vec<u32>,
    pub(crate) volumes: Vec<f64>,
    pub(crate) cuts: Vec<f64>,
}

impl Sums {
    fn conductance(&self, community: usize) -> f64 {
        let volume = self.volumes[community];
        if volume > 0.0 { self.cuts[community] / volume } else { 0.0 }
    }

    pub(crate) fn objectives(&self, graph: &Graph) -> Objectives {
        Objectives::from_sums(self.cuts.iter().sum(), self.volumes.iter().copied(), graph.volume())
    }

    /// `None` if the measure needs more than these sums. No community may be empty.
    pub(crate) fn value(&self, graph: &Graph, measure: Measure) -> Option<f64> {
        let (nodes, count) = (graph.nodes() as f64, self.sizes.len());
        let sum = |term: &dyn Fn(usize) -> f64| {
            (0..count).fold(0.0, |sum, community| sum + term(community))
        };
        let size = |community: usize| f64::from(self.sizes[community]);
        let cut = || graph.unit() * sum(&|c| self.cuts[c] / size(c));
        let association = || graph.unit() * sum(&|c| (self.volumes[c] - self.cuts[c]) / size(c));
        Some(match measure {
            Measure::Modularity => self.objectives(graph).modularity(),
            Measure::Intra => self.objectives(graph).intra,
            Measure::Inter => self.objectives(graph).inter,
            Measure::Conductance => sum(&|c| self.conductance(c)),
            Measure::Imbalance => {
                let squares: u64 = self.sizes.iter().map(|&size| u64::from(size).pow(2)).sum();
                // In whole numbers, so that equal sizes in any order give equal values.
                ((count as u128 * u128::from(squares) - (graph.nodes() as u128).pow(2)) as f64)
                    .sqrt()
                    / count as f64
            }
            Measure::KernelKMeans => 2.0 * (nodes - count as f64) - association(),
            Measure::RatioCut => cut(),
            Measure::RatioAssociation => association(),
            Measure::ModularityDensity => association() - cut(),
            Measure::Frustration | Measure::Cut => graph.unit() * sum(&|c| self.cuts[c]) / 2.0,
            Measure::Change => 0.0,
            Measure::Overload => {
                f64::from(self.sizes.iter().copied().max()?) * count as f64 / nodes - 1.0
            }
            _ => return None,
        })
    }
}

impl Objectives {
    /// Measures a partition of `graph`.
    ///
    /// # Panics
    /// If the partition has another number of nodes than the graph.
    pub fn of(graph: &Graph, partition: &Partition) -> Self {
        Census::new(graph, partition).objectives()
    }
}

/// One pass over a partitioned graph, from which every [`Measure`] follows.
///
/// The terms of modularity use the null model of the graph's kind. The measures defined only for plain graphs
/// count the positive ties, whatever their direction, layer or slice.
#[derive(Debug)]
pub struct Census<'a> {
    graph: &'a Graph,
    labels: &'a [u32],
    pub(crate) sums: Sums,
    /// By node, the stored weight of its edges inside its community.
    inside: Vec<f64>,
    degrees: Cow<'a, [f64]>,
    /// `None` for a plain graph.
    ties: Option<(&'a Ties, &'a Partition)>,
    alpha: f64,
}

impl<'a> Census<'a> {
    /// Measures a partition of `graph`.
    ///
    /// # Panics
    /// If the partition has another number of nodes than the graph.
    pub fn new(graph: &'a Graph, partition: &'a Partition) -> Self {
        assert_eq!(graph.nodes(), partition.labels().len(), "the partition is of another graph");
        let (labels, count) = (partition.labels(), partition.communities());
        let Some(ties) = graph.ties() else { return Self::of(graph, labels, count) };
        let (mut degrees, mut inside) = (vec![0.0; labels.len()], vec![0.0; labels.len()]);
        let (sizes, zeros) = (partition.sizes().to_vec(), vec![0.0; count]);
        let mut sums = Sums { sizes, volumes: zeros.clone(), cuts: zeros };
        for tie in ties.list().iter().filter(|tie| tie.weight > 0.0) {
            let ([a, b], weight) =
                (ties.copies(tie).map(|node| node as usize), tie.weight / graph.unit());
            for node in [a, b] {
                degrees[node] += weight;
                match labels[a] == labels[b] {
                    true => inside[node] += weight,
                    false => sums.cuts[labels[node] as usize] += weight,
                }
            }
        }
        community_volumes(&degrees, labels, &mut sums.volumes);
        let (degrees, ties) = (degrees.into(), Some((ties, partition)));
        Self { graph, labels, sums, inside, degrees, ties, alpha: 1.0 }
    }

    /// Measures a partition of a plain graph. `labels` use each number below `count`.
    pub(crate) fn of(graph: &'a Graph, labels: &'a [u32], count: usize) -> Self {
        let mut sums =
            Sums { sizes: vec![0; count], volumes: vec![0.0; count], cuts: vec![0.0; count] };
        community_volumes(graph.degrees(), labels, &mut sums.volumes);
        let mut inside = graph.by_node(|node| graph.cut_at(node, labels));
        for ((own, &label), degree) in inside.iter_mut().zip(labels).zip(graph.degrees()) {
            sums.sizes[label as usize] += 1;
            sums.cuts[label as usize] += *own;
            *own = (degree - *own).max(0.0);
        }
        Self {
            graph,
            labels,
            sums,
            inside,
            degrees: graph.degrees().into(),
            ties: None,
            alpha: 1.0,
        }
    }

    /// Sets the exponent of the community score and the community fitness, which is 1 by default.
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// The two terms of modularity.
    pub fn objectives(&self) -> Objectives {
        self.ties
            .map_or_else(|| self.sums.objectives(self.graph), |(ties, own)| ties.objectives(own))
    }

    /// The share of a community's weight that leads out of it.
    ///
    /// # Panics
    /// If there is no such community.
    pub fn conductance(&self, community: usize) -> f64 {
        self.sums.conductance(community)
    }

    /// By node, the weight of its edges inside its community.
    pub fn inner_degrees(&self) -> impl Iterator<Item = f64> {
        self.inside.iter().map(|weight| weight * self.graph.unit())
    }

    /// By node, the share of its weight that is inside its community; 1 if it has none.
    pub(crate) fn inner_shares(&self) -> Vec<f64> {
        let share =
            |(inside, &degree): (&f64, &f64)| if degree > 0.0 { inside / degree } else { 1.0 };
        self.inside.iter().zip(&*self.degrees).map(share).collect()
    }

    /// The value of a measure.
    pub fn value(&self, measure: Measure) -> f64 {
        let Self { graph, labels, sums, alpha, .. } = self;
        let power = |base: f64| if *alpha == 1.0 { base } else { libm::pow(base, *alpha) };
        let of_kind = self.ties.and_then(|(ties, partition)| match measure {
            Measure::Modularity => Some(self.objectives().modularity()),
            Measure::Intra => Some(self.objectives().intra),
            Measure::Inter => Some(self.objectives().inter),
            Measure::Frustration => Some(ties.frustration(partition)),
            Measure::Change => Some(ties.change(partition)),
            _ => None,
        });
        of_kind.or_else(|| sums.value(graph, measure)).unwrap_or_else(|| match measure {
            Measure::CommunityScore => {
                let term = |(inner, &label): (f64, &u32)| {
                    let (c, size) = (label as usize, f64::from(sums.sizes[label as usize]));
                    power(inner / size) / size * (sums.volumes[c] - sums.cuts[c]) * graph.unit()
                };
                self.inner_degrees().zip(*labels).map(term).sum()
            }
            Measure::CommunityFitness => {
                let linked =
                    self.inner_degrees().zip(&*self.degrees).filter(|&(inner, _)| inner > 0.0);
                linked.fold(0.0, |sum, (inner, degree)| sum + inner / power(degree * graph.unit()))
            }
            _ => disconnected(graph, labels, sums.sizes.len()) as f64,
        })
    }
}
