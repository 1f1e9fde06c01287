//! Raising errors, and asking about the one that `IFERR` caught.

use super::based::Based;
use super::operand::{expected, text, whole_number};
use crate::error::Kind;
use crate::{Env, Error, Result, Stack, Value, words};

/// The firmware's number for an error that is raised with a string.
const USER_ERROR: i64 = 0x400;
/// The firmware has a number for each failure of a command; here they share one.
const COMMAND_ERROR: i64 = 1;

words! {
    pub static TABLE in newrpl;
    DOERR "DOERR" "( message -- ! )" "Fail with a string, or with an error number." =
        |stack: &mut Stack, env: &mut Env| raise(stack, env, 1);
    BLAMEERR "BLAMEERR" "( culprit message -- ! )" "Like `DOERR`; the culprit is dropped." =
        |stack: &mut Stack, env: &mut Env| raise(stack, env, 2);
    ERRM "ERRM" "( -- message:str )" "The message of the last error that was caught." =
        |env: &mut Env| Value::str(&env.state::<Errors>().caught.message);
    ERRN "ERRN" "( -- number:object )" "Its number: `#400h` if it was raised with a string, `#1h` if a command failed." =
        |env: &mut Env| Based::value(env.state::<Errors>().caught.number, 16);
    ERR0 "ERR0" "( -- )" "Forget that error." = |env: &mut Env| env.state::<Errors>().caught = Record::default();
}

words! {
    pub static HIDDEN in newrpl;
    CATCH "catch" "( -- )" "In a handler: note an error, and pass any other failure on." = catch;
}

#[derive(Clone, Default)]
struct Record {
    number: i64,
    message: String,
}

#[derive(Default)]
struct Errors {
    raised: Option<Record>,
    caught: Record,
}

fn raise(stack: &mut Stack, env: &mut Env, operands: usize) -> Result<()> {
    let (cause, errors) = (&stack.top(operands)?[operands - 1], env.state::<Errors>());
    let record = match (text(cause), whole_number(cause)) {
        (Ok(message), _) => Record { number: USER_ERROR, message: message.into_owned() },
        (_, Ok(number)) if number == errors.caught.number && number != 0 => errors.caught.clone(),
        (_, Ok(number)) => Record { number, message: format!("error number #{number:X}h") },
        _ => return Err(expected("a string or a number", cause)),
    };
    stack.discard(operands);
    Err(Error::new(&errors.raised.insert(record).message))
}

pub(super) fn catch(env: &mut Env) -> Result<()> {
    let message = env.catch(|error| matches!(error.kind(), Kind::Error(_)))?.message().to_owned();
    let errors = env.state::<Errors>();
    let raised = errors.raised.take().filter(|raised| raised.message == message);
    errors.caught = raised.unwrap_or(Record { number: COMMAND_ERROR, message });
    Ok(())
}
