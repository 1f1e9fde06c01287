//! Opening files.

use super::{Disk, File, Flushes, Mode, Standard, Stream, Text, path_text};
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::native;
use crate::{Env, Result, Value};

/// The rest of the arguments of Python's `open`.
pub(crate) struct Options<'a> {
    pub buffering: i64,
    pub encoding: Option<&'a str>,
    pub errors: Option<&'a str>,
    pub newline: Option<&'a str>,
}

/// Opens a file. The numbers 0, 1 and 2 stand for the standard streams.
pub fn open(env: &mut Env, path: &Value, mode: &Value) -> Result<Value> {
    let (mode_text, mode) = to_mode(mode)?;
    let text = (!mode.binary).then_some(Text::DEFAULT);
    File::open(env, path, (mode_text, mode), text, None)
}

/// Python's `open`. Every argument is checked before the file is touched.
pub(crate) fn open_with(
    env: &mut Env,
    path: &Value,
    mode: &Value,
    Options { buffering, encoding, errors, newline }: Options,
) -> Result<Value> {
    let (mode_text, mode) = to_mode(mode)?;
    let for_text = [(encoding, "an encoding"), (errors, "an errors"), (newline, "a newline")];
    let text = match for_text.iter().find(|(option, _)| option.is_some()) {
        Some((_, name)) if mode.binary => {
            return Err(value_error(format!("binary mode doesn't take {name} argument")));
        }
        _ => (!mode.binary).then(|| Text::new(encoding, errors, newline)).transpose()?,
    };
    let flushes = match (buffering, mode.binary) {
        (0, false) => return Err(value_error("can't have unbuffered text I/O")),
        (0, true) => Some(Flushes::Everything),
        (1, false) => Some(Flushes::Lines),
        _ => None,
    };
    File::open(env, path, (mode_text, mode), text, flushes)
}

fn to_mode(mode: &Value) -> Result<(&str, Mode)> {
    let text = mode.as_str().ok_or_else(|| wrong_type("the mode must be str, not {}", mode))?;
    Ok((text.as_str(), Mode::parse(text)?))
}

impl File {
    fn open(
        env: &mut Env,
        path: &Value,
        mode: (&str, Mode),
        text: Option<Text>,
        flushes: Option<Flushes>,
    ) -> Result<Value> {
        let stream = match path.as_int() {
            Some(0) => Stream::Standard(Standard::Input),
            Some(1) => Stream::Standard(Standard::Output),
            Some(2) => Stream::Standard(Standard::Errors),
            _ => Stream::Disk(Disk::open(env, &path_text(path)?, mode.1)?),
        };
        let mut file = Self::new(path.clone(), mode, text, stream);
        let shows_lines = || file.mode.writable && !file.mode.binary && file.is_terminal();
        file.flushes =
            flushes.unwrap_or(if shows_lines() { Flushes::Lines } else { Flushes::Nothing });
        file.before_mark.set(file.has_mark() && file.tell().unwrap_or(0) == 0);
        Ok(native::new(file))
    }
}
