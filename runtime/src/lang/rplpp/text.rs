//! Strings of UTF-16 code units, kept in a `Str` as one character a unit.
//!
//! Surrogates are not characters, so every unit from the first surrogate up is stored 0x800 higher.
//! That keeps their order, so length, indexing, joining and comparing are those of the `Str`, and
//! most text is stored as it is written. So is a [`foreign`] byte, which counts as one unit.

use std::borrow::Cow;
use std::char::DecodeUtf16Error;

use crate::Value;
use crate::host::foreign;

const FIRST_SURROGATE: u32 = 0xD800;
const SHIFT: u32 = 0x800;
/// The first UTF-8 byte of U+E000, below which the two codings agree.
const FIRST_SHIFTED_BYTE: u8 = 0xEE;

pub fn store_unit(unit: u16) -> char {
    let unit = u32::from(unit);
    let code = if unit < FIRST_SURROGATE { unit } else { unit + SHIFT };
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn unit_of(stored: char) -> u16 {
    let code = u32::from(stored);
    (if code < FIRST_SURROGATE { code } else { code - SHIFT }) as u16
}

fn is_foreign(character: char) -> bool {
    foreign::byte_of(character).is_some()
}

/// The characters of a stored string, and its lone surrogates.
fn characters(stored: &str) -> impl Iterator<Item = Result<char, DecodeUtf16Error>> {
    stored.split_inclusive(is_foreign).flat_map(|run| {
        let units = run.trim_end_matches(is_foreign);
        char::decode_utf16(units.chars().map(unit_of)).chain(run[units.len()..].chars().map(Ok))
    })
}

fn is_same_in_both_codings(text: &str) -> bool {
    text.is_ascii() || text.bytes().all(|byte| byte < FIRST_SHIFTED_BYTE)
}

/// The string value of ordinary text.
pub fn encode(text: &str) -> Value {
    if is_same_in_both_codings(text) {
        return Value::str(text);
    }
    let mut stored = String::with_capacity(text.len());
    for run in text.split_inclusive(is_foreign) {
        let ordinary = run.trim_end_matches(is_foreign);
        stored.extend(ordinary.encode_utf16().map(store_unit).chain(run[ordinary.len()..].chars()));
    }
    Value::string(stored)
}

/// A stored string as ordinary text, with U+FFFD for each lone surrogate.
pub fn decode(stored: &str) -> Cow<'_, str> {
    if is_same_in_both_codings(stored) {
        return stored.into();
    }
    characters(stored).map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A string for each surrogate pair and for each other unit.
pub fn code_points(stored: &str) -> impl Iterator<Item = Value> {
    characters(stored).map(|point| match point {
        Ok(character) => encode(character.encode_utf8(&mut [0; 4])),
        Err(lone) => Value::char(store_unit(lone.unpaired_surrogate())),
    })
}

/// Whether a character of ordinary text is white space to JavaScript.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() && character != '\u{85}' || character == '\u{FEFF}'
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(text: &str) -> String {
        encode(text).as_str().unwrap().to_string()
    }

    #[test]
    fn text_survives_the_coding() {
        for text in ["plain", "é☺\u{D7FF}", "\u{E000}\u{FFFF}", "a😀b\u{10FFFF}"] {
            assert_eq!(decode(&stored(text)), text);
            assert_eq!(stored(text).chars().count(), text.encode_utf16().count());
        }
    }

    #[test]
    fn strings_sort_by_code_unit() {
        assert!(stored("\u{D7FF}") < stored("😀"));
        assert!(stored("😀") < stored("\u{E000}"));
    }
}
