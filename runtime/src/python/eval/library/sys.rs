//! The everyday parts of Python's `sys`.

use super::table::{builtins, is_none};
use crate::python::eval::context::Context;
use crate::python::file::Standard;
use crate::python::number::to_index;
use crate::python::{repr, system};
use crate::{Error, Result, Value};

builtins! {
    pub(super) static VALUES with context;
    fn argv() => system::strings(&context.env()?.args);
    fn stdin() => Standard::Input.file(context.env()?);
    fn stdout() => Standard::Output.file(context.env()?);
    fn stderr() => Standard::Errors.file(context.env()?);
    fn maxsize() => i64::MAX;
    fn platform() => "linux";
    fn byteorder() => "little";
    fn version() => "3.11 (the subset in rppc)";
    fn version_info() => Value::tuple([3, 11, 0].map(Value::int).to_vec());
}

builtins! {
    pub(super) static FUNCTIONS with context;
    fn exit(; status) => exit(context, status);
}

/// Whatever is not a number or `None` is a message, and means status 1.
fn exit(context: &mut Context, status: &Value) -> Result<()> {
    let number = if is_none(status) { Ok(0) } else { to_index(status) };
    if number.is_err() {
        context.env()?.console.write_stderr(repr::text(status)?.into_owned() + "\n")?;
    }
    Err(Error::exit((number.unwrap_or(1) & 0xFF) as i32))
}
