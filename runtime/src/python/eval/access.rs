//! Subscripts and attributes.

use super::call::Function;
use super::context::Context;
use super::library::{self, Module, Range};
use crate::python::slice::{self, Slice};
use crate::python::types::Type;
use crate::python::{format, index, native};
use crate::{Result, Value};

/// What stands between square brackets.
pub(super) enum Index {
    Key(Value),
    Slice(Slice),
}

impl Index {
    pub fn get(&self, whole: &Value) -> Result<Value> {
        match (self, native::downcast::<Range>(whole)) {
            (Self::Key(key), _) => index::item(whole, key),
            (Self::Slice(slice), Some(range)) => range.slice(*slice),
            (Self::Slice(slice), None) => slice::slice(whole, *slice),
        }
    }

    pub fn set(&self, whole: &Value, value: Value, context: &mut Context) -> Result<()> {
        match self {
            Self::Key(key) => index::set_item(whole, key, &value),
            Self::Slice(slice) => slice::set_slice(whole, *slice, &context.settle(&value)?),
        }
    }

    pub fn delete(&self, whole: &Value) -> Result<()> {
        match self {
            Self::Key(key) => index::delete_item(whole, key),
            Self::Slice(slice) => slice::delete_slice(whole, *slice),
        }
    }
}

pub(super) fn attribute(value: &Value, name: &str, context: &mut Context) -> Result<Value> {
    let class = Type::of(value);
    if let Some(method) = library::method(class, name) {
        return Ok(native::new(Function::Method(method, value.clone())));
    }
    if let Some(property) = library::property(class, name) {
        return (property.run)(context, std::slice::from_ref(value));
    }
    if let Some(module) = native::downcast::<Module>(value) {
        return module.member(name)?.value(context);
    }
    if let Some(function) =
        Type::from_value(value).and_then(|class| library::class_function(class, name))
    {
        return Ok(native::new(Function::Builtin(function)));
    }
    match (name, native::downcast::<Function>(value)) {
        ("__class__", _) => Ok(library::class_of(value)),
        ("__name__", Some(function)) => Ok(Value::str(function.name())),
        _ => format::attribute(value, name),
    }
}
