//! Turns bytes into text, piece by piece, whatever encoding they were saved in.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use pcacd_core::{Message, phrase};

use crate::error::{Fault, fault, quoted};

/// A run of this number of bytes outside ASCII is taken for a word of another script, and not for
/// accents.
const FOREIGN_RUN: usize = 4;

pub(super) struct Decoder {
    inner: encoding_rs::Decoder,
    /// Nothing has named the encoding, and all so far is ASCII.
    is_undecided: bool,
    /// The first bytes outside ASCII, held back until there are enough to tell their encoding.
    held: Vec<u8>,
    /// The line from which Windows-1252 is a guess.
    pub(super) guessed_from: Option<usize>,
}

impl Decoder {
    /// `head` is the start of the file, and `named` the encoding that the user gave.
    pub(super) fn new(head: &[u8], named: Option<&str>) -> Result<Self, Fault> {
        let look_up = |label: &str| {
            let label = label.to_lowercase().replace("cp932", "sjis").replace("cp949", "euc-kr");
            Encoding::for_label_no_replacement(label.replace("latin-", "latin").as_bytes())
        };
        let unknown = |label| {
            fault!(
                unknown_encoding,
                "the encoding {name} is unknown; give one such as windows-1251, gbk or shift_jis",
                name = quoted(label)
            )
        };
        let named = named.map(|label| look_up(label).ok_or_else(|| unknown(label))).transpose()?;
        // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        let declared = declaration(head).and_then(look_up).filter(|e| e.is_ascii_compatible());
        // Text in another encoding is hardly ever valid UTF-8 by chance.
        let valid = &head[..Encoding::utf8_valid_up_to(head)];
        let is_utf8 = !valid.is_ascii() && head.len() - valid.len() < 4;
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding).or_else(|| utf16(head));
        let known =
            marked.or(is_utf8.then_some(UTF_8)).or(named).or(declared.filter(|&e| e != UTF_8));
        let inner = known.unwrap_or(UTF_8).new_decoder_with_bom_removal();
        Ok(Self { inner, is_undecided: known.is_none(), held: Vec::new(), guessed_from: None })
    }

    /// Appends the text of `bytes`, which start on line `line`. `last` says that they end the file.
    pub(super) fn decode(
        &mut self,
        bytes: &[u8],
        last: bool,
        line: usize,
        text: &mut String,
    ) -> Result<(), Fault> {
        let joined;
        let bytes = if self.held.is_empty() {
            bytes
        } else {
            joined = [&std::mem::take(&mut self.held), bytes].concat();
            &joined
        };
        let mut rest = bytes;
        if self.is_undecided {
            let ascii;
            (ascii, rest) = bytes.split_at(Encoding::ascii_valid_up_to(bytes));
            text.push_str(str::from_utf8(ascii).unwrap_or_default());
            if rest.is_empty() || (rest.len() < 4 && !last) {
                self.held = rest.into();
                return Ok(());
            }
            self.is_undecided = false;
            if Encoding::utf8_valid_up_to(rest) == 0 {
                self.inner = WINDOWS_1252.new_decoder_without_bom_handling();
                self.guessed_from = Some(line + line_ends(ascii));
            }
        }
        if self.guessed_from.is_some() {
            check_western(bytes, line)?;
        }
        let room = self.inner.max_utf8_buffer_length_without_replacement(rest.len());
        text.reserve(room.unwrap_or_default());
        if self.inner.decode_to_string_without_replacement(rest, text, last).0
            == DecoderResult::InputEmpty
        {
            return Ok(());
        }
        let cause = phrase!(
            "this is not {encoding}, as the text before it is",
            encoding = self.inner.encoding().name()
        );
        Err(undecodable(cause).at(line + line_ends(text.as_bytes())))
    }
}

fn undecodable(cause: Message) -> Fault {
    fault!(bad_encoding, "{cause}; save it as UTF-8, or name its encoding with [--encoding]", cause)
}

/// Refuses what Windows-1252 would garble.
fn check_western(bytes: &[u8], line: usize) -> Result<(), Fault> {
    let mut start = 0;
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let is_accent = |text: &str| text.starts_with(|c| ('\u{a0}'..'\u{180}').contains(&c));
        let cause = if str::from_utf8(run).is_ok_and(is_accent) {
            phrase!("this is UTF-8, and the text before it is not")
        } else if !run[0].is_ascii() && run.len() >= FOREIGN_RUN {
            phrase!("this is neither UTF-8 nor likely to be Windows-1252")
        } else {
            start += run.len();
            continue;
        };
        return Err(undecodable(cause).at(line + line_ends(&bytes[..start])));
    }
    Ok(())
}

/// Counts LF, CRLF or bare CR.
fn line_ends(bytes: &[u8]) -> usize {
    super::count(b'\n', bytes).max(super::count(b'\r', bytes))
}

/// UTF-16 without a byte-order mark shows in the zero half of each ASCII character.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding that an XML declaration names.
fn declaration(head: &[u8]) -> Option<&str> {
    let inside = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    str::from_utf8(inside).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
