//! Reading and replacing one element of a list, of the lists inside it, or of an array.

use super::array::Array;
use super::operand::{list, number, whole_number};
use super::settings::note_wrap;
use super::special::{self, Elements};
use super::tag::{is_tagged, untagged};
use crate::host::limits;
use crate::value::List;
use crate::{Env, Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    GET_NEXT "get-next" "( target position $container -- target next:int|list element )" "`GETI`." =
        |env: &mut Env, _: &Value, position: &Value, container: &Value| {
            Ok((advance(env, container, position)?, get(container, position)?))
        };
    NEXT_POSITION "next-position" "( target position x $container -- target position x next:int|list )"
        "The position that `PUTI` leaves." =
        |env: &mut Env, _: &Value, position: &Value, _: &Value, container: &Value| advance(env, container, position);
    CHECK_REPLACE "check-replace" "( target position x -- target position x )" "Fail if `PUT` would." = check_put;
    CHECK_ADD "check-add" "( a b -- a b )" "Fail if `ADD` would." = super::sequence::check_add;
}

/// The index of the element of `target` at a position.
pub fn index(target: &Value, position: &Value) -> Result<usize> {
    let (length, position) = (list(target)?.len(), whole_number(position)?);
    match usize::try_from(position) {
        Ok(position) if (1..=length).contains(&position) => Ok(position - 1),
        _ if length == 0 => Err(Error::new("the list is empty")),
        _ => Err(Error::new(format!("the position must be from 1 to {length}"))),
    }
}

pub(super) fn array(target: &Value) -> Option<&dyn Elements> {
    special::of(target)?.elements()
}

fn path(positions: &List) -> Result<Vec<Value>> {
    limits::deeper(positions.len())?;
    Some(positions.to_vec())
        .filter(|path| !path.is_empty())
        .ok_or_else(|| Error::new("the list of positions is empty"))
}

fn item(target: &Value, position: &Value) -> Result<Value> {
    let target = &*untagged(target);
    Ok(list(target)?.get(index(target, position)?).unwrap_or_default())
}

pub fn get(target: &Value, position: &Value) -> Result<Value> {
    match (array(&untagged(target)), position.as_list()) {
        (Some(array), _) => array.get(position),
        (_, Some(positions)) => {
            path(positions)?.iter().try_fold(target.clone(), |outer, at| item(&outer, at))
        }
        _ => item(target, position),
    }
}

/// The position after this one, in the same notation.
fn advance(env: &mut Env, target: &Value, position: &Value) -> Result<Value> {
    let next = match (Array::shape_of(target), position.as_list()) {
        (Some(shape), _) => shape.next(position)?,
        (_, Some(positions)) => Value::list(next_path(target, path(positions)?)?),
        _ => following(target, position)?,
    };
    let is_first = |position: &Value| position.as_int() == Some(1);
    note_wrap(
        env,
        next.as_list().map_or(is_first(&next), |path| path.to_vec().iter().all(is_first)),
    )?;
    Ok(next)
}

fn following(target: &Value, position: &Value) -> Result<Value> {
    let target = &*untagged(target);
    Ok(Value::int(((index(target, position)? + 1) % list(target)?.len() + 1) as i64))
}

/// Counts like an odometer: a position that wraps around moves the one before it on.
fn next_path(target: &Value, mut path: Vec<Value>) -> Result<Vec<Value>> {
    for depth in (0..path.len()).rev() {
        let inner = path[..depth].iter().try_fold(target.clone(), |outer, at| item(&outer, at))?;
        path[depth] = following(&inner, &path[depth])?;
        if path[depth].as_int() != Some(1) {
            break;
        }
    }
    Ok(path)
}

pub(super) fn check_put(target: &Value, position: &Value, element: &Value) -> Result<()> {
    if target.as_list().and(position.as_int()).is_some() {
        return index(target, position).map(drop);
    }
    get(target, position)?;
    if array(&untagged(target)).is_some() { number(element).map(drop) } else { Ok(()) }
}

/// Makes `value` a list that nothing else refers to.
pub(super) fn own_list(value: &mut Value) -> Result<&List> {
    match value.as_list() {
        Some(_) if value.is_unique() => {}
        Some(shared) => *value = Value::list(shared.to_vec()),
        None => *value = Value::list(vec![value.clone()]),
    }
    list(value)
}

pub(super) fn put(stack: &mut Stack) -> Result<()> {
    let [target, position, element] = stack.peek()?;
    let index =
        target.as_list().and(position.as_int()).map(|_| index(target, position)).transpose()?;
    if index.is_none() {
        check_put(target, position, element)?;
    }
    let (element, position, top) = (stack.pop()?, stack.pop()?, stack.len() - 1);
    match index {
        Some(index) => own_list(&mut stack[top])?.items_mut()[index] = element,
        None => put_within(&mut stack[top], &position, element)?,
    }
    Ok(())
}

#[cold]
fn put_within(target: &mut Value, position: &Value, element: Value) -> Result<()> {
    let Some(array) = array(target) else {
        if is_tagged(target) {
            *target = untagged(target).into_owned();
            return put_within(target, position, element);
        }
        let path = position.as_list().map_or_else(|| vec![position.clone()], List::to_vec);
        return put_along(target, &path, element);
    };
    if let Some(copy) = array.put(position, &element, !target.is_unique())? {
        *target = copy;
    }
    Ok(())
}

fn put_along(target: &mut Value, path: &[Value], element: Value) -> Result<()> {
    let Some((position, deeper)) = path.split_first() else {
        *target = element;
        return Ok(());
    };
    if is_tagged(target) {
        *target = untagged(target).into_owned();
    }
    let index = index(target, position)?;
    put_along(&mut own_list(target)?.items_mut()[index], deeper, element)
}
