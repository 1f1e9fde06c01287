//! Sorting, and the least and greatest item.

use super::table::{builtins, given, passed, to_flag};
use crate::eval::context::Context;
use crate::python::builtins::reduce;
use crate::python::container::sort;
use crate::python::object::errors::type_error;
use crate::{Result, Value};

builtins! {
    pub(super) static FUNCTIONS with context /;
    fn sorted(iterable; key, reverse = Value::bool(false)) * 1 =>
        sorted(context.collect(iterable)?, key, to_flag(reverse)?, context);
    fn min(first, *more; key, default = Value::UNSET) =>
        extreme(candidates(first, more, default, context)?, reduce::min, key, default, context);
    fn max(first, *more; key, default = Value::UNSET) =>
        extreme(candidates(first, more, default, context)?, reduce::max, key, default, context);
}

fn keys(items: &[Value], key: &Value, context: &mut Context) -> Result<Vec<Value>> {
    let key_of = |item: &Value| {
        given(key).map_or(Ok(item.clone()), |key| context.call(key, vec![item.clone()]))
    };
    items.iter().map(key_of).collect()
}

pub(super) fn sorted(
    items: Vec<Value>,
    key: &Value,
    descending: bool,
    context: &mut Context,
) -> Result<Vec<Value>> {
    let order = sort::sorted_order(&keys(&items, key, context)?, descending)?;
    Ok(order.into_iter().map(|position| items[position].clone()).collect())
}

fn candidates(
    first: &Value,
    more: &[Value],
    default: &Value,
    context: &mut Context,
) -> Result<Vec<Value>> {
    if more.is_empty() {
        context.collect(first)
    } else if passed(default).is_some() {
        Err(type_error("cannot specify a default with multiple positional arguments"))
    } else {
        Ok([std::slice::from_ref(first), more].concat())
    }
}

fn extreme(
    items: Vec<Value>,
    pick: fn(&Value) -> Result<Value>,
    key: &Value,
    default: &Value,
    context: &mut Context,
) -> Result<Value> {
    if let Some(default) = passed(default).filter(|_| items.is_empty()) {
        return Ok(default);
    }
    let keys = keys(&items, key, context)?;
    let best = pick(&Value::list(keys.clone()))?;
    let winner = items.into_iter().zip(keys).find(|(_, key)| key.is(&best));
    Ok(winner.expect("the best key is one of the keys").0)
}
