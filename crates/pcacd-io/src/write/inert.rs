//! JSON that is safe to print: JSON itself escapes only the first 32 control characters.

use std::io::{self, Write};

use crate::error::printable;

/// Escapes what a terminal would act on. Each write is a whole piece of text, as serde_json makes them.
pub struct Inert<W>(pub W);

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_plain = bytes.iter().all(|&byte| byte < 0x7f);
        let Some(text) = (!is_plain).then(|| str::from_utf8(bytes).ok()).flatten() else {
            return self.0.write_all(bytes).map(|()| bytes.len());
        };
        if printable(text) == text {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        for piece in text.split_inclusive(|_| true) {
            match printable(piece) == piece {
                true => self.0.write_all(piece.as_bytes())?,
                false => {
                    piece.encode_utf16().try_for_each(|unit| write!(self.0, "\\u{unit:04x}"))?
                }
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
