//! Turning text into bytes and back.

use super::binary::to_bytes;
use super::table::{given, to_text};
use crate::python::object::repr::write_escape;
use crate::{Error, Result, Value};

#[derive(Clone, Copy)]
enum Form {
    /// One byte for each character, up to this one.
    Narrow(u8),
    Utf8,
    Utf16 {
        big_endian: bool,
    },
}

struct Codec {
    name: &'static str,
    form: Form,
    /// Whether a byte-order mark is written, and skipped when read.
    marked: bool,
}

const MARK: char = '\u{FEFF}';

fn outside_subset(what: &str, name: &str) -> Error {
    Error::of("LookupError", format!("the {what} '{name}' is outside the Python subset"))
}

impl Codec {
    fn named(encoding: &Value) -> Result<Self> {
        let spelling = given(encoding).map_or(Ok("utf8"), to_text)?;
        let (name, form, marked) = match &*spelling.to_lowercase().replace(['-', '_'], "") {
            "ascii" | "usascii" => ("ascii", Form::Narrow(0x7F), false),
            "latin1" | "iso88591" => ("latin-1", Form::Narrow(0xFF), false),
            "utf8" => ("utf-8", Form::Utf8, false),
            "utf8sig" => ("utf-8", Form::Utf8, true),
            "utf16" => ("utf-16-le", Form::Utf16 { big_endian: false }, true),
            "utf16le" => ("utf-16-le", Form::Utf16 { big_endian: false }, false),
            "utf16be" => ("utf-16-be", Form::Utf16 { big_endian: true }, false),
            _ => return Err(outside_subset("encoding", spelling)),
        };
        Ok(Self { name, form, marked })
    }
}

fn handler(errors: &Value) -> Result<&str> {
    given(errors).map_or(Ok("strict"), to_text)
}

pub(super) fn encode(text: &str, encoding: &Value, errors: &Value) -> Result<Vec<u8>> {
    let Codec { name, form, marked } = Codec::named(encoding)?;
    let text = if marked { &format!("{MARK}{text}") } else { text };
    let last = match form {
        Form::Utf8 => return Ok(text.into()),
        Form::Utf16 { big_endian } => {
            let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
            return Ok(text.encode_utf16().flat_map(bytes).collect());
        }
        Form::Narrow(last) => u32::from(last),
    };
    let mut bytes = Vec::with_capacity(text.len());
    for (position, character) in text.chars().enumerate() {
        if u32::from(character) <= last {
            bytes.push(character as u8);
            continue;
        }
        let mut escape = String::new();
        write_escape(&mut escape, character);
        match handler(errors)? {
            "ignore" => {}
            "replace" => bytes.push(b'?'),
            "backslashreplace" => bytes.extend(escape.bytes()),
            "xmlcharrefreplace" => bytes.extend(format!("&#{};", u32::from(character)).bytes()),
            "strict" => {
                let place = format!("character '{escape}' in position {position}");
                let reason = format!("ordinal not in range({})", last + 1);
                let message = format!("'{name}' codec can't encode {place}: {reason}");
                return Err(Error::of("UnicodeEncodeError", message));
            }
            other => return Err(outside_subset("error handler", other)),
        }
    }
    Ok(bytes)
}

struct Decoder<'a> {
    name: &'static str,
    errors: &'a Value,
    text: String,
    position: usize,
}

pub(super) fn decode(bytes: &Value, encoding: &Value, errors: &Value) -> Result<String> {
    let (bytes, Codec { name, form, marked }) = (to_bytes(bytes)?, Codec::named(encoding)?);
    let mut decoder = Decoder { name, errors, text: String::new(), position: 0 };
    match form {
        Form::Narrow(last) => decoder.narrow(bytes, last),
        Form::Utf8 => decoder.utf8(bytes),
        Form::Utf16 { big_endian } => {
            decoder.utf16(bytes, big_endian || (marked && bytes.starts_with(b"\xFE\xFF")))
        }
    }?;
    if marked && decoder.text.starts_with(MARK) {
        decoder.text.remove(0);
    }
    Ok(decoder.text)
}

impl Decoder<'_> {
    fn accept(&mut self, character: char, width: usize) {
        self.text.push(character);
        self.position += width;
    }

    fn reject(&mut self, bytes: &[u8], reason: &str) -> Result<()> {
        let start = self.position;
        self.position += bytes.len();
        match handler(self.errors)? {
            "ignore" => {}
            "replace" => self.text.push(char::REPLACEMENT_CHARACTER),
            "backslashreplace" => {
                bytes.iter().for_each(|&byte| write_escape(&mut self.text, byte.into()));
            }
            "strict" => {
                let place = match bytes {
                    [byte] => format!("byte 0x{byte:02x} in position {start}"),
                    _ => format!("bytes in position {start}-{}", self.position - 1),
                };
                let message = format!("'{}' codec can't decode {place}: {reason}", self.name);
                return Err(Error::of("UnicodeDecodeError", message));
            }
            other => return Err(outside_subset("error handler", other)),
        }
        Ok(())
    }

    fn narrow(&mut self, bytes: &[u8], last: u8) -> Result<()> {
        for &byte in bytes {
            match byte <= last {
                true => self.accept(byte.into(), 1),
                false => self.reject(&[byte], "ordinal not in range(128)")?,
            }
        }
        Ok(())
    }

    fn utf8(&mut self, bytes: &[u8]) -> Result<()> {
        for chunk in bytes.utf8_chunks() {
            self.text.push_str(chunk.valid());
            self.position += chunk.valid().len();
            let is_last = self.position + chunk.invalid().len() == bytes.len();
            let reason = match chunk.invalid() {
                [] => break,
                [0xC2..=0xF4, ..] if is_last => "unexpected end of data",
                [0xC2..=0xF4, ..] => "invalid continuation byte",
                _ => "invalid start byte",
            };
            self.reject(chunk.invalid(), reason)?;
        }
        Ok(())
    }

    fn utf16(&mut self, bytes: &[u8], big_endian: bool) -> Result<()> {
        let (pairs, rest) = bytes.as_chunks();
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match decoded {
                Ok(character) => self.accept(character, 2 * character.len_utf16()),
                Err(_) => self.reject(&bytes[self.position..][..2], "illegal UTF-16 surrogate")?,
            }
        }
        if rest.is_empty() { Ok(()) } else { self.reject(rest, "truncated data") }
    }
}
