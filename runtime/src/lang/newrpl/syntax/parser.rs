//! Builds the tree.

use std::collections::HashSet;

use super::calculator::Transcript;
use super::command::{self, Meaning};
use super::own_names::own_names;
use super::scanner::Item;
use super::tokens::{Tokens, alternatives};
use super::tree::{Access, Clause, Counted, Features, Kind, Node, Program, Reference, Scope, Tree};
use super::{Mistake, Span, firmware};
use crate::lang::newrpl::constant::Constant;
use crate::lang::newrpl::errors::ERRM;
use crate::lang::newrpl::lexer::{Token, check_name};
use crate::lang::newrpl::lists::TO_UTF8;
use crate::lang::newrpl::names::{Names, Symbol, is_formula};
use crate::lang::newrpl::sequence::TO_STR;
use crate::lang::newrpl::stack::DROP;
use crate::lang::newrpl::{special, tag};
use crate::{Value, Word};

pub(super) const MAX_NESTING: usize = 200;

pub struct Rejection {
    pub errors: Vec<Mistake>,
    /// Whether all that is wrong is that the text ends too soon.
    pub is_unfinished: bool,
}

/// Adds the text's names and programs to `names`.
pub fn parse(text: &str, names: &mut Names) -> Result<Tree, Rejection> {
    let transcript = Transcript::of(text);
    let (tokens, own) = (Tokens::new(text, &transcript), own_names(&transcript.text));
    let (programs, awaited, features) = Default::default();
    let mut parser = Parser { tokens, names, own, programs, awaited, features };
    let span = Span { start: transcript.header.start, end: transcript.header.end };
    let mut nodes =
        Vec::from_iter(transcript.angle_mode.map(|mode| Node { kind: Kind::Word(mode), span }));
    parser.refuse_directory();
    nodes.extend(parser.nodes());
    let Parser { tokens: Tokens { mut errors, unfinished, .. }, programs, mut features, .. } =
        parser;
    if errors.is_empty() {
        features.has_formulas = programs.iter().any(|program| is_formula(&program.object));
        return Ok(Tree { main: Scope::new(nodes), features, programs });
    }
    errors.sort_by_key(|error| error.labels[0].0.start);
    Err(Rejection { is_unfinished: unfinished == errors.len(), errors })
}

pub(super) struct Parser<'a, 'n> {
    pub tokens: Tokens<'a>,
    pub names: &'n mut Names,
    own: HashSet<&'a str>,
    pub programs: Vec<Program>,
    /// Each open construct, with the words that can end its current part. A tag has none.
    awaited: Vec<(Span, &'static [&'static str])>,
    pub features: Features,
}

/// One part of a construct, and the word that ended it. That is empty if none did.
struct Part<'a> {
    nodes: Vec<Node>,
    closer: &'a str,
    span: Span,
}

impl<'a> Parser<'a, '_> {
    /// Whether the text stores to this name, or earlier code has.
    fn is_own(&self, word: &str) -> bool {
        let variables = &self.names.variables;
        self.own.contains(word)
            || variables.find(word).is_some_and(|slot| !variables[slot].is(&Value::UNSET))
    }

    pub fn meaning(&self, word: &str) -> Option<Meaning> {
        command::meaning(word).filter(|_| command::is_core(word) || !self.is_own(word))
    }

    pub fn unsupported(&self, word: &str, span: Span) -> Option<Mistake> {
        let (_, area) = firmware::command(word).filter(|_| !self.is_own(word))?;
        let error = Mistake::new(format!("the command `{word}` is not supported"));
        Some(error.at(span, format!("the firmware has it for {area}")))
    }

    fn refuse_directory(&mut self) {
        if let Some(("DIR", span)) = self.tokens.peek_word()
            && self.tokens.transcript.text.trim_end().ends_with("END")
            && !self.is_own("DIR")
        {
            let error = Mistake::new("directories are not supported").at(span, "");
            self.tokens.abandon(error.help("store each object instead: `« … » 'NAME' STO`"));
        }
    }

    fn is_at_end(&mut self) -> bool {
        let word = self.tokens.peek_word();
        let is_awaited =
            |(word, _)| self.awaited.iter().any(|(_, closers)| closers.contains(&word));
        word.is_some_and(is_awaited) || self.tokens.peek().is_none()
    }

    /// Reads up to the end of the text, or to a word that an open construct awaits.
    fn nodes(&mut self) -> Vec<Node> {
        let mut nodes = Vec::new();
        while !self.is_at_end() {
            self.item(&mut nodes);
        }
        nodes
    }

    fn item(&mut self, nodes: &mut Vec<Node>) {
        let Some((item, span)) = self.tokens.peek() else { return };
        self.tokens.take();
        let kind = match item {
            Item::Token(Token::Literal(value)) => {
                self.features.has_strings |= value.as_str().is_some();
                self.features.is_beyond_core |= special::of(&value).is_some();
                Some(Kind::Literal(value))
            }
            Item::Token(Token::Quoted(name)) if self.constant(name).is_none() => {
                Some(Kind::Literal(self.name(name, true)))
            }
            Item::Token(Token::Quoted(text)) | Item::Formula(text) => {
                self.formula(text, span).map(Kind::Literal)
            }
            Item::Token(Token::Word(word)) => self.word(word, span, nodes),
            Item::Token(Token::Unclosed(_) | Token::Invalid(_)) => None,
            Item::Tag(label) => self.tagged(label, span).map(Kind::Literal),
        };
        nodes.extend(kind.map(|kind| Node { kind, span }));
    }

    fn constant(&self, word: &str) -> Option<Constant> {
        Constant::named(word).filter(|_| !self.is_own(word))
    }

    fn word(&mut self, word: &str, span: Span, before: &mut Vec<Node>) -> Option<Kind> {
        let open = self.awaited.last().copied();
        let is_data = open.is_some_and(|(_, closers)| matches!(closers, ["}"] | []));
        let is_name = is_data && !command::is_core(word) && check_name(word).is_ok();
        let meaning = self.meaning(word).filter(|_| !is_name);
        self.features.is_beyond_core |= meaning.is_some() && !command::is_core(word);
        match meaning {
            None if is_name => Some(Kind::Literal(match self.constant(word) {
                Some(constant) => special::value(constant),
                None => self.name(word, false),
            })),
            None => match self.unsupported(word, span).or_else(|| no_name(word, span)) {
                None => Some(Kind::Variable(Access::Evaluate, self.reference(word))),
                Some(error) => {
                    self.tokens.report(error);
                    None
                }
            },
            Some(Meaning::Closer) => {
                let message = format!("`{}` is out of place", self.tokens.spelling(span));
                let error = Mistake::new(message).at(span, "nothing that it can end is open");
                self.tokens.report(match open {
                    Some((opener, closers @ [_, ..])) => {
                        error.at(opener, format!("this needs {} next", alternatives(closers)))
                    }
                    _ => error,
                });
                None
            }
            Some(_) if is_data && !matches!(word, "{" | "«") => {
                let spelling = self.tokens.spelling(span);
                let holder = if matches!(open, Some((_, []))) { "tag" } else { "list" };
                let error =
                    Mistake::new(format!("a {holder} cannot hold the command `{spelling}`"));
                self.tokens.report(error.at(span, "").help(format!("write `« {spelling} »`")));
                None
            }
            Some(Meaning::Opener) => self.construct(word, span),
            Some(Meaning::Exit) => Some(Kind::Exit),
            Some(Meaning::Word(word)) => Some(self.plain_word(word)),
            Some(Meaning::Command(command)) => {
                let kinds = self.join(command, span, before);
                before.extend(kinds.into_iter().map(|kind| Node { kind, span }));
                None
            }
        }
    }

    pub fn plain_word(&mut self, word: &'static Word) -> Kind {
        self.features.has_tags |= word == &tag::TO_TAG;
        self.features.has_strings |= [&TO_STR, &TO_UTF8, &ERRM, &tag::TO_TAG].contains(&word);
        Kind::Word(word)
    }

    fn name(&mut self, name: &str, quoted: bool) -> Value {
        self.features.names_commands |= firmware::command(name).is_some() && !self.is_own(name);
        Symbol::Name { number: self.names.variables.intern(name), quoted }.value()
    }

    pub fn reference(&mut self, name: &str) -> Reference {
        Reference::new(self.names.variables.intern(name))
    }

    fn within<T>(
        &mut self,
        opener: Span,
        closers: &'static [&'static str],
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if self.awaited.len() == MAX_NESTING {
            let message = format!("constructs are nested more than {MAX_NESTING} deep");
            self.tokens.abandon(Mistake::new(message).at(opener, ""));
        }
        self.awaited.push((opener, closers));
        let contents = read(self);
        self.awaited.pop();
        contents
    }

    fn tagged(&mut self, label: &str, span: Span) -> Option<Value> {
        if self.is_at_end() {
            self.tokens
                .report_missing(Mistake::new("this tag labels nothing").at(span, ""), "an object");
            return None;
        }
        let Features { is_beyond_core, has_tags, has_strings, .. } = &mut self.features;
        (*is_beyond_core, *has_tags, *has_strings) = (true, true, true);
        let mut object = Vec::new();
        self.within(span, &[], |this| this.item(&mut object));
        Some(tag::tagged(label, object.first()?.literal()?.clone()))
    }

    fn part(&mut self, opener: Span, closers: &'static [&'static str]) -> Part<'a> {
        let nodes = self.within(opener, closers, Self::nodes);
        match self.tokens.peek_word() {
            Some((closer, span)) if closers.contains(&closer) => {
                self.tokens.take();
                Part { nodes, closer, span }
            }
            _ => {
                let error = self.tokens.never_closed(opener, closers);
                self.tokens.report_missing(error, &alternatives(closers));
                Part { nodes, closer: "", span: opener }
            }
        }
    }

    /// Like [`Self::part`], for one that more must follow.
    fn inner_part(&mut self, opener: Span, closers: &'static [&'static str]) -> Option<Part<'a>> {
        Some(self.part(opener, closers)).filter(|part| !part.closer.is_empty())
    }

    fn construct(&mut self, word: &str, opener: Span) -> Option<Kind> {
        match word {
            "«" => Some(Kind::Literal(self.program(opener))),
            "{" => {
                let items = self.part(opener, &["}"]).nodes;
                Some(Kind::Literal(Value::list(Vec::from_iter(
                    items.iter().filter_map(Node::literal).cloned(),
                ))))
            }
            "→" => self.locals(opener),
            "IF" => {
                let Part { nodes, span, .. } = self.inner_part(opener, &["THEN"])?;
                let (test, (action, default)) = (self.condition(nodes), self.branches(opener));
                Some(Kind::Choice { clauses: vec![Clause { test, span, action }], default })
            }
            "IFERR" => {
                self.features.catches_errors = true;
                let trap = self.inner_part(opener, &["THEN"])?.nodes;
                let (handler, success) = self.branches(opener);
                Some(Kind::Trap { trap, handler, success })
            }
            "CASE" => self.case(opener),
            "START" | "FOR" | "FORUP" | "FORDN" => Some(self.counted(word, opener)),
            "DO" => {
                let mut nodes = self.inner_part(opener, &["UNTIL"])?.nodes;
                let test = self.part(opener, &["END"]);
                nodes.extend(self.condition(test.nodes));
                let (round, test) = (Scope::new(nodes), test.span);
                Some(Kind::Repeat { round, test, leave_if: true, rest: Vec::new() })
            }
            _ => {
                let Part { nodes, span: test, .. } = self.inner_part(opener, &["REPEAT"])?;
                let round = Scope::new(self.condition(nodes));
                Some(Kind::Repeat {
                    round,
                    test,
                    leave_if: false,
                    rest: self.part(opener, &["END"]).nodes,
                })
            }
        }
    }

    fn program(&mut self, opener: Span) -> Value {
        let start = self.tokens.program_start();
        let nodes = self.part(opener, &["»"]).nodes;
        let text = self.tokens.listing_from(start).to_owned();
        self.add_program(text, opener, nodes, |number| Symbol::Program(number).value())
    }

    pub fn add_program(
        &mut self,
        text: String,
        span: Span,
        nodes: Vec<Node>,
        atom: fn(usize) -> Value,
    ) -> Value {
        let (number, body) = (self.names.program_texts.len(), Scope::new(nodes));
        self.names.program_texts.push(text);
        self.programs.push(Program { number, object: atom(number), span, body, definition: None });
        atom(number)
    }

    /// Takes the name that follows `→` or `FOR`, if there is one. The two print it differently.
    fn new_name(&mut self, printed: fn(&'a str) -> Token<'a>) -> Option<Reference> {
        let name = match self.tokens.peek()?.0 {
            Item::Token(Token::Quoted(name)) => name,
            Item::Token(Token::Word(name))
                if !command::is_core(name) && check_name(name).is_ok() =>
            {
                name
            }
            _ => return None,
        };
        self.tokens.take_as(&Item::Token(printed(name)));
        Some(self.reference(name))
    }

    /// `→ a b « … »` is a body that starts with `'b' LSTO 'a' LSTO`.
    fn locals(&mut self, span: Span) -> Option<Kind> {
        let names: Vec<_> = std::iter::from_fn(|| self.new_name(Token::Word)).collect();
        let body = match self.tokens.peek().filter(|_| !names.is_empty()) {
            Some((Item::Token(Token::Word("«")), opener)) => {
                self.tokens.take();
                self.part(opener, &["»"]).nodes
            }
            Some((Item::Formula(text), place)) => {
                self.tokens.take();
                self.formula_code(text, place)?.0
            }
            _ => {
                let message =
                    format!("`{}` needs names, then a program", self.tokens.spelling(span));
                let error = Mistake::new(message).at(span, "");
                let wanted = if names.is_empty() { "a name" } else { "a name or `«`" };
                self.tokens
                    .report_missing(error.help("a command cannot be used as a name"), wanted);
                return None;
            }
        };
        let (require, mut seen) = (Kind::Require(names.len()), HashSet::new());
        let stores = names.into_iter().rev().map(|local| match seen.insert(local.name) {
            true => Kind::Variable(Access::StoreLocal, local),
            false => Kind::Word(&DROP),
        });
        let prologue = [require].into_iter().chain(stores).map(|kind| Node { kind, span });
        Some(Kind::Run(Scope::new(prologue.chain(body).collect())))
    }

    /// What follows `THEN`, and what follows `ELSE`.
    fn branches(&mut self, opener: Span) -> (Vec<Node>, Vec<Node>) {
        let Part { nodes, closer, .. } = self.part(opener, &["ELSE", "END"]);
        (nodes, if closer == "ELSE" { self.part(opener, &["END"]).nodes } else { Vec::new() })
    }

    fn case(&mut self, opener: Span) -> Option<Kind> {
        let mut clauses = Vec::new();
        loop {
            let Part { nodes, closer, span } = self.part(opener, &["THEN", "END"]);
            if closer != "THEN" {
                return Some(Kind::Choice { clauses, default: nodes });
            }
            let test = self.condition(nodes);
            clauses.push(Clause { test, span, action: self.inner_part(opener, &["END"])?.nodes });
        }
    }

    fn counted(&mut self, word: &str, opener: Span) -> Kind {
        let counter = if word == "START" { None } else { self.new_name(Token::Quoted) };
        if counter.is_none() && word != "START" {
            let error = Mistake::new(format!("`{word}` needs a name for its counter"));
            self.tokens.report_missing(error.at(opener, ""), "a name");
        }
        let skipped_order = match word {
            "FORUP" => Some(1),
            "FORDN" => Some(-1),
            _ => None,
        };
        let Part { nodes, closer, span } = self.part(opener, &["NEXT", "STEP"]);
        let (outer, round, has_step) = (Scope::default(), Scope::new(nodes), closer == "STEP");
        Kind::Counted(Box::new(Counted {
            counter,
            outer,
            round,
            skipped_order,
            has_step,
            closer: span,
        }))
    }
}

/// Says what is wrong with a word that is no command, unless it is a name.
fn no_name(word: &str, span: Span) -> Option<Mistake> {
    let why = check_name(word).err()?;
    let error =
        Mistake::new(format!("`{word}` is not a command, a number or a name")).at(span, why);
    let touches = |delimiter: &&str| word.starts_with(delimiter) || word.ends_with(delimiter);
    let starts_with_number =
        word.trim_start_matches(['-', '.']).starts_with(|c: char| c.is_ascii_digit());
    Some(match ["«", "»", "<<", ">>"].into_iter().find(touches) {
        Some(delimiter) => error.help(format!("put white space on both sides of `{delimiter}`")),
        None if word.starts_with('(') => error.help("complex numbers are not supported"),
        None if word.starts_with('#') => {
            error.help("a `#` integer has up to 64 bits, and ends in `h`, `o`, `b` or `d`")
        }
        None if starts_with_number && word.contains('_') => error.help("units are not supported"),
        None => Mistake { misspelt: Some(word.to_owned()), ..error },
    })
}
