//! Tagged objects. One is a `Tuple` of its label and its object, for which no word has a form.

use std::borrow::Cow;

use super::names::{Names, Symbol};
use super::operand::expected;
use crate::{Env, Result, Value, View, words};

words! {
    pub static TABLE in newrpl;
    TO_TAG "→TAG" "( label x -- tagged )"
        "Label an object with a string. If level 2 is none, the label is the string or name in level 1." =
        |env: &mut Env, a: &Value, b: &Value| attach(env.state(), a, b);
    DTAG "DTAG" "( tagged -- x )" "Drop an object's tags, if any." =
        |x: &Value| untagged(x).into_owned();
}

fn attach(names: &Names, a: &Value, b: &Value) -> Result<Value> {
    match (a.as_str(), b.as_str(), Symbol::of(b)) {
        (Some(label), ..) => Ok(tagged(label, b.clone())),
        (_, Some(label), _) => Ok(tagged(label, a.clone())),
        (.., Some(name @ Symbol::Name { .. })) => Ok(tagged(names.text(name), a.clone())),
        _ => Err(expected("a string for the label", a)),
    }
}

pub fn tagged(label: &str, object: Value) -> Value {
    Value::tuple(vec![Value::str(label), object])
}

#[inline]
pub fn is_tagged(value: &Value) -> bool {
    matches!(value.view(), View::Tuple(_))
}

/// The label and the object.
pub fn parts(value: &Value) -> Option<(Value, Value)> {
    let View::Tuple(parts) = value.view() else { return None };
    parts.get(0).zip(parts.get(1))
}

#[inline]
pub fn untagged(value: &Value) -> Cow<'_, Value> {
    if is_tagged(value) { Cow::Owned(innermost(value.clone())) } else { Cow::Borrowed(value) }
}

#[cold]
fn innermost(mut value: Value) -> Value {
    while let Some((_, object)) = parts(&value) {
        value = object;
    }
    value
}
