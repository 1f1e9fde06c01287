//! Finding and replacing. `bounds` holds a method's optional start and end.

use std::slice;

use super::{Text, occurrences};
use crate::host::limits;
use crate::python::container::sequence::to_byte;
use crate::python::container::slice::bound;
use crate::python::number::{is_integer, to_index};
use crate::python::object::errors::value_error;
use crate::{Result, Value, View};

/// The part of the text within the bounds and the index of its start, unless they cross.
#[inline]
fn window<'a>(text: &'a Text, bounds: &[Value]) -> Result<Option<(&'a str, usize)>> {
    if bounds.is_empty() {
        return Ok(Some((text, 0)));
    }
    let len = text.char_count() as i64;
    let place = |which: usize, default| -> Result<usize> {
        let index = bounds.get(which).map_or(Ok(None), bound)?.unwrap_or(default);
        Ok(if index < 0 { index + len } else { index }.max(0) as usize)
    };
    let (start, end) = (place(0, 0)?, place(1, len)?.min(len as usize));
    Ok((start <= end).then(|| (text.slice(start..end), start)))
}

/// Among bytes, a number stands for one byte.
fn needle<'a>(text: &Text, part: &'a Value) -> Result<Text<'a>> {
    match text.is_bytes() && is_integer(part) {
        true => Ok(Text::of_bytes(&[to_byte(part)?])),
        false => text.argument(part),
    }
}

#[inline]
fn locate(
    text: Text,
    part: &Value,
    bounds: &[Value],
    search: impl Fn(&str, &str) -> Option<usize>,
) -> Result<Option<i64>> {
    let part = needle(&text, part)?;
    Ok(window(&text, bounds)?.and_then(|(window, start)| {
        let offset = search(window, &part)?;
        Some((start + text.chars_in(&window[..offset])) as i64)
    }))
}

pub fn find(text: &Value, part: &Value, bounds: &[Value]) -> Result<i64> {
    Ok(locate(Text::receiver(text, "find")?, part, bounds, occurrences::first)?.unwrap_or(-1))
}

pub fn rfind(text: &Value, part: &Value, bounds: &[Value]) -> Result<i64> {
    Ok(locate(Text::receiver(text, "rfind")?, part, bounds, occurrences::last)?.unwrap_or(-1))
}

pub fn index(text: &Value, part: &Value, bounds: &[Value]) -> Result<i64> {
    required(locate(Text::receiver(text, "index")?, part, bounds, occurrences::first)?)
}

pub fn rindex(text: &Value, part: &Value, bounds: &[Value]) -> Result<i64> {
    required(locate(Text::receiver(text, "rindex")?, part, bounds, occurrences::last)?)
}

fn required(found: Option<i64>) -> Result<i64> {
    found.ok_or_else(|| value_error("substring not found"))
}

pub fn count(text: &Value, part: &Value, bounds: &[Value]) -> Result<i64> {
    let text = Text::receiver(text, "count")?;
    let part = needle(&text, part)?;
    let count = |(window, _): (&str, _)| match part.as_bytes() {
        &[byte] => memchr::memchr_iter(byte, window.as_bytes()).count(),
        [] => text.chars_in(window) + 1,
        _ => occurrences::all(window, &part).count(),
    };
    Ok(window(&text, bounds)?.map_or(0, count) as i64)
}

/// The prefix may be a tuple of alternatives.
pub fn starts_with(text: &Value, prefix: &Value, bounds: &[Value]) -> Result<bool> {
    has_affix(Text::receiver(text, "startswith")?, prefix, bounds, |a, b| a.starts_with(b))
}

/// The suffix may be a tuple of alternatives.
pub fn ends_with(text: &Value, suffix: &Value, bounds: &[Value]) -> Result<bool> {
    has_affix(Text::receiver(text, "endswith")?, suffix, bounds, |a, b| a.ends_with(b))
}

#[inline]
fn has_affix(
    text: Text,
    affix: &Value,
    bounds: &[Value],
    has: impl Fn(&str, &str) -> bool,
) -> Result<bool> {
    let window = window(&text, bounds)?;
    let has_any = |affixes: &[Value]| {
        for affix in affixes {
            let affix = text.argument(affix)?;
            if window.is_some_and(|(window, _)| has(window, &affix)) {
                return Ok(true);
            }
        }
        Ok(false)
    };
    match affix.view() {
        View::Tuple(affixes) => has_any(&affixes.items()),
        _ => has_any(slice::from_ref(affix)),
    }
}

/// A negative `limit` replaces every occurrence.
pub fn replace(value: &Value, old: &Value, new: &Value, limit: &Value) -> Result<Value> {
    let text = Text::receiver(value, "replace")?;
    let (old, new) = (text.argument(old)?, text.argument(new)?);
    let limit = usize::try_from(to_index(limit)?).unwrap_or(usize::MAX);
    if let (&[old], &[new], Some(string)) = (old.as_bytes(), new.as_bytes(), text.string)
        && limit >= text.len()
        && let Some(replaced) = string.map_ascii(|byte| if byte == old { new } else { byte })
    {
        return Ok(replaced);
    }
    let growth = new.len().saturating_sub(old.len());
    // Counting first is only worth it if the result might be too long.
    if growth.saturating_mul(text.len() + 1) > limits::MAX_TEXT_BYTES {
        limits::check_text(growth.saturating_mul(text.matches(&*old).take(limit).count()))?;
    }
    if old.is_empty() {
        return Ok(text.like_owned(text.replacen("", &new, limit)));
    }
    let mut starts = occurrences::all(&text, &old).take(limit).peekable();
    if starts.peek().is_none() {
        return Ok(value.clone());
    }
    let (mut out, mut done) = (String::with_capacity(text.len() + growth), 0);
    for start in starts {
        out.push_str(&text[done..start]);
        out.push_str(&new);
        done = start + old.len();
    }
    out.push_str(&text[done..]);
    Ok(text.like_owned(out))
}
