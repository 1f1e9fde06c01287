//! Taking lines, characters and bytes from a buffered stream.

use std::io::BufRead;

use memchr::{memchr, memchr2};

use super::text::{Newline, Text};
use crate::host::console::read_error;
use crate::host::limits;
use crate::{Result, Value};

pub(super) struct Reader<'a> {
    pub source: &'a mut dyn BufRead,
    /// Absent for a binary file.
    pub text: Option<&'a Text>,
    /// Characters beyond those that were asked for, as one faulty sequence can become several.
    pub surplus: &'a mut String,
}

impl Reader<'_> {
    /// The next line with its end, or an empty one when there are no more.
    pub fn line(&mut self) -> Result<Value> {
        if !self.surplus.is_empty() {
            return self.some(usize::MAX, true);
        }
        let (text, newline) = (self.text, self.newline());
        let buffer = fill(self.source)?;
        // Most lines can be decoded where they lie.
        if let Some(end) = next_stop(buffer, newline, true)
            && buffer[end] == b'\n'
            && newline != Newline::CrLf
        {
            let line = decode(text, &buffer[..=end]);
            self.source.consume(end + 1);
            return line;
        }
        let mut line = Vec::new();
        if !buffer.is_empty() {
            self.gather(&mut line, usize::MAX, true)?;
        }
        decode(text, &line)
    }

    /// Up to `wanted` characters or bytes, stopping after a line's end if `one_line` is set.
    pub fn some(&mut self, wanted: usize, one_line: bool) -> Result<Value> {
        let mut bytes = Vec::new();
        let Some(Text { codec, .. }) = self.text else {
            self.gather(&mut bytes, wanted, one_line)?;
            return Ok(Value::bytes(bytes));
        };
        let (mut text, mut ended) = (std::mem::take(self.surplus), false);
        let mut count = text.chars().count();
        while count < wanted && !ended {
            // No more than must be needed, so it never waits for input that is not wanted.
            let (start, more) =
                (bytes.len(), (wanted - count).div_ceil(codec.characters_per_byte()));
            ended = self.gather(&mut bytes, start.saturating_add(more), one_line)?;
            if codec.is_utf8() && !ended {
                self.finish_character(&mut bytes, codec.escapes_each_byte())?;
            }
            let part = codec.decode_part(&bytes[start..])?;
            count += part.chars().count();
            text.push_str(&part);
        }
        if let Some((end, _)) = text.char_indices().rev().take(count.saturating_sub(wanted)).last()
        {
            *self.surplus = text.split_off(end);
        }
        Ok(Value::string(text))
    }

    pub fn all(&mut self) -> Result<Value> {
        if !self.surplus.is_empty() {
            return self.some(usize::MAX, false);
        }
        let mut bytes = Vec::new();
        self.gather(&mut bytes, usize::MAX, false)?;
        match self.text {
            Some(text) => text.codec.decode_owned_part(bytes).map(Value::string),
            None => Ok(Value::bytes(bytes)),
        }
    }

    /// Skips the byte-order mark, if one comes next.
    pub fn skip_mark(&mut self) -> Result<()> {
        self.skip("\u{FEFF}".as_bytes()).map(drop)
    }

    fn newline(&self) -> Newline {
        self.text.map_or(Newline::Lf, |text| text.newline)
    }

    /// Moves bytes until `into` holds `limit`. Says whether the input or the one line ended first.
    fn gather(&mut self, into: &mut Vec<u8>, limit: usize, one_line: bool) -> Result<bool> {
        let newline = self.newline();
        while into.len() < limit {
            let buffer = fill(self.source)?;
            if buffer.is_empty() {
                return Ok(true);
            }
            let buffer = &buffer[..buffer.len().min(limit - into.len())];
            let stop = next_stop(buffer, newline, one_line);
            let count = stop.map_or(buffer.len(), |stop| stop + 1);
            limits::check_text(into.len() + count)?;
            into.extend_from_slice(&buffer[..count]);
            self.source.consume(count);
            if stop.is_some() && self.finish_line_end(into, limit)? && one_line {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Deals with the `\r` or `\n` that `into` ends in, and says whether that ends a line.
    fn finish_line_end(&mut self, into: &mut Vec<u8>, limit: usize) -> Result<bool> {
        let has_room = into.len() < limit;
        match (self.newline(), into.last_mut()) {
            (Newline::Translated, Some(last @ b'\r')) => {
                *last = b'\n';
                self.skip(b"\n")?;
            }
            (Newline::Any, Some(b'\r')) if has_room && self.skip(b"\n")? => into.push(b'\n'),
            (Newline::CrLf, _) => return Ok(into.ends_with(b"\r\n")),
            _ => {}
        }
        Ok(true)
    }

    /// Moves the rest of a UTF-8 sequence that `into` ends in the middle of. With `only_whole`,
    /// one that is seen to break off is left.
    fn finish_character(&mut self, into: &mut Vec<u8>, only_whole: bool) -> Result<()> {
        let continuations = into.iter().rev().take_while(|&&byte| byte & 0xC0 == 0x80).count();
        let start = into.len().saturating_sub(continuations + 1);
        let fault = |bytes: &[u8]| str::from_utf8(bytes).err().map(|error| error.error_len());
        while fault(&into[start..]) == Some(None) {
            let missing = into[start].leading_ones() as usize - (into.len() - start);
            let buffer = fill(self.source)?;
            let next = &buffer[..buffer.len().min(if only_whole { missing } else { 1 })];
            let count = next.len();
            into.extend_from_slice(next);
            if count == 0 || fault(&into[start..]).flatten().is_some() {
                into.truncate(into.len() - count);
                break;
            }
            self.source.consume(count);
        }
        Ok(())
    }

    fn skip(&mut self, bytes: &[u8]) -> Result<bool> {
        let found = fill(self.source)?.starts_with(bytes);
        self.source.consume(if found { bytes.len() } else { 0 });
        Ok(found)
    }
}

fn fill(source: &mut dyn BufRead) -> Result<&[u8]> {
    source.fill_buf().map_err(read_error)
}

/// Where the first byte is that needs translating or may end the one line.
#[inline]
fn next_stop(bytes: &[u8], newline: Newline, one_line: bool) -> Option<usize> {
    match (newline, one_line) {
        (Newline::Translated | Newline::Any, true) => memchr2(b'\n', b'\r', bytes),
        (Newline::Lf | Newline::CrLf, true) => memchr(b'\n', bytes),
        (Newline::Cr, true) | (Newline::Translated, false) => memchr(b'\r', bytes),
        (_, false) => None,
    }
}

#[inline]
fn decode(text: Option<&Text>, bytes: &[u8]) -> Result<Value> {
    match text {
        Some(text)
            if text.codec.extends_ascii()
                && let Some(line) = Value::ascii(bytes) =>
        {
            Ok(line)
        }
        Some(text) => Ok(Value::str(&text.codec.decode_part(bytes)?)),
        None => Ok(Value::bytes(bytes.to_vec())),
    }
}
