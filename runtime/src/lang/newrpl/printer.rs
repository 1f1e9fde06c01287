//! The printed form of objects.

use std::fmt::Write;

use super::names::{Names, Symbol};
use super::operand::{Walk, number};
use crate::host::limits;
use crate::{Result, Value, View};

/// Integers up to this size print as they are.
const MAX_PLAIN_INT: u64 = 1_000_000_000_000;

pub fn text_of(names: &Names, value: &Value) -> Result<Value> {
    let mut text = String::new();
    print(names, value, &mut text)?;
    Ok(Value::string(text))
}

pub fn print(names: &Names, value: &Value, out: &mut String) -> Result<()> {
    print_within(names, value, out, &mut Walk::default())
}

fn print_within(names: &Names, value: &Value, out: &mut String, walk: &mut Walk) -> Result<()> {
    match (value.view(), Symbol::of(value)) {
        (_, Some(name @ Symbol::Name { quoted: true, .. })) => {
            out.extend(["'", names.text(name), "'"])
        }
        (_, Some(symbol)) => out.push_str(names.text(symbol)),
        (View::Str(text), _) => out.extend(["\"", text, "\""]),
        (View::List(list), _) => walk.descend(list.len(), |walk| {
            out.push_str("{ ");
            for item in list.items().iter() {
                print_within(names, item, out, walk)?;
                out.push(' ');
            }
            out.push('}');
            Ok(())
        })?,
        (View::Int(small), _) if small.unsigned_abs() <= MAX_PLAIN_INT => {
            out.push_str(itoa::Buffer::new().format(small));
        }
        _ => _ = write!(out, "{}", number(value)?),
    }
    limits::check_text(out.len())
}
