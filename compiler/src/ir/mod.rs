//! The stack IR that every front end produces.
//!
//! A program is a set of functions over one data stack and numbered variables. The IR is first
//! order: code as a value is a number, and calling it is a call through a [`Table`].
//!
//! Any instruction can fail, which leaves the stack as it was before that instruction. A failure
//! goes to the block's handler if it has one, and otherwise makes the call of this function fail.

mod builder;
mod call_map;
pub(crate) mod dispatcher;
mod entity;
mod lineage;
mod text;
mod verify;

use std::collections::BTreeMap;

pub use builder::{Branching, Builder};
pub(crate) use call_map::call_map;
#[doc(hidden)]
pub use entity::entity_impl;
pub use entity::{BlockId, Entities, Entity, FuncId, GlobalId, LocalId, SiteId, TableId};
pub(crate) use lineage::Lineage;
use rpp_runtime::lang::support;
use rpp_runtime::machine::report::Location;
use rpp_runtime::word::Shape;
use rpp_runtime::{Value, View, Word};
pub use verify::verify;

use crate::source::{Sources, Span};

#[derive(Clone)]
pub struct Module {
    pub functions: Entities<FuncId, Function>,
    /// A global's number is its slot in the machine.
    pub globals: Entities<GlobalId, Global>,
    pub tables: Entities<TableId, Table>,
    pub sites: Entities<SiteId, Site>,
    pub entry: FuncId,
    /// `( value -- text )`: shows the stack in error reports.
    pub describe: &'static Word,
}

#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    /// Plain data, like the operand of [`Op::Push`].
    pub initial: Value,
    /// Whether words that take the machine's globals may touch it, and find it by its name.
    pub exposed: bool,
}

/// The functions that a computed call can reach. The key is the int or atom on top of the stack:
/// a match pops it, and any other value stays for the default function.
#[derive(Clone, Debug)]
pub struct Table {
    pub cases: BTreeMap<Key, FuncId>,
    pub default: FuncId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Int(i64),
    Atom(i64),
}

/// A word in the source, for error reports.
#[derive(Clone, Debug)]
pub struct Site {
    pub span: Span,
    /// The definition around it; empty in top-level code.
    pub definition: String,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// Execution starts at [`BlockId::ENTRY`].
    pub blocks: Entities<BlockId, Block>,
    /// How many locals each call has. They start as `none`.
    pub locals: u32,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub instrs: Vec<Instr>,
    pub exit: Exit,
    /// Where a failure of the exit is reported, such as a loop's that has filled the stack.
    pub exit_site: Option<SiteId>,
    /// Gets failures of every kind, which it must catch with a word or [`Exit::Raise`] again.
    pub handler: Option<BlockId>,
}

#[derive(Clone, Debug)]
pub struct Instr {
    pub op: Op,
    /// Without one, a failure takes the site of the nearest call that has one.
    pub site: Option<SiteId>,
}

/// The place before an instruction or, after the last one, before the block's exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub block: BlockId,
    pub index: usize,
}

impl Point {
    pub fn start(block: BlockId) -> Self {
        Self { block, index: 0 }
    }

    pub fn next(self) -> Self {
        Self { index: self.index + 1, ..self }
    }
}

#[derive(Clone, Debug)]
pub enum Op {
    /// Pushes the same object each time. It must be plain data: no `Object` anywhere inside.
    Push(Value),
    Shuffle(Shape),
    Word(&'static Word),
    Load(Place),
    Store(Place),
    Call(Callee),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Global(GlobalId),
    Local(LocalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FuncId),
    Table(TableId),
}

#[derive(Clone, Debug)]
pub enum Exit {
    Jump(BlockId),
    /// Pops a value, and takes `then` if that is the bool `true`.
    Branch {
        then: BlockId,
        otherwise: BlockId,
    },
    /// Like a [`Table`]: a match pops the key, and any other value stays for the default.
    Switch {
        cases: BTreeMap<Key, BlockId>,
        default: BlockId,
    },
    Return,
    /// Ends this call before the next starts, so it uses no native stack and has no handler.
    TailCall(Callee),
    /// Passes on the failure that a handler got. It also follows a word that never returns.
    Raise,
}

impl Module {
    /// A module whose entry function, `main`, is still empty.
    pub fn new(describe: &'static Word) -> Self {
        let mut functions = Entities::default();
        let entry = functions.push(Function::empty("main"));
        let (globals, tables, sites) = Default::default();
        Self { functions, globals, tables, sites, entry, describe }
    }

    /// Reserves a function, so that it can be called before its body is built.
    pub fn declare(&mut self, name: impl Into<String>) -> FuncId {
        self.functions.push(Function::empty(name))
    }

    pub fn global(&mut self, name: impl Into<String>, initial: Value, exposed: bool) -> GlobalId {
        self.globals.push(Global { name: name.into(), initial, exposed })
    }

    pub fn site(&mut self, span: Span, definition: &str) -> SiteId {
        self.sites.push(Site { span, definition: definition.to_owned() })
    }

    pub fn location<'a>(&'a self, site: SiteId, sources: &'a Sources) -> Location<'a> {
        let Site { span, definition } = &self.sites[site];
        let (line, column) = sources[span.file].position(span.start);
        let word = sources.text(*span).lines().next().unwrap_or_default();
        Location { file: sources[span.file].name(), line, column, word, definition }
    }
}

impl Key {
    #[inline]
    pub fn of(value: &Value) -> Option<Self> {
        match value.view() {
            View::Int(number) => Some(Self::Int(number)),
            View::Atom(number) => Some(Self::Atom(number)),
            _ => None,
        }
    }

    pub fn value(self) -> Value {
        match self {
            Self::Int(number) => Value::int(number),
            Self::Atom(number) => Value::atom(number),
        }
    }
}

impl Function {
    pub fn empty(name: impl Into<String>) -> Self {
        let blocks = [Block::new(Exit::Return)].into_iter().collect();
        Self { name: name.into(), blocks, locals: 0 }
    }

    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.values().flat_map(|block| &block.instrs).map(|instr| &instr.op)
    }

    /// The number of instructions and exits.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.instrs.len() + 1).sum()
    }
}

impl Block {
    pub fn new(exit: Exit) -> Self {
        Self { instrs: Vec::new(), exit, exit_site: None, handler: None }
    }

    /// Where control can go from here, the handler included.
    pub fn successors(&self) -> impl Iterator<Item = BlockId> + use<> {
        self.exit.targets().into_iter().chain(self.handler)
    }

    pub(crate) fn is_rare(&self) -> bool {
        self.instrs.iter().any(|instr| instr.op.is_word(&support::RARELY))
    }

    /// The site of an instruction or, after the last one, of the exit.
    pub fn site_at(&self, index: usize) -> Option<SiteId> {
        self.instrs.get(index).map_or(self.exit_site, |instr| instr.site)
    }

    pub fn retarget(&mut self, mut new: impl FnMut(BlockId) -> BlockId) {
        self.handler = self.handler.map(&mut new);
        self.exit.retarget(new);
    }

    pub fn callees(&self) -> impl Iterator<Item = Callee> {
        let calls = self.instrs.iter().filter_map(|instr| match instr.op {
            Op::Call(callee) => Some(callee),
            _ => None,
        });
        calls.chain(if let Exit::TailCall(callee) = self.exit { Some(callee) } else { None })
    }

    pub fn callees_mut(&mut self) -> impl Iterator<Item = &mut Callee> {
        let calls = self.instrs.iter_mut().filter_map(|instr| match &mut instr.op {
            Op::Call(callee) => Some(callee),
            _ => None,
        });
        calls.chain(if let Exit::TailCall(callee) = &mut self.exit { Some(callee) } else { None })
    }
}

impl Op {
    pub(crate) fn is_word(&self, wanted: &Word) -> bool {
        matches!(self, Self::Word(word) if *word == wanted)
    }
}

impl Callee {
    /// For passes that run once tables have become functions.
    pub fn function(self) -> FuncId {
        match self {
            Self::Direct(function) => function,
            Self::Table(_) => unreachable!("tables are lowered first"),
        }
    }
}

impl Exit {
    pub fn retarget(&mut self, mut new: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Jump(target) => *target = new(*target),
            Self::Branch { then, otherwise } => (*then, *otherwise) = (new(*then), new(*otherwise)),
            Self::Switch { cases, default } => {
                cases.values_mut().chain([default]).for_each(|target| *target = new(*target));
            }
            Self::Return | Self::TailCall(_) | Self::Raise => {}
        }
    }

    pub fn targets(&self) -> Vec<BlockId> {
        match self {
            Self::Jump(target) => vec![*target],
            Self::Branch { then, otherwise } => vec![*then, *otherwise],
            Self::Switch { cases, default } => cases.values().chain([default]).copied().collect(),
            Self::Return | Self::TailCall(_) | Self::Raise => Vec::new(),
        }
    }
}
