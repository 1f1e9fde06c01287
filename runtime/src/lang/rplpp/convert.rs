//! JavaScript's conversions between the types, and the notation of error reports.

use std::cmp::Ordering;

use foldhash::HashSet;

use super::{number, text};
use crate::host::limits;
use crate::{Error, Result, Value, View};

#[inline]
pub fn to_number(value: &Value) -> Result<f64> {
    match value.view() {
        View::Float(number) => Ok(number),
        _ => convert_to_number(value),
    }
}

fn convert_to_number(value: &Value) -> Result<f64> {
    match value.view() {
        View::None => Ok(f64::NAN),
        _ => with_text(value, |stored| number::parse(&text::decode(stored))),
    }
}

pub fn to_int32(value: &Value) -> Result<i32> {
    to_number(value).map(number::wrap32)
}

pub fn to_string(value: &Value) -> Result<Value> {
    match value.view() {
        View::Str(_) => Ok(value.clone()),
        _ => with_text(value, Value::str),
    }
}

/// Lends out a value's text, in the stored coding.
pub fn with_text<R>(value: &Value, consume: impl FnOnce(&str) -> R) -> Result<R> {
    let mut stored = String::new();
    match value.view() {
        View::Str(text) => return Ok(consume(text)),
        View::Float(number) => number::write(number, &mut stored),
        View::List(_) => join(value, &mut stored)?,
        _ => return Ok(consume("undefined")),
    }
    Ok(consume(&stored))
}

/// Lends out the ordinary text that printing a value gives.
pub fn with_printed<R>(value: &Value, consume: impl FnOnce(&str) -> R) -> Result<R> {
    match value.view() {
        View::None => Ok(consume("undef")),
        View::Float(number) if number.is_nan() => Ok(consume("notnum")),
        _ => with_text(value, |stored| consume(&text::decode(stored))),
    }
}

/// Walks nested arrays with its own stack, so that they can be of any depth.
fn join(array: &Value, out: &mut String) -> Result<()> {
    let mut path = vec![(array.clone(), 0)];
    let mut nested = HashSet::default();
    while let Some((current, index)) = path.last_mut() {
        let Some(item) = current.as_list().and_then(|list| list.get(*index)) else {
            nested.remove(&current.bits());
            path.pop();
            continue;
        };
        if *index > 0 {
            out.push(',');
        }
        *index += 1;
        match item.view() {
            View::Float(number) => number::write(number, out),
            View::Str(text) => out.push_str(text),
            View::List(_) if !item.is(array) && nested.insert(item.bits()) => path.push((item, 0)),
            _ => {}
        }
        limits::check_text(out.len())?;
    }
    Ok(())
}

pub fn is_truthy(value: &Value) -> bool {
    match value.view() {
        View::Float(number) => number.abs() > 0.0,
        View::Str(text) => !text.is_empty(),
        View::List(_) => true,
        _ => false,
    }
}

/// Whether a value takes part in `+` and comparisons as text.
pub fn is_textual(value: &Value) -> bool {
    matches!(value.view(), View::Str(_) | View::List(_))
}

pub fn equal(left: &Value, right: &Value) -> Result<bool> {
    match (left.view(), right.view()) {
        (View::Str(left), View::Str(right)) => Ok(left.as_str() == right.as_str()),
        (View::List(_), View::List(_)) | (View::None, _) | (_, View::None) => Ok(left.is(right)),
        _ => Ok(order(left, right)? == Some(Ordering::Equal)),
    }
}

/// `None` if either side is, or converts to, NaN.
pub fn order(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if is_textual(left) && is_textual(right) {
        return with_text(left, |left| with_text(right, |right| Some(left.cmp(right))))?;
    }
    Ok(to_number(left)?.partial_cmp(&to_number(right)?))
}

#[cold]
pub fn wrong_type(wanted: &str, found: &Value) -> Error {
    let found = match found.view() {
        View::Float(_) => "a number",
        View::Str(_) => "a string",
        View::List(_) => "an array",
        _ => "undef",
    };
    Error::new(format!("needs {wanted}, but got {found}"))
}

/// A short form that tells the types apart.
pub fn describe(value: &Value) -> String {
    const SHOWN_LEVELS: u32 = 3;
    describe_within(value, SHOWN_LEVELS)
}

fn describe_within(value: &Value, levels: u32) -> String {
    const SHOWN_ITEMS: usize = 20;
    const SHOWN_UNITS: usize = 100;
    match value.view() {
        View::Bool(truth) => u8::from(truth).to_string(),
        View::Str(stored) => {
            format!("\"{}\"", text::decode(stored.slice(0..stored.char_count().min(SHOWN_UNITS))))
        }
        View::List(list) => {
            let items = list.items();
            let shown = items.iter().take(if levels == 0 { 0 } else { SHOWN_ITEMS });
            let mut parts: Vec<_> = shown.map(|item| describe_within(item, levels - 1)).collect();
            if parts.len() < items.len() {
                parts.push("…".to_owned());
            }
            format!("[{}]", parts.join(", "))
        }
        _ => with_printed(value, str::to_owned).unwrap_or_default(),
    }
}
