//! Iteration over any iterable.

use std::vec;

use super::errors::wrong_type;
use super::native;
use crate::host::limits;
use crate::{Result, Value, View};

/// It holds no borrow, so a list may change while it is iterated. A dict or a set gives the keys
/// that it had at the start.
pub struct Iter(Source);

enum Source {
    /// A list, tuple, string or byte string, and how many items or bytes have been read.
    Sequence(Value, usize),
    Keys(vec::IntoIter<Value>),
    Native(native::Items),
}

pub fn iterate(iterable: &Value) -> Result<Iter> {
    Ok(Iter(match iterable.view() {
        View::List(_) | View::Tuple(_) | View::Str(_) | View::Bytes(_) => {
            Source::Sequence(iterable.clone(), 0)
        }
        View::Dict(dict) | View::Set(dict) => {
            Source::Keys(Vec::from_iter(dict.table().keys().cloned()).into_iter())
        }
        _ => match native::of(iterable).and_then(|object| object.clone().iterate()) {
            Some(items) => Source::Native(items),
            None => return Err(wrong_type("'{}' object is not iterable", iterable)),
        },
    }))
}

impl Iterator for Iter {
    type Item = Result<Value>;

    #[inline]
    fn next(&mut self) -> Option<Result<Value>> {
        let (sequence, read) = match &mut self.0 {
            Source::Sequence(sequence, read) => (sequence, read),
            Source::Keys(keys) => return keys.next().map(Ok),
            Source::Native(items) => return items.next(),
        };
        let (item, width) = match sequence.view() {
            View::List(list) | View::Tuple(list) => (list.get(*read)?, 1),
            View::Bytes(bytes) => (Value::int((*bytes.get(*read)?).into()), 1),
            View::Str(text) => {
                text[*read..].chars().next().map(|c| (Value::char(c), c.len_utf8()))?
            }
            _ => return None,
        };
        *read += width;
        Some(Ok(item))
    }
}

/// The items of `list(iterable)`.
pub fn collect(iterable: &Value) -> Result<Vec<Value>> {
    match iterable.view() {
        View::List(list) | View::Tuple(list) => return Ok(list.to_vec()),
        View::Dict(table) | View::Set(table) => {
            let table = table.table();
            let mut keys = limits::items_with_room(table.len())?;
            keys.extend(table.keys().cloned());
            return Ok(keys);
        }
        _ => {}
    }
    let source = iterate(iterable)?;
    let mut items = limits::items_with_room(length(iterable).unwrap_or(0))?;
    for item in source {
        limits::reserve_items(&mut items, 1)?;
        items.push(item?);
    }
    Ok(items)
}

/// Lends the items as a slice, without copying those of a list. `read` must not change the list.
#[inline]
pub fn with_items<R>(iterable: &Value, read: impl FnOnce(&[Value]) -> Result<R>) -> Result<R> {
    match iterable.view() {
        View::List(list) | View::Tuple(list) => read(&list.read()),
        _ => read(&collect(iterable)?),
    }
}

#[inline]
fn length(value: &Value) -> Option<usize> {
    match value.view() {
        View::Str(text) => Some(text.char_count()),
        View::Bytes(bytes) => Some(bytes.len()),
        View::List(list) | View::Tuple(list) => Some(list.len()),
        View::Dict(dict) | View::Set(dict) => Some(dict.table().len()),
        _ => native::of(value)?.length(),
    }
}

#[inline]
pub fn len(value: &Value) -> Result<i64> {
    let length = length(value).ok_or_else(|| wrong_type("object of type '{}' has no len()", value));
    Ok(length? as i64)
}
