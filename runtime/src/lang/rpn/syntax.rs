//! Reads text into tokens, and gathers those between braces into procedures.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use unicode_general_category::get_general_category;

use super::item::{Name, Names};
use crate::Value;
use crate::python::object::number_text::{parse_float, parse_int};
use crate::python::object::unicode::is_space;

/// How deep procedures may be written inside each other.
pub const MAX_NESTING: usize = 256;

/// A procedure, or the top level of a file.
pub struct Code {
    pub file: Rc<str>,
    pub tokens: Vec<Token>,
}

#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    /// Its bytes in the text. A procedure has those of its `{`.
    pub range: Range<usize>,
    pub line: u32,
    pub column: u32,
    /// The character that stood for the name, as `+` does for `add`.
    pub symbol: Option<char>,
}

#[derive(Clone)]
pub enum TokenKind {
    /// An item to push, which may be a key or a procedure.
    Literal(Value),
    Name(Name),
    Bad(Rc<str>),
}

impl Token {
    pub fn name(&self) -> Option<Name> {
        match self.kind {
            TokenKind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn key(&self) -> Option<Name> {
        self.literal().and_then(Name::of_key)
    }

    pub fn procedure(&self) -> Option<&Code> {
        self.literal()?.as_object()
    }

    fn literal(&self) -> Option<&Value> {
        match &self.kind {
            TokenKind::Literal(item) => Some(item),
            _ => None,
        }
    }
}

/// The one way in which text can fail to be read.
#[derive(Debug)]
pub struct TooDeep {
    pub offset: usize,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for TooDeep {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "procedures are nested more than {MAX_NESTING} deep")
    }
}

/// Takes a text in whole lines, which need not come all at once.
pub struct Reader {
    file: Rc<str>,
    /// The tokens of the innermost open procedure, or else of the top level.
    tokens: Vec<Token>,
    /// Each open `{`, with the tokens before it.
    open: Vec<(Token, Vec<Token>)>,
    stray_braces: Vec<usize>,
    bytes_read: usize,
    lines_read: u32,
}

impl Reader {
    pub fn new(file: &str) -> Self {
        let (tokens, open, stray_braces, bytes_read, lines_read) = Default::default();
        Self { file: file.into(), tokens, open, stray_braces, bytes_read, lines_read }
    }

    pub fn read(&mut self, text: &str, names: &mut Names) -> Result<(), TooDeep> {
        text.split_inclusive('\n').try_for_each(|line| self.read_line(line, names))
    }

    fn read_line(&mut self, line: &str, names: &mut Names) -> Result<(), TooDeep> {
        let (mut offset, mut column) = (self.bytes_read, 1);
        self.bytes_read += line.len();
        self.lines_read += 1;
        let mut rest = line.split('#').next().unwrap_or_default();
        while !rest.is_empty() {
            let (form, length) = scan(rest);
            let (text, line, range) = (&rest[..length], self.lines_read, offset..offset + length);
            let token = |kind, symbol| Token { kind, range, line, column, symbol };
            match form {
                Form::Space => {}
                Form::Open if self.open.len() == MAX_NESTING => {
                    return Err(TooDeep { offset, line, column });
                }
                Form::Open => {
                    let brace = token(TokenKind::Literal(Value::NONE), None);
                    self.open.push((brace, std::mem::take(&mut self.tokens)));
                }
                Form::Close if self.open.is_empty() => self.stray_braces.push(offset),
                Form::Close => self.close(),
                Form::Symbol(name) => {
                    self.tokens
                        .push(token(TokenKind::Name(names.intern(name)), text.chars().next()));
                }
                Form::Word(word) => self.tokens.push(token(word.meaning(text, names), None)),
            }
            (rest, offset) = (&rest[length..], offset + length);
            column += text.chars().count() as u32;
        }
        Ok(())
    }

    fn close(&mut self) {
        if let Some((brace, before)) = self.open.pop() {
            let tokens = std::mem::replace(&mut self.tokens, before);
            self.tokens.push(Token { kind: TokenKind::Literal(self.code(tokens)), ..brace });
        }
    }

    /// Tokens of this file as something to run.
    pub fn code(&self, tokens: Vec<Token>) -> Value {
        Value::object(Code { file: self.file.clone(), tokens })
    }

    /// The offset of the outermost `{` that is still open.
    pub fn open_brace(&self) -> Option<usize> {
        self.open.first().map(|(brace, _)| brace.range.start)
    }

    /// The offset of each `}` that closed nothing.
    pub fn stray_braces(&self) -> &[usize] {
        &self.stray_braces
    }

    /// Removes the top-level tokens that are complete.
    pub fn take(&mut self) -> Vec<Token> {
        std::mem::take(self.open.first_mut().map_or(&mut self.tokens, |(_, before)| before))
    }

    /// Like [`Reader::take`] at the end of the text, which closes every procedure.
    pub fn finish(&mut self) -> Vec<Token> {
        while !self.open.is_empty() {
            self.close();
        }
        self.take()
    }
}

enum Form {
    Space,
    Open,
    Close,
    /// One character that stands for this operator.
    Symbol(&'static str),
    Word(WordForm),
}

enum WordForm {
    Bool,
    Name,
    Key,
    Float,
    Integer,
    String,
    Bad,
}

impl WordForm {
    fn meaning(self, text: &str, names: &mut Names) -> TokenKind {
        let literal = match self {
            Self::Name => return TokenKind::Name(names.intern(text)),
            Self::Bool => Some(Value::bool(text == "true")),
            Self::Key => Some(names.intern(&text[1..]).key()),
            Self::Float => parse_float(text).map(Value::float),
            Self::Integer => parse_int(text, 10),
            Self::String => Some(Value::str(&text[1..text.len() - 1])),
            Self::Bad => None,
        };
        literal.map_or_else(|| TokenKind::Bad(text.into()), TokenKind::Literal)
    }
}

/// The first token of a text that is not empty, and its length in bytes.
fn scan(text: &str) -> (Form, usize) {
    let word = |form, length| (Form::Word(form), length);
    let digits_end = |from| run_end(text, from, |c| c.is_ascii_digit());
    match text.as_bytes() {
        _ if text.starts_with(is_space) => (Form::Space, run_end(text, 0, is_space)),
        [b't', b'r', b'u', b'e', ..] => word(WordForm::Bool, 4),
        [b'f', b'a', b'l', b's', b'e', ..] => word(WordForm::Bool, 5),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => word(WordForm::Name, run_end(text, 1, continues_name)),
        [b'/', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            word(WordForm::Key, run_end(text, 2, continues_name))
        }
        [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] => {
            let whole = digits_end(1);
            match text.as_bytes()[whole..] {
                [b'.', b'0'..=b'9', ..] => word(WordForm::Float, digits_end(whole + 1)),
                _ => word(WordForm::Integer, whole),
            }
        }
        [b'"', ..] if let Some(inside) = text[1..].find('"') => word(WordForm::String, inside + 2),
        [b'{', ..] => (Form::Open, 1),
        [b'}', ..] => (Form::Close, 1),
        _ => match SYMBOLS.iter().find(|(symbol, _)| text.starts_with(*symbol)) {
            Some(&(symbol, name)) => (Form::Symbol(name), symbol.len_utf8()),
            None => word(WordForm::Bad, run_end(text, 0, |c| !is_space(c))),
        },
    }
}

const SYMBOLS: [(char, &str); 9] = [
    ('+', "add"),
    ('-', "sub"),
    ('*', "mul"),
    ('/', "div"),
    ('[', "["),
    (']', "]"),
    ('=', "="),
    ('§', "§"),
    ('?', "?"),
];

/// Where the run of matching characters that starts at `from` ends.
fn run_end(text: &str, from: usize, matches: impl Fn(char) -> bool) -> usize {
    text[from..].find(|c| !matches(c)).map_or(text.len(), |length| from + length)
}

/// Unlike `char::is_alphanumeric`, this leaves out combining marks.
fn continues_name(c: char) -> bool {
    c == '_' || get_general_category(c).abbreviation().starts_with(['L', 'N'])
}
