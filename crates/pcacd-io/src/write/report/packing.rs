//! Long lists, as the page holds them: gzip in base64.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use pcacd_core::Membership;
use serde::Serialize;

use crate::write::overlaps::parts;

pub(super) fn pack(bytes: &[u8]) -> io::Result<String> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::new(2));
    packer.write_all(bytes)?;
    Ok(BASE64_STANDARD.encode(packer.finish()?))
}

/// Packs the lowest byte of every number, then the next byte, and so on, which compresses better.
pub(super) fn pack_numbers(numbers: &[u32]) -> io::Result<String> {
    let most = numbers.iter().copied().max().unwrap_or(0);
    let shifts = (0..32).step_by(8).take_while(|&shift| shift == 0 || most >> shift > 0);
    let plane = |shift| numbers.iter().map(move |number| (number >> shift) as u8);
    pack(&Vec::from_iter(shifts.flat_map(plane)))
}

/// The memberships beyond each node's first.
#[derive(Serialize)]
pub(super) struct Further {
    /// By node.
    counts: String,
    /// By membership, and the strengths in ten-thousandths.
    communities: String,
    strengths: String,
}

impl Further {
    pub(super) fn new(nodes: usize, further: &[Membership]) -> io::Result<Self> {
        let mut counts = vec![0; nodes];
        further.iter().for_each(|own| counts[own.node as usize] += 1);
        let (communities, strengths): (Vec<_>, Vec<_>) =
            further.iter().map(|own| (own.community, parts(own.strength))).unzip();
        Ok(Self {
            counts: pack_numbers(&counts)?,
            communities: pack_numbers(&communities)?,
            strengths: pack_numbers(&strengths)?,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.counts.len() + self.communities.len() + self.strengths.len()
    }
}
