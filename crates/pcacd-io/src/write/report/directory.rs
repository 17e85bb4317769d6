//! Every node's name and community, packed, so that a large graph's table can be searched.

use std::collections::BTreeMap;
use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use pcacd_core::Partition;
use serde::Serialize;

use crate::Network;

/// The bytes that it may add to the page.
const BUDGET: usize = 3_200_000;

/// Each part is gzip in base64.
#[derive(Serialize)]
pub(super) struct Directory {
    /// A JSON list.
    names: String,
    /// By solution, for those that fit: the lowest byte of each label, then the next, and so on.
    labels: BTreeMap<usize, String>,
    /// For the chosen solution, in hundredths.
    confidence: Option<String>,
}

fn pack(bytes: &[u8]) -> io::Result<String> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::new(2));
    packer.write_all(bytes)?;
    Ok(BASE64_STANDARD.encode(packer.finish()?))
}

impl Directory {
    /// The `notable` solutions come first. Returns `None` if not even one fits.
    pub(super) fn new(
        network: &Network,
        partitions: &[&Partition],
        notable: &[usize],
        confidence: Option<&[u8]>,
    ) -> io::Result<Option<Self>> {
        if network.graph().nodes() > BUDGET / 3 {
            return Ok(None);
        }
        let names = pack(&serde_json::to_vec(&Vec::from_iter(network.names()))?)?;
        let confidence = confidence.map(pack).transpose()?;
        let (mut labels, mut size) =
            (BTreeMap::new(), names.len() + confidence.as_ref().map_or(0, String::len));
        for id in notable.iter().copied().chain(0..partitions.len()) {
            if labels.contains_key(&id) {
                continue;
            }
            let partition = partitions[id];
            let shifts = (0..32)
                .step_by(8)
                .take_while(|&shift| shift == 0 || partition.communities() >> shift > 0);
            let bytes: Vec<u8> = shifts
                .flat_map(|shift| {
                    partition.labels().iter().map(move |label| (label >> shift) as u8)
                })
                .collect();
            let packed = pack(&bytes)?;
            size += packed.len();
            if size > BUDGET {
                break;
            }
            labels.insert(id, packed);
        }
        Ok((!labels.is_empty()).then_some(Self { names, labels, confidence }))
    }
}
