//! The everyday parts of Python's `os` and `os.path`.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use super::Module;
use super::record::record;
use super::table::{builtins, to_text};
use crate::eval::call::named_values;
use crate::eval::context::Context;
use crate::eval::iteration::lazy;
use crate::host::{foreign, signals};
use crate::python::container::compare::truth;
use crate::python::container::dict;
use crate::python::io::file::{list_folder, os_error, path_text, to_path};
use crate::python::io::system::test_path;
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
    fn listdir(; path = Value::str(".")) => list_folder(path);
    fn mkdir(path) => on(path, fs::create_dir);
    fn makedirs(name; exist_ok) => on(name, |path| match !truth(exist_ok) && path.exists() {
        true => fs::create_dir(path),
        false => fs::create_dir_all(path),
    });
    fn rmdir(path) => on(path, fs::remove_dir);
    fn remove(path) => on(path, fs::remove_file);
    fn unlink(path) => on(path, fs::remove_file);
    fn rename(src, dst) => rename(src, dst);
    fn replace(src, dst) => rename(src, dst);
    fn stat(path) => status(&on(path, fs::metadata)?);
    fn walk(top) => walk(to_path(top)?.to_owned());
    fn system(command) => run_shell(to_text(command)?, context);
    fn getenv(key; default) => dict::get(&environment(context)?, key, default);
    fn getpid() => std::process::id();
    fn cpu_count() => std::thread::available_parallelism().ok().map(|count| count.get() as i64);
}

builtins! {
    pub(super) static PATH_VALUES with context;
    fn sep() => "/";
}

builtins! {
    pub(super) static PATH_FUNCTIONS with context;
    fn exists(path) => test_path(path, Path::exists);
    fn isfile(path) => test_path(path, Path::is_file);
    fn isdir(path) => test_path(path, Path::is_dir);
    fn islink(path) => test_path(path, Path::is_symlink);
    fn isabs(path) => to_text(path)?.starts_with('/');
    fn getsize(filename) => on(filename, fs::metadata)?.len() as i64;
    fn getmtime(filename) => on(filename, fs::metadata).map(|file| modified(&file));
    fn join(first, *more) => {
        let append = |path, part| to_text(part).map(|part| join(path, part));
        more.iter().try_fold(to_text(first)?.to_owned(), append)
    };
    fn split(path) => split(to_text(path)?);
    fn dirname(path) => split(to_text(path)?).0;
    fn basename(path) => split(to_text(path)?).1;
    fn splitext(path) => split_extension(to_text(path)?);
    fn normpath(path) => normalise(to_text(path)?);
    fn abspath(path) => absolute(path);
    fn realpath(path) => on(path, fs::canonicalize)
        .map(foreign::from_os)
        .or_else(|_| absolute(path));
    fn relpath(path; start = Value::str(".")) => relative(&absolute(path)?, &absolute(start)?);
    fn expanduser(path) => match (to_text(path)?.strip_prefix('~'), env::var_os("HOME").map(foreign::from_os)) {
        (Some(""), Some(home)) => Value::string(home),
        (Some(rest), Some(home)) if rest.starts_with('/') => {
            Value::string(home.trim_end_matches('/').to_owned() + rest)
        }
        _ => path.clone(),
    };
}

fn on<T>(path: &Value, act: impl FnOnce(PathBuf) -> io::Result<T>) -> Result<T> {
    let path = path_text(path)?;
    act(foreign::to_path(&path).into()).map_err(|error| os_error(&error, Some(&path)))
}

fn rename(from: &Value, to: &Value) -> Result<()> {
    let (from, to) = (path_text(from)?, path_text(to)?);
    fs::rename(foreign::to_path(&from), foreign::to_path(&to)).map_err(|error| {
        let error = os_error(&error, Some(&from));
        Error::with_kind(error.kind(), format!("{error} -> {}", quoted(&Value::str(&to))))
    })
}

fn modified(file: &fs::Metadata) -> f64 {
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
        ("st_atime", time(file.atime(), file.atime_nsec())),
        ("st_mtime", Value::float(modified(file))),
        ("st_ctime", time(file.ctime(), file.ctime_nsec())),
    ];
    record(Type::StatResult, fields)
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

fn environment(context: &mut Context) -> Result<Value> {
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

fn current_folder() -> Result<String> {
    let folder = env::current_dir().map_err(|error| os_error(&error, None))?;
    Ok(foreign::from_os(folder))
}

fn join(path: String, part: &str) -> String {
    match () {
        _ if part.starts_with('/') => part.to_owned(),
        _ if path.is_empty() || path.ends_with('/') => path + part,
        _ => path + "/" + part,
    }
}

fn split(path: &str) -> (&str, &str) {
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let trimmed = folder.trim_end_matches('/');
    (if trimmed.is_empty() { folder } else { trimmed }, name)
}

fn split_extension(path: &str) -> (&str, &str) {
    let name = split(path).1.trim_start_matches('.');
    path.split_at(path.len() - name.rfind('.').map_or(0, |dot| name.len() - dot))
}

fn normalise(path: &str) -> String {
    let root = match path.len() - path.trim_start_matches('/').len() {
        0 => "",
        2 => "//",
        _ => "/",
    };
    let mut parts = Vec::new();
    for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
        let goes_up =
            part == ".." && (parts.pop_if(|last| *last != "..").is_some() || !root.is_empty());
        if !goes_up {
            parts.push(part);
        }
    }
    if root.is_empty() && parts.is_empty() {
        ".".to_owned()
    } else {
        root.to_owned() + &parts.join("/")
    }
}

fn absolute(path: &Value) -> Result<String> {
    Ok(normalise(&join(current_folder()?, to_text(path)?)))
}

fn relative(path: &str, start: &str) -> String {
    let [path, start] =
        [path, start].map(|path| Vec::from_iter(path.split('/').filter(|part| !part.is_empty())));
    let shared = path.iter().zip(&start).take_while(|(a, b)| a == b).count();
    normalise(&("../".repeat(start.len() - shared) + &path[shared..].join("/")))
}
