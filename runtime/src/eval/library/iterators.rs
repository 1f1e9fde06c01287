//! The built-in functions that make and drive iterators.

use super::table::{builtins, given, passed};
use super::{Record, views};
use crate::eval::context::Context;
use crate::eval::iteration::{Cursor, is_iterator, lazy};
use crate::python::builtins::arithmetic;
use crate::python::container::compare::{matches, truth};
use crate::python::container::index;
use crate::python::number::to_integer;
use crate::python::object::errors::{type_error, value_error, wrong_type};
use crate::python::object::iterate;
use crate::python::object::types::Type;
use crate::{Error, Result, Value};

builtins! {
    pub(super) static FUNCTIONS with context /;
    fn all(iterable) =>
        Cursor::over(iterable)?.find(context, |item, _| Ok(!truth(item)))?.is_none();
    fn any(iterable) => Cursor::over(iterable)?.find(context, |item, _| Ok(truth(item)))?.is_some();
    fn iter(source; sentinel = Value::UNSET) => match passed(sentinel) {
        Some(sentinel) => call_until(source.clone(), sentinel),
        None if is_iterator(source) => source.clone(),
        None => {
            let mut cursor = Cursor::over(source)?;
            lazy(Type::Iterator, move |context| cursor.next(context))
        }
    };
    fn next(iterator; default = Value::UNSET) => {
        if !is_iterator(iterator) {
            return Err(wrong_type("'{}' object is not an iterator", iterator));
        }
        let item = Cursor::over(iterator)?.next(context)?;
        item.or(passed(default)).ok_or_else(|| Error::of("StopIteration", ""))
    };
    fn enumerate(iterable; start = Value::int(0)) / 0 =>
        enumerate(Cursor::over(iterable)?, Value::big(to_integer(start)?.into_owned()));
    fn zip(*iterables; strict) => {
        let (mut cursors, strict) = (cursors(iterables)?, truth(strict));
        lazy(Type::Zip, move |context| {
            Ok(next_of_each(&mut cursors, strict, context)?.map(Value::tuple))
        })
    };
    fn map(function, *iterables) => {
        if iterables.is_empty() {
            return Err(type_error("map() must have at least two arguments."));
        }
        let (mut cursors, function) = (cursors(iterables)?, function.clone());
        lazy(Type::Map, move |context| {
            let items = next_of_each(&mut cursors, false, context)?;
            items.map(|items| context.call(&function, items)).transpose()
        })
    };
    fn filter(function, iterable) =>
        filter(given(function).cloned().unwrap_or(Type::Bool.value()), Cursor::over(iterable)?);
    fn reversed(sequence) => reversed(sequence);
}

fn cursors(iterables: &[Value]) -> Result<Vec<Cursor>> {
    iterables.iter().map(Cursor::over).collect()
}

fn next_of_each(
    cursors: &mut [Cursor],
    strict: bool,
    context: &mut Context,
) -> Result<Option<Vec<Value>>> {
    let mut items = Vec::with_capacity(cursors.len());
    for cursor in &mut *cursors {
        match cursor.next(context)? {
            Some(item) => items.push(item),
            None if strict => {}
            None => return Ok(None),
        }
    }
    match items.len() {
        0 => Ok(None),
        count if count == cursors.len() => Ok(Some(items)),
        _ => Err(value_error("zip() arguments differ in length")),
    }
}

fn enumerate(mut cursor: Cursor, mut count: Value) -> Value {
    lazy(Type::Enumerate, move |context| {
        let Some(item) = cursor.next(context)? else { return Ok(None) };
        let following = arithmetic::add(&count, &Value::int(1))?;
        Ok(Some(Value::tuple(vec![std::mem::replace(&mut count, following), item])))
    })
}

fn call_until(function: Value, sentinel: Value) -> Value {
    let mut has_ended = false;
    lazy(Type::Iterator, move |context| {
        if has_ended {
            return Ok(None);
        }
        let item = context.call(&function, Vec::new())?;
        has_ended = matches(&item, &sentinel)?;
        Ok((!has_ended).then_some(item))
    })
}

fn filter(test: Value, mut cursor: Cursor) -> Value {
    lazy(Type::Filter, move |context| {
        cursor.find(context, |item, context| Ok(truth(&context.call(&test, vec![item.clone()])?)))
    })
}

fn reversed(sequence: &Value) -> Result<Value> {
    if let Some(mut entries) = views::backwards(sequence) {
        return Ok(lazy(Type::Iterator, move |_| entries.next().transpose()));
    }
    let sequence = Record::unnamed(sequence);
    let sequence = match Type::of(sequence) {
        Type::List | Type::Tuple | Type::Str | Type::Bytes | Type::Range => sequence.clone(),
        _ => return Err(wrong_type("'{}' object is not reversible", sequence)),
    };
    let mut positions = (0..iterate::len(&sequence)?).rev();
    Ok(lazy(Type::Reversed, move |_| {
        Ok(positions.next().and_then(|position| index::item(&sequence, &Value::int(position)).ok()))
    }))
}
