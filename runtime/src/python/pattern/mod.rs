//! Regular expressions, with the syntax and the results of Python's `re`.
//!
//! [`syntax`] reads a pattern into a tree, from which two searchers are built. An [`automaton`] from
//! the `regex-automata` crate finds matches or rules them out in linear time. No crate has Python's
//! rules for groups, empty repeats, `$` and look-around, so the [`matcher`] applies those by
//! backtracking through a [`program`].

mod automaton;
mod matcher;
mod program;
mod search;
mod set;
mod subject;
mod syntax;
mod template;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell};
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use self::automaton::Automaton;
pub(crate) use self::matcher::{Anchoring, Groups};
use self::program::Program;
pub(crate) use self::search::{Resume, Search};
pub(crate) use self::subject::Subject;
pub(crate) use self::syntax::{ERROR_CLASS, Flags};
pub(crate) use self::template::Template;
use crate::python::object::errors::{type_error, wrong_type};
use crate::{Env, Result, Value};

pub(crate) struct Pattern {
    source: Box<[u8]>,
    is_bytes: bool,
    tree: syntax::Tree,
    program: Program,
    /// Built by the first search that can use it.
    automaton: OnceCell<Option<Automaton>>,
    /// Lent to one search at a time, so that most allocate nothing.
    scratch: Cell<matcher::Scratch>,
}

impl Pattern {
    fn new(source: Subject, flags: Flags) -> Result<Self> {
        let tree = syntax::parse(source, flags)?;
        Ok(Self {
            source: source.bytes.into(),
            is_bytes: source.is_bytes(),
            program: Program::new(&tree, source.is_bytes()),
            tree,
            automaton: OnceCell::new(),
            scratch: Cell::default(),
        })
    }

    /// Compiles `source`, unless that has been done already.
    pub fn cached(source: &Value, flags: Flags, env: &mut Env) -> Result<Rc<Self>> {
        env.state::<Cache>().get(source_of(source)?, flags)
    }

    pub fn source(&self) -> Value {
        match str::from_utf8(&self.source) {
            Ok(text) if !self.is_bytes => Value::str(text),
            _ => Value::bytes(self.source.to_vec()),
        }
    }

    /// Those that it was given, and those that it sets itself.
    pub fn flags(&self) -> Flags {
        self.tree.flags
    }

    /// Without the whole match.
    pub fn group_count(&self) -> usize {
        self.tree.groups
    }

    pub fn names(&self) -> &[(String, usize)] {
        &self.tree.names
    }

    pub fn group_named(&self, name: &str) -> Option<usize> {
        syntax::group_named(self.names(), name)
    }

    /// Text of the pattern's own type.
    #[inline]
    pub fn subject<'a>(&self, text: &'a Value) -> Result<Subject<'a>> {
        match Subject::of(text) {
            Some(subject) if subject.is_bytes() == self.is_bytes => Ok(subject),
            Some(_) => Err(type_error(match self.is_bytes {
                true => "cannot use a bytes pattern on a string-like object",
                false => "cannot use a string pattern on a bytes-like object",
            })),
            None => Err(wrong_type("expected string or bytes-like object, got '{}'", text)),
        }
    }

    fn automaton(&self) -> Option<&Automaton> {
        self.automaton.get_or_init(|| Automaton::new(&self.tree.root, self.is_bytes)).as_ref()
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        (self.is_bytes, self.flags(), &self.source)
            == (other.is_bytes, other.flags(), &other.source)
    }
}

/// Fails as any use of `source` as a pattern would.
pub fn check(source: &Value) -> Result<()> {
    syntax::parse(source_of(source)?, Flags::NONE).map(drop)
}

/// Fails as any use of `replacement` with the pattern `source` would.
pub fn check_replacement(source: &Value, replacement: &Value) -> Result<()> {
    Template::new(&Pattern::new(source_of(source)?, Flags::NONE)?, replacement).map(drop)
}

fn source_of(source: &Value) -> Result<Subject<'_>> {
    Subject::of(source).ok_or_else(|| wrong_type("a pattern must be str or bytes, not {}", source))
}

/// Recent patterns, each with the flags that it was given.
#[derive(Default)]
struct Cache {
    patterns: HashTable<(Flags, Rc<Pattern>)>,
    hasher: RandomState,
}

impl Cache {
    const MAX_COUNT: usize = 4096;

    fn get(&mut self, source: Subject, flags: Flags) -> Result<Rc<Pattern>> {
        let hash = self.hasher.hash_one(source.bytes);
        let found = self.patterns.find(hash, |(given, known)| {
            (*given, known.is_bytes, &*known.source) == (flags, source.is_bytes(), source.bytes)
        });
        if let Some((_, pattern)) = found {
            return Ok(pattern.clone());
        }
        let pattern = Rc::new(Pattern::new(source, flags)?);
        if self.patterns.len() == Self::MAX_COUNT {
            self.patterns.clear();
        }
        let rehash = |(_, known): &(Flags, Rc<Pattern>)| self.hasher.hash_one(&*known.source);
        self.patterns.insert_unique(hash, (flags, pattern.clone()), rehash);
        Ok(pattern)
    }
}
