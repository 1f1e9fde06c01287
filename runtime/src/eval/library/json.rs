//! Python's `json`.

use super::Module;
use super::table::{builtins, given, to_text};
use crate::eval::budget;
use crate::eval::call::{Arguments, Function, named_values};
use crate::eval::context::Context;
use crate::eval::exception::Class;
use crate::host::fs;
use crate::python::container::compare::truth;
use crate::python::container::{dict, index, sequence, sort};
use crate::python::io::file::File;
use crate::python::io::json::{self, Arrange, Style};
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::iterate;
use crate::python::object::types::Type;
use crate::{Result, Value, View};

builtins! {
    pub(super) static VALUES with context;
    fn JSONDecodeError() => Class("JSONDecodeError").value();
    fn decoder() => Module::import("json.decoder")?.value();
}

builtins! {
    pub(super) static FUNCTIONS with context;
    fn loads(s) => loads(s, context);
    fn load(fp) => loads(&File::of(fp, "read")?.read(context.env()?, &Value::NONE)?, context);
    fn dumps(obj; ; **options) => dumps(obj, options, context);
    fn dump(obj, fp; ; **options) => {
        let text = dumps(obj, options, context)?;
        File::of(fp, "write")?.write(context.env()?, &text).map(drop)
    };
}

builtins! {
    /// The options that `dump` and `dumps` share.
    static ENCODER with context;
    fn dumps(obj; indent, separators, default, sort_keys,
        ensure_ascii = Value::bool(true), allow_nan = Value::bool(true)) => {
        let simplified = given(default).map(|default| simplify(obj, default, context));
        let plain = simplified.unwrap_or_else(|| Ok(obj.clone()))?;
        encode(&plain, indent, separators, [sort_keys, ensure_ascii, allow_nan].map(truth))
    };
}

fn dumps(value: &Value, options: &Value, context: &mut Context) -> Result<Value> {
    let arguments = Arguments { positional: vec![value.clone()], keywords: named_values(options)? };
    context.call(&Function::Builtin(&ENCODER[0]).value(), arguments)
}

/// A copy in which `default` has replaced whatever JSON has no form for.
fn simplify(value: &Value, default: &Value, context: &mut Context) -> Result<Value> {
    let mut each = |items: &Value| -> Result<Vec<Value>> {
        let simple = |item| budget::nested(|| simplify(&item, default, context));
        iterate::collect(items)?.into_iter().map(simple).collect()
    };
    match Type::of(value) {
        Type::None | Type::Bool | Type::Int | Type::Float | Type::Str => Ok(value.clone()),
        Type::List | Type::Tuple => each(value).map(Value::list),
        Type::Dict => dict::from_columns(&iterate::collect(value)?, &each(&dict::values(value)?)?),
        _ => budget::nested(|| {
            simplify(&context.call(default, vec![value.clone()])?, default, context)
        }),
    }
}

fn loads(source: &Value, context: &mut Context) -> Result<Value> {
    match source.view() {
        View::Str(text) => {
            context.annotate(json::loads(text), "JSONDecodeError", || ("doc", source.clone()))
        }
        View::Bytes(bytes) => {
            let text = fs::decode_text(bytes).map_err(|error| value_error(error.to_string()))?;
            loads(&Value::string(text), context)
        }
        _ => Err(wrong_type("the JSON object must be str, bytes or bytearray, not {}", source)),
    }
}

fn encode(
    value: &Value,
    indent: &Value,
    separators: &Value,
    [sort_keys, ensure_ascii, allow_nan]: [bool; 3],
) -> Result<String> {
    let indent = match indent.view() {
        View::None | View::Str(_) => indent.clone(),
        _ => sequence::repeat(&Value::str(" "), indent)?,
    };
    let mut style = indent.as_str().map_or_else(Style::default, |indent| Style::indented(indent));
    let separators = given(separators).map(iterate::collect).transpose()?;
    match separators.as_deref() {
        Some([item, key]) => {
            (style.item_separator, style.key_separator) = (to_text(item)?, to_text(key)?)
        }
        Some(_) => return Err(value_error("separators must be a pair")),
        None => {}
    }
    let arrange = sort_keys.then_some(by_key as Arrange);
    json::dumps_with(value, Style { ensure_ascii, allow_nan, arrange, ..style })
}

fn by_key(dict: &Value) -> Result<Vec<(Value, Value)>> {
    let keys = iterate::collect(dict)?;
    let entry = |at: usize| Ok((keys[at].clone(), index::item(dict, &keys[at])?));
    sort::sorted_order(&keys, false)?.into_iter().map(entry).collect()
}
