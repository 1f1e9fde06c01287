//! The methods of lists, tuples, dicts and sets.

use super::Record;
use super::general::empty;
use super::order::sorted;
use super::table::{builtins, passed, to_flag};
use super::views::view;
use crate::eval::context::Context;
use crate::python::builtins::collection;
use crate::python::container::{dict, list, set};
use crate::python::object::errors::no_attribute;
use crate::python::object::iterate;
use crate::python::object::types::Type;
use crate::{Result, Value};

builtins! {
    pub(super) static SEQUENCE_METHODS with context /;
    fn count(sequence, value) => collection::count(&stored(sequence)?, value, &[]);
    fn index(sequence, value, *bounds) => collection::index(&stored(sequence)?, value, bounds);
}

builtins! {
    pub(super) static MUTABLE_METHODS with context /;
    fn clear(container) => collection::clear(container);
    fn copy(container) => collection::copy(container);
}

builtins! {
    pub(super) static LIST_METHODS with context /;
    fn append(list, item) => list::append(list, item);
    fn extend(list, iterable) => list::extend(list, &context.settle(iterable)?);
    fn insert(list, index, item) => list::insert(list, index, item);
    fn pop(list; index = Value::UNSET) => match passed(index) {
        Some(index) => collection::pop_at(list, &index),
        None => collection::pop(list),
    };
    fn remove(list, value) => collection::remove(list, value);
    fn reverse(list) => list::reverse(list);
    fn sort(list; key, reverse = Value::bool(false)) * 1 => {
        let list = list.as_list().ok_or_else(|| no_attribute(list, "sort"))?;
        let items = sorted(list.to_vec(), key, to_flag(reverse)?, context);
        items.map(|items| *list.items_mut() = items.into())
    };
}

builtins! {
    pub(super) static DICT_METHODS with context /;
    fn get(dict, key; default) => dict::get(dict, key, default);
    fn keys(dict) => view(dict, Type::DictKeys);
    fn values(dict) => view(dict, Type::DictValues);
    fn items(dict) => view(dict, Type::DictItems);
    fn pop(dict, key; default = Value::UNSET) =>
        context.looking_up(key, dict::pop(dict, key, passed(default).as_ref()));
    fn popitem(dict) => dict::pop_item(dict);
    fn setdefault(dict, key; default) => dict::set_default(dict, key, default);
    fn update(dict; source = empty(); **keywords) =>
        dict::update(dict, &context.settle(source)?).and_then(|()| dict::update(dict, keywords));
}

builtins! {
    pub(super) static DICT_CLASS with context /;
    fn fromkeys(iterable; value) => {
        let keys = context.collect(iterable)?;
        dict::from_columns(&keys, &vec![value.clone(); keys.len()])
    };
}

builtins! {
    pub(super) static SET_METHODS with context /;
    fn add(set, item) => set::add(set, item);
    fn discard(set, item) => set::discard(set, item).map(drop);
    fn remove(set, item) => context.looking_up(item, collection::remove(set, item));
    fn pop(set) => collection::pop(set);
    fn union(set, *others) => combine(set, others, set::union, context);
    fn intersection(set, *others) => combine(set, others, set::intersection, context);
    fn difference(set, *others) => combine(set, others, set::difference, context);
    fn symmetric_difference(set, other) => set::symmetric_difference(set, &context.settle(other)?);
    fn update(set, *others) => change(set, others, set::update, context);
    fn intersection_update(set, *others) => change(set, others, set::intersection_update, context);
    fn difference_update(set, *others) => change(set, others, set::difference_update, context);
    fn symmetric_difference_update(set, other) =>
        set::symmetric_difference_update(set, &context.settle(other)?);
    fn isdisjoint(set, other) => set::is_disjoint(set, &context.settle(other)?);
    fn issubset(set, other) => set::is_subset(set, &context.settle(other)?);
    fn issuperset(set, other) => set::is_superset(set, &context.settle(other)?);
}

/// A range or a record as the tuple of its items.
fn stored(sequence: &Value) -> Result<Value> {
    if Type::of(sequence) == Type::Range {
        iterate::collect(sequence).map(Value::tuple)
    } else {
        Ok(Record::unnamed(sequence).clone())
    }
}

type Operation<T> = fn(&Value, &Value) -> Result<T>;

fn combine(
    set: &Value,
    others: &[Value],
    operation: Operation<Value>,
    context: &mut Context,
) -> Result<Value> {
    let Some((first, rest)) = others.split_first() else { return collection::copy(set) };
    let start = operation(set, &context.settle(first)?)?;
    rest.iter().try_fold(start, |so_far, other| operation(&so_far, &context.settle(other)?))
}

fn change(
    set: &Value,
    others: &[Value],
    operation: Operation<()>,
    context: &mut Context,
) -> Result<()> {
    others.iter().try_for_each(|other| operation(set, &context.settle(other)?))
}
