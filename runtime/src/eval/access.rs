//! Subscripts and attributes.

use super::call::Function;
use super::context::Context;
use super::exception::Exception;
use super::library::{self, Module, Range, Record};
use crate::python::builtins::format;
use crate::python::container::index;
use crate::python::container::slice::{self, Slice};
use crate::python::object::native;
use crate::python::object::types::Type;
use crate::{Error, Result, Value};

/// What stands between square brackets.
pub(super) enum Index {
    Key(Value),
    Slice(Slice),
}

impl Index {
    pub fn get(&self, whole: &Value, context: &mut Context) -> Result<Value> {
        match (self, native::downcast::<Range>(whole)) {
            (Self::Key(key), _) => context.looking_up(key, index::item(whole, key)),
            (Self::Slice(slice), Some(range)) => range.slice(*slice),
            (Self::Slice(slice), None) => slice::slice(Record::unnamed(whole), *slice),
        }
    }

    pub fn set(&self, whole: &Value, value: Value, context: &mut Context) -> Result<()> {
        match self {
            Self::Key(key) => index::set_item(whole, key, &value),
            Self::Slice(slice) => slice::set_slice(whole, *slice, &context.settle(&value)?),
        }
    }

    pub fn delete(&self, whole: &Value, context: &mut Context) -> Result<()> {
        match self {
            Self::Key(key) => context.looking_up(key, index::delete_item(whole, key)),
            Self::Slice(slice) => slice::delete_slice(whole, *slice),
        }
    }
}

pub(super) fn attribute(value: &Value, name: &str, context: &mut Context) -> Result<Value> {
    let class = Type::of(value);
    if let Some(method) = library::method_of(value, name) {
        return Ok(native::new(Function::Method(method, value.clone())));
    }
    if let Some(property) = library::property(value, name) {
        return (property.run)(context, std::slice::from_ref(value));
    }
    if let Some(module) = native::downcast::<Module>(value) {
        return module.member(name)?.value(context);
    }
    let field = (native::downcast::<Record>(value).and_then(|record| record.field(name)))
        .or_else(|| native::downcast::<Exception>(value)?.attribute(name))
        .or_else(|| native::downcast::<Function>(value)?.attribute(name));
    if let Some(field) = field {
        return Ok(field);
    }
    let of_class = match Type::from_value(value) {
        Some(class) => {
            library::class_function(class, name).or_else(|| library::method(class, name))
        }
        None => library::class_function(class, name),
    };
    if let Some(function) = of_class {
        return Ok(Function::Builtin(function).value());
    }
    match name {
        "__class__" => Ok(library::class_of(value)),
        _ if name.starts_with("__") && name != "__name__" => {
            Err(Error::of("AttributeError", format!("`{name}` is outside the Python subset")))
        }
        _ => format::attribute(value, name),
    }
}
