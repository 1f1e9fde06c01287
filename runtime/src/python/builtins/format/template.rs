//! `str.format`: text with fields in braces.

use std::borrow::Cow;

use super::write_formatted;
use crate::host::limits;
use crate::python::builtins::arithmetic;
use crate::python::container::index;
use crate::python::number::{Number, is_integer};
use crate::python::object::errors::{index_error, key_error, no_attribute, value_error};
use crate::python::object::repr;
use crate::python::object::types::Type;
use crate::{Result, Value};

/// Fields may stand in a field's specification, but no deeper.
const MAX_FIELD_DEPTH: u8 = 2;

/// `template.format(*positional, **named)`.
pub fn fill_template(
    template: &Value,
    positional: &[Value],
    named: &dyn Fn(&str) -> Option<Value>,
) -> Result<Value> {
    let text = template.as_str().ok_or_else(|| no_attribute(template, "format"))?;
    let mut out = String::with_capacity(text.len() + 40);
    Fields { positional, named, automatic: 0, numbered: false }.fill(&mut out, text, 0)?;
    Ok(Value::string(out))
}

struct Fields<'a> {
    positional: &'a [Value],
    named: &'a dyn Fn(&str) -> Option<Value>,
    /// How many fields without a name there have been.
    automatic: usize,
    /// Whether a field has named its argument by number.
    numbered: bool,
}

/// Splits before the first of the ASCII characters `stops`, or at the end.
#[inline(always)]
fn split_before<'a>(text: &'a str, stops: &[u8]) -> (&'a str, &'a str) {
    text.split_at(text.bytes().position(|byte| stops.contains(&byte)).unwrap_or(text.len()))
}

impl Fields<'_> {
    fn fill(&mut self, out: &mut String, mut template: &str, depth: u8) -> Result<()> {
        if depth == MAX_FIELD_DEPTH {
            return Err(value_error("Max string recursion exceeded"));
        }
        loop {
            let (literal, rest) = split_before(template, b"{}");
            out.push_str(literal);
            limits::check_text(out.len())?;
            template = match rest.as_bytes() {
                [] => return Ok(()),
                [b'{', b'{', ..] | [b'}', b'}', ..] => {
                    out.push_str(&rest[..1]);
                    &rest[2..]
                }
                [b'{', _, ..] => self.field(out, &rest[1..], depth)?,
                _ => {
                    let brace = &rest[..1];
                    return Err(value_error(format!(
                        "Single '{brace}' encountered in format string"
                    )));
                }
            };
        }
    }

    /// Writes the field that `text` starts with, and returns what follows its closing brace.
    fn field<'t>(&mut self, out: &mut String, text: &'t str, depth: u8) -> Result<&'t str> {
        let (name, rest) = text.split_at(name_length(text)?);
        let mut chars = rest.chars();
        let (mut next, mut conversion) = (chars.next(), None);
        if next == Some('!') {
            (conversion, next) = (chars.next(), chars.next());
        }
        let (specification, rest) = match next {
            Some('}') => ("", chars.as_str()),
            Some(':') => up_to_closing_brace(chars.as_str())?,
            Some(_) => return Err(value_error("expected ':' after conversion specifier")),
            None => return Err(value_error("unmatched '{' in format spec")),
        };
        let value = convert(self.look_up(name)?, conversion)?;
        let mut specification = Cow::Borrowed(specification);
        if specification.bytes().any(|byte| byte == b'{') {
            let mut filled = String::new();
            self.fill(&mut filled, &specification, depth + 1)?;
            specification = Cow::Owned(filled);
        }
        write_formatted(out, &value, &specification)?;
        Ok(rest)
    }

    /// The value of a name such as `0[key].real`.
    fn look_up(&mut self, name: &str) -> Result<Value> {
        let (first, mut path) = split_before(name, b".[");
        let mut value = self.argument(first)?;
        while !path.is_empty() {
            let part;
            if let Some(rest) = path.strip_prefix('.') {
                (part, path) = split_before(rest, b".[");
                value = attribute(&value, non_empty(part)?)?;
            } else if let Some(rest) = path.strip_prefix('[')
                && let (key, closing) = split_before(rest, b"]")
                && let Some(after) = closing.strip_prefix(']')
            {
                (part, path) = (key, after);
                let key = as_number(non_empty(part)?).map_or_else(|| Value::str(part), Value::int);
                value = index::item(&value, &key)?;
            } else {
                return Err(value_error(
                    "Only '.' or '[' may follow ']' in format field specifier",
                ));
            }
        }
        Ok(value)
    }

    fn argument(&mut self, name: &str) -> Result<Value> {
        let switch = |from, to| Err(value_error(format!("cannot switch from {from} to {to}")));
        let (automatic, manual) = ("automatic field numbering", "manual field specification");
        let position = match as_number(name) {
            _ if name.is_empty() && self.numbered => return switch(manual, automatic),
            _ if name.is_empty() => {
                self.automatic += 1;
                self.automatic - 1
            }
            Some(_) if self.automatic > 0 => return switch(automatic, manual),
            Some(number) => {
                self.numbered = true;
                number as usize
            }
            None => return (self.named)(name).ok_or_else(|| key_error(&Value::str(name))),
        };
        self.positional.get(position).cloned().ok_or_else(|| {
            index_error(format!(
                "Replacement index {position} out of range for positional args tuple"
            ))
        })
    }
}

/// A name ends at `}`, `:` or `!`, except inside square brackets.
fn name_length(text: &str) -> Result<usize> {
    let mut in_brackets = false;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'[' | b']' => in_brackets = byte == b'[',
            _ if in_brackets => {}
            b'}' | b':' | b'!' => return Ok(at),
            b'{' => return Err(value_error("unexpected '{' in field name")),
            _ => {}
        }
    }
    Err(value_error("expected '}' before end of string"))
}

fn up_to_closing_brace(text: &str) -> Result<(&str, &str)> {
    let mut open = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'}' if open == 0 => return Ok((&text[..at], &text[at + 1..])),
            b'}' => open -= 1,
            b'{' => open += 1,
            _ => {}
        }
    }
    Err(value_error("unmatched '{' in format spec"))
}

fn as_number(name: &str) -> Option<i64> {
    match *name.as_bytes() {
        [digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
        [b'0'..=b'9', ..] => name.parse().ok(),
        _ => None,
    }
}

fn non_empty(part: &str) -> Result<&str> {
    if part.is_empty() { Err(value_error("Empty attribute in format string")) } else { Ok(part) }
}

fn convert(value: Value, conversion: Option<char>) -> Result<Value> {
    match conversion {
        None => Ok(value),
        Some('s') => repr::str(&value),
        Some('r') => repr::repr(&value).map(Value::string),
        Some('a') => repr::ascii(&value).map(Value::string),
        Some(other) => Err(value_error(format!("Unknown conversion specifier {other}"))),
    }
}

/// The attributes of built-in values that are data rather than methods.
pub fn attribute(value: &Value, name: &str) -> Result<Value> {
    Ok(match (name, Number::of(value), Type::from_value(value)) {
        ("real", Some(Number::Complex(number)), _) => Value::float(number.re),
        ("imag", Some(Number::Complex(number)), _) => Value::float(number.im),
        ("imag", Some(Number::Float(_)), _) => Value::float(0.0),
        ("imag", Some(_), _) => Value::int(0),
        ("real", Some(_), _) => arithmetic::positive(value)?,
        ("numerator", ..) if is_integer(value) => arithmetic::positive(value)?,
        ("denominator", ..) if is_integer(value) => Value::int(1),
        ("__class__", ..) => Type::of(value).value(),
        ("__name__", _, Some(class)) => Value::str(class.name().rsplit('.').next().unwrap_or("")),
        _ => return Err(no_attribute(value, name)),
    })
}
