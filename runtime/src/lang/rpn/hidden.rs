//! Words that no program spells: the parts that the compiler builds operators from.

use std::cmp::Ordering;

use super::item::{Name, expected, is_procedure, type_of};
use super::logic::truth;
use super::math::{ADD_FORMS, add, number, sign};
use super::state::State;
use super::system::show;
use super::text::preview;
use crate::python::number::Number;
use crate::value::Vector;
use crate::{Env, Error, Result, Value, View, forms, words};

words! {
    pub static TABLE in rpn;
    DECLARE "declare" "( $names $printed $stored -- )" "Tell the runtime what the program's atoms stand for." = declare;
    DESCRIBE "describe" "( item -- text:str )" "Show an item in an error report." =
        |env: &mut Env, item: &Value| Value::string(preview(item, env.state()));
    POP_AND_SHOW "pop-and-show" "( item -- )" "Drop an item, showing it at a terminal." = pop_and_show;

    KEY "key" "( $item -- key:atom )" "Fail unless the item is a key." = key,
        forms![(ATOM) => Require(Ge(ToInt(A), Int(0)), A);];
    NOTE_CREATION "note-creation" "( $key -- )" "Put a variable last in the order of creation." = note_creation;

    PROCEDURE "procedure" "( $operand $found -- procedure:atom|object )" "Fail unless an operand has led to a procedure." = procedure,
        forms![(ANY, ATOM) => Require(Lt(ToInt(B), Int(0)), B);];
    CONDITION "condition" "( $item -- truth:bool )" "Fail unless the item is a bool." = truth, forms![(BOOL) => A;];
    ROUNDS "rounds" "( $item -- rounds:int )" "Take the count of `repeat`." = rounds, forms![(INT) => A;];
    RANGE "range" "( $first $step $limit -- $first $step $limit )" "Fail unless the operands of `for` are numbers." =
        |first: &Value, step: &Value, limit: &Value| number(first).and(number(step)).and(number(limit)).map(drop),
        forms![(NUMBER, NUMBER, NUMBER) =>;];
    IS_PAST_LIMIT "is-past-limit" "( $value $step $limit -- truth:bool )" "Test whether a `for` has ended." = is_past_limit,
        forms![(NUMBER, NUMBER, NUMBER) => Select(Lt(B, Int(0)), Lt(A, C), Gt(A, C));];
    ADVANCE "advance" "( $value $step -- next:int|big|float )" "Take one step of a `for`." = add, ADD_FORMS;

    BEGIN_ARRAY "begin-array" "( -- items:list )" "Start on the items of an array of known length." =
        || Value::list(Vector::new());
    ADD_ITEM "add-item" "( item items -- items )" "Take in the next item, from the last to the first." =
        |item: &Value, items: &Value| edit(items, |items| items.push(item.clone())),
        forms![(ANY, LIST) => Append(B, A);];
    END_ARRAY "end-array" "( mark items -- items )" "Put the items in order, in place of their mark." =
        |_: &Value, items: &Value| edit(items, |items| items.reverse());
}

fn declare(env: &mut Env, names: &Value, printed: &Value, stored: &Value) {
    let [names, printed, stored] = [names, printed, stored].map(|texts| match texts.view() {
        View::Tuple(texts) => texts.to_vec(),
        _ => Vec::new(),
    });
    env.state::<State>().declare(&names, printed, stored);
}

fn pop_and_show(env: &mut Env, item: &Value) -> Result<()> {
    if env.state::<State>().interactive { show(env, item) } else { Ok(()) }
}

pub(super) fn name(item: &Value) -> Result<Name> {
    Name::of_key(item).ok_or_else(|| expected("a key such as /name", item))
}

fn key(item: &Value) -> Result<Value> {
    name(item).map(Name::key)
}

fn note_creation(env: &mut Env, key: &Value) {
    if let Some(name) = Name::of_key(key) {
        env.state::<State>().note_creation(name);
    }
}

/// `found` is the operand itself, or the value of the variable that it names.
fn procedure(env: &mut Env, operand: &Value, found: &Value) -> Result<Value> {
    if is_procedure(found) {
        return Ok(found.clone());
    }
    let name = Name::of_key(operand).ok_or_else(|| expected("a procedure or a key", operand))?;
    let name = &env.state::<State>().names[name];
    Err(Error::new(match found.view() {
        View::Unset => format!("there is no variable `{name}`"),
        _ => format!("`{name}` holds {}, not a procedure", type_of(found)),
    }))
}

fn rounds(count: &Value) -> Result<i64> {
    match count.view() {
        View::Int(count) => Ok(count),
        View::Big(_) if sign(count) == Some(Ordering::Less) => Ok(0),
        View::Big(_) => Ok(i64::MAX),
        _ => Err(expected("an integer", count)),
    }
}

fn is_past_limit(value: &Value, step: &Value, limit: &Value) -> bool {
    let order = Number::of(value).zip(Number::of(limit)).and_then(|(a, b)| a.order(b));
    let is_downward = sign(step) == Some(Ordering::Less);
    order == Some(if is_downward { Ordering::Less } else { Ordering::Greater })
}

fn edit(items: &Value, change: impl FnOnce(&mut Vector)) {
    if let Some(list) = items.as_list() {
        change(&mut list.items_mut());
    }
}
