//! Taking lines, characters and bytes from a buffered stream.

use std::io::BufRead;

use memchr::{memchr, memchr2};

use crate::host::console::read_error;
use crate::host::{foreign, limits};
use crate::{Error, Result, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decoding {
    Bytes,
    /// Strict UTF-8, in which `\r\n` and `\r` read as `\n`.
    Text,
    /// As `input` reads: line ends stay, and what is not UTF-8 becomes U+FFFD.
    Console,
    /// Line ends read as in `Text`, and foreign bytes survive.
    Saved,
}

pub(super) struct Reader<'a> {
    pub source: &'a mut dyn BufRead,
    pub decoding: Decoding,
}

impl Reader<'_> {
    /// The next line with its end, or an empty one when there are no more.
    pub fn line(&mut self) -> Result<Value> {
        let (decoding, mut line) = (self.decoding, Vec::new());
        loop {
            let buffer = fill(self.source)?;
            let end = match decoding.unifies_line_ends() {
                true => memchr2(b'\n', b'\r', buffer),
                false => memchr(b'\n', buffer),
            };
            let taken = &buffer[..end.map_or(buffer.len(), |end| end + 1)];
            let count = taken.len();
            if line.is_empty() && taken.ends_with(b"\n") {
                let whole = decoding.decode(taken);
                self.source.consume(count);
                return whole;
            }
            self.take(count, &mut line)?;
            if end.is_some() || count == 0 {
                return decoding.decode(&line);
            }
        }
    }

    /// Up to `wanted` characters or bytes, stopping after a line's end if `one_line` is set.
    pub fn some(&mut self, mut wanted: usize, one_line: bool) -> Result<Value> {
        let (decoding, mut bytes) = (self.decoding, Vec::new());
        // Having had enough, it must not wait for more unless a character is incomplete.
        while wanted > 0 || (decoding != Decoding::Bytes && ends_mid_character(&bytes)) {
            let buffer = fill(self.source)?;
            // Bytes need no looking at.
            let mut count =
                if decoding == Decoding::Bytes && !one_line { wanted.min(buffer.len()) } else { 0 };
            wanted -= count;
            for &byte in &buffer[count..] {
                let starts_unit = decoding == Decoding::Bytes || byte & 0xC0 != 0x80;
                if starts_unit && wanted == 0 {
                    break;
                }
                wanted -= usize::from(starts_unit);
                count += 1;
                let is_return = byte == b'\r' && decoding.unifies_line_ends();
                if one_line && (is_return || byte == b'\n') {
                    wanted = 0;
                }
                if is_return {
                    break;
                }
            }
            if count == 0 {
                break;
            }
            self.take(count, &mut bytes)?;
        }
        decoding.decode(&bytes)
    }

    pub fn all(&mut self) -> Result<Value> {
        let mut bytes = Vec::new();
        loop {
            let buffer = fill(self.source)?;
            let first_return = memchr(b'\r', buffer).filter(|_| self.decoding.unifies_line_ends());
            match first_return.map_or(buffer.len(), |at| at + 1) {
                0 => return self.decoding.decode_owned(bytes),
                count => self.take(count, &mut bytes)?,
            }
        }
    }

    /// Moves `count` buffered bytes, of which only the last may be a `\r` that needs translating.
    fn take(&mut self, count: usize, into: &mut Vec<u8>) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        limits::check_text(into.len() + count)?;
        into.extend_from_slice(&fill(self.source)?[..count]);
        self.source.consume(count);
        if let (true, Some(last @ b'\r')) = (self.decoding.unifies_line_ends(), into.last_mut()) {
            *last = b'\n';
            if fill(self.source)?.starts_with(b"\n") {
                self.source.consume(1);
            }
        }
        Ok(())
    }
}

fn fill(source: &mut dyn BufRead) -> Result<&[u8]> {
    source.fill_buf().map_err(read_error)
}

fn ends_mid_character(bytes: &[u8]) -> bool {
    let continuations = bytes.iter().rev().take_while(|&&byte| byte & 0xC0 == 0x80).count();
    let lead = bytes.iter().rev().nth(continuations);
    lead.is_some_and(|lead| lead.leading_ones() as usize > continuations + 1)
}

impl Decoding {
    fn unifies_line_ends(self) -> bool {
        matches!(self, Self::Text | Self::Saved)
    }

    fn decode(self, bytes: &[u8]) -> Result<Value> {
        if self == Self::Bytes {
            return Ok(Value::bytes(bytes.to_vec()));
        }
        if self == Self::Saved {
            return Ok(Value::str(&foreign::decode(bytes)));
        }
        match str::from_utf8(bytes) {
            Ok(text) => Ok(Value::str(text)),
            Err(_) if self == Self::Console => Ok(Value::str(&String::from_utf8_lossy(bytes))),
            Err(error) => {
                let byte = bytes[error.valid_up_to()];
                let message = format!(
                    "'utf-8' codec can't decode byte 0x{byte:02x}: the file is not UTF-8 text"
                );
                Err(Error::of("UnicodeDecodeError", message))
            }
        }
    }

    fn decode_owned(self, bytes: Vec<u8>) -> Result<Value> {
        if self == Self::Bytes {
            return Ok(Value::bytes(bytes));
        }
        if self == Self::Saved {
            return Ok(Value::string(foreign::decode_owned(bytes)));
        }
        String::from_utf8(bytes).map(Value::string).or_else(|error| self.decode(error.as_bytes()))
    }
}
