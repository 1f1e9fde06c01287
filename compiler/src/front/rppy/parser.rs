//! Compiles tokens into slots, numbered exactly as the original numbers them.

use std::mem;

use rpp_runtime::Value;
use rpp_runtime::words::rppy::dictionary::{
    Condition, Dictionary, Entry, FIRST_INDEX, QUICK_SAVE_STEM, Slot,
};

use super::lexer::{Lexer, Token};
use super::workspace::{Code, Passage, Workspace};
use super::{hints, literal, vocabulary};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub struct Parser {
    pub workspace: Workspace,
    /// Those that do not reject a token.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a definition has begun since the last `.`, as the prompt `co>` shows.
    pub compiling: bool,
    /// Whether a definition that cannot be closed gives its name back to the one before.
    forgets_broken: bool,
    open: Option<OpenDefinition>,
    /// The index of each `if` that waits for its `then`.
    open_ifs: Vec<usize>,
    /// The first slot that is in no finished definition or passage.
    unfinished: usize,
    /// The names defined since the last passage began.
    new_names: Vec<String>,
    /// The same with their entries, once a `deldef` in this passage may have removed some.
    published: Vec<(String, Entry)>,
}

struct OpenDefinition {
    name: String,
    shadowed: Option<Entry>,
}

impl OpenDefinition {
    fn give_name_back(&self, dictionary: &mut Dictionary) {
        match &self.shadowed {
            Some(older) => dictionary.names.insert(self.name.clone(), older.clone()),
            None => dictionary.names.shift_remove(&self.name),
        };
    }
}

/// What the reader of a file or a line has to act on.
pub enum Step {
    Compiled,
    /// A `.`: everything so far is in definitions and passages.
    Run,
    /// One of the words that need their name at compile time. Its slot is the last.
    Directive(Directive),
    /// A `save` that is sure to run once, with the name that it gets.
    Save(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    Include,
    Load,
    Deldef,
    Repdef,
}

/// Why a token was not compiled.
pub enum Rejection {
    Invalid(Diagnostic),
    /// It may be defined further down.
    Unknown {
        name: String,
        diagnostic: Diagnostic,
    },
    /// The text ended inside a `"""` string.
    Unfinished(Diagnostic),
}

impl From<Diagnostic> for Rejection {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(diagnostic)
    }
}

impl Directive {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "include" => Some(Self::Include),
            "load" => Some(Self::Load),
            "deldef" => Some(Self::Deldef),
            "repdef" => Some(Self::Repdef),
            _ => None,
        }
    }
}

impl Parser {
    /// Goes on after the definitions that `workspace` has already.
    pub fn new(workspace: Workspace, forgets_broken: bool) -> Self {
        Self {
            diagnostics: Vec::new(),
            compiling: false,
            forgets_broken,
            open: None,
            open_ifs: Vec::new(),
            unfinished: workspace.here(),
            new_names: workspace.dictionary.names.keys().cloned().collect(),
            published: Vec::new(),
            workspace,
        }
    }

    /// Starts again from other definitions, and gives back those so far.
    pub fn replace_workspace(&mut self, workspace: Workspace) -> Workspace {
        let old = mem::replace(self, Self::new(workspace, self.forgets_broken));
        self.diagnostics = old.diagnostics;
        old.workspace
    }

    /// Stands in for rejected text, so that it leads to no further errors.
    pub fn carry_on_after(&mut self, text: &str, span: Span) {
        self.workspace.push(Slot::Literal(Value::NONE), span);
        if text.trim_end_matches([' ', '.']).ends_with(';') && self.open.is_some() {
            self.leave(span);
        }
    }

    /// Compiles `token`, and reads on from `lexer` if it opens a string or a comment.
    pub fn compile(&mut self, token: Token, lexer: &mut Lexer) -> Result<Step, Rejection> {
        if token.after_empty_line && !self.compiling && self.open_ifs.is_empty() {
            self.end_passage();
        }
        let Token { text, span, .. } = token;
        match text {
            "#" => lexer.skip_line(),
            "." => {
                lexer.skip_line();
                self.finish(span);
                return Ok(Step::Run);
            }
            "\"\"" => self.docstring(span, lexer)?,
            "\"\"\"" | "\"" | "->" => {
                let value = literal::string(token, lexer)?;
                let string = lexer.span_from(span.range().start);
                self.workspace.push(Slot::Literal(value), string);
                self.diagnostics.extend(literal::skip_after(string, lexer));
            }
            ";" if self.has_just_closed() => {
                self.workspace.push(Slot::Return, span);
                self.end_definitions_here();
            }
            ";" if self.open.is_none() => return Err(self.stray_semicolon(span).into()),
            ";" => self.leave(span),
            "then" => self.then(span)?,
            _ => match Condition::ALL.into_iter().find(|condition| condition.word() == text) {
                Some(condition) => {
                    self.open_ifs.push(self.workspace.here());
                    self.workspace.push(Slot::If(condition, 0), span);
                }
                None => return self.word(token, lexer),
            },
        }
        Ok(Step::Compiled)
    }

    fn word(&mut self, token: Token, lexer: &mut Lexer) -> Result<Step, Rejection> {
        let Token { text, span, .. } = token;
        let dictionary = &self.workspace.dictionary;
        let affixed = |rest: Option<&'_ str>| rest.is_some_and(|rest| !rest.is_empty());
        let slot = if let Some(entry) = dictionary.names.get(text) {
            Slot::Call(entry.index)
        } else if let Some(name) = vocabulary::kernel_name(text) {
            self.kernel_word(name, span);
            return Ok(self.step_after(name));
        } else if affixed(text.strip_prefix('\'')) {
            Slot::Literal(Value::str(&text[1..]))
        } else if affixed(text.strip_suffix(':')) {
            return self.header(token).map(|()| Step::Compiled);
        } else if affixed(text.strip_prefix('*')) {
            let entry = dictionary.names.get(&text[1..]);
            let entry = entry.ok_or_else(|| hints::unknown_pointer(token, dictionary))?;
            Slot::Pointer(Value::int(entry.index as i64))
        } else {
            let value = literal::expression(text);
            Slot::Literal(value.map_err(|why| hints::unknown_word(token, why, lexer, dictionary))?)
        };
        self.workspace.push(slot, span);
        Ok(Step::Compiled)
    }

    fn kernel_word(&mut self, name: &str, span: Span) {
        let here = self.workspace.here();
        if here > self.unfinished {
            let operand = self.workspace.code(here - 1..here);
            // A variable's value may have changed by the time the word runs.
            if operand.name.is_empty() {
                let dictionary = &self.workspace.dictionary;
                let warning = hints::doomed(&operand.slots[0], operand.spans[0], name, dictionary);
                self.diagnostics.extend(warning);
            }
        }
        self.workspace.push(Slot::Kernel(name.to_owned()), span);
    }

    fn step_after(&self, kernel_word: &str) -> Step {
        match kernel_word {
            "save" if self.is_unconditional() => {
                self.literal_name().map_or(Step::Compiled, |(name, _)| Step::Save(name))
            }
            "s." if self.is_unconditional() => Step::Save(QUICK_SAVE_STEM.to_owned()),
            _ => Directive::named(kernel_word).map_or(Step::Compiled, Step::Directive),
        }
    }

    fn header(&mut self, token: Token) -> Result<(), Rejection> {
        let name = &token.text[..token.text.len() - 1];
        if !token.starts_line {
            let misplaced = Diagnostic::error("a definition must start its line")
                .at(token.span, "not the first word on this line")
                .help(format!("move `{name}:` to a new line, or write `'{name}:` for a string"));
            if self.forgets_broken {
                return Err(misplaced.into());
            }
            self.diagnostics.push(misplaced);
        }
        if !self.open_ifs.is_empty() {
            self.reject_open_ifs();
        } else if let Some(open) = &self.open {
            let unclosed = Diagnostic::error(format!("`{}` has no closing `;`", open.name))
                .at(self.workspace.span(self.unfinished), "this definition is still open")
                .at(token.span, "when the next one starts");
            self.diagnostics.push(unclosed);
            self.abandon();
        }
        self.end_passage();
        let index = self.workspace.dictionary.end;
        self.workspace.truncate(index);
        self.workspace.push(Slot::Header(name.to_owned()), token.span);
        let entry = Entry { index, docstring: String::new() };
        let shadowed = self.workspace.dictionary.names.insert(name.to_owned(), entry);
        self.open = Some(OpenDefinition { name: name.to_owned(), shadowed });
        (self.unfinished, self.compiling) = (index, true);
        Ok(())
    }

    fn docstring(&mut self, span: Span, lexer: &mut Lexer) -> Result<(), Diagnostic> {
        let text = lexer.quoted("\"\"").filter(|text| !text.is_empty());
        let just_closed = self.has_just_closed();
        let dictionary = &mut self.workspace.dictionary;
        let name = match &self.open {
            Some(open) => Some(&open.name),
            None => self.new_names.last().filter(|_| just_closed),
        };
        if let (Some(entry), Some(text)) = (name.and_then(|n| dictionary.names.get_mut(n)), text) {
            text.trim_start().clone_into(&mut entry.docstring);
        }
        match (&self.open, text) {
            (Some(_), Some(_)) => {}
            (Some(_), None) => {
                lexer.skip_line();
                return Err(Diagnostic::error("this docstring is empty or has no closing `\"\"`")
                    .at(span, "it must end on the same line")
                    .help("for the empty string, write `emptystr`"));
            }
            (None, _) if just_closed && lexer.rest_of_line().trim() == "." => {}
            (None, _) => lexer.skip_line(),
        }
        Ok(())
    }

    /// Compiles a `;`, which ends the definition unless an `if` is open.
    fn leave(&mut self, span: Span) {
        match self.workspace.dictionary.slots.last_mut() {
            Some(last @ &mut Slot::Call(target)) => *last = Slot::Jump(target),
            _ => self.workspace.push(Slot::Return, span),
        }
        if let Some(open) = self.open.take_if(|_| self.open_ifs.is_empty()) {
            self.end_definitions_here();
            self.new_names.push(open.name);
        }
    }

    fn end_definitions_here(&mut self) {
        self.unfinished = self.workspace.here();
        self.workspace.dictionary.end = self.unfinished;
    }

    /// Whether a definition's closing `;` is the last thing compiled, with no `.` after it.
    fn has_just_closed(&self) -> bool {
        let end = self.workspace.dictionary.end;
        self.compiling && self.workspace.here() == end && end > FIRST_INDEX
    }

    fn stray_semicolon(&self, span: Span) -> Diagnostic {
        let error =
            Diagnostic::error("`;` outside a definition").at(span, "nothing to return from");
        match self.new_names.last() {
            Some(name) if self.compiling => error
                .at(
                    self.workspace.span(self.workspace.dictionary.end - 1),
                    format!("`{name}` ends here"),
                )
                .help("a definition goes on after a `;` only while an `if` is open"),
            _ => error.help("start a definition with `name:` at the start of a line"),
        }
    }

    fn then(&mut self, span: Span) -> Result<(), Diagnostic> {
        let opener = self.open_ifs.pop().ok_or_else(|| {
            Diagnostic::error("`then` without an `if`")
                .at(span, "no `if`, `ifz` or `ifneq` is open")
        })?;
        let here = self.workspace.here();
        if let Slot::If(_, then) = &mut self.workspace.dictionary.slots[opener] {
            *then = here;
        }
        self.workspace.push(Slot::Then, span);
        Ok(())
    }

    /// Does what `.` does: closes the open definition and ends the passage.
    pub fn finish(&mut self, span: Span) {
        if !self.open_ifs.is_empty() {
            self.reject_open_ifs();
        } else if self.open.is_some() {
            self.leave(span);
        }
        self.end_passage();
        self.compiling = false;
    }

    fn reject_open_ifs(&mut self) {
        for &index in &self.open_ifs {
            let Slot::If(condition, _) = self.workspace.dictionary.slots[index] else { continue };
            let unclosed = Diagnostic::error(format!("`{}` without a `then`", condition.word()))
                .at(self.workspace.span(index), "this is never closed")
                .help("put `then` after the words that it guards");
            self.diagnostics.push(unclosed);
        }
        self.abandon();
    }

    /// Drops the open definition, or the top-level code that is in no passage yet.
    fn abandon(&mut self) {
        self.open_ifs.clear();
        self.workspace.truncate(self.unfinished);
        if let Some(open) = self.open.take().filter(|_| self.forgets_broken) {
            open.give_name_back(&mut self.workspace.dictionary);
        }
    }

    /// Drops all that has been typed but is neither a finished definition nor has run.
    pub fn cancel(&mut self) {
        self.abandon();
        self.workspace.passages.clear();
        self.compiling = false;
    }

    /// Whether a `.` would have nothing to do.
    pub fn is_idle(&self) -> bool {
        let nothing_pending = self.unfinished == self.workspace.here();
        !self.compiling && nothing_pending && self.workspace.passages.is_empty()
    }

    /// The dictionary without the definition that is being typed.
    pub fn finished_dictionary(&self) -> Dictionary {
        let mut dictionary = self.workspace.dictionary.clone();
        dictionary.slots.truncate(self.unfinished);
        if let Some(open) = &self.open {
            open.give_name_back(&mut dictionary);
        }
        dictionary
    }

    /// Moves the top-level code so far into a passage.
    pub fn end_passage(&mut self) {
        if self.unfinished == self.workspace.here() {
            return;
        }
        self.publish_names();
        let code = self.workspace.code(self.unfinished..self.workspace.here());
        let passage = Passage {
            start: code.start,
            slots: code.slots.to_vec(),
            spans: code.spans.to_vec(),
            definitions_end: self.workspace.dictionary.end,
            new_names: mem::take(&mut self.published),
        };
        self.workspace.passages.push(passage);
        self.unfinished = self.workspace.here();
    }

    /// Fixes the new names as the current passage will find them when it starts.
    pub fn publish_names(&mut self) {
        let names = &self.workspace.dictionary.names;
        let entry = |name: String| names.get(&name).cloned().map(|entry| (name, entry));
        self.published.extend(self.new_names.drain(..).filter_map(entry));
    }

    /// Whether the code being compiled runs exactly once, in the order of the text.
    pub fn is_unconditional(&self) -> bool {
        self.open.is_none() && self.open_ifs.is_empty()
    }

    /// The literal name before the directive that has just been compiled, and the span of both.
    pub fn directive_operand(&self, directive: Directive) -> Result<(String, Span), Diagnostic> {
        // `repdef` changes the meaning of no later token, so it need not be sure to run.
        let is_in_place = match directive {
            Directive::Repdef => self.open.is_none(),
            Directive::Include | Directive::Load | Directive::Deldef => self.is_unconditional(),
        };
        let name = self.literal_name().filter(|_| is_in_place);
        name.ok_or_else(|| hints::misplaced_directive(&self.last_two(), is_in_place))
    }

    fn last_two(&self) -> Code<'_> {
        let here = self.workspace.here();
        self.workspace.code(self.unfinished.max(here - 2)..here)
    }

    fn literal_name(&self) -> Option<(String, Span)> {
        let code = self.last_two();
        match (code.slots, code.spans) {
            ([Slot::Literal(name), _], &[first, word]) => {
                name.as_str().map(|name| (name.to_string(), Span { end: word.end, ..first }))
            }
            _ => None,
        }
    }

    /// Takes back the directive that has just been compiled, and its name.
    pub fn remove_directive(&mut self) {
        self.workspace.truncate(self.workspace.here() - 2);
    }
}
