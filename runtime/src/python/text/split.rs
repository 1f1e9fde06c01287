//! Splitting and joining.

use super::Text;
use crate::host::limits;
use crate::python::number::to_index;
use crate::python::object::errors::{type_error, value_error};
use crate::python::object::iterate::with_items;
use crate::python::object::types::type_name;
use crate::python::object::unicode::{is_line_break, is_space};
use crate::{Result, Value};

fn separator<'a>(text: &Text, separator: &'a Value) -> Result<Text<'a>> {
    let separator = text.argument(separator)?;
    if separator.is_empty() { Err(value_error("empty separator")) } else { Ok(separator) }
}

/// How many parts `limit` splits make at most. A negative limit is none.
fn most_parts(limit: &Value) -> Result<usize> {
    Ok(usize::try_from(to_index(limit)?).map_or(usize::MAX, |splits| splits + 1))
}

/// `by` is `None` for runs of whitespace.
pub fn split(text: &Value, by: &Value, limit: &Value) -> Result<Value> {
    let (text, most) = (Text::receiver(text, "split")?, most_parts(limit)?);
    let mut parts = Vec::new();
    if by.is(&Value::NONE) {
        let mut rest = text.trim_start_matches(is_space);
        while !rest.is_empty() {
            let cut = rest.split_once(is_space).filter(|_| parts.len() + 1 < most);
            let (word, after) = cut.unwrap_or((rest, ""));
            parts.push(text.like(word));
            rest = after.trim_start_matches(is_space);
        }
        return Ok(Value::list(parts));
    }
    let by = separator(&text, by)?;
    match by.parse::<char>() {
        // Fields are short, and a searcher takes longer to start than they take to read.
        Ok(single) if single.is_ascii() => {
            let mut start = 0;
            for field in text.as_bytes().splitn(most, |&byte| byte == single as u8) {
                parts.push(text.like(&text[start..start + field.len()]));
                start += field.len() + 1;
            }
        }
        Ok(single) => parts.extend(text.splitn(most, single).map(|part| text.like(part))),
        Err(_) => parts.extend(text.splitn(most, &*by).map(|part| text.like(part))),
    }
    Ok(Value::list(parts))
}

/// Like [`split`], with the limit counted from the end.
pub fn rsplit(text: &Value, by: &Value, limit: &Value) -> Result<Value> {
    let (text, most) = (Text::receiver(text, "rsplit")?, most_parts(limit)?);
    let mut parts = Vec::new();
    if by.is(&Value::NONE) {
        let mut rest = text.trim_end_matches(is_space);
        while !rest.is_empty() {
            let cut = rest.rsplit_once(is_space).filter(|_| parts.len() + 1 < most);
            let (before, word) = cut.unwrap_or(("", rest));
            parts.push(text.like(word));
            rest = before.trim_end_matches(is_space);
        }
    } else {
        parts.extend(text.rsplitn(most, &*separator(&text, by)?).map(|part| text.like(part)));
    }
    parts.reverse();
    Ok(Value::list(parts))
}

pub fn split_lines(text: &Value, keep_ends: bool) -> Result<Value> {
    let text = Text::receiver(text, "splitlines")?;
    let ends_line = |c| if text.is_bytes() { matches!(c, '\n' | '\r') } else { is_line_break(c) };
    let (mut lines, mut rest) = (Vec::new(), &*text);
    while !rest.is_empty() {
        let (at, end) = rest.match_indices(ends_line).next().unwrap_or((rest.len(), ""));
        let next = at + if rest[at..].starts_with("\r\n") { 2 } else { end.len() };
        lines.push(text.like(&rest[..if keep_ends { next } else { at }]));
        rest = &rest[next..];
    }
    Ok(Value::list(lines))
}

pub fn partition(text: &Value, by: &Value) -> Result<Value> {
    let text = Text::receiver(text, "partition")?;
    let by = separator(&text, by)?;
    let parts = text.split_once(&*by).map_or([&*text, "", ""], |(head, tail)| [head, &by, tail]);
    Ok(Value::tuple(Vec::from(parts.map(|part| text.like(part)))))
}

pub fn rpartition(text: &Value, by: &Value) -> Result<Value> {
    let text = Text::receiver(text, "rpartition")?;
    let by = separator(&text, by)?;
    let parts = text.rsplit_once(&*by).map_or(["", "", &*text], |(head, tail)| [head, &by, tail]);
    Ok(Value::tuple(Vec::from(parts.map(|part| text.like(part)))))
}

pub fn join(glue: &Value, iterable: &Value) -> Result<Value> {
    let text = Text::receiver(glue, "join")?;
    with_items(iterable, |items| {
        let part = |index: usize| {
            text.argument(&items[index]).map_err(|_| {
                let (wanted, found) = (type_name(glue), type_name(&items[index]));
                type_error(format!(
                    "sequence item {index}: expected {wanted} instance, {found} found"
                ))
            })
        };
        let glue_before = |index| if index > 0 { &*text } else { "" };
        let sizes = (0..items.len()).map(|index| Ok(glue_before(index).len() + part(index)?.len()));
        let mut joined = limits::text_with_room(sizes.sum::<Result<usize>>()?)?;
        for index in 0..items.len() {
            joined.extend([glue_before(index), &part(index)?]);
        }
        Ok(text.like_owned(joined))
    })
}
