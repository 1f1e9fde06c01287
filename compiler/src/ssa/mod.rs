//! The typed SSA form that the optimiser hands to the code generator.
//!
//! Every decision has been made by now: which values are in registers, which tags are tested,
//! where references are counted. A block runs straight through, except that some instructions
//! leave it early for a block without parameters. A value's definition lies in an earlier block
//! than its uses.

mod range;

pub use range::Range;
use rpp_runtime::abi::transfer::Home;
use rpp_runtime::word::{Primitive, Shape};
use rpp_runtime::{Types, Value, Word};

use crate::ir::{Entities, GlobalId, Key, LocalId, SiteId};

crate::entities!(Routine "r", Label "b", Val "v");

pub struct Program {
    pub routines: Entities<Routine, Function>,
    pub entry: Routine,
}

/// Every function returns a status first; see [`rpp_runtime::abi`].
#[derive(Default)]
pub struct Function {
    pub name: String,
    pub results: Vec<Types>,
    /// The first is the entry, and its parameters are the function's.
    pub blocks: Entities<Label, Block>,
    pub values: Entities<Val, Info>,
    /// Whether any of it is specialised, and so worth Cranelift's optimiser.
    pub specialised: bool,
}

#[derive(Clone, Debug)]
pub struct Info {
    /// A value with one possible tag is only its payload.
    pub types: Types,
    /// Bounds the payload of an int.
    pub range: Range,
    /// Constants have no defining instruction.
    pub constant: Option<Value>,
}

pub struct Block {
    pub params: Vec<Val>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    pub cold: bool,
}

pub enum Inst {
    /// The same value, now known more exactly.
    Narrow {
        result: Val,
        value: Val,
    },
    Guard {
        value: Val,
        types: Types,
        otherwise: Label,
    },
    /// Without `bail`, the operands are known to be in range. An item that is stored is retained
    /// and one that is overwritten released; `Item` only lends its result. In place of a list,
    /// `Item` and `SetItem` take its start and its length.
    Primitive {
        op: Primitive,
        operands: Vec<Val>,
        result: Option<Val>,
        bail: Option<Label>,
    },
    /// The address of the first item, as an int.
    ItemsStart {
        result: Val,
        list: Val,
    },
    /// Asks for the cache line after that of an item.
    PrefetchAfter {
        start: Val,
        index: Val,
    },
    Retain(Val),
    Release(Val),
    LoadGlobal {
        result: Val,
        global: GlobalId,
    },
    /// Overwrites the slot without releasing what it held.
    StoreGlobal {
        global: GlobalId,
        value: Val,
    },
    /// Moves values to the stack in memory, deepest first.
    Push(Vec<Val>),
    /// Moves values from the stack in memory, or leaves for `short` if there are too few.
    Pop {
        results: Vec<Val>,
        short: Option<Label>,
    },
    /// Calls the function of a fixed-effect word on borrowed operands. It is `rare` if inline
    /// forms do the usual work.
    Word {
        word: &'static Word,
        operands: Vec<Val>,
        results: Vec<Val>,
        failed: Option<Label>,
        rare: bool,
    },
    /// Leaves for `abnormal` unless the status is zero.
    Call {
        routine: Routine,
        arguments: Vec<Val>,
        status: Val,
        results: Vec<Val>,
        abnormal: Label,
    },
    /// Calls the runtime. `failed` is for the steps that return a status.
    Step {
        step: Step,
        result: Option<Val>,
        failed: Option<Label>,
    },
    /// Sends values home and opens a frame, beneath the values of the call that gave `status`.
    Spill {
        transfer: Transfer,
        status: Option<Val>,
    },
    /// The reverse: defines the transfer's values, unless one has the wrong tag.
    Resume {
        transfer: Transfer,
        otherwise: Label,
    },
    CheckNativeStack {
        exhausted: Label,
    },
    CheckDataStack {
        exhausted: Label,
    },
}

/// An operation on the machine's memory, done by the runtime.
pub enum Step {
    Push(Value),
    Shuffle(Shape, Option<SiteId>),
    Word(&'static Word, Option<SiteId>),
    LoadGlobal(GlobalId),
    StoreGlobal(GlobalId, Option<SiteId>),
    LoadLocal(LocalId),
    StoreLocal(LocalId, Option<SiteId>),
    /// Gives the int 1 for `true`, and 0 for anything else.
    PopTruth,
    /// Gives the status bits that say where this call's values start.
    CloseFrame(u32),
    CheckRoom(Option<SiteId>),
    Locate(Option<SiteId>),
    Exhausted,
    /// Puts in place the values that calls spilled as a failure passed through them.
    SettleStack,
}

pub struct Transfer {
    /// The stack's values come first.
    pub moves: Vec<Move>,
    /// How many locals the function's frame has, if it has one.
    pub frame: Option<u32>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Move {
    pub home: Home,
    pub number: u32,
    pub value: Val,
    pub borrowed: bool,
}

pub enum Exit {
    /// An argument may have fewer tags than its parameter.
    Jump(Label, Vec<Val>),
    /// Takes `then` if the value is the bool `true`, which may be `likely`.
    Branch {
        condition: Val,
        then: Label,
        otherwise: Label,
        likely: bool,
    },
    Switch {
        key: Val,
        cases: Vec<(Key, Label)>,
        default: Label,
    },
    /// With a status other than zero, there are no results.
    Return {
        status: Val,
        results: Vec<Val>,
    },
    TailCall(Routine),
    Unreachable,
}

impl Function {
    pub fn parameters(&self) -> Vec<Types> {
        self.blocks[Label(0)].params.iter().map(|&value| self.values[value].types).collect()
    }
}
