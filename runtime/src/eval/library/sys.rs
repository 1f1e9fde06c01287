//! The everyday parts of Python's `sys`.

use super::record::record;
use super::table::{builtins, given};
use crate::eval::budget::RECURSION_LIMIT;
use crate::eval::context::Context;
use crate::eval::exception::{Class, Exception};
use crate::python::io::file::Standard;
use crate::python::io::system;
use crate::python::number::to_index;
use crate::python::object::errors::value_error;
use crate::python::object::types::Type;
use crate::{Result, Value};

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
    fn version_info() => record(Type::VersionInfo, [
        ("major", Value::int(3)),
        ("minor", Value::int(11)),
        ("micro", Value::int(0)),
        ("releaselevel", Value::str("final")),
        ("serial", Value::int(0)),
    ]);
    fn float_info() => record(Type::FloatInfo, [
        ("max", Value::float(f64::MAX)),
        ("max_exp", Value::int(f64::MAX_EXP.into())),
        ("max_10_exp", Value::int(f64::MAX_10_EXP.into())),
        ("min", Value::float(f64::MIN_POSITIVE)),
        ("min_exp", Value::int(f64::MIN_EXP.into())),
        ("min_10_exp", Value::int(f64::MIN_10_EXP.into())),
        ("dig", Value::int(f64::DIGITS.into())),
        ("mant_dig", Value::int(f64::MANTISSA_DIGITS.into())),
        ("epsilon", Value::float(f64::EPSILON)),
        ("radix", Value::int(f64::RADIX.into())),
        ("rounds", Value::int(1)),
    ]);
}

builtins! {
    pub(super) static FUNCTIONS with context /;
    fn exit(; status) => exit(context, status);
    fn getrecursionlimit() => RECURSION_LIMIT.get() as i64;
    fn setrecursionlimit(limit) => match to_index(limit)? {
        limit @ 1.. => RECURSION_LIMIT.set(limit as usize),
        _ => return Err(value_error("recursion limit must be greater or equal than 1")),
    };
}

pub(super) fn exit(context: &mut Context, status: &Value) -> Result<()> {
    context.env()?;
    let request =
        Exception::construct(Class("SystemExit"), Vec::from_iter(given(status).cloned()))?;
    Err(context.raise(request))
}
