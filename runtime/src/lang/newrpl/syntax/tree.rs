//! A parsed command line. The parser leaves the facts about scope blank, and `resolve` adds them.

use super::Span;
use super::command::Command;
use crate::lang::newrpl::names::Symbol;
use crate::{Value, Word};

/// An index into [`Usage::bindings`](super::resolve::Usage::bindings).
pub type BindingId = usize;

/// What a text has that costs its other code something.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub is_beyond_core: bool,
    pub catches_errors: bool,
    /// Formulas that are objects, rather than evaluated where they stand.
    pub has_formulas: bool,
    pub has_tags: bool,
    pub has_strings: bool,
    /// Names that are objects and spell a command.
    pub names_commands: bool,
}

impl Features {
    /// For code that meets other code later.
    pub const ALL: Self = Self {
        is_beyond_core: true,
        catches_errors: true,
        has_formulas: true,
        has_tags: true,
        has_strings: true,
        names_commands: true,
    };
}

pub struct Tree {
    pub main: Scope,
    pub features: Features,
    /// The programs and formulas that are objects, in order of their numbers. One that is run where
    /// it stands is a [`Kind::Run`] instead.
    pub programs: Vec<Program>,
}

pub struct Program {
    pub number: usize,
    /// Its atom.
    pub object: Value,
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
    /// `IFERR`.
    Trap {
        trap: Vec<Node>,
        handler: Vec<Node>,
        success: Vec<Node>,
    },
    /// Leaves the innermost loop or body.
    Exit,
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

/// `START`, `FOR`, `FORUP` and `FORDN`.
pub struct Counted {
    pub counter: Option<Reference>,
    /// Holds the counter, and no nodes.
    pub outer: Scope,
    pub round: Scope,
    /// The order of the limits that means no round at all.
    pub skipped_order: Option<i64>,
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
    /// Whether it is a branch of `IFT` or `IFTE`, so that `EXIT` leaves what is around it too.
    pub is_branch: bool,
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

    pub fn quoted_name(&self) -> Value {
        Symbol::Name { number: self.name, quoted: true }.value()
    }

    pub fn bare_name(&self) -> Value {
        Symbol::Name { number: self.name, quoted: false }.value()
    }
}
