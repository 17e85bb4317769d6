//! The encoding of messages and checkpoints. bincode is no longer maintained, so only this module knows it.

use bincode::config::standard;
use bincode::enc::write::SizeWriter;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// Starts every message. Only equal versions are sure to agree on the rest.
const TAG: &str = concat!("pcacd ", env!("CARGO_PKG_VERSION"), "\n");

/// `black_box` keeps the tag as one string in the binary, which a test patches to fake another version.
fn tag() -> &'static str {
    std::hint::black_box(TAG)
}

pub(crate) fn encode(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    append(tag().as_bytes().to_vec(), value)
}

/// For files, which outlive a version and carry a format number of their own.
pub(crate) fn encode_stored(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    append(Vec::new(), value)
}

pub(crate) fn append(mut bytes: Vec<u8>, value: &impl Serialize) -> Result<Vec<u8>, Error> {
    // Fixed-width integers are larger than varints but several times faster to write.
    let (config, mut size) = (standard().with_fixed_int_encoding(), SizeWriter::default());
    // Reserves the exact size, since growing would copy a long message several times. The extra 8 bytes are
    // for a letter's time stamp.
    let encoded = bincode::serde::encode_into_writer(value, &mut size, config).and_then(|()| {
        bytes.reserve_exact(size.bytes_written + size_of::<u64>());
        bincode::serde::encode_into_std_write(value, &mut bytes, config)
    });
    encoded.map_err(|cause| Error::Message(format!("a message could not be encoded: {cause}")))?;
    Ok(bytes)
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    let Some(body) = bytes.strip_prefix(tag().as_bytes()) else {
        let theirs = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        return Err(Error::Message(format!(
            "it runs {} and got a message from \"{}\"; install the same version on every host",
            tag().trim_end(),
            theirs[..theirs.len().min(40)].escape_ascii(),
        )));
    };
    decode_stored(body).map_err(|cause| Error::Message(format!("a message is damaged: {cause}")))
}

pub(crate) fn decode_stored<T: DeserializeOwned>(body: &[u8]) -> Result<T, String> {
    // Without a limit, a damaged length makes bincode allocate it and abort. The limit must be a
    // constant, so take the smallest of three that fits.
    const SMALL: usize = 1 << 24;
    const LARGE: usize = 1 << 31;
    match body.len() {
        0..SMALL => decode_within::<T, SMALL>(body),
        SMALL..LARGE => decode_within::<T, LARGE>(body),
        _ => decode_within::<T, { usize::MAX >> 1 }>(body),
    }
}

fn decode_within<T: DeserializeOwned, const LIMIT: usize>(body: &[u8]) -> Result<T, String> {
    let config = standard().with_fixed_int_encoding().with_limit::<LIMIT>();
    match bincode::serde::decode_from_slice(body, config) {
        Ok((value, used)) if used == body.len() => Ok(value),
        Ok((_, used)) => Err(format!("{} bytes are left over", body.len() - used)),
        Err(cause) => Err(cause.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(bytes: &[u8]) -> String {
        decode::<String>(bytes).unwrap_err().to_string()
    }

    #[test]
    fn damaged_messages_are_refused() {
        let whole = encode(&"text").unwrap();
        assert_eq!(decode::<String>(&whole).unwrap(), "text");
        assert!(refusal(&whole[..whole.len() - 1]).contains("damaged"));
        assert!(refusal(&[&whole, &b"!"[..]].concat()).contains("1 bytes are left over"));
        assert!(refusal(&encode(&(1u64 << 50)).unwrap()).contains("damaged"));
    }

    #[test]
    fn another_version_is_refused_by_name() {
        let message = refusal(b"pcacd 0.0.1\nwhatever");
        assert!(message.contains("pcacd 0.0.1") && message.contains(TAG.trim_end()), "{message}");
    }
}
