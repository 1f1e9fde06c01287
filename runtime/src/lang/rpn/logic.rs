//! The operators on bools, and comparison.

use std::cmp::Ordering;

use super::item::{Name, Names, expected, type_of};
use super::state::State;
use crate::python::number::Number;
use crate::{Env, Error, Result, Value, View, forms, words};

words! {
    pub static TABLE in rpn;
    NOT "not" "( a -- truth:bool )" "Negate a bool." =
        |a: &Value| truth(a).map(|a| !a), forms![(BOOL) => Not(A);];
    AND "and" "( a b -- truth:bool )" "Test whether both bools are true." =
        |a: &Value, b: &Value| -> Result<bool> { Ok(truth(a)? & truth(b)?) },
        forms![(BOOL, BOOL) => And(A, B);];
    OR "or" "( a b -- truth:bool )" "Test whether either bool is true." =
        |a: &Value, b: &Value| -> Result<bool> { Ok(truth(a)? | truth(b)?) },
        forms![(BOOL, BOOL) => Or(A, B);];
    XOR "xor" "( a b -- truth:bool )" "Test whether just one bool is true." =
        |a: &Value, b: &Value| -> Result<bool> { Ok(truth(a)? ^ truth(b)?) },
        forms![(BOOL, BOOL) => Xor(A, B);];
    EQ "eq" "( a b -- truth:bool )" "Test whether a equals b." = equal,
        forms![
            (NUMBER, NUMBER) => Eq(A, B);
            (BOOL, BOOL) => Eq(A, B);
            (ATOM, ATOM) => Require(Ge(Or(ToInt(A), ToInt(B)), Int(0)), Eq(A, B));
        ];
    NE "ne" "( a b -- truth:bool )" "Test whether a differs from b." =
        |env: &mut Env, a: &Value, b: &Value| equal(env, a, b).map(|equal| !equal),
        forms![
            (NUMBER, NUMBER) => Ne(A, B);
            (BOOL, BOOL) => Ne(A, B);
            (ATOM, ATOM) => Require(Ge(Or(ToInt(A), ToInt(B)), Int(0)), Ne(A, B));
        ];
    GT "gt" "( a b -- truth:bool )" "Test whether a is greater than b." =
        |env: &mut Env, a: &Value, b: &Value| ordered(env, a, b, Ordering::is_gt),
        forms![(NUMBER, NUMBER) => Gt(A, B);];
    GE "ge" "( a b -- truth:bool )" "Test whether a is at least b." =
        |env: &mut Env, a: &Value, b: &Value| ordered(env, a, b, Ordering::is_ge),
        forms![(NUMBER, NUMBER) => Ge(A, B);];
    LT "lt" "( a b -- truth:bool )" "Test whether a is less than b." =
        |env: &mut Env, a: &Value, b: &Value| ordered(env, a, b, Ordering::is_lt),
        forms![(NUMBER, NUMBER) => Lt(A, B);];
    LE "le" "( a b -- truth:bool )" "Test whether a is at most b." =
        |env: &mut Env, a: &Value, b: &Value| ordered(env, a, b, Ordering::is_le),
        forms![(NUMBER, NUMBER) => Le(A, B);];
}

#[inline]
pub(super) fn truth(item: &Value) -> Result<bool> {
    match item.view() {
        View::Bool(truth) => Ok(truth),
        _ => Err(expected("a bool", item)),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    /// `None` where a `nan` decides.
    Order(Option<Ordering>),
    /// Items of these types are unequal, and have no order.
    Unlike(&'static str, &'static str),
}

const EQUAL: Relation = Relation::Order(Some(Ordering::Equal));

#[inline]
fn equal(env: &mut Env, a: &Value, b: &Value) -> Result<bool> {
    Ok(relate(env, a, b)? == EQUAL)
}

#[inline]
fn ordered(env: &mut Env, a: &Value, b: &Value, accepts: fn(Ordering) -> bool) -> Result<bool> {
    match relate(env, a, b)? {
        Relation::Order(order) => Ok(order.is_some_and(accepts)),
        Relation::Unlike(a, b) => Err(incomparable(a, b)),
    }
}

#[cold]
fn incomparable(a: &str, b: &str) -> Error {
    Error::new(format!("cannot compare {a} with {b}"))
}

#[inline]
fn relate(env: &mut Env, a: &Value, b: &Value) -> Result<Relation> {
    match (Number::of(a), Number::of(b)) {
        (Some(a), Some(b)) => Ok(Relation::Order(a.order(b))),
        _ => relate_nested(&env.state::<State>().names, a, b),
    }
}

/// The first unequal pair decides. Arrays nest without limit, so this does not recurse.
fn relate_nested(names: &Names, a: &Value, b: &Value) -> Result<Relation> {
    let mut open: Vec<([Value; 2], usize)> = Vec::new();
    let mut pair = [Some(a.clone()), Some(b.clone())];
    loop {
        let relation = match pair {
            [Some(a), Some(b)] if a.as_list().and(b.as_list()).is_some() => {
                open.push(([a, b], 0));
                EQUAL
            }
            [Some(a), Some(b)] => relate_flat(names, &a, &b)?,
            [a, b] => {
                open.pop();
                Relation::Order(Some(a.is_some().cmp(&b.is_some())))
            }
        };
        let Some((arrays, index)) = open.last_mut().filter(|_| relation == EQUAL) else {
            return Ok(relation);
        };
        pair = arrays.each_ref().map(|array| array.as_list()?.get(*index));
        *index += 1;
    }
}

fn relate_flat(names: &Names, a: &Value, b: &Value) -> Result<Relation> {
    fn text<'a>(item: &'a Value, names: &'a Names) -> Option<&'a str> {
        item.as_str().map(|text| text.as_str()).or_else(|| Some(&names[Name::of_key(item)?]))
    }
    let is_data = |item| {
        Number::of(item).is_some() || text(item, names).is_some() || item.as_list().is_some()
    };
    if let (Some(a), Some(b)) = (Number::of(a), Number::of(b)) {
        Ok(Relation::Order(a.order(b)))
    } else if let (Some(a), Some(b)) = (text(a, names), text(b, names)) {
        Ok(Relation::Order(Some(a.cmp(b))))
    } else if is_data(a) && is_data(b) {
        Ok(Relation::Unlike(type_of(a), type_of(b)))
    } else {
        Err(incomparable(type_of(a), type_of(b)))
    }
}
