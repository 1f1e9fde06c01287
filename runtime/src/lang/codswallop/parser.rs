//! Turns text into objects, for the compiler and for `>OBJ` and `DSK>`.

use std::ops::Range;

use super::object::{self, Name};
use super::world::{Host, Origin};
use crate::host::fs::position_after;
use crate::python::object::number_text::parse_int;
use crate::{Error, Value};

const LATER_QUOTE: &str = "a symbol ends with `'`; `'name` and `'::` belong to the Codswallop of \
    December 2023 and later, and rppc compiles that of April 2023";
const LATER_DIRECTORY: &str = "`[dir:` belongs to the Codswallop of December 2023 and later, and \
    rppc compiles that of April 2023, which has `MKDIR`";

#[derive(Default)]
pub struct Parsed {
    pub objects: Vec<Value>,
    pub ranges: Vec<Range<usize>>,
}

#[derive(Debug)]
pub struct SyntaxError {
    pub message: String,
    pub range: Range<usize>,
    pub help: &'static str,
}

impl SyntaxError {
    /// Whether more text could put it right.
    pub fn is_unfinished(&self) -> bool {
        self.message.ends_with("never closed")
    }

    /// As a run-time error about `text`, which the message calls `place`.
    pub fn in_text(&self, text: &str, place: &str) -> Error {
        let before = &text[..self.range.start];
        let (line, column) = position_after(before);
        Error::new(format!("{}, at line {line}, column {column} of {place}", self.message))
    }
}

/// A text with more mistakes than this is not Codswallop at all.
const MAX_ERRORS: usize = 50;

pub fn parse(
    text: &str,
    max_nesting: usize,
    host: &mut impl Host,
) -> Result<Parsed, Vec<SyntaxError>> {
    let (open, errors) = Default::default();
    let mut parser = Parser { text, at: 0, host, outermost: Parsed::default(), open, errors };
    while let Some(start) = parser.skip_blanks() {
        parser.token(start);
        if parser.open.len() > max_nesting {
            let message = format!("objects are nested more than {max_nesting} deep");
            parser.fail(start, message, "store the inner parts under names");
            return Err(parser.errors);
        }
        if parser.errors.len() >= MAX_ERRORS {
            return Err(parser.errors);
        }
    }
    while parser.errors.len() < MAX_ERRORS && !parser.open.is_empty() {
        parser.abandon_innermost();
    }
    parser.errors.sort_by_key(|error| error.range.start);
    if parser.errors.is_empty() { Ok(parser.outermost) } else { Err(parser.errors) }
}

/// Whether a name can hold this character.
pub fn is_name_char(character: char) -> bool {
    !is_blank(character) && !matches!(character, '{' | '}' | ':' | ';')
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n')
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
    List,
    Code,
    Tag(Name),
}

struct Open {
    container: Container,
    opener: Range<usize>,
    contents: Parsed,
}

struct Parser<'a, H> {
    text: &'a str,
    at: usize,
    host: &'a mut H,
    outermost: Parsed,
    open: Vec<Open>,
    errors: Vec<SyntaxError>,
}

impl<'a, H: Host> Parser<'a, H> {
    fn skip_blanks(&mut self) -> Option<usize> {
        self.take_while(is_blank);
        (self.at < self.text.len()).then_some(self.at)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.text[self.at..].starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// Everything up to the next place where a token must end.
    fn take_word(&mut self) -> &'a str {
        self.take_while(|c| !is_blank(c) && c != ';' && c != '}')
    }

    fn fail(&mut self, start: usize, message: impl Into<String>, help: &'static str) {
        self.errors.push(SyntaxError { message: message.into(), range: start..self.at, help });
    }

    /// Reports the token that began at `start`, and gives a stand-in so that parsing can go on.
    fn reject(&mut self, start: usize, problem: &str, help: &'static str) -> Value {
        self.take_word();
        let token: String = self.text[start..self.at].chars().take(40).collect();
        self.fail(start, format!("`{token}` {problem}"), help);
        Value::int(0)
    }

    fn token(&mut self, start: usize) {
        let value = if self.take("::") {
            return self.begin(Container::Code, start);
        } else if self.take("{") {
            return self.begin(Container::List, start);
        } else if self.take(":") {
            return self.tag(start);
        } else if self.take(";") {
            return self.end(Container::Code, start);
        } else if self.take("}") {
            return self.end(Container::List, start);
        } else if self.take(")") {
            let help = "comments do not nest; write `\\)` for a parenthesis inside one";
            return self.fail(start, "`)` closes no comment", help);
        } else if self.take("\"") {
            Value::string(self.delimited(start, '"'))
        } else if self.take("(") {
            object::comment(&self.delimited(start, ')'))
        } else if self.take("'") {
            self.symbol(start)
        } else {
            self.word(start)
        };
        self.add(value, start);
    }

    fn add(&mut self, mut value: Value, mut start: usize) {
        while let Some(&Open { container: Container::Tag(name), ref opener, .. }) = self.open.last()
        {
            (value, start) = (object::tag(name, value), opener.start);
            self.open.pop();
        }
        let contents = self.open.last_mut().map_or(&mut self.outermost, |open| &mut open.contents);
        contents.objects.push(value);
        contents.ranges.push(start..self.at);
    }

    fn begin(&mut self, container: Container, start: usize) {
        self.open.push(Open { container, opener: start..self.at, contents: Parsed::default() });
    }

    fn end(&mut self, container: Container, start: usize) {
        if !self.open.iter().rev().any(|open| open.container == container) {
            return match container {
                Container::List => self.fail(start, "`}` closes no list", "a list starts with `{`"),
                _ => self.fail(start, "`;` closes no code", "code starts with `::`"),
            };
        }
        loop {
            let Some(open) = self.open.pop_if(|open| open.container == container) else {
                self.abandon_innermost();
                continue;
            };
            let Parsed { objects, ranges } = open.contents;
            let value = match container {
                Container::List => Value::list(objects),
                _ => self.host.code(objects, Origin::Text(ranges)),
            };
            return self.add(value, open.opener.start);
        }
    }

    fn abandon_innermost(&mut self) {
        let Some(open) = self.open.pop() else { return };
        let (message, help) = match open.container {
            Container::List => ("`{` is never closed", "end the list with `}`"),
            Container::Code => ("`::` is never closed", "end the code with `;`"),
            Container::Tag(_) => ("this tag holds no object", "write one after it, as in `:n:#0`"),
        };
        self.errors.push(SyntaxError { message: message.into(), range: open.opener, help });
    }

    fn tag(&mut self, start: usize) {
        let name = self.take_while(is_name_char);
        if !name.contains('.') && self.take(":") {
            let name = self.host.world().intern(name);
            return self.begin(Container::Tag(name), start);
        }
        let help =
            "a tag is `:name:` and an object, with no dot in the name; code starts with `::`";
        let stand_in = self.reject(start, "is not a tag", help);
        self.add(stand_in, start);
    }

    fn delimited(&mut self, start: usize, closer: char) -> String {
        let mut contents = String::new();
        let mut characters = self.text[self.at..].chars();
        while let Some(character) = characters.next() {
            if character == closer {
                self.at = self.text.len() - characters.as_str().len();
                return contents;
            }
            contents.extend(if character == '\\' { characters.next() } else { Some(character) });
        }
        match closer {
            '"' => self.fail(start, "this string is never closed", "end it with `\"`"),
            _ => self.fail(start, "this comment is never closed", "end it with `)`"),
        }
        // Its closers were swallowed with the rest of the text.
        self.open.clear();
        self.at = self.text.len();
        contents
    }

    fn symbol(&mut self, start: usize) -> Value {
        let name = self.take_while(|c| is_name_char(c) && c != '\'');
        if self.take("'") {
            return self.host.world().intern(name).symbol();
        }
        let rest = &self.text[self.at..];
        let is_closed_later = rest
            .split_whitespace()
            .next()
            .is_some_and(|word| word.ends_with('\'') && !word.starts_with('\''));
        let help = match is_closed_later {
            true => "a symbol ends with `'`, and holds no blank and none of `{ } : ;`",
            false => LATER_QUOTE,
        };
        self.reject(start, "is not a symbol", help)
    }

    fn word(&mut self, start: usize) -> Value {
        let word = self.take_word();
        if let Some(number) = word.strip_prefix('#') {
            let help = "an integer is `#`, an optional sign and digits";
            let integer = is_digits(unsigned(number)).then(|| parse_int(number, 10)).flatten();
            return integer.unwrap_or_else(|| self.reject(start, "is not an integer", help));
        }
        if unsigned(word).starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let help =
                "a name cannot start with a digit or a dot, and a blank must follow a number";
            let float = word.parse().ok().filter(|_| !word.contains('E')).map(Value::float);
            return float.unwrap_or_else(|| self.reject(start, "is not a number", help));
        }
        if word.starts_with("[dir:") {
            return self.reject(start, "is not a name", LATER_DIRECTORY);
        }
        if !word.chars().all(is_name_char) {
            return self.reject(start, "is not a name", "put a blank before `{`, `::` or a tag");
        }
        match word.strip_prefix('`').filter(|name| !name.is_empty()) {
            Some(name) => {
                let name = self.host.world().intern(name);
                self.host.recall(name).unwrap_or(name.function())
            }
            None => self.host.world().intern(word).function(),
        }
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
