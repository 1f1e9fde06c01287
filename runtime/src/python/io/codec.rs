//! Turning text into bytes and back. It is written out here to fail as Python's codecs do.

use std::borrow::Cow;

use crate::host::foreign;
use crate::python::object::repr::write_escape;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// One byte for each character, up to this one.
    Narrow(u8),
    Utf8,
    Utf16 {
        big_endian: bool,
    },
}

/// What to do with a character or a byte that the encoding does not have.
#[derive(PartialEq, Eq)]
pub enum Handler {
    Strict,
    Ignore,
    Replace,
    Backslash,
    XmlReference,
    /// Python's `surrogateescape`: the byte is carried as a [`foreign`] one.
    Escape,
    /// Writes foreign bytes, but reads none.
    EscapeOnOutput,
    /// As in Python, this is an error only once it is needed.
    Unknown(Cow<'static, str>),
}

pub struct Codec {
    name: &'static str,
    form: Form,
    /// Whether a byte-order mark is written, and skipped when read.
    pub marked: bool,
    handler: Handler,
}

const MARK: char = '\u{FEFF}';

fn outside_subset(what: &str, name: &str) -> Error {
    Error::of("LookupError", format!("the {what} '{name}' is outside the Python subset"))
}

/// A `part` of a text has no mark, and positions in it would mean nothing.
impl Codec {
    pub const fn utf8(handler: Handler) -> Self {
        Self { name: "utf-8", form: Form::Utf8, marked: false, handler }
    }

    pub fn named(encoding: Option<&str>, errors: Option<&str>) -> Result<Self> {
        let spelling = encoding.unwrap_or("utf8");
        let (name, form, marked) = match &*spelling.to_lowercase().replace(['-', '_'], "") {
            "ascii" | "usascii" => ("ascii", Form::Narrow(0x7F), false),
            "latin1" | "latin" | "l1" | "iso88591" => ("latin-1", Form::Narrow(0xFF), false),
            "utf8" => ("utf-8", Form::Utf8, false),
            "utf8sig" => ("utf-8", Form::Utf8, true),
            "utf16" => ("utf-16-le", Form::Utf16 { big_endian: false }, true),
            "utf16le" => ("utf-16-le", Form::Utf16 { big_endian: false }, false),
            "utf16be" => ("utf-16-be", Form::Utf16 { big_endian: true }, false),
            _ => return Err(outside_subset("encoding", spelling)),
        };
        let handler = match errors.unwrap_or("strict") {
            "strict" => Handler::Strict,
            "ignore" => Handler::Ignore,
            "replace" => Handler::Replace,
            "backslashreplace" => Handler::Backslash,
            "xmlcharrefreplace" => Handler::XmlReference,
            "surrogateescape" => Handler::Escape,
            other => Handler::Unknown(other.to_owned().into()),
        };
        Ok(Self { name, form, marked, handler })
    }

    pub fn is_utf8(&self) -> bool {
        self.form == Form::Utf8
    }

    /// Whether line ends can be found without decoding.
    pub fn extends_ascii(&self) -> bool {
        !matches!(self.form, Form::Utf16 { .. })
    }

    /// The most that decoding can give.
    pub fn characters_per_byte(&self) -> usize {
        if self.handler == Handler::Backslash { r"\xff".len() } else { 1 }
    }

    pub fn escapes_each_byte(&self) -> bool {
        self.handler == Handler::Escape
    }

    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.marked {
            self.push(MARK, &mut bytes);
        }
        bytes.extend_from_slice(&self.encode_part(text)?);
        Ok(bytes)
    }

    #[inline]
    pub fn encode_part<'a>(&self, text: &'a str) -> Result<Cow<'a, [u8]>> {
        match self.is_utf8() && !foreign::may_hold_stand_ins(text.as_bytes()) {
            true => Ok(text.as_bytes().into()),
            false => self.encode_each(text).map(Cow::Owned),
        }
    }

    fn encode_each(&self, text: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(text.len());
        for (position, character) in text.chars().enumerate() {
            if self.push(character, &mut bytes) {
                continue;
            }
            let mut substitute = String::new();
            match (&self.handler, foreign::byte_of(character)) {
                (Handler::Ignore, _) => {}
                (Handler::Replace, _) => substitute.push('?'),
                (Handler::Backslash, _) => write_escape(&mut substitute, character),
                (Handler::XmlReference, _) => {
                    substitute = format!("&#{};", foreign::code_point(character));
                }
                (Handler::Escape | Handler::EscapeOnOutput, Some(byte)) if self.extends_ascii() => {
                    bytes.push(byte);
                }
                (Handler::Unknown(name), _) => return Err(outside_subset("error handler", name)),
                _ => return Err(self.unencodable(character, position)),
            }
            substitute.chars().for_each(|character| _ = self.push(character, &mut bytes));
        }
        Ok(bytes)
    }

    /// Says whether the encoding has the character.
    fn push(&self, character: char, bytes: &mut Vec<u8>) -> bool {
        match self.form {
            Form::Narrow(last) if character <= char::from(last) => bytes.push(character as u8),
            Form::Narrow(_) => return false,
            _ if foreign::byte_of(character).is_some() => return false,
            Form::Utf8 => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Form::Utf16 { big_endian } => {
                let order = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                bytes.extend(character.encode_utf16(&mut [0; 2]).iter().copied().flat_map(order));
            }
        }
        true
    }

    fn unencodable(&self, character: char, position: usize) -> Error {
        let mut escape = String::new();
        write_escape(&mut escape, character);
        let reason = match self.form {
            Form::Narrow(last) => format!("ordinal not in range({})", u32::from(last) + 1),
            _ => "surrogates not allowed".to_owned(),
        };
        let place = format!("character '{escape}' in position {position}");
        Error::of(
            "UnicodeEncodeError",
            format!("'{}' codec can't encode {place}: {reason}", self.name),
        )
    }

    pub fn decode(&self, bytes: &[u8]) -> Result<String> {
        let mut text = self.decode_each(bytes, false)?;
        if self.marked && text.starts_with(MARK) {
            text.remove(0);
        }
        Ok(text)
    }

    #[inline]
    pub fn decode_part<'a>(&self, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
        match str::from_utf8(bytes) {
            Ok(text) if self.agrees_with_utf8_on(bytes) => Ok(text.into()),
            _ => self.decode_each(bytes, true).map(Cow::Owned),
        }
    }

    pub fn decode_owned_part(&self, bytes: Vec<u8>) -> Result<String> {
        if !self.agrees_with_utf8_on(&bytes) {
            return self.decode_each(&bytes, true);
        }
        String::from_utf8(bytes).or_else(|error| self.decode_each(error.as_bytes(), true))
    }

    #[inline]
    fn agrees_with_utf8_on(&self, bytes: &[u8]) -> bool {
        match self.form {
            Form::Utf8 => !foreign::may_hold_stand_ins(bytes),
            Form::Narrow(_) => bytes.is_ascii(),
            Form::Utf16 { .. } => false,
        }
    }

    fn decode_each(&self, bytes: &[u8], is_part: bool) -> Result<String> {
        let mut decoder = Decoder { codec: self, is_part, text: String::new(), position: 0 };
        match self.form {
            Form::Narrow(last) => decoder.narrow(bytes, last),
            Form::Utf8 => decoder.utf8(bytes),
            Form::Utf16 { big_endian } => {
                decoder.utf16(bytes, big_endian || (self.marked && bytes.starts_with(b"\xFE\xFF")))
            }
        }?;
        Ok(decoder.text)
    }
}

struct Decoder<'a> {
    codec: &'a Codec,
    is_part: bool,
    text: String,
    position: usize,
}

impl Decoder<'_> {
    fn accept(&mut self, character: char, width: usize) {
        self.text.push(character);
        self.position += width;
    }

    fn reject(&mut self, bytes: &[u8], reason: &str) -> Result<()> {
        let start = self.position;
        self.position += bytes.len();
        match &self.codec.handler {
            Handler::Ignore => {}
            Handler::Replace => self.text.push(char::REPLACEMENT_CHARACTER),
            Handler::Backslash => {
                bytes.iter().for_each(|&byte| write_escape(&mut self.text, byte.into()));
            }
            Handler::Escape if !bytes.iter().any(u8::is_ascii) => {
                self.text.extend(bytes.iter().copied().map(foreign::stand_in));
            }
            Handler::Unknown(name) => return Err(outside_subset("error handler", name)),
            _ => {
                let name = self.codec.name;
                let fault = match bytes {
                    [byte, ..] if self.is_part => {
                        let name = if self.codec.is_utf8() { "UTF-8" } else { "ASCII" };
                        format!("byte 0x{byte:02x}: the file is not {name} text")
                    }
                    [byte] => format!("byte 0x{byte:02x} in position {start}: {reason}"),
                    _ => format!("bytes in position {start}-{}: {reason}", self.position - 1),
                };
                let message = format!("'{name}' codec can't decode {fault}");
                return Err(Error::of("UnicodeDecodeError", message));
            }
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
            self.text.push_str(&foreign::decode(chunk.valid().as_bytes()));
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
