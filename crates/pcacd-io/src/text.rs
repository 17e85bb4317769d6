//! Turns a file's bytes into text with `\n` line ends, whatever program saved it.

use std::io::Read;
use std::path::Path;
use std::{fs, io};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Fault;

/// `-` is standard input.
pub(crate) fn read(path: &Path, notes: &mut Vec<String>) -> Result<String, Fault> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        fs::read(path)
    };
    decode(read.map_err(|cause| Fault::io("read it", &cause))?, notes)
}

fn decode(mut bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String, Fault> {
    let packed: [&[u8]; 4] = [b"\x1f\x8b", b"BZh9", b"\x28\xb5\x2f\xfd", b"PK\x03\x04"];
    if packed.iter().any(|magic| bytes.starts_with(magic)) {
        return Err(Fault::new("it is compressed", "unpack it first"));
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((unmarked_encoding(&bytes), 0));
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| {
            let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let line = line_of(valid);
            // Windows-1252 would garble the part that is UTF-8.
            if mark > 0 || !valid.is_ascii() {
                let cause =
                    format!("the byte {:#04x} is not UTF-8, as the text before it is", rest[0]);
                return Err(Fault::new(cause, "save the whole file as UTF-8").at(line));
            }
            notes.push(format!("line {line} is not UTF-8, so the file was read as Windows-1252"));
            Ok(WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
        })?
    } else {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        decoded
            .ok_or_else(|| Fault::new("it is not valid UTF-16", "save it as UTF-8"))?
            .into_owned()
    };
    if let Some(at) = text.find('\0') {
        let fault = Fault::new("it holds binary data", "give a text file, saved as UTF-8");
        return Err(fault.at(line_of(&text.as_bytes()[..at])));
    }
    Ok(unify_line_ends(text))
}

/// UTF-16 without a byte-order mark shows in the zero half of each ASCII character.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Also drops the end-of-file mark of DOS.
fn unify_line_ends(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1a').len());
    if !text.contains('\r') {
        return text;
    }
    let mut unified = String::with_capacity(text.len());
    for line in text.split('\n') {
        for part in line.trim_end_matches('\r').split('\r') {
            unified.push_str(part);
            unified.push('\n');
        }
    }
    unified.pop();
    unified
}

/// The number of the line that goes on after `before`.
pub(crate) fn line_of(before: &[u8]) -> usize {
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

/// The lines of `text` with their numbers.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split_terminator('\n'))
}
