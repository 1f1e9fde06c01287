//! Flags, as `re` numbers them and as patterns spell them.

use std::ops::BitOr;

use super::{ERROR_CLASS, Node, Parser};
use crate::python::object::errors::value_error;
use crate::python::pattern::set::Alphabet;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Flags(pub i64);

impl Flags {
    pub const NONE: Self = Self(0);
    pub const IGNORECASE: Self = Self(2);
    const LOCALE: Self = Self(4);
    pub const MULTILINE: Self = Self(8);
    pub const DOTALL: Self = Self(16);
    pub const UNICODE: Self = Self(32);
    pub const VERBOSE: Self = Self(64);
    pub const ASCII: Self = Self(256);
    const ALPHABETS: Self = Self(Self::ASCII.0 | Self::UNICODE.0);

    /// Those that are supported, each with its letter and its name.
    pub const NAMED: [(Self, char, &str); 6] = [
        (Self::IGNORECASE, 'i', "IGNORECASE"),
        (Self::MULTILINE, 'm', "MULTILINE"),
        (Self::DOTALL, 's', "DOTALL"),
        (Self::UNICODE, 'u', "UNICODE"),
        (Self::VERBOSE, 'x', "VERBOSE"),
        (Self::ASCII, 'a', "ASCII"),
    ];

    pub(super) fn of_letter(letter: char) -> Option<Self> {
        let named = Self::NAMED.iter().find(|named| named.1 == letter).map(|named| named.0);
        named.or((letter == 'L').then_some(Self::LOCALE))
    }

    /// Whether any of `other` is set.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The flags of a whole pattern, as it shows them.
    pub(super) fn settled(self, is_bytes: bool) -> Result<Self> {
        let unknown = Self::NAMED.iter().fold(self, |left, named| left.without(named.0));
        if unknown != Self::NONE {
            return Err(Error::of(
                ERROR_CLASS,
                "the flags LOCALE, DEBUG and TEMPLATE are not supported",
            ));
        }
        match (self.has(Self::UNICODE), self.has(Self::ASCII)) {
            (true, _) if is_bytes => {
                Err(value_error("cannot use UNICODE flag with a bytes pattern"))
            }
            (true, true) => Err(value_error("ASCII and UNICODE flags are incompatible")),
            (false, false) if !is_bytes => Ok(self | Self::UNICODE),
            _ => Ok(self),
        }
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Parser {
    pub(super) fn alphabet(&self) -> Alphabet {
        let is_ascii = self.reader.is_bytes || self.flags.has(Flags::ASCII);
        if is_ascii { Alphabet::Ascii } else { Alphabet::Unicode }
    }

    /// The rest of `(?on)` or `(?on-off:body)`.
    pub(super) fn flagged(&mut self, start: usize, is_first: bool) -> Result<Option<Node>> {
        let on = self.letters(true)?;
        if self.reader.eat(')') {
            self.flags = self.flags | on;
            return match is_first {
                true => Ok(None),
                false => self.reader.fail("global flags not at the start of the expression", start),
            };
        }
        let off = match self.reader.eat('-') {
            true if self.reader.peek().and_then(Flags::of_letter).is_none() => {
                return self.no_flag("missing flag");
            }
            true => self.letters(false)?,
            false => Flags::NONE,
        };
        if !self.reader.eat(':') {
            return self.no_flag(if off == Flags::NONE {
                "missing -, : or )"
            } else {
                "missing :"
            });
        }
        if on.has(off) {
            let complaint = "bad inline flags: flag turned on and off";
            return self.reader.fail(complaint, self.reader.position - 1);
        }
        let outer = self.flags;
        let replaced = if on.has(Flags::ALPHABETS) { Flags::ALPHABETS } else { Flags::NONE };
        self.flags = outer.without(off | replaced) | on;
        self.body(start).inspect(|_| self.flags = outer).map(Some)
    }

    fn letters(&mut self, turn_on: bool) -> Result<Flags> {
        let mut flags = Flags::NONE;
        while let Some(flag) = self.reader.peek().and_then(Flags::of_letter) {
            self.reader.next();
            flags = flags | flag;
            let complaint = match flag {
                Flags::LOCALE => "the flag 'L' is not supported",
                Flags::ASCII | Flags::UNICODE if !turn_on => {
                    "cannot turn off flags 'a', 'u' and 'L'"
                }
                Flags::UNICODE if self.reader.is_bytes => {
                    "cannot use 'u' flag with a bytes pattern"
                }
                _ if flags.has(Flags::ASCII) && flags.has(Flags::UNICODE) => {
                    "flags 'a', 'u' and 'L' are incompatible"
                }
                _ => continue,
            };
            let complaint = format!("bad inline flags: {complaint}");
            return self.reader.fail(&complaint, self.reader.position);
        }
        Ok(flags)
    }

    fn no_flag<T>(&self, complaint: &str) -> Result<T> {
        let is_letter = self.reader.peek().is_some_and(char::is_alphabetic);
        self.reader.fail(if is_letter { "unknown flag" } else { complaint }, self.reader.position)
    }
}
