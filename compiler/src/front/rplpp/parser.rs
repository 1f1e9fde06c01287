//! Groups pieces into tokens and units, and numbers their lines and words.

use std::collections::HashMap;

use rpp_runtime::Word;
use rpp_runtime::lang::rplpp::text;

use super::dialect::LATER;
use super::lexer::{Piece, Role, lex};
use super::syntax::{Binding, Guard, Kind, Layout, Token, Unit, UnitId};
use crate::ir::Entities;
use crate::source::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

const MAX_NESTING: usize = 100;

pub struct Parser<'a> {
    pub file: FileId,
    /// For a standard library, the extra words that it may use.
    pub standard: Option<&'static [&'static Word]>,
    pub units: &'a mut Entities<UnitId, Unit>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

/// A token, and how many pieces it is made of.
type Parsed = (Kind, usize);

impl Parser<'_> {
    pub fn parse_file(&mut self, text: &str) -> UnitId {
        let lexed = lex(text);
        if let Some((what, opening)) = lexed.unclosed {
            self.diagnostics.push(unclosed(what, Span::new(self.file, opening)));
        }
        self.unit(&Vec::from_iter(&lexed.pieces), 0, Unit::default())
    }

    fn span(&self, piece: &Piece) -> Span {
        Span::new(self.file, piece.range.clone())
    }

    /// Fills in `unit` from the pieces that have word numbers in it.
    fn unit(&mut self, pieces: &[&Piece], depth: usize, mut unit: Unit) -> UnitId {
        let first_line = pieces.first().map_or(0, |piece| piece.line);
        let mut layout = Layout::default();
        for (cell, piece) in pieces.iter().enumerate() {
            layout.line_starts.resize(piece.line - first_line + 1, cell);
        }
        while let Some(piece) = pieces.get(layout.cells.len()) {
            let (cell, line) = (layout.cells.len(), piece.line - first_line);
            layout.cells.push(Some(unit.tokens.len()));
            if let Some((kind, length)) = self.token(&pieces[cell..], depth) {
                layout.cells.resize(cell + length, None);
                let word = cell - layout.line_starts[line] + 1;
                unit.tokens.push(Token { kind, span: self.span(piece), line: line + 1, word });
            }
        }
        (unit.layout, unit.is_standard) = (layout, self.standard.is_some());
        link(&mut unit);
        self.units.push(unit)
    }

    fn body(&mut self, opening: &Piece, pieces: &[&Piece], depth: usize, unit: Unit) -> UnitId {
        if depth == MAX_NESTING {
            let message = format!("definitions are nested more than {MAX_NESTING} deep");
            self.diagnostics.push(Diagnostic::error(message).at(self.span(opening), ""));
            return self.units.push(unit);
        }
        let numbered = pieces.iter().copied().filter(|piece| !piece.is_blank());
        self.unit(&Vec::from_iter(numbered), depth + 1, unit)
    }

    /// The token that the first piece starts, unless that is a gap.
    fn token(&mut self, pieces: &[&Piece], depth: usize) -> Option<Parsed> {
        Some(match (&pieces[0].role, pieces[0].text) {
            (Role::Gap | Role::RestOfText, _) => return None,
            (Role::Text(value), _) => {
                let rest = pieces[1..].iter().take_while(|piece| piece.role == Role::RestOfText);
                (Kind::Text(text::encode(value)), 1 + rest.count())
            }
            (Role::Word, "wd-begin") => self.word_definition(pieces, depth),
            (Role::Word, ".FN" | ".CALL") => self.bracketed(pieces, depth),
            (Role::Word, word) => {
                let native = self.standard.unwrap_or_default().iter().find(|it| it.name == word);
                (native.map_or_else(|| Kind::of(word), |native| Kind::Builtin(native)), 1)
            }
        })
    }

    fn swallow(&mut self, pieces: &[&Piece]) -> Parsed {
        self.diagnostics.push(unclosed(&format!("`{}`", pieces[0].text), self.span(pieces[0])));
        (Kind::Nothing, pieces.len())
    }

    fn word_definition(&mut self, pieces: &[&Piece], depth: usize) -> Parsed {
        let Some((end, minimum)) = find_word_end(pieces) else {
            let is_later_end =
                |piece: &&&Piece| piece.word().is_some_and(|word| word.starts_with("wd-end_"));
            let Some(later) = pieces.iter().find(is_later_end) else { return self.swallow(pieces) };
            self.diagnostics
                .push(Diagnostic::error(LATER).at(self.span(later), "this ends no word"));
            return (Kind::Nothing, pieces.len());
        };
        let named = pieces.get(end + 1).filter(|piece| piece.line == pieces[end].line);
        let Some((name, span)) = named.and_then(|piece| Some((piece.word()?, self.span(piece))))
        else {
            let warning = Diagnostic::warning("this word has no name, so nothing can call it");
            let label = "the name must follow on this line, after a single space";
            self.diagnostics.push(warning.at(self.span(pieces[end]), label));
            return (Kind::Nothing, end + 1);
        };
        if !matches!(Kind::of(name), Kind::Name(_)) {
            let message = format!("`{name}` has a built-in meaning, which a word cannot replace");
            self.diagnostics.push(Diagnostic::warning(message).at(span, "this is never called"));
        }
        let unit = Unit { name: name.to_owned(), minimum, ..Unit::default() };
        let body = self.body(pieces[0], &pieces[1..end], depth, unit);
        (Kind::Define(Binding::Word(name.to_owned()), body), end + 2)
    }

    /// `.FN ( ... )` or `.CALL ( ... )`.
    fn bracketed(&mut self, pieces: &[&Piece], depth: usize) -> Parsed {
        let Some(open) = opening_bracket(pieces) else {
            return (Kind::Faulty(format!("`{}` must be followed by `(`", pieces[0].text)), 1);
        };
        let Some(close) = find_closing_bracket(pieces) else { return self.swallow(pieces) };
        let inside = pieces[open + 1..close].iter().copied().filter(|piece| !piece.is_blank());
        let inside = Vec::from_iter(inside);
        let kind = match pieces[0].text {
            ".FN" => self.function(pieces[0], &inside, depth),
            _ => Kind::CallFunction(Some(spell(&inside))),
        };
        (kind, close + 1)
    }

    fn function(&mut self, opening: &Piece, inside: &[&Piece], depth: usize) -> Kind {
        let Some((name, parameters, body)) = split_function(inside) else {
            return Kind::Faulty(
                "a function is written `.FN ( name :: parameters :: body )`".into(),
            );
        };
        let name = spell(name);
        let mut parameters = Vec::from_iter(parameters.iter().map(|piece| piece.text.to_owned()));
        if name.starts_with('@') {
            parameters.reverse();
        }
        let minimum = parameters.len();
        let unit = Unit { name: name.clone(), minimum, parameters, ..Unit::default() };
        Kind::Define(Binding::Function(name), self.body(opening, body, depth, unit))
    }
}

fn unclosed(what: &str, opening: Span) -> Diagnostic {
    Diagnostic::warning(format!("this {what} is never closed"))
        .at(opening, "the code from here on never runs")
}

fn spell(pieces: &[&Piece]) -> String {
    Vec::from_iter(pieces.iter().map(|piece| piece.text)).join(" ")
}

/// The `n` of `wd-end(n)`, or 0 for a plain `wd-end`.
pub fn minimum_of(word: &str) -> Option<usize> {
    let count = word.strip_prefix("wd-end")?;
    if count.is_empty() {
        return Some(0);
    }
    let digits = count.strip_prefix('(')?.strip_suffix(')')?;
    let is_count = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_count.then(|| digits.parse().unwrap_or(usize::MAX))
}

/// The `wd-end` that matches the first piece, with its minimum.
fn find_word_end(pieces: &[&Piece]) -> Option<(usize, usize)> {
    let mut open = 0;
    pieces.iter().enumerate().find_map(|(at, piece)| {
        open += usize::from(piece.word()? == "wd-begin");
        let minimum = minimum_of(piece.text)?;
        open -= 1;
        (open == 0).then_some((at, minimum))
    })
}

/// The `(` that follows the first piece.
fn opening_bracket(pieces: &[&Piece]) -> Option<usize> {
    (1..pieces.len()).find(|&at| !pieces[at].is_blank()).filter(|&at| pieces[at].text == "(")
}

/// The `)` that ends the `.FN` or `.CALL` in the first piece.
fn find_closing_bracket(pieces: &[&Piece]) -> Option<usize> {
    let (mut at, mut open) = (0, 0);
    loop {
        match pieces.get(at)?.word() {
            Some("wd-begin") => at += find_word_end(&pieces[at..])?.0,
            Some(".FN" | ".CALL") if opening_bracket(&pieces[at..]).is_some() => open += 1,
            Some(")") if open == 1 => return Some(at),
            Some(")") => open -= 1,
            _ => {}
        }
        at += 1;
    }
}

type Pieces<'a> = &'a [&'a Piece<'a>];

/// A function's name, parameters and body.
fn split_function(inside: Pieces<'_>) -> Option<(Pieces<'_>, Pieces<'_>, Pieces<'_>)> {
    fn split(pieces: Pieces<'_>) -> Option<(Pieces<'_>, Pieces<'_>)> {
        let at = pieces.iter().position(|piece| piece.word() == Some("::"))?;
        Some((&pieces[..at], &pieces[at + 1..]))
    }
    let (name, rest) = split(inside)?;
    let (parameters, body) = match rest {
        [void, separator, body @ ..] if (void.text, separator.text) == ("void", "::") => {
            (&[][..], body)
        }
        [void, body @ ..] if void.text == "void" => (&[][..], body),
        _ => split(rest)?,
    };
    Some((name, parameters, body))
}

/// Collects the labels, and finds where each skipper jump, block and `;name` skips to.
fn link(unit: &mut Unit) {
    let end = unit.end();
    let mut markers = HashMap::<&str, usize>::new();
    let (mut unpaired_ends, mut next_end, mut next_line) = (Vec::new(), end, end);
    for (at, token) in unit.tokens.iter().enumerate().rev() {
        if unit.tokens.get(at + 1).is_some_and(|next| next.line > token.line) {
            next_line = at + 1;
        }
        let marker = |name: &str| markers.get(name).copied().unwrap_or(end);
        let target = match &token.kind {
            Kind::Skip(Guard::Always, name) => Some(marker(name)),
            Kind::Skip(_, name) => Some(marker(name).min(marker(&format!(">{name}")))),
            Kind::Block(_) => Some(unpaired_ends.pop().unwrap_or(next_end)),
            Kind::LineLabel(_) => Some(next_line),
            _ => None,
        };
        unit.skips.extend(target.map(|target| (at, target)));
        match &token.kind {
            Kind::Marker(name) => _ = markers.insert(name, at),
            Kind::BlockEnd => {
                next_end = at;
                unpaired_ends.push(at);
            }
            Kind::Label(name) | Kind::LineLabel(name) => {
                unit.labels.entry(name.clone()).or_default().push(at);
            }
            _ => {}
        }
    }
    unit.labels.values_mut().for_each(|definitions| definitions.reverse());
}
