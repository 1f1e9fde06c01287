//! A string or a byte string as patterns see it: characters at byte offsets.

use std::ops::Range;

use crate::host::foreign;
use crate::{Value, View};

#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub bytes: &'a [u8],
    /// `None` for a byte string.
    string: Option<&'a str>,
    /// Whether each character is one byte.
    pub is_narrow: bool,
}

impl<'a> Subject<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        Some(match value.view() {
            View::Str(text) => {
                Self { bytes: text.as_bytes(), string: Some(text), is_narrow: text.is_ascii() }
            }
            View::Bytes(bytes) => Self { bytes, string: None, is_narrow: true },
            _ => return None,
        })
    }

    pub fn is_bytes(&self) -> bool {
        self.string.is_none()
    }

    /// The same text, as if it ended at `end`.
    pub fn up_to(self, end: usize) -> Self {
        Self { bytes: &self.bytes[..end], string: self.string.map(|text| &text[..end]), ..self }
    }

    /// A byte is the character with its number.
    pub(super) fn chars(&self) -> Vec<char> {
        match self.string {
            Some(text) => text.chars().collect(),
            None => self.bytes.iter().copied().map(char::from).collect(),
        }
    }

    /// The number of the character at `offset`, and where the next one starts.
    #[inline]
    pub(super) fn char_at(&self, offset: usize) -> Option<(u32, usize)> {
        let byte = *self.bytes.get(offset)?;
        match self.string {
            Some(text) if !byte.is_ascii() => {
                let character = text[offset..].chars().next()?;
                Some((foreign::code_point(character), offset + character.len_utf8()))
            }
            _ => Some((byte.into(), offset + 1)),
        }
    }

    #[inline]
    pub(super) fn starts_char(&self, offset: usize) -> bool {
        self.is_narrow || self.string.is_none_or(|text| text.is_char_boundary(offset))
    }

    /// Where the character `count` places before `offset` starts.
    #[inline]
    pub(super) fn back(&self, offset: usize, count: usize) -> Option<usize> {
        match self.string {
            Some(text) if !self.is_narrow && count > 0 => {
                text[..offset].char_indices().nth_back(count - 1).map(|(start, _)| start)
            }
            _ => offset.checked_sub(count),
        }
    }

    #[inline]
    pub fn part(&self, range: Range<usize>) -> Value {
        match self.string {
            Some(text) => Value::str(&text[range]),
            None => Value::bytes(self.bytes[range].to_vec()),
        }
    }

    /// A value of this one's type, from whole characters of that type.
    pub fn like(&self, bytes: Vec<u8>) -> Value {
        match self.string {
            Some(_) => Value::string(String::from_utf8(bytes).expect("the characters are whole")),
            None => Value::bytes(bytes),
        }
    }
}

/// Appends a character as a text of either type holds it. Most surrogates have no spelling.
pub(super) fn spell(code: u32, is_bytes: bool, out: &mut Vec<u8>) -> Option<()> {
    match is_bytes {
        true => out.push(code.try_into().ok()?),
        false => out.extend(foreign::from_code_point(code)?.encode_utf8(&mut [0; 4]).bytes()),
    }
    Some(())
}
