//! Every node's name and community, packed, for a graph that is large or has many slices of time.

use std::collections::BTreeMap;
use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use pcacd_core::{Partition, Ties};
use serde::Serialize;

use crate::Network;

/// The bytes that it may add to the page.
const BUDGET: usize = 3_200_000;

/// The most labels of one solution that a browser unpacks in a moment.
const LABELS: usize = 5_000_000;

/// Each part is gzip in base64.
#[derive(Serialize)]
pub(super) struct Directory {
    /// A JSON list.
    names: String,
    /// By node of a bipartite network, 0 or 1.
    sides: Option<String>,
    /// By solution, for those that fit.
    labels: BTreeMap<usize, String>,
    /// For the chosen solution, in hundredths, if it leaves room for the rest.
    confidence: Option<String>,
}

fn pack(bytes: &[u8]) -> io::Result<String> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::new(2));
    packer.write_all(bytes)?;
    Ok(BASE64_STANDARD.encode(packer.finish()?))
}

/// The lowest byte of each label, then the next, and so on.
pub(super) fn pack_labels(partition: &Partition) -> io::Result<String> {
    let shifts =
        (0..32).step_by(8).take_while(|&shift| shift == 0 || partition.communities() >> shift > 0);
    let plane = |shift| partition.labels().iter().map(move |label| (label >> shift) as u8);
    pack(&Vec::from_iter(shifts.flat_map(plane)))
}

impl Directory {
    /// The `notable` solutions come first. Returns `None` if not even one fits.
    pub(super) fn new(
        network: &Network,
        partitions: &[&Partition],
        notable: &[usize],
        confidence: Option<&[u8]>,
    ) -> io::Result<Option<Self>> {
        if network.names.len() > BUDGET / 3 || network.graph().nodes() > LABELS {
            return Ok(None);
        }
        let names = pack(&serde_json::to_vec(&Vec::from_iter(network.names.iter()))?)?;
        let sides = network.graph().ties().map(Ties::sides).filter(|sides| !sides.is_empty());
        let bytes = |sides: &[bool]| Vec::from_iter(sides.iter().map(|&side| u8::from(side)));
        let sides = sides.map(|sides| pack(&bytes(sides))).transpose()?;
        let confidence = confidence.map(pack).transpose()?.filter(|all| all.len() < BUDGET / 2);
        let (mut labels, mut size) = (
            BTreeMap::new(),
            names.len() + sides.iter().chain(&confidence).map(String::len).sum::<usize>(),
        );
        for id in notable.iter().copied().chain(0..partitions.len()) {
            if labels.contains_key(&id) {
                continue;
            }
            let packed = pack_labels(partitions[id])?;
            size += packed.len();
            if size > BUDGET {
                break;
            }
            labels.insert(id, packed);
        }
        Ok((!labels.is_empty()).then_some(Self { names, sides, labels, confidence }))
    }
}
