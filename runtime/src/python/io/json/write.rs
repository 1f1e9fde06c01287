//! Values to text.

use std::fmt::Write;
use std::iter;

use crate::host::foreign;
use crate::host::limits;
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::number_text::{write_float, write_int};
use crate::python::object::repr::write_escape;
use crate::{Result, Value, View};

/// The options of `json.dumps`.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    /// With an indent, each item has its own line.
    pub indent: Option<&'a str>,
    pub item_separator: &'a str,
    pub key_separator: &'a str,
    pub ensure_ascii: bool,
    pub allow_nan: bool,
    /// Gives a dict's entries in the order to write them.
    pub arrange: Option<Arrange>,
}

pub type Arrange = fn(&Value) -> Result<Vec<(Value, Value)>>;

impl Default for Style<'_> {
    fn default() -> Self {
        Self {
            indent: None,
            item_separator: ", ",
            key_separator: ": ",
            ensure_ascii: true,
            allow_nan: true,
            arrange: None,
        }
    }
}

impl<'a> Style<'a> {
    pub fn indented(indent: &'a str) -> Self {
        Self { indent: Some(indent), item_separator: ",", ..Self::default() }
    }
}

/// `json.dumps(value)`.
pub fn dumps(value: &Value) -> Result<String> {
    dumps_with(value, Style::default())
}

pub fn dumps_with(value: &Value, style: Style) -> Result<String> {
    let mut writer = Writer { out: String::with_capacity(128), style };
    writer.value(value, None)?;
    Ok(writer.out)
}

/// A container that is being written, and those around it.
struct Open<'a> {
    container: &'a Value,
    outer: Option<&'a Open<'a>>,
    depth: usize,
}

struct Writer<'a> {
    out: String,
    style: Style<'a>,
}

impl Writer<'_> {
    fn value(&mut self, value: &Value, outer: Option<&Open>) -> Result<()> {
        match (value.view(), self.style.arrange) {
            (View::Str(text), _) => self.string(text),
            (View::List(list) | View::Tuple(list), _) => {
                return self.container(value, outer, ['[', ']'], list.read().iter(), Self::value);
            }
            (View::Dict(dict), None) => {
                return self.container(value, outer, ['{', '}'], dict.table().iter(), Self::entry);
            }
            (View::Dict(_), Some(arrange)) => {
                let entries = arrange(value)?;
                let entries = entries.iter().map(|(key, item)| (key, item));
                return self.container(value, outer, ['{', '}'], entries, Self::entry);
            }
            _ => return self.scalar(value, "Object of type {} is not JSON serializable"),
        }
        Ok(())
    }

    fn scalar(&mut self, value: &Value, refusal: &str) -> Result<()> {
        let out = &mut self.out;
        match value.view() {
            View::None => out.push_str("null"),
            View::Bool(truth) => out.push_str(if truth { "true" } else { "false" }),
            View::Int(number) => write_int(out, number),
            View::Big(number) => _ = write!(out, "{number}"),
            View::Float(number) if number.is_finite() => write_float(out, number),
            View::Float(_) if !self.style.allow_nan => {
                return Err(value_error("Out of range float values are not JSON compliant"));
            }
            View::Float(f64::INFINITY) => out.push_str("Infinity"),
            View::Float(f64::NEG_INFINITY) => out.push_str("-Infinity"),
            View::Float(_) => out.push_str("NaN"),
            _ => return Err(wrong_type(refusal, value)),
        }
        Ok(())
    }

    fn entry(&mut self, (key, value): (&Value, &Value), outer: Option<&Open>) -> Result<()> {
        if let Some(name) = key.as_str() {
            self.string(name);
        } else {
            self.out.push('"');
            self.scalar(key, "keys must be str, int, float, bool or None, not {}")?;
            self.out.push('"');
        }
        self.out.push_str(self.style.key_separator);
        self.value(value, outer)
    }

    fn container<T>(
        &mut self,
        container: &Value,
        outer: Option<&Open>,
        [opener, closer]: [char; 2],
        items: impl Iterator<Item = T>,
        write: impl Fn(&mut Self, T, Option<&Open>) -> Result<()>,
    ) -> Result<()> {
        if iter::successors(outer, |open| open.outer).any(|open| open.container.is(container)) {
            return Err(value_error("Circular reference detected"));
        }
        let depth = limits::deeper(outer.map_or(0, |outer| outer.depth))?;
        let open = Open { container, outer, depth };
        self.out.push(opener);
        let mut is_empty = true;
        for item in items {
            if !std::mem::take(&mut is_empty) {
                self.out.push_str(self.style.item_separator);
            }
            self.new_line(depth)?;
            write(self, item, Some(&open))?;
        }
        if !is_empty {
            self.new_line(depth - 1)?;
        }
        self.out.push(closer);
        Ok(())
    }

    #[inline]
    fn new_line(&mut self, depth: usize) -> Result<()> {
        let Some(indent) = self.style.indent else { return limits::check_text(self.out.len()) };
        limits::check_text(self.out.len() + indent.len() * depth)?;
        self.out.push('\n');
        self.out.extend(iter::repeat_n(indent, depth));
        Ok(())
    }

    fn string(&mut self, mut rest: &str) {
        let last_plain = if self.style.ensure_ascii { b'~' } else { u8::MAX };
        let needs_escape =
            |byte| !(b' '..=last_plain).contains(&byte) || byte == b'"' || byte == b'\\';
        self.out.push('"');
        while let Some(at) = rest.bytes().position(needs_escape) {
            self.out.push_str(&rest[..at]);
            let mut after = rest[at..].chars();
            after.next().into_iter().for_each(|character| self.escape(character));
            rest = after.as_str();
        }
        self.out.push_str(rest);
        self.out.push('"');
    }

    fn escape(&mut self, character: char) {
        let letter = match character {
            '"' | '\\' => character,
            '\x08' => 'b',
            '\x0c' => 'f',
            '\n' => 'n',
            '\r' => 'r',
            '\t' => 't',
            _ => {
                if foreign::byte_of(character).is_some() {
                    return write_escape(&mut self.out, character);
                }
                for unit in character.encode_utf16(&mut [0; 2]) {
                    _ = write!(self.out, "\\u{unit:04x}");
                }
                return;
            }
        };
        self.out.extend(['\\', letter]);
    }
}
