//! Files and folders, by their paths.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fs, io};

use walkdir::{DirEntry, WalkDir};

use super::operands::flag;
use crate::host::{foreign, limits};
use crate::python::io::file::{os_error, to_path};
use crate::python::io::system::test_path;
use crate::python::object::errors::quoted;
use crate::{Env, Error, Result, Value, words};

words! {
    pub static TABLE in rppy_paths;
    IS_FOLDER "isdir" "( path -- $ZF:int )" "Test for a folder, or a link to one." =
        |_: &mut Env, path: &Value| flag(test_path(path, Path::is_dir));
    IS_FILE "isfile" "( path -- $ZF:int )" "Test for a regular file, or a link to one." =
        |_: &mut Env, path: &Value| flag(test_path(path, Path::is_file));
    IS_LINK "islink" "( path -- $ZF:int )" "Test for a symbolic link." =
        |_: &mut Env, path: &Value| flag(test_path(path, Path::is_symlink));
    SIZE "filesize" "( path -- bytes:int )" "Give a file's size." =
        |_: &mut Env, path: &Value| metadata(path).map(|file| file.len() as i64);
    MODIFIED "mtime" "( path -- seconds:float )" "Give the Unix time of a file's last change." =
        |_: &mut Env, path: &Value| {
            metadata(path).map(|file| file.mtime() as f64 + file.mtime_nsec() as f64 * 1e-9)
        };
    REAL_PATH "realpath" "( path -- real:str )"
        "Give the absolute path, without links or `..`, of a file that exists." =
        |_: &mut Env, path: &Value| on(path, |path| path.canonicalize()).map(text_of);
    MAKE_FOLDER "mkdir" "( path -- )" "Make a folder and its parents, unless it exists." =
        |_: &mut Env, path: &Value| on(path, make_folder);
    DELETE "delfile" "( path -- )" "Delete a file or a link." =
        |_: &mut Env, path: &Value| on(path, |path| fs::remove_file(path));
    RENAME "rename" "( old new -- )" "Move a file or folder, in place of any file named new." =
        rename;
    WALK "walk" "( path -- paths:list<str> )"
        "List the files below a folder, sorted. Links to folders are not followed." = walk;
}

fn on<T>(path: &Value, act: impl FnOnce(&Path) -> io::Result<T>) -> Result<T> {
    let path = to_path(path)?;
    act(&foreign::to_path(path)).map_err(|error| os_error(&error, Some(path)))
}

fn text_of(path: impl AsRef<Path>) -> Value {
    Value::string(foreign::from_os(path.as_ref()))
}

fn metadata(path: &Value) -> Result<fs::Metadata> {
    on(path, |path| path.metadata())
}

/// `create_dir_all` accepts an empty path, which names nothing.
fn make_folder(path: &Path) -> io::Result<()> {
    if path.as_os_str().is_empty() { fs::create_dir(path) } else { fs::create_dir_all(path) }
}

fn rename(_: &mut Env, old: &Value, new: &Value) -> Result<()> {
    let (from, to) = (to_path(old)?, to_path(new)?);
    fs::rename(foreign::to_path(from), foreign::to_path(to)).map_err(|error| {
        let error = os_error(&error, Some(from));
        Error::with_kind(error.kind(), format!("{error} -> {}", quoted(new)))
    })
}

fn walk(_: &mut Env, top: &Value) -> Result<Value> {
    let is_folder = |entry: &DirEntry| {
        entry.file_type().is_dir() || entry.path_is_symlink() && entry.path().is_dir()
    };
    let mut paths = Vec::new();
    for entry in WalkDir::new(foreign::to_path(to_path(top)?)) {
        let entry = entry.map_err(walk_error)?;
        if !is_folder(&entry) {
            limits::reserve_items(&mut paths, 1)?;
            paths.push(foreign::from_os(entry.path()));
        }
    }
    paths.sort_unstable();
    Ok(Value::list(Vec::from_iter(paths.into_iter().map(Value::string))))
}

fn walk_error(error: walkdir::Error) -> Error {
    let path = error.path().map(foreign::from_os);
    match error.io_error() {
        Some(cause) => os_error(cause, path.as_deref()),
        None => Error::of("OSError", error.to_string()),
    }
}
