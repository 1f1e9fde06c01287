//! The built-in functions that reduce an iterable to one value.

use super::arithmetic::add;
use crate::python::container::compare::{greater, less, truth};
use crate::python::number::integer;
use crate::python::object::errors::value_error;
use crate::python::object::iterate::{iterate, with_items};
use crate::value::{List, Tag};
use crate::{Result, Value, View};

pub fn min(iterable: &Value) -> Result<Value> {
    extreme(iterable, "min", less)
}

pub fn max(iterable: &Value) -> Result<Value> {
    extreme(iterable, "max", greater)
}

#[inline]
fn extreme(
    iterable: &Value,
    name: &str,
    beats: impl Fn(&Value, &Value) -> Result<bool>,
) -> Result<Value> {
    if let Some((tag, payloads)) = iterable.as_list().and_then(List::packed) {
        let mut items = payloads.iter().filter_map(|&bits| Value::scalar(tag, bits));
        let first = items.next().unwrap_or_default();
        return items
            .try_fold(first, |best, item| Ok(if beats(&item, &best)? { item } else { best }));
    }
    with_items(iterable, |items| {
        let empty = || value_error(format!("{name}() arg is an empty sequence"));
        let (first, rest) = items.split_first().ok_or_else(empty)?;
        let better = |best, item| Ok(if beats(item, best)? { item } else { best });
        rest.iter().try_fold(first, better).cloned()
    })
}

pub fn sum(iterable: &Value, start: &Value) -> Result<Value> {
    #[inline(always)]
    fn plus(total: Value, item: &Value) -> Result<Value> {
        match (total.view(), item.view()) {
            (View::Float(a), View::Float(b)) => Ok(Value::float(a + b)),
            (View::Int(a), View::Int(b)) if a.checked_add(b).is_some() => Ok(Value::int(a + b)),
            _ => add(&total, item),
        }
    }
    match (iterable.as_list().and_then(List::packed), start.view()) {
        (Some((Tag::Float, payloads)), View::Int(0)) => {
            return Ok(Value::float(payloads.iter().fold(0.0, |sum, &x| sum + f64::from_bits(x))));
        }
        (Some((Tag::Int, payloads)), View::Int(first)) => {
            let items = payloads.iter().map(|&bits| i128::from(bits as i64));
            return Ok(integer::wide(i128::from(first) + items.sum::<i128>()));
        }
        _ => {}
    }
    match iterable.view() {
        View::List(list) | View::Tuple(list) => list.read().iter().try_fold(start.clone(), plus),
        _ => iterate(iterable)?.try_fold(start.clone(), |total, item| plus(total, &item?)),
    }
}

pub fn all(iterable: &Value) -> Result<bool> {
    Ok(!has_item_that_is(false, iterable)?)
}

pub fn any(iterable: &Value) -> Result<bool> {
    has_item_that_is(true, iterable)
}

fn has_item_that_is(wanted: bool, iterable: &Value) -> Result<bool> {
    for item in iterate(iterable)? {
        if truth(&item?) == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}
