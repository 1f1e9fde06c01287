//! Searches by `regex-automata`, in text whose characters are single bytes.

use std::cell::RefCell;
use std::ops::Range;

use regex_automata::Input;
use regex_automata::meta::{Cache, Regex};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Dot, Hir, Look, Repetition};

use super::syntax::{Anchor, Greed, Node};

/// A pattern that needs more is left to the matcher.
const MAX_BYTES: usize = 4 << 20;

pub(super) struct Automaton {
    regex: Regex,
    cache: RefCell<Cache>,
    /// Whether it finds the very matches that Python does. If not, it matches wherever Python
    /// does, and maybe elsewhere.
    pub is_exact: bool,
}

impl Automaton {
    pub fn new(root: &Node, is_bytes: bool) -> Option<Self> {
        let last = if is_bytes { 0xFF } else { 0x7F };
        let mut translator = Translator { last, is_exact: true };
        let config = Regex::config().utf8_empty(false).nfa_size_limit(Some(MAX_BYTES));
        let regex =
            Regex::builder().configure(config).build_from_hir(&translator.hir(root)).ok()?;
        Some(Self { cache: regex.create_cache().into(), regex, is_exact: translator.is_exact })
    }

    pub fn find(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let input = Input::new(text).range(from..);
        self.regex.search_with(&mut self.cache.borrow_mut(), &input).map(|found| found.range())
    }

    pub fn rules_out(&self, text: &[u8], from: usize) -> bool {
        let input = Input::new(text).range(from..).earliest(true);
        self.regex.search_half_with(&mut self.cache.borrow_mut(), &input).is_none()
    }
}

struct Translator {
    /// The highest character that the text can hold.
    last: u8,
    is_exact: bool,
}

impl Translator {
    fn hir(&mut self, node: &Node) -> Hir {
        match node {
            Node::Char(code) => self.class(|other| other == *code),
            Node::Set(set) => self.class(|code| set.contains(code)),
            Node::Anchor(Anchor::Start) => Hir::look(Look::Start),
            Node::Anchor(Anchor::End) => Hir::look(Look::End),
            Node::Anchor(Anchor::LineStart) => Hir::look(Look::StartLF),
            Node::Anchor(Anchor::LineEnd) => Hir::look(Look::EndLF),
            Node::Anchor(Anchor::WordEdge(_)) => Hir::look(Look::WordAscii),
            Node::Sequence(items) => Hir::concat(self.each(items)),
            Node::Choice(branches) => self.choice(branches),
            Node::Group(_, body) => self.hir(body),
            Node::Repeat(repeat, body) => {
                // The two differ in when a round that matched nothing ends the loop.
                self.is_exact &= repeat.greed != Greed::Possessive && body.width().least > 0;
                Hir::repetition(Repetition {
                    min: repeat.least as u32,
                    max: repeat.most.try_into().ok(),
                    greedy: repeat.greed != Greed::Lazy,
                    sub: Box::new(self.hir(body)),
                })
            }
            Node::Anchor(Anchor::LastLineEnd) => self.loosely(|_| Hir::look(Look::EndLF)),
            Node::Anchor(Anchor::NoWordEdge(_)) => {
                self.loosely(|_| Hir::look(Look::WordAsciiNegate))
            }
            Node::Atomic(body) => self.loosely(|this| this.hir(body)),
            Node::Look { .. } => self.loosely(|_| Hir::empty()),
            Node::Condition(_, branches) => self.loosely(|this| this.choice(&**branches)),
            Node::Reference { .. } => self.loosely(|_| {
                let sub = Box::new(Hir::dot(Dot::AnyByte));
                Hir::repetition(Repetition { min: 0, max: None, greedy: false, sub })
            }),
        }
    }

    fn each(&mut self, nodes: &[Node]) -> Vec<Hir> {
        nodes.iter().map(|node| self.hir(node)).collect()
    }

    fn choice(&mut self, branches: &[Node]) -> Hir {
        Hir::alternation(self.each(branches))
    }

    fn loosely(&mut self, translate: impl FnOnce(&mut Self) -> Hir) -> Hir {
        self.is_exact = false;
        translate(self)
    }

    fn class(&self, contains: impl Fn(u32) -> bool) -> Hir {
        let members = (0..=self.last).filter(|&byte| contains(byte.into()));
        Hir::class(Class::Bytes(ClassBytes::new(members.map(|b| ClassBytesRange::new(b, b)))))
    }
}
