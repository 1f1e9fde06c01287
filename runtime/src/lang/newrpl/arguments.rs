//! Reads the objects in a program's arguments.

use super::lexer::{Lexer, Token, check_name};
use super::names::{Names, Symbol};
use super::settings;
use super::syntax::scanner::{Item, Scanner};
use crate::{Env, Error, Result, Stack, Value};

type Tokens<'a> = Box<dyn Iterator<Item = Token<'a>> + 'a>;

pub fn core_tokens(text: &str) -> Tokens<'_> {
    Box::new(Lexer::new(text).map(|(token, _)| token))
}

pub fn any_tokens(text: &str) -> Tokens<'_> {
    Box::new(Scanner::new(text, false).map(|(item, _)| match item {
        Item::Token(token) => token,
        Item::Tag(_) | Item::Formula(_) => {
            Token::Invalid("a tag or a formula cannot be an argument".into())
        }
    }))
}

/// Pushes the objects, then whether one of them may name a variable.
pub fn push(
    stack: &mut Stack,
    env: &mut Env,
    tokens: fn(&str) -> Tokens<'_>,
    runs_strings: bool,
) -> Result<()> {
    settings::reset();
    let arguments = env.args.clone();
    let mut reader = Reader { names: env.state(), has_names: false, runs_strings };
    let mut objects = Vec::new();
    for (number, argument) in arguments.iter().enumerate().skip(1) {
        let read = reader.objects(tokens(argument));
        objects.extend(read.map_err(|why| Error::new(format!("argument {number}: {why}")))?);
    }
    stack.edit(|values| values.extend(objects));
    stack.push(Value::bool(reader.has_names));
    Ok(())
}

struct Reader<'a> {
    names: &'a mut Names,
    has_names: bool,
    runs_strings: bool,
}

impl Reader<'_> {
    fn objects(&mut self, tokens: Tokens) -> Result<Vec<Value>, String> {
        let (mut objects, mut open_lists) = (Vec::new(), Vec::new());
        for token in tokens {
            let object = match token {
                Token::Literal(value) => {
                    self.has_names |= self.runs_strings && value.as_str().is_some();
                    value
                }
                Token::Quoted(name) => self.name(name, true),
                Token::Word("{") => {
                    open_lists.push(objects.len());
                    continue;
                }
                Token::Word("}") => {
                    Value::list(objects.split_off(open_lists.pop().ok_or("`}` closes no list")?))
                }
                Token::Word("«") => {
                    return Err(
                        "a program cannot be an argument: only the source is compiled".into()
                    );
                }
                Token::Word(word) => match check_name(word) {
                    Ok(()) => self.name(word, false),
                    Err(why) => {
                        return Err(format!(
                            "`{word}` is not an object: {why} (a string needs its double quotes)"
                        ));
                    }
                },
                Token::Unclosed(opener) => return Err(format!("`{opener}` is never closed")),
                Token::Invalid(why) => return Err(why),
            };
            objects.push(object);
        }
        if open_lists.is_empty() { Ok(objects) } else { Err("`{` is never closed".into()) }
    }

    fn name(&mut self, text: &str, quoted: bool) -> Value {
        self.has_names = true;
        Symbol::Name { number: self.names.variables.intern(text), quoted }.value()
    }
}
