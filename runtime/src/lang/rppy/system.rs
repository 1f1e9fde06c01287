//! What a command-line tool needs: arguments, the standard streams, the clock and an exit status.

use std::path::Path;

use super::operands::flag;
use super::programs;
use crate::host::random::Random;
use crate::python::container::compare::equal;
use crate::python::io::file::{Standard, list_folder};
use crate::python::io::system;
use crate::python::number::to_index;
use crate::python::object::errors::quoted;
use crate::python::object::repr;
use crate::{Env, Error, Result, Value, words};

words! {
    pub static TABLE in rppy;
    ARGS "args" "( -- arguments:list<str> )" "List the command-line arguments, without the program's name." =
        |env: &mut Env| system::strings(env.args.get(1..).unwrap_or_default());
    EXIT "exit" "( status -- ! )" "Flush all output and end the program with this status." = exit;
    GETENV "getenv" "( name -- text:str|none )" "Give an environment variable, or None if it is not set." =
        |name: &Value| system::variable(name).map(Option::unwrap_or_default);
    STDIN "stdin" "( -- filehandle:object )" "Give standard input, for the file words." =
        |env: &mut Env| Standard::Input.file(env);
    STDOUT "stdout" "( -- filehandle:object )" "Give standard output, for the file words." =
        |env: &mut Env| Standard::Output.file(env);
    STDERR "stderr" "( -- filehandle:object )" "Give standard error, for the file words." =
        |env: &mut Env| Standard::Errors.file(env);
    EPRINT "eprint" "( item -- )" "Print an item and a newline on standard error." =
        |env: &mut Env, item: &Value| env.console.write_stderr(repr::text(item)?.into_owned() + "\n");
    EXISTS "exists" "( path -- $ZF:int )" "Test whether a file or folder exists." =
        |_: &mut Env, path: &Value| flag(system::test_path(path, Path::exists));
    LISTDIR "listdir" "( path -- names:list<str> )" "List the names in a folder, sorted." =
        |_: &mut Env, path: &Value| list_folder(path);
    SPAWN "spawn" "( argv input -- output:str|bytes status:int )"
        "Run a program, without a shell, on a string, on bytes, or with None on our own input." =
        programs::spawn;
    ASSERT "assert" "( actual expected -- )" "Fail, showing both, unless they are equal." = assert;
    TIME "time" "( -- seconds:float )" "Give the Unix time." = |_: &mut Env| system::unix_time();
    RANDOM "random" "( -- x:float )" "Give a random number from 0 to below 1." =
        |env: &mut Env| env.state::<Random>().float();
}

fn assert(actual: &Value, expected: &Value) -> Result<()> {
    if equal(actual, expected)? {
        return Ok(());
    }
    let message = format!("expected {}, found {}", quoted(expected), quoted(actual));
    Err(Error::of("AssertionError", message))
}

fn exit(status: &Value) -> Result<()> {
    Err(Error::exit((to_index(status)? & 0xFF) as i32))
}
