//! The text of objects.

use std::borrow::Cow;
use std::fmt::Write;

use super::object::Object;
use super::world::World;
use crate::host::limits;
use crate::python::object::number_text::{write_float, write_int};
use crate::{Error, Result, Value, View};

/// Deeper than this, the object is taken to be a tag that contains itself.
const MAX_DEPTH: usize = 2_000_000;

/// As `>STR` gives it.
pub fn source(world: &World, value: &Value) -> Result<String> {
    let text = beginning(world, value, limits::MAX_TEXT_BYTES)?;
    limits::check_text(text.len())?;
    Ok(text)
}

/// As `DISP` shows it.
#[inline]
pub fn display<'a>(world: &World, value: &'a Value) -> Result<Cow<'a, str>> {
    Ok(match Object::of(value) {
        Object::String(text) => Cow::Borrowed(text.as_str()),
        Object::Comment(text) => Cow::Borrowed(text),
        Object::Integer => {
            let mut text = String::new();
            write_integer(&mut text, value);
            Cow::Owned(text)
        }
        _ => Cow::Owned(source(world, value)?),
    })
}

/// The [`source`] text, cut off at the first element that ends beyond `enough` bytes.
pub fn beginning(world: &World, value: &Value, enough: usize) -> Result<String> {
    let mut text = String::new();
    // Each container being written, with the index of its next element.
    let mut open: Vec<(Value, usize)> = Vec::new();
    let mut next = Some(value.clone());
    while text.len() <= enough {
        if let Some(value) = next.take() {
            if write_opening(&mut text, world, &value) {
                open.push((value, 0));
            }
            if open.len() > MAX_DEPTH {
                return Err(Error::new("the object is nested too deeply, or contains itself"));
            }
        }
        let Some((container, index)) = open.last_mut() else { break };
        let closer;
        (next, closer) = match Object::of(container) {
            Object::Tag(tag) => ((*index == 0).then(|| tag.get()), ""),
            object => (
                world.elements(container).and_then(|elements| elements.get(*index)),
                if object.is_code() { " ;" } else { " }" },
            ),
        };
        *index += 1;
        text.push_str(if next.is_some() { " " } else { closer });
        if next.is_none() {
            open.pop();
        }
    }
    Ok(text)
}

/// Writes all of a simple object or the start of a container, and tells whether it was a container.
fn write_opening(text: &mut String, world: &World, value: &Value) -> bool {
    let object = Object::of(value);
    match object {
        Object::Integer => {
            text.push('#');
            write_integer(text, value);
        }
        Object::Float(number) => write_float(text, number),
        Object::String(string) => text.extend(["\"", string, "\""]),
        Object::Comment(comment) => text.extend(["(", comment, ")"]),
        Object::Symbol(name) => text.extend(["'", &world[name].text, "'"]),
        Object::Function(name) | Object::Builtin(name) => text.push_str(&world[name].text),
        Object::Dispatch(dispatch) => text.push_str(&world[dispatch.name].text),
        Object::Directory(_) => text.push_str("[directory]"),
        Object::Link(_) | Object::Missing => text.push_str("[internal]"),
        Object::Tag(tag) => text.extend([":", &world[tag.name].text, ":"]),
        Object::List(_) => text.push('{'),
        Object::Literal(_) | Object::Built(_) => text.push_str("::"),
    }
    object.is_code() || matches!(object, Object::Tag(_) | Object::List(_))
}

fn write_integer(text: &mut String, value: &Value) {
    match value.view() {
        View::Big(number) => _ = write!(text, "{number}"),
        _ => write_int(text, value.bits() as i64),
    }
}
