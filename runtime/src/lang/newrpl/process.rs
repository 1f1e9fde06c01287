//! How a program starts and ends: its tables, its constants, its arguments and the final stack.

use super::decimal::Decimal;
use super::lexer::{Lexer, Token, check_name};
use super::names::{Names, Symbol};
use super::operand::{each, list};
use super::printer::{print, text_of};
use crate::{Env, Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    DECLARE "declare" "( $names $programs -- )" "Add to the texts of names and of programs." =
        declare;
    THAW "thaw" "( $plain -- object:object|list )" "Build a literal that holds decimals." = thaw;
    ARGUMENTS "arguments" "( ... -- ... has-names )"
        "Push the objects in the arguments, then whether there is a name among them." = arguments;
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

fn thaw(plain: &Value) -> Result<Value> {
    each(plain, |x| Ok(Decimal::from_plain(x).map_or_else(|| x.clone(), Value::object)))
}

fn arguments(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let arguments = env.args.clone();
    let mut reader = Reader { names: env.state(), has_names: false };
    let mut objects = Vec::new();
    for (number, argument) in arguments.iter().enumerate().skip(1) {
        let read = reader.objects(argument);
        objects.extend(read.map_err(|why| Error::new(format!("argument {number}: {why}")))?);
    }
    stack.edit(|values| values.extend(objects));
    stack.push(Value::bool(reader.has_names));
    Ok(())
}

struct Reader<'a> {
    names: &'a mut Names,
    has_names: bool,
}

impl Reader<'_> {
    fn objects(&mut self, text: &str) -> Result<Vec<Value>, String> {
        let (mut objects, mut open_lists) = (Vec::new(), Vec::new());
        for (token, _) in Lexer::new(text) {
            let object = match token {
                Token::Literal(value) => value,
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
