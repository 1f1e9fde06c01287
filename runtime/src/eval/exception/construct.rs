//! What calling an exception class does. Some classes build their message from several arguments.

use super::fields::Fields;
use super::{Class, Exception};
use crate::host::fs::position_after;
use crate::python::container::index;
use crate::python::number::to_index;
use crate::python::object::errors::os_error_class;
use crate::python::object::{iterate, repr};
use crate::python::pattern;
use crate::{Result, Value};

impl Exception {
    pub fn construct(mut class: Class, arguments: Vec<Value>) -> Result<Value> {
        let all = Value::tuple(arguments.clone());
        let family = |base| class.derives_from(Class(base));
        let (message, fields) = match (class.0, &arguments[..]) {
            ("JSONDecodeError", [complaint, text, position]) => in_json(complaint, text, position)?,
            (pattern::ERROR_CLASS, [complaint, source, position]) => {
                let message =
                    format!("{} at position {}", repr::text(complaint)?, to_index(position)?);
                (message, vec![("pattern", source.clone())])
            }
            (
                "UnicodeDecodeError" | "UnicodeEncodeError",
                [encoding, object, start, end, reason],
            ) => in_codec([encoding, object, reason], to_index(start)?, to_index(end)?)?,
            (_, [complaint, place]) if family("SyntaxError") => in_source(complaint, place, all)?,
            (name, [number, reason, more @ ..]) if more.len() <= 3 && family("OSError") => {
                if name == "OSError"
                    && let Some(Ok(number)) = number.as_int().map(i32::try_from)
                {
                    class = Class(os_error_class(number));
                }
                of_system(number, reason, more)?
            }
            _ => plain(class, &arguments, all)?,
        };
        Ok(Self::value(class, message, fields))
    }
}

fn plain(class: Class, arguments: &[Value], all: Value) -> Result<(String, Fields)> {
    let message = match arguments {
        [] => String::new(),
        [key] if class.0 == "KeyError" => repr::repr(key)?,
        [only] => repr::text(only)?.into_owned(),
        _ => repr::repr(&all)?,
    };
    let first = arguments.first().cloned().unwrap_or_default();
    let own = match class.0 {
        "SystemExit" => Some(("code", if arguments.len() > 1 { all.clone() } else { first })),
        "StopIteration" => Some(("value", first)),
        "AttributeError" | "ImportError" | "ModuleNotFoundError" | "NameError" => {
            Some(("name", Value::NONE))
        }
        _ => None,
    };
    Ok((message, own.into_iter().chain([("args", all)]).collect()))
}

/// `OSError(errno, strerror, filename, winerror, filename2)`
fn of_system(number: &Value, reason: &Value, more: &[Value]) -> Result<(String, Fields)> {
    let mut message = format!("[Errno {}] {}", repr::text(number)?, repr::text(reason)?);
    let mut fields = vec![("errno", number.clone()), ("strerror", reason.clone())];
    fields.push(("args", Value::tuple(vec![number.clone(), reason.clone()])));
    let paths = more.iter().step_by(2).take_while(|path| !path.is(&Value::NONE));
    for (path, (name, joint)) in paths.zip([("filename", ": "), ("filename2", " -> ")]) {
        message = message + joint + &repr::repr(path)?;
        fields.push((name, path.clone()));
    }
    Ok((message, fields))
}

fn in_json(complaint: &Value, text: &Value, position: &Value) -> Result<(String, Fields)> {
    let position = to_index(position)?;
    let before = String::from_iter(repr::text(text)?.chars().take(position as usize));
    let ((line, column), complaint) = (position_after(&before), repr::text(complaint)?);
    let message = format!("{complaint}: line {line} column {column} (char {position})");
    Ok((message, vec![("doc", text.clone())]))
}

fn in_codec(
    [encoding, object, reason]: [&Value; 3],
    start: i64,
    end: i64,
) -> Result<(String, Fields)> {
    let (verb, unit) =
        if object.as_str().is_some() { ("encode", "character") } else { ("decode", "byte") };
    let place = match index::item(object, &Value::int(start)) {
        Ok(item) if end == start.saturating_add(1) => {
            let byte = item.as_int().map(|byte| Ok(format!("{byte:#04x}")));
            format!("{unit} {} in position {start}", byte.unwrap_or_else(|| repr::ascii(&item))?)
        }
        _ => format!("{unit}s in position {start}-{}", end.saturating_sub(1)),
    };
    let (encoding, reason) = (repr::text(encoding)?, repr::text(reason)?);
    let message = format!("'{encoding}' codec can't {verb} {place}: {reason}");
    Ok((message, vec![("object", object.clone())]))
}

/// `SyntaxError(msg, (filename, lineno, offset, text))`
fn in_source(complaint: &Value, place: &Value, all: Value) -> Result<(String, Fields)> {
    let [file, line] = [0, 1].map(|position| index::item(place, &Value::int(position)));
    let (file, line) = (file?, line?);
    let (file, line) = (repr::text(&file)?, repr::text(&line)?);
    let name = file.rsplit('/').next().unwrap_or_default();
    let message = format!("{} ({name}, line {line})", repr::text(complaint)?);
    let parts = ["filename", "lineno", "offset", "text"].into_iter().zip(iterate::collect(place)?);
    Ok((message, parts.chain([("msg", complaint.clone()), ("args", all)]).collect()))
}
