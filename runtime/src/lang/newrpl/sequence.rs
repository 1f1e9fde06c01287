//! Lists and strings.
//!
//! Lists are values, so a word changes one in place only if nothing else refers to it. `ADD` and
//! `PUT` take the stack because that is where a reference count tells the truth.

use std::ops::Range;

use super::logic::same;
use super::operand::{Walk, check_elements, expected, list, whole_number};
use super::printer::text_of;
use super::stack::pop_count;
use crate::value::{List, Str};
use crate::{Env, Error, Result, Stack, Value, View, forms, words};

words! {
    pub static TABLE in newrpl;
    TO_LIST "→LIST" "( ... n -- list )" "Gather n objects in a list." = to_list;
    FROM_LIST "LIST→" "( list -- ... n )" "Push a list's elements, then their number." = from_list;
    ADD "ADD" "( a b -- list )" "Join two lists; any other object counts as a list of one." = add;
    GET "GET" "( list position -- element )"
        "Take an element of a list, or of the list in a named variable." = get,
        forms![(LIST, INT) => Item(A, Sub(B, Int(1)));];
    PUT "PUT" "( list position x -- list )"
        "Replace an element. Given a name, it changes that variable and leaves nothing." = put;
    SIZE "SIZE" "( x -- size:int )" "Count a list's elements or a string's bytes; else give 1." =
        size, forms![(LIST) => Length(A); (STR) => Call(INT);];
    STRLEN "STRLEN" "( string -- length:int )" "Count a string's characters." =
        |x: &Value| string(x).map(|text| text.char_count() as i64), forms![(STR) => Length(A);];
    HEAD "HEAD" "( sequence -- first )" "Take the first element or character." = head,
        forms![(LIST) => Item(A, Int(0)); (STR) => Call(STR);];
    TAIL "TAIL" "( sequence -- rest:list|str )" "Drop the first element or character, if any." =
        |sequence: &Value| slice(sequence, 2, i64::MAX);
    REVLIST "REVLIST" "( list -- reversed:list )" "Reverse a list." =
        |x: &Value| list(x).map(|list| Value::list(Vec::from_iter(list.items().iter().rev().cloned())));
    SUB "SUB" "( sequence from to -- part:list|str )"
        "Take the part between two positions, both included, as far as there is one." = sub;
    POS "POS" "( sequence x -- position:int )"
        "Find an element in a list, or a string in a string; 0 if it is not there." = position;
    TO_STR "→STR" "( x -- string:str )" "Give the printed form." =
        |env: &mut Env, x: &Value| text_of(env.state(), x);
}

fn string(value: &Value) -> Result<&Str> {
    value.as_str().ok_or_else(|| expected("a string", value))
}

fn not_a_sequence(value: &Value) -> Error {
    expected("a list or a string", value)
}

fn to_list(stack: &mut Stack) -> Result<()> {
    let start = pop_count(stack, 0)?;
    let items = stack.split_off(start);
    stack.push(Value::list(items));
    Ok(())
}

fn from_list(stack: &mut Stack) -> Result<()> {
    let [top] = stack.peek()?;
    let items = list(top)?.to_vec();
    let count = Value::int(items.len() as i64);
    stack.check_room(items.len())?;
    stack.discard(1);
    stack.edit(|values| values.extend(items));
    stack.push(count);
    Ok(())
}

/// Makes `value` a list that nothing else refers to.
fn own_list(value: &mut Value) -> Result<&List> {
    match value.as_list() {
        Some(_) if value.is_unique() => {}
        Some(shared) => *value = Value::list(shared.to_vec()),
        None => *value = Value::list(vec![value.clone()]),
    }
    list(value)
}

fn add(stack: &mut Stack) -> Result<()> {
    let operands = stack.peek::<2>()?.iter();
    check_elements(operands.map(|x| x.as_list().map_or(1, List::len)).sum())?;
    let (tail, top) = (stack.pop()?, stack.len() - 1);
    let mut items = own_list(&mut stack[top])?.items_mut();
    match tail.as_list() {
        Some(more) => items.edit(|items| items.extend_from_slice(&more.items())),
        None => items.push(tail),
    }
    Ok(())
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

pub fn get(target: &Value, position: &Value) -> Result<Value> {
    Ok(list(target)?.items()[index(target, position)?].clone())
}

fn put(stack: &mut Stack) -> Result<()> {
    let [target, position, _] = stack.peek()?;
    let index = index(target, position)?;
    let element = stack.pop()?;
    stack.discard(1);
    let top = stack.len() - 1;
    own_list(&mut stack[top])?.items_mut()[index] = element;
    Ok(())
}

fn size(x: &Value) -> i64 {
    match x.view() {
        View::List(list) => list.len() as i64,
        View::Str(text) => text.len() as i64,
        _ => 1,
    }
}

fn head(sequence: &Value) -> Result<Value> {
    let first = match sequence.view() {
        View::List(list) => list.get(0),
        View::Str(text) => text.char_at(0).map(Value::char),
        _ => return Err(not_a_sequence(sequence)),
    };
    first.ok_or_else(|| Error::new("an empty list or string has no head"))
}

fn sub(sequence: &Value, from: &Value, to: &Value) -> Result<Value> {
    slice(sequence, whole_number(from)?, whole_number(to)?)
}

fn slice(sequence: &Value, from: i64, to: i64) -> Result<Value> {
    let clip = |length: usize| -> Range<usize> {
        let end = to.clamp(0, length as i64);
        from.saturating_sub(1).clamp(0, end) as usize..end as usize
    };
    match sequence.view() {
        View::List(list) => Ok(Value::list(list.items()[clip(list.len())].to_vec())),
        View::Str(text) => Ok(Value::str(text.slice(clip(text.char_count())))),
        _ => Err(not_a_sequence(sequence)),
    }
}

fn position(env: &mut Env, sequence: &Value, wanted: &Value) -> Result<i64> {
    match sequence.view() {
        View::Str(text) => {
            let offset = text.find(string(wanted)?.as_str());
            Ok(offset.map_or(0, |offset| text[..offset].chars().count() as i64 + 1))
        }
        View::List(list) => {
            let (names, mut walk) = (env.state(), Walk::default());
            for (position, item) in (1..).zip(list.items().iter()) {
                if same(names, item, wanted, &mut walk)? {
                    return Ok(position);
                }
            }
            Ok(0)
        }
        _ => Err(not_a_sequence(sequence)),
    }
}
