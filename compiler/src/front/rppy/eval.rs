//! The expression tokens that need no evaluator: constants, numbers, and lists and dicts of them.

use rpp_runtime::python::{json, number_text};
use rpp_runtime::{Error, Value};

pub enum Refusal {
    NotAnExpression(Error),
    Failed(Error),
    TooBig(Error),
}

pub fn literal(text: &str) -> Result<Value, Refusal> {
    match text {
        "None" => Ok(Value::NONE),
        "True" | "False" => Ok(Value::bool(text == "True")),
        _ => number_text::parse_int(text, 0)
            .map_or_else(|| json::loads(&text.replace('\'', "\"")), Ok)
            .map_err(Refusal::NotAnExpression),
    }
}

pub fn unsupported(_text: &str, _is_statement: bool) -> Option<String> {
    None
}
