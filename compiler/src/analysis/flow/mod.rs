//! The flow analysis: the tags and constants that can reach each place in the whole program.
//!
//! It is optimistic: nothing is reached or stored until it is seen to be. So a call through a
//! variable is followed only to the functions whose keys get there.

mod solve;
mod stack;
mod value;
mod words;

use std::collections::HashMap;

use rpp_runtime::word::Form;
use rpp_runtime::{Types, Value};
pub use value::Abstract;

use super::MAX_IN_REGISTERS;
use crate::ir::{BlockId, Entities, FuncId, GlobalId, LocalId, Module, Op, Point};

/// The likely tags of the top values, top first.
type Top = [Types; MAX_IN_REGISTERS];

#[derive(Default)]
pub struct Facts {
    globals: Entities<GlobalId, Abstract>,
    /// The value of each global that nothing stores to.
    unchanged: Entities<GlobalId, Option<Value>>,
    /// One for each point of a block that is reached.
    tops: Entities<FuncId, Entities<BlockId, Vec<Top>>>,
    /// The top value at each branch, switch and computed call.
    keys: HashMap<(FuncId, Point), Abstract>,
    locals: HashMap<(FuncId, BlockId, LocalId), Types>,
    /// The likely tags of a value that nothing is known of.
    usual: Types,
}

impl Facts {
    pub fn infer(module: &Module) -> Self {
        solve::solve(module)
    }

    pub fn is_reached(&self, function: FuncId, point: Point) -> bool {
        point.index < self.tops[function][point.block].len()
    }

    pub fn key(&self, function: FuncId, point: Point) -> Option<Abstract> {
        self.keys.get(&(function, point)).copied()
    }

    pub fn global(&self, global: GlobalId) -> Abstract {
        self.globals[global]
    }

    pub fn constant(&self, global: GlobalId) -> Option<Value> {
        self.unchanged[global].clone().or_else(|| self.globals[global].constant())
    }

    /// The likely tags of the value `depth` places below the top.
    pub fn likely(&self, function: FuncId, point: Point, depth: usize) -> Types {
        let top = self.tops[function][point.block].get(point.index);
        top.and_then(|top| top.get(depth)).copied().unwrap_or(self.usual)
    }

    /// Whether the numbers that the program is seen to put in lists are all floats.
    pub fn lists_hold_floats(&self, module: &Module) -> bool {
        let mut stored = Types::NEVER;
        for (id, function) in module.functions.iter() {
            for (block, contents) in function.blocks.iter() {
                for (index, instr) in contents.instrs.iter().enumerate() {
                    let Op::Word(word) = instr.op else { continue };
                    let Some(operand) = word.forms().iter().find_map(Form::stored_operand) else {
                        continue;
                    };
                    let likely = self.likely(
                        id,
                        Point { block, index },
                        word.effect.shape.inputs() - 1 - operand,
                    );
                    stored = if likely.only().is_some() { stored.or(likely) } else { stored };
                }
            }
        }
        stored.and(Types::NUMBER) == Types::FLOAT
    }

    pub fn likely_local(&self, function: FuncId, block: BlockId, local: LocalId) -> Types {
        self.locals.get(&(function, block, local)).copied().unwrap_or(self.usual)
    }
}
