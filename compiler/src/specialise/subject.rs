//! The routine being built, as both lanes see it.

use rpp_runtime::Types;

use super::routines::Convention;
use crate::analysis::{CallGraph, Loops};
use crate::ir::{FuncId, Function};
use crate::ssa::{Builder, Inst, Label, Move, Transfer, Val};

pub struct Subject<'a> {
    pub id: FuncId,
    pub function: &'a Function,
    pub convention: Convention,
    /// The tags of what it returns in registers.
    pub results: Vec<Types>,
    pub loops: Loops,
    pub graph: &'a CallGraph,
}

impl Subject<'_> {
    /// The locals of the frame that generic code needs, if it needs one. With arguments in
    /// registers it always does, to remember where its values start.
    pub fn frame(&self) -> Option<u32> {
        (self.function.locals > 0 || self.convention != Convention::Memory)
            .then_some(self.function.locals)
    }

    /// Appends to `label` what sends these values home and opens the frame.
    pub fn spill(&self, out: &mut Builder, label: Label, moves: Vec<Move>, status: Option<Val>) {
        let transfer = Transfer { moves, frame: self.frame() };
        if !transfer.moves.is_empty() || transfer.frame.is_some() {
            out.emit(label, Inst::Spill { transfer, status });
        }
    }
}
