//! Carries bytes that are not UTF-8 through strings, as Python's `surrogateescape` does.
//!
//! Whatever comes from outside (input, arguments, the environment, file names) becomes text through
//! [`decode`] or [`from_os`], and goes back through [`encode`] or [`to_path`], byte for byte.
//!
//! Python keeps such a byte as a surrogate from U+DC80 to U+DCFF, which a `str` cannot hold. Its
//! *stand-in* here is the same number in plane 13, which Unicode leaves empty.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

const PLANE: u32 = 0xD_0000;
const SURROGATES: u32 = 0xDC00;
/// The first byte of every stand-in in UTF-8. Ordinary text seldom holds it.
const LEAD: u8 = 0xF3;

/// The text of any bytes.
#[inline]
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) if !may_hold_stand_ins(bytes) => text.into(),
        _ => escape(bytes).into(),
    }
}

/// As [`decode`], without a copy.
pub fn decode_owned(bytes: Vec<u8>) -> String {
    if may_hold_stand_ins(&bytes) {
        return escape(&bytes);
    }
    String::from_utf8(bytes).unwrap_or_else(|error| escape(error.as_bytes()))
}

/// The bytes that a text came from.
#[inline]
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    restore(text.as_bytes())
}

/// The text of a path, an argument or an environment variable.
pub fn from_os(text: impl AsRef<OsStr>) -> String {
    decode(text.as_ref().as_bytes()).into_owned()
}

/// A text as the system takes it: a path, or with `as_os_str` an argument or a variable.
pub fn to_path(text: &str) -> Cow<'_, Path> {
    match encode(text) {
        Cow::Borrowed(_) => Path::new(text).into(),
        Cow::Owned(bytes) => Cow::Owned(OsString::from_vec(bytes).into()),
    }
}

/// The character for a byte from 0x80 up.
pub fn stand_in(byte: u8) -> char {
    char::from_u32(PLANE + SURROGATES + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The byte that a character stands for, if it is a stand-in.
#[inline]
pub fn byte_of(character: char) -> Option<u8> {
    let offset = u32::from(character).wrapping_sub(PLANE + SURROGATES);
    u8::try_from(offset).ok().filter(|byte| !byte.is_ascii())
}

/// The number that a program sees for a character: Python's surrogate for a stand-in.
#[inline]
pub fn code_point(character: char) -> u32 {
    byte_of(character).map_or(character.into(), |byte| SURROGATES + u32::from(byte))
}

/// The inverse of [`code_point`]. Other surrogates, and the stand-ins' own numbers, have none.
#[inline]
pub fn from_code_point(code: u32) -> Option<char> {
    match code {
        0xDC80..=0xDCFF => Some(stand_in(code as u8)),
        _ => char::from_u32(code).filter(|&character| byte_of(character).is_none()),
    }
}

#[inline]
pub(crate) fn may_hold_stand_ins(bytes: &[u8]) -> bool {
    if bytes.len() < 16 { bytes.contains(&LEAD) } else { memchr::memchr(LEAD, bytes).is_some() }
}

/// A stand-in that arrives as itself is taken for four foreign bytes, so it too leaves unchanged.
#[cold]
fn escape(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match byte_of(character) {
                Some(_) => text.extend(character.encode_utf8(&mut [0; 4]).bytes().map(stand_in)),
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(stand_in));
    }
    text
}

/// As [`encode`], for text that is known only by its bytes.
#[inline]
pub(super) fn restore(text: &[u8]) -> Cow<'_, [u8]> {
    if may_hold_stand_ins(text) { unescape(text).into() } else { text.into() }
}

#[cold]
fn unescape(text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            match byte_of(character) {
                Some(byte) => bytes.push(byte),
                None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        bytes.extend(chunk.invalid());
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_come_back() {
        let pieces: [&[u8]; 8] =
            [b"", b"a", b"\xC3", b"\xA9", b"\xFF", b"\xF3\x9D", b"\xB3\xA9", b"\xED\xB3\xA9"];
        for number in 0..pieces.len().pow(4) {
            let bytes = [0, 3, 6, 9].map(|shift| pieces[number >> shift & 7]).concat();
            assert_eq!(encode(&decode(&bytes)), bytes);
            assert_eq!(decode_owned(bytes.clone()), decode(&bytes));
        }
    }

    #[test]
    fn a_foreign_byte_is_one_character_with_the_number_that_python_gives_it() {
        let codes: Vec<_> = decode(b"\xC3\xA9\xEB!").chars().map(code_point).collect();
        assert_eq!(codes, [0xE9, 0xDCEB, 0x21]);
        for code in 0..=0x10_FFFF {
            assert!(from_code_point(code).is_none_or(|character| code_point(character) == code));
        }
    }
}
