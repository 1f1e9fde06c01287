//! Paths as values, and the errors that name them.

use std::borrow::Cow;
use std::io::{self, ErrorKind};

use crate::host::foreign;
use crate::host::fs::describe_error;
use crate::python::object::errors::{os_error_class, quoted, value_error, wrong_type};
use crate::{Error, Result, Value, View};

/// As [`to_path`], but also for bytes that are not UTF-8. [`foreign::to_path`] gives them back.
pub(crate) fn path_text(value: &Value) -> Result<Cow<'_, str>> {
    match value.view() {
        View::Bytes(bytes) if !bytes.contains(&0) => Ok(foreign::decode(bytes)),
        _ => to_path(value).map(Cow::Borrowed),
    }
}

pub fn to_path(value: &Value) -> Result<&str> {
    let path = match value.view() {
        View::Str(path) => Some(path.as_str()),
        View::Bytes(bytes) => str::from_utf8(bytes).ok(),
        _ => None,
    };
    match path {
        Some(path) if path.contains('\0') => Err(value_error("embedded null byte")),
        _ => path.ok_or_else(|| wrong_type("a path must be a string, not {}", value)),
    }
}

/// The names in a folder, sorted.
pub fn list_folder(path: &Value) -> Result<Value> {
    let path = &*path_text(path)?;
    let name = |entry: io::Result<std::fs::DirEntry>| Ok(foreign::from_os(entry?.file_name()));
    let names = foreign::to_path(path).read_dir().and_then(|entries| entries.map(name).collect());
    let mut names: Vec<String> = names.map_err(|error| os_error(&error, Some(path)))?;
    names.sort_unstable();
    Ok(Value::list(Vec::from_iter(names.into_iter().map(Value::string))))
}

/// The `OSError` that Python raises for a failed system call.
#[cold]
pub fn os_error(error: &io::Error, path: Option<&str>) -> Error {
    let class = match error.kind() {
        ErrorKind::NotFound => "FileNotFoundError",
        ErrorKind::AlreadyExists => "FileExistsError",
        ErrorKind::PermissionDenied => "PermissionError",
        ErrorKind::IsADirectory => "IsADirectoryError",
        ErrorKind::NotADirectory => "NotADirectoryError",
        _ => error.raw_os_error().map_or("OSError", os_error_class),
    };
    let number =
        error.raw_os_error().map(|number| format!("[Errno {number}] ")).unwrap_or_default();
    let path = path.map(|path| format!(": {}", quoted(&Value::str(path)))).unwrap_or_default();
    Error::of(class, format!("{number}{}{path}", describe_error(error)))
}
