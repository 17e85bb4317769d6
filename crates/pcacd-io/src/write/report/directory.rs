//! Every node's name and community, packed, for a graph that is large or has many slices of time.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use pcacd_core::{Membership, Partition, Ties, parallel};
use serde::Serialize;

use super::packing::{Further, pack, pack_numbers};
use crate::Network;
use crate::read::names::Names;

/// The bytes that a directory may add to the page.
const BUDGET: usize = 3_200_000;

/// The most labels of one solution that a browser unpacks in a moment.
const LABELS: usize = 5_000_000;

/// Packing a label takes about as long as reading this number of arcs.
const PACKING: usize = 8;

#[derive(Serialize)]
pub(super) struct Directory {
    /// A JSON list.
    names: String,
    /// The same of the ids, where people are shown other names.
    ids: Option<String>,
    /// By node of a bipartite network, 0 or 1.
    sides: Option<String>,
    /// By solution, for those that fit.
    labels: BTreeMap<usize, String>,
    /// With overlap, the further memberships of those solutions, as far as there is room.
    further: BTreeMap<usize, Further>,
    /// For the chosen solution, in hundredths, if it leaves room for the rest.
    confidence: Option<String>,
}

impl Directory {
    /// The `notable` solutions come first. Returns `None` if not even one fits.
    pub(super) fn new(
        network: &Network,
        partitions: &[&Partition],
        overlaps: &[Vec<Membership>],
        notable: &[usize],
        confidence: Option<&[u8]>,
    ) -> io::Result<Option<Self>> {
        if network.names.len() > BUDGET / 3 || network.graph().nodes() > LABELS {
            return Ok(None);
        }
        let packed = |names: &Names| pack(&serde_json::to_vec(names)?);
        let name = || {
            let shown = Names::from_iter((0..network.names.len()).map(|node| network.shown(node)));
            (packed(&shown), shown)
        };
        let cost = PACKING * network.graph().nodes();
        let ((names, shown), confidence) = parallel::join(cost, name, || confidence.map(pack));
        let (names, confidence) =
            (names?, confidence.transpose()?.filter(|all| all.len() < BUDGET / 2));
        let ids = (shown != *network.names && names.len() < BUDGET)
            .then(|| packed(&network.names))
            .transpose()?;
        let sides = network.graph().ties().map(Ties::sides).filter(|sides| !sides.is_empty());
        let bytes = |sides: &[bool]| Vec::from_iter(sides.iter().map(|&side| u8::from(side)));
        let sides = sides.map(|sides| pack(&bytes(sides))).transpose()?;
        let (mut labels, mut size) = (
            BTreeMap::new(),
            names.len()
                + sides.iter().chain(&ids).chain(&confidence).map(String::len).sum::<usize>(),
        );
        let (mut further, mut has_room) = (BTreeMap::new(), true);
        let mut seen = BTreeSet::new();
        let mut ids_left =
            notable.iter().copied().chain(0..partitions.len()).filter(|&id| seen.insert(id));
        // As many at a time as there are threads, since the next may be the first that does not fit.
        let batch = || {
            let ids = ids_left.by_ref().take(parallel::threads_for(cost));
            Some(parallel::map(ids, |id| (id, pack_numbers(partitions[id].labels()))))
                .filter(|own| !own.is_empty())
        };
        for (id, packed) in std::iter::from_fn(batch).flatten() {
            let packed = packed?;
            size += packed.len();
            if size > BUDGET {
                break;
            }
            labels.insert(id, packed);
            if let Some(own) = overlaps.get(id).filter(|own| has_room && !own.is_empty()) {
                let packed = Further::new(network.graph().nodes(), own)?;
                has_room = size + packed.bytes() <= BUDGET;
                if has_room {
                    size += packed.bytes();
                    further.insert(id, packed);
                }
            }
        }
        Ok((!labels.is_empty()).then_some(Self { names, ids, sides, labels, further, confidence }))
    }
}
