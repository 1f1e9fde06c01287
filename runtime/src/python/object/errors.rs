//! Python's common exceptions.

use super::repr::repr;
use super::types::type_name;
use crate::{Error, Value};

#[cold]
pub fn type_error(message: impl Into<String>) -> Error {
    Error::of("TypeError", message)
}

#[cold]
pub fn value_error(message: impl Into<String>) -> Error {
    Error::of("ValueError", message)
}

#[cold]
pub fn index_error(message: impl Into<String>) -> Error {
    Error::of("IndexError", message)
}

#[cold]
pub fn overflow_error(message: impl Into<String>) -> Error {
    Error::of("OverflowError", message)
}

#[cold]
pub fn zero_division(message: &str) -> Error {
    Error::of("ZeroDivisionError", message)
}

/// As in Python, the message is just the key.
#[cold]
pub fn key_error(key: &Value) -> Error {
    Error::of("KeyError", quoted(key))
}

#[cold]
pub fn no_attribute(receiver: &Value, name: &str) -> Error {
    let message = format!("'{}' object has no attribute '{name}'", type_name(receiver));
    Error::of("AttributeError", message)
}

/// The kind of `OSError` for a value of `errno`.
pub(crate) fn os_error_class(number: i32) -> &'static str {
    match number {
        libc::EAGAIN | libc::EALREADY | libc::EINPROGRESS => "BlockingIOError",
        libc::EPIPE | libc::ESHUTDOWN => "BrokenPipeError",
        libc::ECHILD => "ChildProcessError",
        libc::ECONNABORTED => "ConnectionAbortedError",
        libc::ECONNREFUSED => "ConnectionRefusedError",
        libc::ECONNRESET => "ConnectionResetError",
        libc::EEXIST => "FileExistsError",
        libc::ENOENT => "FileNotFoundError",
        libc::EINTR => "InterruptedError",
        libc::EISDIR => "IsADirectoryError",
        libc::ENOTDIR => "NotADirectoryError",
        libc::EACCES | libc::EPERM => "PermissionError",
        libc::ESRCH => "ProcessLookupError",
        libc::ETIMEDOUT => "TimeoutError",
        _ => "OSError",
    }
}

/// A `TypeError` whose message has the value's type in place of `{}`.
#[cold]
pub fn wrong_type(template: &str, value: &Value) -> Error {
    type_error(template.replacen("{}", type_name(value), 1))
}

/// A value as a message shows it.
pub fn quoted(value: &Value) -> String {
    repr(value).unwrap_or_else(|_| "...".to_owned())
}
