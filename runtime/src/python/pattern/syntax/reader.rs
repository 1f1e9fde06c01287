//! The characters of a pattern or a replacement, and the errors that point into them.

use crate::host::foreign::code_point;
use crate::host::fs::position_after;
use crate::python::object::errors::quoted;
use crate::python::pattern::Subject;
use crate::{Error, Result, Value};

/// The name of `re.error`.
pub(crate) const ERROR_CLASS: &str = "error";

pub(in crate::python::pattern) struct Reader {
    chars: Vec<char>,
    pub position: usize,
    pub is_bytes: bool,
}

/// What the digits after a backslash mean.
pub(in crate::python::pattern) enum Digits {
    Char(u32),
    Group(usize),
}

impl Reader {
    pub fn new(source: Subject) -> Self {
        Self { chars: source.chars(), position: 0, is_bytes: source.is_bytes() }
    }

    pub fn peek(&self) -> Option<char> {
        self.ahead(0)
    }

    pub fn ahead(&self, count: usize) -> Option<char> {
        self.chars.get(self.position + count).copied()
    }

    pub fn next_if(&mut self, is_wanted: impl FnOnce(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| is_wanted(c)).inspect(|_| self.position += 1)
    }

    pub fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    /// The character after a backslash.
    pub fn escaped(&mut self) -> Result<char> {
        let character = self.next();
        character.map_or_else(|| self.fail("bad escape (end of pattern)", self.position - 1), Ok)
    }

    /// Reads up to a `closer` that has no backslash, and tells whether there was one.
    pub fn skip_past(&mut self, closer: char) -> bool {
        loop {
            match self.next() {
                Some('\\') => _ = self.next(),
                Some(character) if character != closer => {}
                found => return found.is_some(),
            }
        }
    }

    /// The value of at most `most` digits, or the largest value if it does not fit.
    pub fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.next_if(|c| c.is_digit(radix))?.to_digit(radix));
        digits.take(most).reduce(|value, digit| value.saturating_mul(radix).saturating_add(digit))
    }

    /// Reads an octal escape whose backslash is at `start`.
    pub fn octal(&mut self, start: usize) -> Result<u32> {
        self.position = start + 1;
        let code = self.digits(8, 3).unwrap_or(0);
        if code <= 0xFF {
            return Ok(code);
        }
        let escape = self.text_from(start);
        self.fail(&format!("octal escape value {escape} outside of range 0-0o377"), start)
    }

    /// Reads the digits after the backslash at `start`.
    pub fn escaped_digits(&mut self, start: usize) -> Result<Digits> {
        self.position = start + 1;
        let is_octal = |count| self.ahead(count).is_some_and(|c| c.is_digit(8));
        match self.peek() == Some('0') || (0..3).all(is_octal) {
            true => self.octal(start).map(Digits::Char),
            false => Ok(Digits::Group(self.digits(10, 2).unwrap_or(0) as usize)),
        }
    }

    /// The character that a backslash makes of `letter`, in patterns and replacements alike.
    pub fn plain_escape(&self, letter: char) -> Result<u32> {
        match "abtnvfr".find(letter) {
            Some(index) => Ok(0x07 + index as u32),
            None if letter.is_ascii_alphanumeric() => self.fail_on("bad escape", self.position - 2),
            None => Ok(code_point(letter)),
        }
    }

    /// The name or number of a group, which ends at `closer`.
    pub fn label(&mut self, closer: char) -> Result<String> {
        let start = self.position;
        if self.peek().is_none_or(|c| c == closer) {
            return self.fail("missing group name", start);
        }
        if !self.skip_past(closer) {
            return self.fail(&format!("missing {closer}, unterminated name"), start);
        }
        Ok(self.chars[start..self.position - 1].iter().collect())
    }

    /// The number in a label that is no name.
    pub fn group_number(&self, label: &str, start: usize) -> Result<usize> {
        label.trim().parse().or_else(|_| self.bad_name(label, start))
    }

    pub fn bad_name<T>(&self, label: &str, start: usize) -> Result<T> {
        self.fail(&format!("bad character in group name {}", quoted(&Value::str(label))), start)
    }

    pub fn no_such_group<T>(&self, group: usize, position: usize) -> Result<T> {
        self.fail(&format!("invalid group reference {group}"), position)
    }

    fn text_from(&self, start: usize) -> String {
        self.chars[start..self.position].iter().collect()
    }

    /// Complains of what has been read since `start`.
    pub fn fail_on<T>(&self, complaint: &str, start: usize) -> Result<T> {
        self.fail(&format!("{complaint} {}", self.text_from(start)), start)
    }

    pub fn fail<T>(&self, complaint: &str, position: usize) -> Result<T> {
        let mut message = format!("{complaint} at position {position}");
        if self.chars.contains(&'\n') {
            let (line, column) = position_after(&String::from_iter(&self.chars[..position]));
            message += &format!(" (line {line}, column {column})");
        }
        Err(Error::of(ERROR_CLASS, message))
    }
}

pub(in crate::python::pattern) fn is_name(label: &str) -> bool {
    label.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        && label.chars().all(unicode_ident::is_xid_continue)
}
