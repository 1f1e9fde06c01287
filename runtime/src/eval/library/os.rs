//! The everyday parts of Python's `os`.

use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs, io};

use super::Module;
use super::path::join;
use super::record::record_with;
use super::table::{builtins, given, to_text};
use crate::eval::call::named_values;
use crate::eval::context::Context;
use crate::eval::iteration::lazy;
use crate::host::{foreign, signals};
use crate::python::container::compare::truth;
use crate::python::container::dict;
use crate::python::io::file::{list_folder, os_error, path_text, to_path};
use crate::python::number::to_index;
use crate::python::object::errors::quoted;
use crate::python::object::iterate;
use crate::python::object::types::Type;
use crate::value::{Key, Table};
use crate::{Error, Result, Value};

builtins! {
    pub(super) static VALUES with context;
    fn path() => Module::import("os.path")?.value();
    fn name() => "posix";
    fn sep() => "/";
    fn linesep() => "\n";
    fn pathsep() => ":";
    fn curdir() => ".";
    fn pardir() => "..";
    fn devnull() => "/dev/null";
    fn environ() => environment(context);
}

builtins! {
    pub(super) static FUNCTIONS with context;
    fn getcwd() => current_folder();
    fn chdir(path) => on(path, env::set_current_dir);
    fn listdir(; path) => list_folder(given(path).unwrap_or(&Value::str(".")));
    fn mkdir(path; mode = Value::int(0o777)) => make_folder(path, mode);
    fn makedirs(name; mode = Value::int(0o777), exist_ok) => {
        on(name, |path| path.parent().map_or(Ok(()), fs::create_dir_all))?;
        match make_folder(name, mode) {
            Err(_) if truth(exist_ok) && on(name, fs::metadata).is_ok_and(|it| it.is_dir()) => Ok(()),
            outcome => outcome,
        }
    };
    fn rmdir(path) => on(path, fs::remove_dir);
    fn remove(path) => on(path, fs::remove_file);
    fn unlink(path) => on(path, fs::remove_file);
    fn rename(src, dst) => rename(src, dst);
    fn replace(src, dst) => rename(src, dst);
    fn stat(path) => status(&on(path, fs::metadata)?);
    fn walk(top) => walk(to_path(top)?.to_owned());
    fn system(command) => run_shell(to_text(command)?, context);
    fn getenv(key; default) => dict::get(&environment(context)?, &Value::str(to_text(key)?), default);
    fn getpid() => std::process::id();
    fn cpu_count() => std::thread::available_parallelism().ok().map(|count| count.get() as i64);
}

pub(super) fn on<T>(path: &Value, act: impl FnOnce(PathBuf) -> io::Result<T>) -> Result<T> {
    let path = path_text(path)?;
    act(foreign::to_path(&path).into()).map_err(|error| os_error(&error, Some(&path)))
}

fn make_folder(path: &Value, mode: &Value) -> Result<()> {
    let mode = to_index(mode)? as u32;
    on(path, |path| fs::DirBuilder::new().mode(mode).create(path))
}

fn rename(from: &Value, to: &Value) -> Result<()> {
    let (from, to) = (path_text(from)?, path_text(to)?);
    fs::rename(foreign::to_path(&from), foreign::to_path(&to)).map_err(|error| {
        let error = os_error(&error, Some(&from));
        Error::with_kind(error.kind(), format!("{error} -> {}", quoted(&Value::str(&to))))
    })
}

pub(super) fn modified(file: &fs::Metadata) -> f64 {
    file.mtime() as f64 + file.mtime_nsec() as f64 * 1e-9
}

fn status(file: &fs::Metadata) -> Value {
    let whole = |number: u64| Value::big(number.into());
    let time =
        |seconds: i64, nanoseconds: i64| Value::float(seconds as f64 + nanoseconds as f64 * 1e-9);
    let fields = [
        ("st_mode", whole(file.mode().into())),
        ("st_ino", whole(file.ino())),
        ("st_dev", whole(file.dev())),
        ("st_nlink", whole(file.nlink())),
        ("st_uid", whole(file.uid().into())),
        ("st_gid", whole(file.gid().into())),
        ("st_size", whole(file.size())),
        ("st_atime", Value::int(file.atime())),
        ("st_mtime", Value::int(file.mtime())),
        ("st_ctime", Value::int(file.ctime())),
    ];
    let precise = vec![
        ("st_atime", time(file.atime(), file.atime_nsec())),
        ("st_mtime", Value::float(modified(file))),
        ("st_ctime", time(file.ctime(), file.ctime_nsec())),
    ];
    record_with(Type::StatResult, fields, precise)
}

/// A folder's subfolders are read only at the next step, so the loop can prune their list.
fn walk(top: String) -> Value {
    let (mut pending, mut last) = (vec![top], None::<(String, Value)>);
    lazy(Type::Generator, move |_| {
        if let Some((folder, subfolders)) = last.take() {
            for name in iterate::collect(&subfolders)?.iter().rev() {
                let path = join(folder.clone(), to_text(name)?);
                pending.extend((!foreign::to_path(&path).is_symlink()).then_some(path));
            }
        }
        while let Some(folder) = pending.pop() {
            let path = Value::str(&folder);
            let Ok(names) = list_folder(&path) else { continue };
            let is_folder = |name: &Value| {
                to_text(name)
                    .is_ok_and(|name| foreign::to_path(&join(folder.clone(), name)).is_dir())
            };
            let (subfolders, files): (Vec<_>, Vec<_>) =
                iterate::collect(&names)?.into_iter().partition(is_folder);
            let subfolders = Value::list(subfolders);
            last = Some((folder, subfolders.clone()));
            return Ok(Some(Value::tuple(vec![path, subfolders, Value::list(files)])));
        }
        Ok(None)
    })
}

/// A dict that stands in for the process's environment, which cannot be changed safely.
struct Environment(Value);

impl Default for Environment {
    fn default() -> Self {
        let mut table = Table::default();
        for (name, value) in env::vars_os() {
            let [name, value] = [name, value].map(|text| Value::string(foreign::from_os(text)));
            table.insert(Key::new(&name).expect("a string is hashable"), value);
        }
        Self(Value::dict(table))
    }
}

/// Whether a value is `os.environ`.
pub(in crate::eval) fn is_environment(value: &Value, context: &mut Context) -> bool {
    Type::of(value) == Type::Dict && environment(context).is_ok_and(|known| known.is(value))
}

pub(super) fn environment(context: &mut Context) -> Result<Value> {
    Ok(context.env()?.state::<Environment>().0.clone())
}

/// Gives the wait status, as C's `system` does.
fn run_shell(script: &str, context: &mut Context) -> Result<i64> {
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(&*foreign::to_path(script)).env_clear();
    for (name, value) in named_values(&environment(context)?)? {
        shell.env(&*foreign::to_path(&name), &*foreign::to_path(to_text(&value)?));
    }
    context.env()?.console.flush()?;
    let status = signals::leaving_ctrl_c_to_child(|| shell.status());
    Ok(status.map_err(|error| os_error(&error, None))?.into_raw().into())
}

pub(super) fn current_folder() -> Result<String> {
    let folder = env::current_dir().map_err(|error| os_error(&error, None))?;
    Ok(foreign::from_os(folder))
}
