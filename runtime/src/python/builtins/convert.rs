//! The built-in functions that turn a value into another type.

use std::borrow::Cow;

use dashu_int::ops::UnsignedAbs;

use super::arithmetic;
use crate::host::{foreign, limits};
use crate::python::number::{Number, integer, is_integer, to_clamped_index, to_integer};
use crate::python::object::errors::{overflow_error, quoted, type_error, value_error, wrong_type};
use crate::python::object::iterate::with_items;
use crate::python::object::number_text;
use crate::value::{IBig, Tag, Vector};
use crate::{Result, Value, View};

/// The text that `int` and `float` parse. Of bytes, only ASCII can spell a number.
#[inline]
fn spelling(value: &Value) -> Option<Cow<'_, str>> {
    match value.view() {
        View::Str(text) => Some(Cow::Borrowed(text)),
        View::Bytes(bytes) if bytes.is_ascii() => Some(String::from_utf8_lossy(bytes)),
        View::Bytes(_) => Some(Cow::Borrowed("")),
        _ => None,
    }
}

pub fn int(value: &Value) -> Result<Value> {
    match value.view() {
        View::Str(_) | View::Bytes(_) => parse_int(value, 10),
        View::Float(number) => integer::from_float(number),
        _ if is_integer(value) => arithmetic::positive(value),
        _ => Err(wrong_type(
            "int() argument must be a string, a bytes-like object or a real number, not '{}'",
            value,
        )),
    }
}

/// `int(text, base)`.
pub fn int_in_base(text: &Value, base: &Value) -> Result<Value> {
    match to_clamped_index(base)? {
        base @ (0 | 2..=36) => parse_int(text, base as u32),
        _ => Err(value_error("int() base must be >= 2 and <= 36, or 0")),
    }
}

#[inline]
fn parse_int(text: &Value, base: u32) -> Result<Value> {
    let digits = spelling(text)
        .ok_or_else(|| type_error("int() can't convert non-string with explicit base"))?;
    limits::check_int_bits(digits.len())?;
    number_text::parse_int(&digits, base).ok_or_else(|| {
        value_error(format!("invalid literal for int() with base {base}: {:.200}", quoted(text)))
    })
}

pub fn float(value: &Value) -> Result<f64> {
    match (spelling(value), Number::of(value)) {
        (Some(text), _) => number_text::parse_float(&text).ok_or_else(|| {
            value_error(format!("could not convert string to float: {}", quoted(value)))
        }),
        (_, None | Some(Number::Complex(_))) => {
            Err(wrong_type("float() argument must be a string or a real number, not '{}'", value))
        }
        (_, Some(number)) => number.real_part(),
    }
}

pub fn complex(value: &Value) -> Result<Value> {
    let number = match (value.as_str(), Number::of(value)) {
        (Some(text), _) => number_text::parse_complex(text)
            .ok_or_else(|| value_error("complex() arg is a malformed string")),
        (_, Some(number)) => number.to_complex(),
        _ => Err(wrong_type(
            "complex() first argument must be a string or a number, not '{}'",
            value,
        )),
    };
    number.map(Value::complex)
}

pub fn to_char(code: &Value) -> Result<char> {
    match to_clamped_index(code)? {
        code @ 0..=0x10ffff => foreign::from_code_point(code as u32)
            .ok_or_else(|| value_error("a string cannot hold a lone surrogate")),
        code if i32::try_from(code).is_err() => {
            Err(overflow_error("Python int too large to convert to C int"))
        }
        _ => Err(value_error("chr() arg not in range(0x110000)")),
    }
}

pub fn chr(code: &Value) -> Result<Value> {
    to_char(code).map(Value::char)
}

pub fn ord(character: &Value) -> Result<i64> {
    let (first, len) = match character.view() {
        View::Str(text) => (text.chars().next().map(foreign::code_point), text.char_count()),
        View::Bytes(bytes) => (bytes.first().copied().map(u32::from), bytes.len()),
        _ => return Err(wrong_type("ord() expected string of length 1, but {} found", character)),
    };
    first.filter(|_| len == 1).map(i64::from).ok_or_else(|| {
        type_error(format!("ord() expected a character, but string of length {len} found"))
    })
}

pub fn bin(number: &Value) -> Result<Value> {
    in_radix(number, 2, "0b")
}

pub fn oct(number: &Value) -> Result<Value> {
    in_radix(number, 8, "0o")
}

pub fn hex(number: &Value) -> Result<Value> {
    in_radix(number, 16, "0x")
}

fn in_radix(number: &Value, radix: u8, prefix: &str) -> Result<Value> {
    if let Some(small) = number.as_int() {
        let mut text = String::with_capacity(32);
        text.extend([if small < 0 { "-" } else { "" }, prefix]);
        number_text::write_in_radix(&mut text, small.unsigned_abs(), radix);
        return Ok(Value::string(text));
    }
    let number = to_integer(number)?;
    let sign = if *number < IBig::ZERO { "-" } else { "" };
    Ok(Value::string(format!("{sign}{prefix}{}", (&*number).unsigned_abs().in_radix(radix))))
}

/// `list(enumerate(iterable))`.
pub fn enumerate(iterable: &Value) -> Result<Value> {
    let pair = |(count, item): (i64, &Value)| Value::tuple(vec![Value::int(count), item.clone()]);
    with_items(iterable, |items| Ok(Value::list((0..).zip(items).map(pair).collect::<Vector>())))
}

/// `list(range(start, stop))`.
pub fn range(start: &Value, stop: &Value) -> Result<Value> {
    if let Some((start, stop)) = start.as_int().zip(stop.as_int()) {
        let mut payloads = limits::items_with_room(stop.saturating_sub(start).max(0) as usize)?;
        payloads.extend((start..stop).map(|number| number as u64));
        return Ok(Value::packed_list(Tag::Int, payloads));
    }
    let (first, end) = (to_integer(start)?, to_integer(stop)?);
    let count = to_clamped_index(&Value::big(&*end - &*first))?.max(0);
    let mut items = limits::items_with_room(count as usize)?;
    items.extend((0..count).map(|offset| Value::big(&*first + offset)));
    Ok(Value::compact_list(items))
}
