//! Adds to the core's tokens the other objects, and the other spellings of commands.

use std::ops::Range;

use super::firmware;
use crate::Value;
use crate::lang::newrpl::angle::Angle;
use crate::lang::newrpl::array::Array;
use crate::lang::newrpl::based::Based;
use crate::lang::newrpl::decimal::Decimal;
use crate::lang::newrpl::lexer::{Lexer, Token, check_name, comment_length, word_length};

#[derive(Clone)]
pub enum Item<'a> {
    Token(Token<'a>),
    /// The label of the object that follows.
    Tag(&'a str),
    /// What stood between single quotes, if that is no name.
    Formula(&'a str),
}

pub struct Scanner<'a> {
    text: &'a str,
    position: usize,
    has_decimal_comma: bool,
}

/// An item, and its length in the text.
type Found<'a> = Option<(Item<'a>, usize)>;

impl<'a> Iterator for Scanner<'a> {
    type Item = (Item<'a>, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let rest = skip_gap(&self.text[self.position..]);
        let start = self.text.len() - rest.len();
        let (item, length) = self.beyond_core(rest).or_else(|| {
            let (token, range) = Lexer::new(rest).next()?;
            Some((Item::Token(respelt(token)), range.end))
        })?;
        let is_last = matches!(item, Item::Token(Token::Unclosed(_)));
        self.position = if is_last { self.text.len() } else { start + length };
        Some((item, start..start + length))
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, has_decimal_comma: bool) -> Self {
        Self { text, position: 0, has_decimal_comma }
    }

    fn beyond_core(&self, text: &'a str) -> Found<'a> {
        let literal = |value, length| (Item::Token(Token::Literal(value)), length);
        let word = || &text[..word_length(text)];
        match text.chars().next()? {
            '[' => Some(self.array(text)),
            ':' => tag(text),
            '\'' => quoted(text),
            '∡' => Some(literal(Angle::parse(&word()['∡'.len_utf8()..])?, word().len())),
            first @ ('#' | '-')
                if let Some(after) = text.strip_prefix(if first == '#' { "#" } else { "-#" }) =>
            {
                let digits = after.trim_start_matches(' ');
                let length = word_length(digits);
                let number = Based::parse(&digits[..length], first == '-')?;
                Some(literal(number, text.len() - digits.len() + length))
            }
            _ if self.has_decimal_comma => Some(literal(self.number(word())?, word().len())),
            _ => None,
        }
    }

    fn number(&self, word: &str) -> Option<Value> {
        Decimal::parse(&word.replace(',', if self.has_decimal_comma { "." } else { "," }))?.ok()
    }

    fn array(&self, text: &str) -> (Item<'a>, usize) {
        let (mut open, mut rest) = (Vec::<Vec<Value>>::new(), text);
        let mut problem = None;
        loop {
            rest = skip_gap(rest);
            let length = rest
                .find(|c: char| c.is_whitespace() || c == '[' || c == ']')
                .unwrap_or(rest.len());
            let word;
            (word, rest) = rest.split_at(length.max(usize::from(rest.starts_with(['[', ']']))));
            let element = match word {
                "" => return (Item::Token(Token::Unclosed("[")), 1),
                "[" => {
                    open.push(Vec::new());
                    continue;
                }
                "]" => Array::from_rows(&open.pop().unwrap_or_default())
                    .map(Array::value)
                    .map_err(|error| error.to_string()),
                _ => self
                    .number(word)
                    .ok_or_else(|| format!("an array can hold only real numbers, not `{word}`")),
            };
            let element = element.map_err(|why| _ = problem.get_or_insert(why)).unwrap_or_default();
            let Some(elements) = open.last_mut() else {
                let token = problem.map_or(Token::Literal(element), Token::Invalid);
                return (Item::Token(token), text.len() - rest.len());
            };
            elements.push(element);
        }
    }
}

/// Skips white space and closed comments.
fn skip_gap(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match text.starts_with('@').then(|| comment_length(text)).flatten() {
            Some(length) => text = &text[length..],
            None => return text,
        }
    }
}

fn tag(text: &str) -> Found<'_> {
    let label = &text[1..1 + text[1..].find([':', '\n'])?];
    let is_tag =
        label.starts_with(|c: char| !c.is_whitespace()) && text[1 + label.len()..].starts_with(':');
    is_tag.then_some((Item::Tag(label), label.len() + 2))
}

fn quoted(text: &str) -> Found<'_> {
    let (inside, after) = text[1..].split_once('\'')?;
    let item = match inside.trim() {
        trimmed if trimmed.is_empty() || word_length(after) > 0 => return None,
        name if check_name(name).is_ok() && word_length(name) == name.len() => {
            Item::Token(Token::Quoted(name))
        }
        formula => Item::Formula(formula),
    };
    Some((item, inside.len() + 2))
}

/// `->` serves for the arrow in any command, and mathematical signs for the Greek letters.
fn respelt(token: Token<'_>) -> Token<'_> {
    let Token::Word(word) = token else { return token };
    let signs = [("->", "→"), ("∑", "Σ"), ("∏", "Π"), ("∆", "Δ")];
    let command = signs
        .into_iter()
        .filter(|(sign, _)| word.contains(sign))
        .find_map(|(sign, letter)| firmware::command(&word.replace(sign, letter)));
    Token::Word(match word {
        "≪" => "«",
        "≫" => "»",
        _ => command.map_or(word, |(name, _)| name),
    })
}
