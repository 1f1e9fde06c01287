//! The methods that only lists have.

use std::mem::take;

use super::sort::{each, sorted_order};
use crate::host::limits;
use crate::python::number::to_index;
use crate::python::object::errors::no_attribute;
use crate::python::object::iterate::collect;
use crate::value::List;
use crate::{Result, Value};

#[inline]
fn receiver<'a>(list: &'a Value, method: &str) -> Result<&'a List> {
    list.as_list().ok_or_else(|| no_attribute(list, method))
}

#[inline]
pub fn append(list: &Value, item: &Value) -> Result<()> {
    let mut items = receiver(list, "append")?.items_mut();
    limits::check_items(items.len() + 1)?;
    items.push(item.clone());
    Ok(())
}

pub fn extend(list: &Value, iterable: &Value) -> Result<()> {
    let (list, mut more) = (receiver(list, "extend")?, collect(iterable)?);
    list.items_mut().edit(|items| {
        limits::reserve_items(items, more.len())?;
        items.append(&mut more);
        Ok(())
    })
}

pub fn insert(list: &Value, index: &Value, item: &Value) -> Result<()> {
    let (list, index) = (receiver(list, "insert")?, to_index(index)?);
    let len = list.len() as i64;
    let position = if index < 0 { index + len } else { index }.clamp(0, len);
    list.items_mut().edit(|items| items.insert(position as usize, item.clone()));
    Ok(())
}

pub fn reverse(list: &Value) -> Result<()> {
    receiver(list, "reverse")?.items_mut().reverse();
    Ok(())
}

/// Leaves the list as it was if two items cannot be compared.
pub fn sort(list: &Value, descending: bool) -> Result<()> {
    let list = receiver(list, "sort")?;
    let ints = each(&list.items(), Value::as_int);
    if let Some(mut ints) = ints {
        ints.sort_unstable();
        if descending {
            ints.reverse();
        }
        list.items_mut().iter_mut().zip(ints).for_each(|(item, int)| *item = Value::int(int));
        return Ok(());
    }
    let order = sorted_order(&list.items(), descending)?;
    let mut items = list.items_mut();
    *items = order.into_iter().map(|at| take(&mut items[at])).collect();
    Ok(())
}
