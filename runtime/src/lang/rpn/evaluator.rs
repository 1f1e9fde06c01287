//! The words behind code that is read at run time. They hand its tokens to a compiled loop, which
//! runs each name as compiled code would.

use std::rc::Rc;

use super::hidden::name;
use super::item::{Name, expected};
use super::state::State;
use super::syntax::{Code, Reader, TokenKind};
use crate::error::Kind;
use crate::host::fs::read_code;
use crate::{Env, Error, Result, Value, forms, words};

const MAX_FILE_BYTES: usize = 256 << 20;

words! {
    pub static TABLE in rpn;
    OPEN "open" "( path -- code:object )" "Read a file, which counts as running from now on." = open;
    CLOSE "close" "( -- )" "Note that the innermost running file has ended." =
        |env: &mut Env| _ = env.state::<State>().running.pop();
    FETCH "fetch" "( $code $position -- item action:int next:int )" "Give the next token, and what to do with it." = fetch;
    BLAME "blame" "( $code $next -- ! )" "Raise a failure again, naming the token that caused it." = blame;
    IS_PARSED "is-parsed" "( item -- item truth:bool )" "Test for a procedure that was read at run time." =
        |item: &Value| item.as_object::<Code>().is_some(),
        forms![(OBJECT) => Bool(true); (SCALAR | BIG | STR | LIST) => Bool(false);];
    LOAD "load" "( $item -- value )" "Read a variable that has no global. An item that is no key stays." =
        |env: &mut Env, item: &Value| match Name::of_key(item) {
            Some(name) => env.state::<State>().load(name),
            None => item.clone(),
        };
    STORE "store" "( $value $key -- )" "Set a variable that has no global." =
        |env: &mut Env, value: &Value, key: &Value| {
            name(key).map(|name| env.state::<State>().store(name, value.clone()))
        };
}

/// What to do with the item that `fetch` gives.
#[derive(Clone, Copy)]
pub enum Action {
    Push,
    /// The item is the key of a name to run.
    Execute,
    Fail,
    Return,
}

/// The token at which code that was read at run time has failed.
pub struct Culprit {
    pub file: Rc<str>,
    pub line: u32,
    pub column: u32,
    pub word: String,
    pub cause: Error,
}

fn open(env: &mut Env, path: &Value) -> Result<Value> {
    let path = path.as_str().ok_or_else(|| expected("a file name", path))?;
    // Reading may wait, if the file is a terminal or a pipe.
    env.console.flush()?;
    start_file(path, &read_file(path)?, env.state())
}

/// Turns a file's text into code, and adds the file to those that are running.
pub fn start_file(path: &str, text: &str, state: &mut State) -> Result<Value> {
    if state.running.iter().any(|running| running == path) {
        return Err(Error::new(format!("{path} is already running")));
    }
    let mut reader = Reader::new(path);
    reader
        .read(text, &mut state.names)
        .map_err(|error| Error::new(format!("{path}:{}:{}: {error}", error.line, error.column)))?;
    state.running.push(path.to_owned());
    let tokens = reader.finish();
    Ok(reader.code(tokens))
}

pub fn read_file(path: &str) -> Result<String> {
    read_code(path, MAX_FILE_BYTES)
}

fn fetch(code: &Value, position: &Value) -> (Value, i64, i64) {
    let position = position.as_int().unwrap_or(0);
    let token = code.as_object::<Code>().and_then(|code| code.tokens.get(position as usize));
    let (item, action) = match token.map(|token| &token.kind) {
        Some(TokenKind::Literal(item)) => (item.clone(), Action::Push),
        Some(TokenKind::Name(name)) => (name.key(), Action::Execute),
        Some(TokenKind::Bad(_)) => (Value::NONE, Action::Fail),
        None => (Value::NONE, Action::Return),
    };
    (item, action as i64, position + 1)
}

fn blame(env: &mut Env, code: &Value, next: &Value) -> Result<()> {
    let cause =
        env.catch(|error| matches!(error.kind(), Kind::Error(_)) && error.site().is_none())?;
    let state = env.state::<State>();
    let place = code.as_object::<Code>().zip(next.as_int()).and_then(|(code, next)| {
        Some((code.file.clone(), code.tokens.get(usize::try_from(next - 1).ok()?)?))
    });
    // The innermost token has the blame.
    let Some((file, token)) = place.filter(|_| state.culprit.is_none()) else { return Err(cause) };
    let word = match (&token.kind, token.symbol) {
        (_, Some(symbol)) => symbol.to_string(),
        (TokenKind::Name(name), _) => state.names[*name].to_owned(),
        (TokenKind::Bad(text), _) => text.to_string(),
        (TokenKind::Literal(_), _) => return Err(cause),
    };
    let (line, column) = (token.line, token.column);
    let error = Error::new(format!("{file}:{line}:{column}: `{word}`: {cause}"));
    state.culprit = Some(Culprit { file, line, column, word, cause });
    Err(error)
}
