//! Printing, and reading lines from standard input.

use std::slice;

use super::operands::{STRING, explain_key, list};
use crate::python::builtins::format::fill_template;
use crate::python::object::repr::{repr, text};
use crate::{Env, Error, Result, Stack, Value, words};

const LISTED_ITEMS: usize = 10;

words! {
    pub static TABLE in rppy_printing;
    PRINT "print" "( item -- )" "Print a value on a line." = print;
    PRINT_FORMATTED "printf" "( template item -- )" "Print what `format` would give, on a line." =
        |env: &mut Env, template: &Value, item: &Value| print(env, &format(template, item)?);
    PRINT_NEWLINE "printnl" "( -- )" "End the line." = |env: &mut Env| env.console.write("\n");
    PRINT_END "printend" "( item end -- )"
        "Print a value, then a string; `\\n` and `\\t` stand for a newline and a tab." = print_end;
    PRINT_LIST "plist" "( list -- )" "Print each item on a line, with its index." = print_list;
    PRINT_DATA_STACK "pds" "( ... -- ... )" "Show the data stack, at most its top ten values." =
        |stack: &mut Stack, env: &mut Env| env.console.write(listing("Data", stack)?);
    PRINT_USER_STACK "pus" "( $US -- )" "Show the user stack, at most its top ten values." =
        |env: &mut Env, user: &Value| env.console.write(listing("User", &list(user)?.read())?);
    INPUT "input" "( -- line:str )" "Read a line, without its newline." = input;
    INPUT_PROMPT "inputprompt" "( prompt -- line:str )" "Print a prompt, then read a line." =
        |env: &mut Env, prompt: &Value| env.console.write(&*text(prompt)?).and_then(|()| input(env));
}

pub(super) fn format(template: &Value, item: &Value) -> Result<Value> {
    explain_key(fill_template(template, slice::from_ref(item), &|_| None))
}

#[inline]
fn write(env: &mut Env, item: &Value) -> Result<()> {
    match item.as_int() {
        Some(number) => env.console.write(itoa::Buffer::new().format(number)),
        None => env.console.write(&*text(item)?),
    }
}

fn print(env: &mut Env, item: &Value) -> Result<()> {
    write(env, item)?;
    env.console.write("\n")
}

fn print_end(env: &mut Env, item: &Value, end: &Value) -> Result<()> {
    let end = end.as_str().ok_or_else(|| STRING.refuse(end))?;
    write(env, item)?;
    env.console.write(match end.as_str() {
        "\\n" => "\n",
        "\\t" => "\t",
        other => other,
    })
}

fn print_list(env: &mut Env, items: &Value) -> Result<()> {
    for (index, item) in list(items)?.read().iter().enumerate() {
        env.console.write(format!("   {index} {}\n", text(item)?))?;
    }
    Ok(())
}

/// The lines that show a stack, whose `name` is `Data` or `User`.
pub fn listing(name: &str, values: &[Value]) -> Result<String> {
    if values.is_empty() {
        return Ok(format!(" {name} stack empty\n"));
    }
    let mut lines = format!(" {name} stack items: {}\n", values.len());
    if values.len() > LISTED_ITEMS {
        lines += &format!(" Top {LISTED_ITEMS} {} stack items:\n", name.to_ascii_lowercase());
    }
    let top = &values[values.len().saturating_sub(LISTED_ITEMS)..];
    Ok(lines + &repr(&Value::list(top.to_vec()))? + "\n")
}

fn input(env: &mut Env) -> Result<Value> {
    let line = env.console.read_line()?;
    let mut line = line.ok_or_else(|| Error::of("EOFError", "EOF when reading a line"))?;
    if line.ends_with('\n') {
        line.pop();
    }
    Ok(Value::string(line))
}
