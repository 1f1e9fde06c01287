//! Builds the tree. Commands are joined to the literal names and programs just before them.

use std::collections::HashSet;

use rpp_runtime::Value;
use rpp_runtime::lang::newrpl::lexer::{Token, check_name};
use rpp_runtime::lang::newrpl::names::{Symbol, name_number};
use rpp_runtime::lang::newrpl::stack::DROP;

use super::command::{Command, Meaning, meaning, reserved};
use super::firmware;
use super::own_names::own_names;
use super::tokens::{Tokens, alternatives};
use super::tree::{Access, Clause, Counted, Kind, Node, Program, Reference, Scope, Symbols, Tree};
use crate::source::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

const MAX_NESTING: usize = 200;

pub struct Rejection {
    pub errors: Vec<Diagnostic>,
    /// Whether all that is wrong is that the text ends too soon.
    pub is_unfinished: bool,
}

pub fn parse(text: &str, file: FileId, symbols: &mut Symbols) -> Result<Tree, Rejection> {
    symbols.own.extend(own_names(text).into_iter().map(String::from));
    let tokens = Tokens::new(text, file);
    let mut parser = Parser { tokens, symbols, programs: Vec::new(), awaited: Vec::new() };
    let main = Scope::new(parser.nodes());
    let Tokens { mut errors, unfinished, .. } = parser.tokens;
    if errors.is_empty() {
        return Ok(Tree { main, programs: parser.programs });
    }
    errors.sort_by_key(|error| error.labels[0].0.start);
    Err(Rejection { is_unfinished: unfinished == errors.len(), errors })
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    symbols: &'a mut Symbols,
    programs: Vec<Program>,
    /// Each open construct, with the words that can end its current part.
    awaited: Vec<(Span, &'static [&'static str])>,
}

/// One part of a construct, and the word that ended it. That is empty if none did.
struct Part<'a> {
    nodes: Vec<Node>,
    closer: &'a str,
    span: Span,
}

impl<'a> Parser<'a> {
    /// Reads up to the end of the text, or to a word that an open construct awaits.
    fn nodes(&mut self) -> Vec<Node> {
        let mut nodes = Vec::new();
        while let Some((token, span)) = self.tokens.peek() {
            if let Token::Word(word) = token
                && self.awaited.iter().any(|(_, closers)| closers.contains(&word))
            {
                break;
            }
            self.tokens.take();
            let kind = match token {
                Token::Literal(value) => Some(Kind::Literal(value)),
                Token::Quoted(name) => Some(Kind::Literal(self.name(name, true))),
                Token::Word(word) => self.word(word, span, &mut nodes),
                Token::Unclosed(_) | Token::Invalid(_) => None,
            };
            nodes.extend(kind.map(|kind| Node { kind, span }));
        }
        nodes
    }

    fn word(&mut self, word: &str, span: Span, before: &mut Vec<Node>) -> Option<Kind> {
        let open = self.awaited.last().copied();
        let in_list = open.is_some_and(|(_, closers)| closers == ["}"]);
        match meaning(word) {
            None if !in_list
                && !self.symbols.own.contains(word)
                && let Some(area) = firmware::area(word) =>
            {
                let error = Diagnostic::error(format!("the command `{word}` is not supported"));
                self.tokens.report(error.at(span, format!("the firmware has it for {area}")));
                None
            }
            None => {
                self.check_name(word, span)?;
                Some(match in_list {
                    true => Kind::Literal(self.name(word, false)),
                    false => Kind::Variable(Access::Evaluate, self.reference(word)),
                })
            }
            Some(Meaning::Closer) => {
                let message = format!("`{}` is out of place", self.tokens.spelling(span));
                let error = Diagnostic::error(message).at(span, "nothing that it can end is open");
                self.tokens.report(match open {
                    Some((opener, closers)) => {
                        error.at(opener, format!("this needs {} next", alternatives(closers)))
                    }
                    None => error,
                });
                None
            }
            Some(_) if in_list && !matches!(word, "{" | "«") => {
                let spelling = self.tokens.spelling(span);
                let error =
                    Diagnostic::error(format!("a list cannot hold the command `{spelling}`"));
                self.tokens.report(error.at(span, "").help(format!("write `« {spelling} »`")));
                None
            }
            Some(Meaning::Opener) => self.construct(word, span),
            Some(Meaning::Word(word)) => Some(Kind::Word(word)),
            Some(Meaning::Command(command)) => Some(self.command(command, span, before)),
        }
    }

    fn check_name(&mut self, word: &str, span: Span) -> Option<()> {
        let Err(why) = check_name(word) else { return Some(()) };
        let error = Diagnostic::error(format!("`{word}` is not a command, a number or a name"));
        let error = error.at(span, why);
        let delimiters = ["«", "»", "<<", ">>"];
        let touches = |delimiter: &&str| word.starts_with(delimiter) || word.ends_with(delimiter);
        self.tokens.report(match delimiters.into_iter().find(touches) {
            Some(delimiter) => {
                error.help(format!("put white space on both sides of `{delimiter}`"))
            }
            None => error.suggest(word, reserved()),
        });
        None
    }

    fn name(&mut self, name: &str, quoted: bool) -> Value {
        Symbol::Name { number: self.symbols.intern(name), quoted }.value()
    }

    fn reference(&mut self, name: &str) -> Reference {
        Reference::new(self.symbols.intern(name))
    }

    fn part(&mut self, opener: Span, closers: &'static [&'static str]) -> Part<'a> {
        if self.awaited.len() == MAX_NESTING {
            let message = format!("constructs are nested more than {MAX_NESTING} deep");
            self.tokens.abandon(Diagnostic::error(message).at(opener, ""));
        }
        self.awaited.push((opener, closers));
        let nodes = self.nodes();
        self.awaited.pop();
        match self.tokens.peek() {
            Some((Token::Word(closer), span)) if closers.contains(&closer) => {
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
                let items = self.part(opener, &["}"]).nodes.into_iter();
                let items = items.filter_map(|item| match item.kind {
                    Kind::Literal(value) => Some(value),
                    _ => None,
                });
                Some(Kind::Literal(Value::list(Vec::from_iter(items))))
            }
            "→" => self.locals(opener),
            "IF" => self.conditional(opener),
            "CASE" => self.case(opener),
            "START" => Some(self.counted(opener, None)),
            "FOR" => {
                let counter = self.new_name(Token::Quoted);
                if counter.is_none() {
                    let error = Diagnostic::error("`FOR` needs a name for its counter");
                    self.tokens.report_missing(error.at(opener, ""), "a name");
                }
                Some(self.counted(opener, counter))
            }
            "DO" => {
                let mut nodes = self.inner_part(opener, &["UNTIL"])?.nodes;
                let test = self.part(opener, &["END"]);
                nodes.extend(test.nodes);
                let (round, test) = (Scope::new(nodes), test.span);
                Some(Kind::Repeat { round, test, leave_if: true, rest: Vec::new() })
            }
            _ => {
                let Part { nodes, span: test, .. } = self.inner_part(opener, &["REPEAT"])?;
                let rest = self.part(opener, &["END"]).nodes;
                Some(Kind::Repeat { round: Scope::new(nodes), test, leave_if: false, rest })
            }
        }
    }

    fn program(&mut self, opener: Span) -> Value {
        let start = self.tokens.program_start();
        let body = Scope::new(self.part(opener, &["»"]).nodes);
        let number = self.symbols.program_texts.len();
        self.symbols.program_texts.push(self.tokens.listing_from(start).to_owned());
        self.programs.push(Program { number, span: opener, body, definition: None });
        Symbol::Program(number).value()
    }

    /// Takes the name that follows `→` or `FOR`, if there is one. The two print it differently.
    fn new_name(&mut self, printed: fn(&'a str) -> Token<'a>) -> Option<Reference> {
        let name = match self.tokens.peek()?.0 {
            Token::Quoted(name) => name,
            Token::Word(name) if meaning(name).is_none() && check_name(name).is_ok() => name,
            _ => return None,
        };
        self.tokens.take_as(&printed(name));
        Some(self.reference(name))
    }

    /// `→ a b « … »` is a body that starts with `'b' LSTO 'a' LSTO`.
    fn locals(&mut self, span: Span) -> Option<Kind> {
        let names: Vec<_> = std::iter::from_fn(|| self.new_name(Token::Word)).collect();
        let Some((Token::Word("«"), opener)) = self.tokens.peek().filter(|_| !names.is_empty())
        else {
            let message = format!("`{}` needs names, then a program", self.tokens.spelling(span));
            let error = Diagnostic::error(message).at(span, "");
            let wanted = if names.is_empty() { "a name" } else { "a name or `«`" };
            self.tokens.report_missing(error.help("a command cannot be used as a name"), wanted);
            return None;
        };
        self.tokens.take();
        let (require, mut seen) = (Kind::Require(names.len()), HashSet::new());
        let stores = names.into_iter().rev().map(|local| match seen.insert(local.name) {
            true => Kind::Variable(Access::StoreLocal, local),
            false => Kind::Word(&DROP),
        });
        let prologue = [require].into_iter().chain(stores).map(|kind| Node { kind, span });
        Some(Kind::Run(Scope::new(prologue.chain(self.part(opener, &["»"]).nodes).collect())))
    }

    fn conditional(&mut self, opener: Span) -> Option<Kind> {
        let Part { nodes: test, span, .. } = self.inner_part(opener, &["THEN"])?;
        let Part { nodes: action, closer, .. } = self.part(opener, &["ELSE", "END"]);
        let default = if closer == "ELSE" { self.part(opener, &["END"]).nodes } else { Vec::new() };
        Some(Kind::Choice { clauses: vec![Clause { test, span, action }], default })
    }

    fn case(&mut self, opener: Span) -> Option<Kind> {
        let mut clauses = Vec::new();
        loop {
            let Part { nodes, closer, span } = self.part(opener, &["THEN", "END"]);
            if closer != "THEN" {
                return Some(Kind::Choice { clauses, default: nodes });
            }
            let action = self.inner_part(opener, &["END"])?.nodes;
            clauses.push(Clause { test: nodes, span, action });
        }
    }

    fn counted(&mut self, opener: Span, counter: Option<Reference>) -> Kind {
        let Part { nodes, closer, span } = self.part(opener, &["NEXT", "STEP"]);
        let (outer, round, has_step) = (Scope::default(), Scope::new(nodes), closer == "STEP");
        Kind::Counted(Box::new(Counted { counter, outer, round, has_step, closer: span }))
    }

    fn command(&mut self, command: Command, span: Span, before: &mut Vec<Node>) -> Kind {
        let programs = before.iter().rev().take(2).take_while(|node| is_program(node)).count();
        let name = before.last().and_then(Node::literal).and_then(name_number);
        let choice = |action, default| {
            let clause =
                Clause { test: Vec::new(), span, action: vec![Node { kind: action, span }] };
            Kind::Choice { clauses: vec![clause], default }
        };
        match (command, name, programs) {
            (Command::Sto, Some(name), _) => self.variable(Access::Store, name, before),
            (Command::Lsto, Some(name), _) => self.variable(Access::StoreLocal, name, before),
            (Command::Rcl, Some(name), _) => self.variable(Access::Recall, name, before),
            (Command::Eval, _, 1..) => self.run_in_place(before),
            (Command::Ift, _, 1..) => choice(self.run_in_place(before), Vec::new()),
            (Command::Ifte, _, 2) => {
                let default = vec![Node { kind: self.run_in_place(before), span }];
                choice(self.run_in_place(before), default)
            }
            _ => Kind::Computed(command),
        }
    }

    fn variable(&mut self, access: Access, name: usize, before: &mut Vec<Node>) -> Kind {
        before.pop();
        if let Some(stored) = before.last().filter(|node| is_program(node))
            && access != Access::Recall
        {
            let within = |program: &&mut Program| program.span.start >= stored.span.start;
            for program in self.programs.iter_mut().rev().take_while(within) {
                program.definition.get_or_insert(name);
            }
        }
        Kind::Variable(access, Reference::new(name))
    }

    /// Takes back the program that `before` ends in, which then never is an object.
    fn run_in_place(&mut self, before: &mut Vec<Node>) -> Kind {
        let span = before.pop().map(|literal| literal.span);
        let index = self.programs.iter().rposition(|program| Some(program.span) == span);
        let program = self.programs.remove(index.expect("the last node is a program"));
        self.symbols.program_texts[program.number] = String::new();
        Kind::Run(program.body)
    }
}

fn is_program(node: &Node) -> bool {
    matches!(node.literal().and_then(Symbol::of), Some(Symbol::Program(_)))
}
