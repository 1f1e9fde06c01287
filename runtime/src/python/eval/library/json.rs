//! Python's `json`.

use super::table::{builtins, given, to_text};
use crate::python::compare::truth;
use crate::python::errors::{value_error, wrong_type};
use crate::python::eval::call::Function;
use crate::python::eval::exception::Class;
use crate::python::file::File;
use crate::python::json::{self, Arrange, Style};
use crate::python::{index, iterate, native, sequence, sort};
use crate::{Result, Value, View, fs};

builtins! {
    pub(super) static VALUES with context;
    fn JSONDecodeError() => native::new(Function::Class(Class("JSONDecodeError")));
}

builtins! {
    pub(super) static FUNCTIONS with context;
    fn loads(s) => loads(s);
    fn load(fp) => loads(&File::of(fp, "read")?.read(context.env()?, &Value::NONE)?);
    fn dumps(obj; indent, separators, sort_keys, ensure_ascii = Value::bool(true), allow_nan = Value::bool(true)) =>
        dumps(obj, indent, separators, [sort_keys, ensure_ascii, allow_nan].map(truth));
    fn dump(obj, fp; indent, separators, sort_keys, ensure_ascii = Value::bool(true), allow_nan = Value::bool(true)) => {
        let text = dumps(obj, indent, separators, [sort_keys, ensure_ascii, allow_nan].map(truth))?;
        File::of(fp, "write")?.write(context.env()?, &Value::string(text)).map(drop)
    };
}

fn loads(source: &Value) -> Result<Value> {
    match source.view() {
        View::Str(text) => json::loads(text),
        View::Bytes(bytes) => {
            json::loads(&fs::decode_text(bytes).map_err(|error| value_error(error.to_string()))?)
        }
        _ => Err(wrong_type("the JSON object must be str, bytes or bytearray, not {}", source)),
    }
}

fn dumps(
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
