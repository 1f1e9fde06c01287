//! The attributes that Python gives each class, read back from an error's message.
//!
//! An [`Error`](crate::Error) holds no values, so that only programs with Python text pay for
//! these.

use super::{Class, Exception};
use crate::Value;
use crate::eval::literal;
use crate::python::pattern;

pub(super) type Fields = Vec<(&'static str, Value)>;

impl Exception {
    /// Those of its class, and `args` unless that is just the message.
    pub(super) fn fields_in_message(&self) -> Fields {
        let message = &*self.message;
        let family = |base| self.class.derives_from(Class(base));
        let (names, values): (&[_], _) = match self.class.0 {
            _ if family("OSError") => {
                (&["errno", "strerror", "filename", "filename2", "args"], system_failure(message))
            }
            _ if family("SyntaxError") => (&["msg", "lineno", "offset"], syntax_fault(message)),
            _ if family("ImportError") => {
                (&["msg", "name", "path"], Some(vec![Value::str(message), quoted(message)]))
            }
            _ if family("NameError") => (&["name"], Some(vec![quoted(message)])),
            "AttributeError" => {
                (&["name"], message.split_once("attribute").map(|(_, name)| vec![quoted(name)]))
            }
            "KeyError" => {
                (&["args"], literal(message).ok().map(|key| vec![Value::tuple(vec![key])]))
            }
            "JSONDecodeError" => (&["msg", "lineno", "colno", "pos"], json_fault(message)),
            "UnicodeDecodeError" | "UnicodeEncodeError" => {
                (&["encoding", "start", "end", "reason"], codec_fault(message))
            }
            pattern::ERROR_CLASS => (&["msg", "pos", "lineno", "colno"], pattern_fault(message)),
            _ => return Vec::new(),
        };
        let mut values = values.into_iter().flatten();
        let fields = names.iter().map(|&name| (name, values.next().unwrap_or_default()));
        fields.filter(|(name, value)| *name != "args" || !value.is(&Value::NONE)).collect()
    }
}

fn numbers(text: &str) -> impl Iterator<Item = i64> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

/// The first name between quotes.
fn quoted(message: &str) -> Value {
    message.split('\'').nth(1).map_or(Value::NONE, Value::str)
}

/// `[Errno 2] reason: 'path' -> 'other'`
fn system_failure(message: &str) -> Option<Vec<Value>> {
    let (number, rest) = message.strip_prefix("[Errno ")?.split_once("] ")?;
    let (reason, paths) = rest.split_once(": ").unwrap_or((rest, ""));
    let two = paths.match_indices(" -> ").find_map(|(at, arrow)| {
        Some([literal(&paths[..at]).ok()?, literal(&paths[at + arrow.len()..]).ok()?])
    });
    let paths = two.unwrap_or_else(|| [literal(paths).unwrap_or_default(), Value::NONE]);
    let arguments = [Value::int(number.parse().ok()?), Value::str(reason)];
    Some([&arguments[..], &paths, &[Value::tuple(arguments.to_vec())]].concat())
}

/// `complaint (line 1, column 2 of the text)`
fn syntax_fault(message: &str) -> Option<Vec<Value>> {
    let (complaint, place) = message.rsplit_once(" (line ").unwrap_or((message, ""));
    Some([Value::str(complaint)].into_iter().chain(numbers(place).map(Value::int)).collect())
}

/// `complaint: line 1 column 7 (char 6)`
fn json_fault(message: &str) -> Option<Vec<Value>> {
    let (complaint, place) = message.rsplit_once(": line ")?;
    Some([Value::str(complaint)].into_iter().chain(numbers(place).map(Value::int)).collect())
}

/// `'utf-8' codec can't decode bytes in position 3-4: reason`
fn codec_fault(message: &str) -> Option<Vec<Value>> {
    let (place, reason) = message.split_once(" in position ")?.1.split_once(": ")?;
    let (first, last) = (numbers(place).next()?, numbers(place).last()?);
    Some(vec![quoted(message), Value::int(first), Value::int(last + 1), Value::str(reason)])
}

/// `complaint at position 4`, and for a pattern of several lines ` (line 2, column 1)`
fn pattern_fault(message: &str) -> Option<Vec<Value>> {
    let (complaint, place) = message.rsplit_once(" at position ").unwrap_or((message, ""));
    let mut place = Vec::from_iter(numbers(place));
    if let [position] = place[..] {
        place.extend([1, position + 1]);
    }
    Some([Value::str(complaint)].into_iter().chain(place.into_iter().map(Value::int)).collect())
}
