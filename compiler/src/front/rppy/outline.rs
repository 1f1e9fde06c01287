//! Notes what each token is as a program is read.

use std::collections::HashMap;

use rpp_runtime::lang::rppy::dictionary::Slot;

use super::parser::Parser;
use super::vocabulary;
use super::workspace::Workspace;
use crate::front::outline::{Counts, Declaration, Outline, Role};
use crate::source::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

#[derive(Default)]
pub struct Recorder {
    outline: Outline,
    /// The newest declaration of each name, after the index of its header.
    newest: HashMap<String, (usize, usize)>,
    /// How many tokens of code the definition that is being read has so far.
    open: Option<usize>,
}

impl Recorder {
    /// `parser` has just compiled the token `text`, and read `span` with it.
    pub fn note(&mut self, text: &str, span: Span, parser: &Parser) {
        let role = self.role(text, span, parser);
        self.outline.tokens.push((span, role));
        let (Some(length), Some(declaration)) =
            (&mut self.open, self.outline.declarations.last_mut())
        else {
            return;
        };
        if span.file == declaration.header.file {
            declaration.extent.end = span.end;
        }
        if !matches!(role, Role::Comment | Role::Docstring | Role::Header(_)) {
            *length += 1;
        }
        if parser.is_unconditional() {
            let slots = &parser.workspace.dictionary.slots;
            declaration.is_variable = *length == 2
                && matches!(&slots[..], [.., first, Slot::Return] if first.pushed().is_some());
            self.open = None;
        }
    }

    fn role(&mut self, text: &str, span: Span, parser: &Parser) -> Role {
        let word = |name: &str| match parser.workspace.dictionary.names.get(name) {
            Some(entry) => Some(match self.newest.get(name) {
                Some(&(index, declaration)) if index == entry.index => Role::Use(declaration),
                _ => Role::Builtin,
            }),
            None => vocabulary::kernel(name).map(|_| Role::Builtin),
        };
        let pointer = text.strip_prefix('*').filter(|_| !text.ends_with(':'));
        match text {
            "#" => Role::Comment,
            "\"\"" => self.docstring(span, parser),
            "\"\"\"" | "\"" | "->" => Role::Text,
            "." | ";" | "if" | "ifz" | "ifneq" | "then" => Role::Keyword,
            _ => match (word(text).or_else(|| pointer.and_then(word)), text.strip_suffix(':')) {
                (Some(role), _) => role,
                _ if text.starts_with(['\'', '"']) => Role::Text,
                (None, Some(name)) => self.header(name, span, parser),
                (None, None) => Role::Literal,
            },
        }
    }

    fn header(&mut self, name: &str, span: Span, parser: &Parser) -> Role {
        let Some(entry) = parser.workspace.dictionary.names.get(name) else { return Role::Literal };
        let position = self.outline.declarations.len();
        self.newest.insert(name.to_owned(), (entry.index, position));
        self.outline.declarations.push(Declaration {
            name: name.to_owned(),
            header: span,
            extent: span,
            docstring: None,
            effect: None,
            is_variable: false,
            function: None,
        });
        self.open = Some(0);
        Role::Header(position)
    }

    /// The parser decides whether a `""` belongs to the last definition.
    fn docstring(&mut self, span: Span, parser: &Parser) -> Role {
        if let Some(declaration) = self.outline.declarations.last_mut()
            && let Some(entry) = parser.workspace.dictionary.names.get(&declaration.name)
            && entry.docstring != declaration.docstring.as_ref().map_or("", |(_, text)| text)
        {
            declaration.effect = declared_effect(&entry.docstring);
            declaration.docstring = Some((span, entry.docstring.clone()));
        }
        Role::Docstring
    }

    /// Warns if nothing calls the `main` of `file`, as top-level `code` has taken its place.
    pub fn note_idle_main(&mut self, file: FileId, code: Span, workspace: &Workspace) {
        let Some(&(_, position)) = self.newest.get("main") else { return };
        let Declaration { header, extent, .. } = self.outline.declarations[position];
        let saves =
            |slot: &Slot| matches!(slot, Slot::Kernel(word) if word == "save" || word == "s.");
        // A saved image starts at its `main`.
        if header.file != file || workspace.all_slots().any(saves) {
            return;
        }
        let is_outside = |span: Span| span.file != extent.file || span.start >= extent.end;
        let mut tokens = self.outline.tokens.iter();
        if tokens.any(|&(span, role)| role == Role::Use(position) && is_outside(span)) {
            return;
        }
        self.outline.warnings.push(
            Diagnostic::warning("`main` never runs")
                .at(header, "nothing calls this")
                .at(code, "this is top-level code, which runs in place of `main`")
                .help("move that code into a definition, or end it with a call of `main`"),
        );
    }

    pub fn finish(self) -> Outline {
        self.outline
    }
}

/// Reads the `( a b -- c )` that a docstring starts with. Anything but plain names, such as `...`
/// or `|`, leaves the effect open.
fn declared_effect(docstring: &str) -> Option<Counts> {
    let (rest, mut open) = (docstring.strip_prefix('(')?, 1);
    let end = rest.find(|character| {
        open += i32::from(character == '(') - i32::from(character == ')');
        open == 0
    })?;
    let names: Vec<_> = rest[..end].split_whitespace().collect();
    let [inputs, outputs] = names.split(|&name| name == "--").collect::<Vec<_>>()[..] else {
        return None;
    };
    Some(Counts { inputs: count(inputs)?, outputs: count(outputs)? })
}

fn count(names: &[&str]) -> Option<usize> {
    let is_plain = |name: &&str| {
        name.contains(char::is_alphanumeric)
            && !name.contains(['|', '…', '?', '"', '\'', '[', ']', '{', '}', '(', ')', ',', ';'])
            && !name.contains("..")
            && !name.ends_with(['*', ':'])
            && !matches!(*name, "or" | "nothing" | "none")
    };
    let is_flag =
        |name: &str| name.split('=').next().is_some_and(|name| name.eq_ignore_ascii_case("zf"));
    names.iter().all(is_plain).then(|| names.iter().filter(|name| !is_flag(name)).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_effects_are_declarations() {
        let read = |text| declared_effect(text).map(|counts| (counts.inputs, counts.outputs));
        assert_eq!(read("( a b -- a+b ) Adds (quickly)."), Some((2, 1)));
        assert_eq!(read("(n -- n!)"), Some((1, 1)));
        assert_eq!(read("( path -- ZF )"), Some((1, 0)));
        assert_eq!(read("( -- )"), Some((0, 0)));
        for open in ["( ... n -- x )", "( x -- x | )", "( x -- ! )", "( a b -- a + b )", "( a )"] {
            assert_eq!(read(open), None, "{open}");
        }
        assert_eq!(read("Adds ( a b -- c )"), None);
    }
}
