//! A parsed command line. The parser leaves the facts about scope blank, and `resolve` adds them.

use std::collections::{HashMap, HashSet};

use rpp_runtime::lang::newrpl::names::Symbol;
use rpp_runtime::{Value, Word};

use super::command::Command;
use crate::source::Span;

crate::entities!(BindingId "v");

/// The names and programs met so far, by number. In the REPL they outlive a line.
#[derive(Default)]
pub struct Symbols {
    pub names: Vec<String>,
    numbers: HashMap<String, usize>,
    /// The names that some line stores to.
    pub own: HashSet<String>,
    pub program_texts: Vec<String>,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> usize {
        *self.numbers.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }
}

pub struct Tree {
    pub main: Scope,
    /// The programs that are objects, in order of their numbers. One that is run where it stands
    /// is a [`Kind::Run`] instead.
    pub programs: Vec<Program>,
}

pub struct Program {
    pub number: usize,
    pub span: Span,
    pub body: Scope,
    /// The variable that it, or a program around it, is stored in.
    pub definition: Option<usize>,
}

pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    /// Any object, a quoted name and a program included.
    Literal(Value),
    Word(&'static Word),
    /// A command that takes its name or program from the stack.
    Computed(Command),
    /// A bare name, or a command on the quoted name just before it.
    Variable(Access, Reference),
    /// Fails unless the stack holds this many objects.
    Require(usize),
    /// The body of `→`, or a program just before `EVAL`, `IFT` or `IFTE`.
    Run(Scope),
    /// `IF`, `CASE`, and the like: the first clause that holds, or else the default.
    Choice {
        clauses: Vec<Clause>,
        default: Vec<Node>,
    },
    Counted(Box<Counted>),
    /// `DO` and `WHILE`. A round's nodes end with the condition, and `rest` follows in its scope.
    Repeat {
        round: Scope,
        test: Span,
        leave_if: bool,
        rest: Vec<Node>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Evaluate,
    Recall,
    Store,
    StoreLocal,
}

pub struct Clause {
    pub test: Vec<Node>,
    /// The word that takes the condition.
    pub span: Span,
    pub action: Vec<Node>,
}

/// `START` and `FOR`.
pub struct Counted {
    pub counter: Option<Reference>,
    /// Holds the counter, and no nodes.
    pub outer: Scope,
    pub round: Scope,
    pub has_step: bool,
    pub closer: Span,
}

#[derive(Default)]
pub struct Scope {
    pub nodes: Vec<Node>,
    /// The locals that may be made here, and so end here.
    pub made: Vec<BindingId>,
    /// Locals that an outer scope may have made. If it has not, they are made and end here.
    pub inherited: Vec<BindingId>,
}

pub struct Reference {
    pub name: usize,
    /// The locals of the same function that it may mean, newest first.
    pub locals: Vec<BindingId>,
    /// Whether the last of those is sure to exist.
    pub is_bound: bool,
    /// Whether the name, if bare, runs a program that it holds.
    pub runs: bool,
}

impl Node {
    pub fn literal(&self) -> Option<&Value> {
        if let Kind::Literal(value) = &self.kind { Some(value) } else { None }
    }
}

impl Scope {
    pub fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, ..Self::default() }
    }
}

impl Reference {
    pub fn new(name: usize) -> Self {
        Self { name, locals: Vec::new(), is_bound: false, runs: true }
    }

    pub fn bare_name(&self) -> Value {
        Symbol::Name { number: self.name, quoted: false }.value()
    }
}
