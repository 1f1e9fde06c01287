//! Literals as plain data, which is all that a compiled program can hold as a constant.
//!
//! A decimal or a [`Special`](special::Special) becomes a tuple of three. Tuples of two are tags.

use super::angle::{Angle, Unit};
use super::array::Array;
use super::based::Based;
use super::constant::Constant;
use super::decimal::Decimal;
use super::special::{self, Kind};
use crate::{Result, Value, View, Word, words};

words! {
    pub static TABLE in newrpl;
    THAW_ANY "thaw-any" "( $plain -- object:object|list|tuple )"
        "Build a literal that holds objects beyond the core." = thaw;
}

/// The word that builds `literal` from what [`freeze`] gives; none if it is plain data already.
pub fn thawer(literal: &Value) -> Option<&'static Word> {
    let is_object = |value: &Value| matches!(value.view(), View::Object(_));
    let is_beyond_core =
        |value: &Value| special::of(value).is_some() || super::tag::is_tagged(value);
    match holds(literal, &is_beyond_core) {
        true => Some(&THAW_ANY),
        false => holds(literal, &is_object).then_some(&super::process::THAW),
    }
}

/// Whether the literal, or anything in its lists and tags, passes the test.
fn holds(literal: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
    test(literal)
        || matches!(literal.view(), View::List(items) | View::Tuple(items)
            if items.to_vec().iter().any(|item| holds(item, test)))
}

pub fn freeze(literal: &Value) -> Value {
    if let Some(object) = special::of(literal) {
        let (detail, contents) = object.parts();
        let kind = Value::int(object.kind() as i64);
        return Value::tuple(vec![kind, Value::int(detail), freeze(&contents)]);
    }
    match literal.view() {
        View::List(items) => Value::list(Vec::from_iter(items.to_vec().iter().map(freeze))),
        View::Tuple(items) => Value::tuple(Vec::from_iter(items.to_vec().iter().map(freeze))),
        _ => literal.as_object().map_or_else(|| literal.clone(), Decimal::to_plain),
    }
}

fn thaw(plain: &Value) -> Result<Value> {
    if let Some(number) = Decimal::from_plain(plain) {
        return Ok(Value::object(number));
    }
    let (View::List(items) | View::Tuple(items)) = plain.view() else { return Ok(plain.clone()) };
    let items = items.to_vec().iter().map(thaw).collect::<Result<Vec<_>>>()?;
    match (plain.view(), &items[..]) {
        (View::List(_), _) => Ok(Value::list(items)),
        (_, [kind, detail, contents]) => {
            let detail = detail.as_int().unwrap_or(0) as usize;
            match kind.as_int().unwrap_or(0) {
                kind if kind == Kind::Constant as i64 => Ok(special::value(Constant::ALL[detail])),
                kind if kind == Kind::Angle as i64 => Angle::value(contents, Unit::ALL[detail]),
                kind if kind == Kind::Array as i64 => Ok(Array::from_list(contents)?.value()),
                _ => Ok(Based::value(contents.as_int().unwrap_or(0), detail as u32)),
            }
        }
        _ => Ok(Value::tuple(items)),
    }
}
