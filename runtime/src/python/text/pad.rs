//! Padding text out to a width, and trimming its ends.

use std::iter::repeat_n;

use super::Text;
use crate::host::limits;
use crate::python::number::to_index;
use crate::python::object::errors::{overflow_error, type_error};
use crate::python::object::unicode::is_space;
use crate::{Result, Value};

pub fn center(text: &Value, width: &Value, fill: Option<&Value>) -> Result<Value> {
    justify(Text::receiver(text, "center")?, width, fill, |gap, width| gap / 2 + (gap & width & 1))
}

pub fn ljust(text: &Value, width: &Value, fill: Option<&Value>) -> Result<Value> {
    justify(Text::receiver(text, "ljust")?, width, fill, |_, _| 0)
}

pub fn rjust(text: &Value, width: &Value, fill: Option<&Value>) -> Result<Value> {
    justify(Text::receiver(text, "rjust")?, width, fill, |gap, _| gap)
}

/// `left_share` tells how much of the gap goes before the text, given the gap and the width.
fn justify(
    text: Text,
    width: &Value,
    fill: Option<&Value>,
    left_share: fn(usize, usize) -> usize,
) -> Result<Value> {
    let width = to_index(width)?.max(0) as usize;
    let fill = fill.map_or(Ok(' '), |fill| {
        let complaint = |_| type_error("The fill character must be exactly one character long");
        text.argument(fill)?.parse().map_err(complaint)
    })?;
    let gap = width.saturating_sub(text.char_count());
    let before = left_share(gap, width);
    let mut out =
        limits::text_with_room(gap.saturating_mul(fill.len_utf8()).saturating_add(text.len()))?;
    out.extend(repeat_n(fill, before));
    out.push_str(&text);
    out.extend(repeat_n(fill, gap - before));
    Ok(text.like_owned(out))
}

pub fn zfill(text: &Value, width: &Value) -> Result<Value> {
    let text = Text::receiver(text, "zfill")?;
    let gap = (to_index(width)?.max(0) as usize).saturating_sub(text.char_count());
    let (sign, digits) = text.split_at(text.starts_with(['+', '-']).into());
    let mut out = limits::text_with_room(gap + text.len())?;
    out.push_str(sign);
    out.extend(repeat_n('0', gap));
    out.push_str(digits);
    Ok(text.like_owned(out))
}

pub fn expand_tabs(text: &Value, size: &Value) -> Result<Value> {
    let text = Text::receiver(text, "expandtabs")?;
    let too_large = |_| overflow_error("Python int too large to convert to C int");
    let size = i32::try_from(to_index(size)?).map_err(too_large)?.max(0) as usize;
    let (mut out, mut column) = (String::with_capacity(text.len()), 0);
    for c in text.chars() {
        if c == '\t' {
            let spaces = size - usize::checked_rem(column, size).unwrap_or(0);
            limits::check_text(out.len() + spaces)?;
            out.extend(repeat_n(' ', spaces));
        } else {
            out.push(c);
        }
        // A tab ends on a tab stop, which is as good as the start of a line.
        column = if matches!(c, '\t' | '\n' | '\r') { 0 } else { column + 1 };
    }
    Ok(text.like_owned(out))
}

/// `chars` is `None` for whitespace, as in the next two.
pub fn strip(text: &Value, chars: &Value) -> Result<Value> {
    trim(text, chars, "strip", |text, unwanted| text.trim_matches(unwanted))
}

pub fn lstrip(text: &Value, chars: &Value) -> Result<Value> {
    trim(text, chars, "lstrip", |text, unwanted| text.trim_start_matches(unwanted))
}

pub fn rstrip(text: &Value, chars: &Value) -> Result<Value> {
    trim(text, chars, "rstrip", |text, unwanted| text.trim_end_matches(unwanted))
}

#[inline]
fn trim(
    value: &Value,
    chars: &Value,
    method: &str,
    cut: impl for<'a> Fn(&'a str, &dyn Fn(char) -> bool) -> &'a str,
) -> Result<Value> {
    let text = Text::receiver(value, method)?;
    let rest = match text.optional(chars)? {
        Some(chars) => cut(&text, &|c| chars.contains(c)),
        None => cut(&text, &is_space),
    };
    Ok(if rest.len() == text.len() { value.clone() } else { text.like(rest) })
}

pub fn remove_prefix(value: &Value, prefix: &Value) -> Result<Value> {
    let text = Text::receiver(value, "removeprefix")?;
    let rest = text.strip_prefix(&*text.argument(prefix)?);
    Ok(rest.map_or_else(|| value.clone(), |rest| text.like(rest)))
}

pub fn remove_suffix(value: &Value, suffix: &Value) -> Result<Value> {
    let text = Text::receiver(value, "removesuffix")?;
    let rest = text.strip_suffix(&*text.argument(suffix)?);
    Ok(rest.map_or_else(|| value.clone(), |rest| text.like(rest)))
}
