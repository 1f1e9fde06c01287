//! The parser's view of the text: the next token, the printed form so far, and the mistakes.

use std::iter::Peekable;

use rpp_runtime::lang::newrpl::lexer::{Lexer, Token};
use rpp_runtime::lang::newrpl::names::Names;
use rpp_runtime::lang::newrpl::printer::print;

use crate::source::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

pub struct Tokens<'a> {
    text: &'a str,
    file: FileId,
    lexer: Peekable<Lexer<'a>>,
    /// The tokens taken so far as a program prints them, each followed by a space.
    listing: String,
    pub errors: Vec<Diagnostic>,
    /// How many of the errors more text could mend.
    pub unfinished: usize,
    abandoned: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, file: FileId) -> Self {
        let (lexer, listing) = (Lexer::new(text).peekable(), String::new());
        Self { text, file, lexer, listing, errors: Vec::new(), unfinished: 0, abandoned: false }
    }

    /// Reports and skips whatever is no token.
    pub fn peek(&mut self) -> Option<(Token<'a>, Span)> {
        loop {
            let (token, range) = self.lexer.peek().filter(|_| !self.abandoned)?.clone();
            let span = Span::new(self.file, range);
            match token {
                Token::Invalid(why) => self.report(Diagnostic::error(why).at(span, "")),
                Token::Unclosed(opener) => {
                    self.unfinished += 1;
                    self.report(self.never_closed(span, &[opener]));
                }
                token => return Some((token, span)),
            }
            self.lexer.next();
        }
    }

    pub fn take(&mut self) -> Option<(Token<'a>, Span)> {
        let (token, span) = self.peek()?;
        self.take_as(&token);
        Some((token, span))
    }

    /// Takes the next token, and lists it as this one.
    pub fn take_as(&mut self, token: &Token) {
        self.lexer.next();
        match token {
            Token::Literal(value) => _ = print(&Names::default(), value, &mut self.listing),
            Token::Quoted(name) => self.listing.extend(["'", name, "'"]),
            Token::Word("→") => self.listing.push_str("→ "),
            Token::Word(word) => self.listing.push_str(word),
            Token::Unclosed(_) | Token::Invalid(_) => {}
        }
        self.listing.push(' ');
    }

    /// Where the `«` that was just taken is in the listing.
    pub fn program_start(&self) -> usize {
        self.listing.len() - "« ".len()
    }

    pub fn listing_from(&self, start: usize) -> &str {
        self.listing[start..].trim_end()
    }

    pub fn spelling(&self, span: Span) -> &'a str {
        self.text[span.range()].lines().next().unwrap_or_default()
    }

    pub fn report(&mut self, error: Diagnostic) {
        if !self.abandoned {
            self.errors.push(error);
        }
    }

    /// Reports an error that the parser cannot go on from.
    pub fn abandon(&mut self, error: Diagnostic) {
        self.report(error);
        self.abandoned = true;
    }

    /// Reports that something else stands where `opener` needs `wanted`.
    pub fn report_missing(&mut self, error: Diagnostic, wanted: &str) {
        let error = match self.peek() {
            Some((_, span)) => error.at(span, format!("expected {wanted} here")),
            None => {
                self.unfinished += usize::from(!self.abandoned);
                error
            }
        };
        self.report(error);
    }

    pub fn never_closed(&self, opener: Span, closers: &[&str]) -> Diagnostic {
        Diagnostic::error(format!("`{}` is never closed", self.spelling(opener)))
            .at(opener, format!("this needs {}", alternatives(closers)))
    }
}

pub fn alternatives(words: &[&str]) -> String {
    words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(" or ")
}
