//! Stores a vector of numbers as one run of little-endian bytes, for `#[serde(with = "bulk")]`. Serde's
//! default, number by number, would take most of the time of a gather or a migration.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserializer, Serializer};

pub(crate) fn serialize<S: Serializer>(numbers: &[u32], serializer: S) -> Result<S::Ok, S::Error> {
    if cfg!(target_endian = "little") {
        return serializer.serialize_bytes(bytemuck::cast_slice(numbers));
    }
    let bytes: Vec<[u8; 4]> = numbers.iter().map(|number| number.to_le_bytes()).collect();
    serializer.serialize_bytes(bytes.as_flattened())
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<u32>, D::Error> {
    match serde_bytes::deserialize::<Cow<[u8]>, D>(source)?.as_chunks() {
        (numbers, []) => Ok(numbers.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect()),
        _ => Err(D::Error::custom("a list of numbers ends in the middle of one")),
    }
}
