//! Running other programs.

use std::borrow::Cow;
use std::process::Command;

use super::operands::{STRING, list};
use crate::host::limits::{MAX_TEXT_BYTES, check_text};
use crate::host::{child, foreign};
use crate::python::io::file::{os_error, to_path};
use crate::python::object::errors::{value_error, wrong_type};
use crate::{Env, Result, Value, View};

pub fn spawn(env: &mut Env, argv: &Value, input: &Value) -> Result<(Value, i64)> {
    let argv = list(argv)?.to_vec();
    let argv = argv.iter().map(|argument| to_path(STRING.check(argument)?));
    let argv = argv.collect::<Result<Vec<_>>>()?;
    let (&program, arguments) =
        argv.split_first().ok_or_else(|| value_error("the list must start with a program"))?;
    let bytes = match input.view() {
        View::None => None,
        View::Str(text) => Some(foreign::encode(text)),
        View::Bytes(bytes) => Some(Cow::Borrowed(&bytes[..])),
        _ => return Err(wrong_type("the input must be a string, bytes or None, not {}", input)),
    };
    // The program may read our files, and its messages should follow our output so far.
    (env.flush_files)(env)?;
    env.console.flush_if_read()?;
    let mut command = Command::new(&*foreign::to_path(program));
    command.args(arguments.iter().map(|argument| foreign::to_path(argument).into_owned()));
    let (output, status) = child::run(&mut command, bytes.as_deref(), MAX_TEXT_BYTES)
        .map_err(|error| os_error(&error, Some(program)))?;
    check_text(output.len())?;
    let output = match input.view() {
        View::Bytes(_) => Value::bytes(output),
        _ => Value::string(foreign::decode_owned(output)),
    };
    Ok((output, status.into()))
}
