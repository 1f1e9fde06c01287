//! How a program starts and ends: its tables, its constants, its arguments and the final stack.

use super::decimal::Decimal;
use super::lexer::{Lexer, Token, check_name};
use super::names::{Names, Symbol};
use super::operand::list;
use super::printer::{print, text_of};
use super::settings;
use super::syntax::scanner::{Item, Scanner};
use crate::{Env, Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    DECLARE "declare" "( $names $programs -- )" "Add to the texts of names and of programs." =
        declare;
    THAW "thaw" "( $plain -- object:object|list )" "Build a literal that holds decimals." = thaw;
    ARGUMENTS "arguments" "( ... -- ... has-names )"
        "Push the objects in the arguments, then whether there is a name among them." =
        |stack: &mut Stack, env: &mut Env| arguments(stack, env, |text| Box::new(Lexer::new(text).map(|(token, _)| token)), false);
    ANY_ARGUMENTS "any-arguments" "( ... -- ... has-names )" "The same, with objects beyond the core." =
        |stack: &mut Stack, env: &mut Env| arguments(stack, env, any_tokens, false);
    RUNNABLE_ARGUMENTS "runnable-arguments" "( ... -- ... has-names )" "The same, where a string counts as a name." =
        |stack: &mut Stack, env: &mut Env| arguments(stack, env, any_tokens, true);
    SHOW_STACK "show-stack" "( ... -- ... )" "Print every object, deepest first." = show_stack;
    DESCRIBE "describe" "( x -- text:str )" "Show an object in an error report." =
        |env: &mut Env, x: &Value| text_of(env.state(), x);
}

fn declare(env: &mut Env, names: &Value, programs: &Value) -> Result<()> {
    let known = env.state::<Names>();
    for name in list(names)?.items().iter().filter_map(Value::as_str) {
        known.variables.intern(name);
    }
    let programs = list(programs)?.items();
    known
        .program_texts
        .extend(programs.iter().filter_map(Value::as_str).map(|text| text.to_string()));
    Ok(())
}

fn thaw(plain: &Value) -> Value {
    match plain.as_list() {
        Some(list) => Value::list(Vec::from_iter(list.to_vec().iter().map(thaw))),
        None => Decimal::from_plain(plain).map_or_else(|| plain.clone(), Value::object),
    }
}

type Tokens<'a> = Box<dyn Iterator<Item = Token<'a>> + 'a>;

fn any_tokens(text: &str) -> Tokens<'_> {
    Box::new(Scanner::new(text, false).map(|(item, _)| match item {
        Item::Token(token) => token,
        Item::Tag(_) | Item::Formula(_) => {
            Token::Invalid("a tag or a formula cannot be an argument".into())
        }
    }))
}

fn arguments(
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

/// Writes nothing unless everything can be printed.
fn show_stack(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let (names, mut text) = (env.state(), String::new());
    for object in stack.iter() {
        print(names, object, &mut text)?;
        text.push('\n');
    }
    env.console.write(text)
}
