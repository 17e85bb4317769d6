//! Scouts and cores: a few hasty partitions across the scales, and the small graphs that are left when
//! all that they agree on is contracted. The first generations are bred there.

use serde::{Deserialize, Serialize};

use crate::Halt;
use crate::graph::labels::PackedLabels;
use crate::kernel::{Coarsener, Contraction, Level, Weight};
use crate::search::scramble;

const SCOUTS: usize = 8;

/// With fewer scouts, a core would hide too many good moves.
const FEWEST_SCOUTS: usize = 6;

/// A core serves the resolutions up to that of its finest scout, divided by this.
const REACH: f64 = 12.0;

/// A core is worth its memory if it has at most this share of the size of the next larger graph.
const SHRINKAGE: f64 = 0.7;

/// A node is loose if less than this share of its edges' weight stays in its piece.
const FIRM: f64 = 0.6;

/// The scouts' resolutions for a ladder from `lo` to `hi`, in a graph that falls apart at `finest`.
/// Coarser ones than γ = 1 would add little, since their borders are among those of the finer ones.
pub(super) fn scout_resolutions((lo, hi): (f64, f64), finest: f64) -> Vec<f64> {
    let first = 1f64.clamp(lo, hi);
    let last = (hi * REACH).min(finest / 2.0).max(first * 3.0);
    let at = |scout: usize| first * libm::pow(last / first, scout as f64 / (SCOUTS - 1) as f64);
    (0..SCOUTS).map(at).collect()
}

/// The graph with each connected piece contracted on which some scouts agree.
#[derive(Debug)]
pub(super) struct CoreGraph {
    /// Each piece's leader is its most firmly attached node.
    pub(super) contraction: Contraction,
    /// By node: whether it might do better outside its piece.
    is_loose: Vec<bool>,
    /// The highest resolution that it serves.
    pub(super) finest: f64,
}

/// The cores of `level`, from large to small, unless `halt` cuts the work short. `scouts` has a partition for
/// each of the `resolutions`.
pub(super) fn find(
    level: &Level,
    scouts: &[&PackedLabels],
    resolutions: &[f64],
    halt: &Halt,
) -> Option<Vec<CoreGraph>> {
    // A node's cell is a hash of its labels, from which a scout can be taken out again. A rare clash
    // merely joins two pieces.
    let (mut cells, mut labels) = (vec![0; level.nodes()], vec![0; level.nodes()]);
    let mut toggle = |scout: usize, cells: &mut [u32]| {
        scouts[scout].unpack(&mut labels);
        let hash = |label: u32| (scramble(u64::from(label) << 8 | scout as u64) >> 32) as u32;
        cells.iter_mut().zip(&labels).for_each(|(cell, &label)| *cell ^= hash(label));
    };
    (0..scouts.len()).for_each(|scout| toggle(scout, &mut cells));

    let (mut cores, mut coarsener) = (Vec::<CoreGraph>::new(), Coarsener::default());
    // The pieces of the step before, if they made no core.
    let mut spare = None;
    for last in (FEWEST_SCOUTS - 1..scouts.len()).rev() {
        if halt.is_due() {
            return None;
        }
        let kept = cores.last().map(|core| &core.contraction);
        let pieces = contract(level, spare.take().as_ref().or(kept), &cells, &mut coarsener);
        if pieces.level.size() as f64
            > SHRINKAGE * kept.map_or(level, |kept| &kept.level).size() as f64
        {
            spare = Some(pieces);
        } else {
            let is_finest = last + 1 == scouts.len();
            cores.push(CoreGraph::new(
                level,
                pieces,
                if is_finest { f64::INFINITY } else { resolutions[last] / REACH },
            ));
        }
        toggle(last, &mut cells);
    }
    Some(cores)
}

/// Contracts the connected pieces of the `cells`, from a `finer` contraction of `level` if there is one.
fn contract(
    level: &Level,
    finer: Option<&Contraction>,
    cells: &[u32],
    coarsener: &mut Coarsener,
) -> Contraction {
    let (mut pieces, mut own_cells) = (Contraction::default(), Vec::new());
    finer.inspect(|finer| finer.restrict(cells, &mut own_cells));
    let (level, cells) = finer.map_or((level, cells), |finer| (&finer.level, &own_cells));
    // A pin stays a piece of its own, so that it starts where it is and not where a leader is.
    coarsener.connect(level, |node| match level.is_pinned(node) {
        true => 1 << 32 | node as u64,
        false => cells[node].into(),
    });
    coarsener.contract(level, &mut pieces);
    if let Some(Contraction { groups, leaders, .. }) = finer {
        pieces.groups = groups.iter().map(|&piece| pieces.groups[piece as usize]).collect();
        pieces.leaders.iter_mut().for_each(|leader| *leader = leaders[*leader as usize]);
    }
    pieces.leaders.shrink_to_fit();
    pieces
}

impl CoreGraph {
    fn new(level: &Level, mut contraction: Contraction, finest: f64) -> Self {
        let Contraction { groups, leaders, .. } = &mut contraction;
        let holds = level.by_node(|node| {
            let (mut inside, mut all, piece) = (0, 0, groups[node]);
            level.for_each_arc(node, |to, weight| {
                inside += weight * Weight::from(groups[to as usize] == piece);
                all += weight.abs();
            });
            (2 * inside - all, (inside as f64) < FIRM * all as f64)
        });
        let mut firmest = vec![Weight::MIN; leaders.len()];
        for ((node, &piece), &(firmness, _)) in (0..).zip(groups.iter()).zip(&holds) {
            if firmness > firmest[piece as usize] {
                (firmest[piece as usize], leaders[piece as usize]) = (firmness, node);
            }
        }
        Self { is_loose: holds.iter().map(|hold| hold.1).collect(), contraction, finest }
    }

    /// As [`Kernel::cross_on`](crate::kernel::Kernel::cross_on) takes it.
    pub(super) fn parts(&self) -> (&Contraction, &[bool]) {
        (&self.contraction, &self.is_loose)
    }
}

/// A partition of the search's graph. One that was bred on a core is kept by that core's pieces.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct CoreLabels {
    core: Option<usize>,
    pub(super) packed: PackedLabels,
    /// Each node that has left its piece, then its label.
    #[serde(with = "crate::graph::bulk")]
    strays: Vec<u32>,
}

impl CoreLabels {
    /// The labels are below `communities`, and `core` is a place among the `cores`.
    pub(super) fn new(
        labels: &[u32],
        communities: usize,
        cores: &[CoreGraph],
        core: Option<usize>,
    ) -> Self {
        let (mut pieces, mut strays) = (Vec::new(), Vec::new());
        if let Some(CoreGraph { contraction, .. }) = core.map(|core| &cores[core]) {
            contraction.restrict(labels, &mut pieces);
            for ((node, &label), &piece) in (0..).zip(labels).zip(&contraction.groups) {
                if label != pieces[piece as usize] {
                    strays.extend([node, label]);
                }
            }
        }
        Self {
            core,
            packed: PackedLabels::new(core.map_or(labels, |_| &pieces), communities),
            strays,
        }
    }

    pub(super) fn unpack(&self, cores: &[CoreGraph], labels: &mut [u32]) {
        let Some(CoreGraph { contraction, .. }) = self.core.map(|core| &cores[core]) else {
            return self.packed.unpack(labels);
        };
        let mut pieces = vec![0; contraction.leaders.len()];
        self.packed.unpack(&mut pieces);
        contraction.project(&pieces, labels);
        self.strays.as_chunks().0.iter().for_each(|&[node, label]| labels[node as usize] = label);
    }
}
