//! Which code can run many times. Only that is worth specialising.

use super::{CallGraph, Loops};
use crate::ir::{BlockId, Entities, Exit, FuncId, Function, Module};

pub struct Heat(Entities<FuncId, Entities<BlockId, bool>>);

impl Heat {
    pub fn none(module: &Module) -> Self {
        Self(module.functions.map(|function| function.blocks.map(|_| false)))
    }

    pub fn of(module: &Module, graph: &CallGraph) -> Self {
        let (mut heat, mut called_often) = (Self::none(module), module.functions.map(|_| false));
        for &id in graph.callees_first().rev().flatten() {
            let function = &module.functions[id];
            let (loops, doomed) = (Loops::of(function), doomed_blocks(function));
            let often = called_often[id] || graph.is_recursive(id);
            for (block, contents) in function.blocks.iter() {
                let hot = loops.depth(block) > 0 || often && !doomed[block];
                heat.0[id][block] = hot;
                contents.callees().for_each(|callee| called_often[callee.function()] |= hot);
            }
        }
        heat
    }

    pub fn is_hot(&self, function: FuncId, block: BlockId) -> bool {
        self.0[function][block]
    }
}

/// The blocks from which every path soon fails.
fn doomed_blocks(function: &Function) -> Entities<BlockId, bool> {
    let mut doomed = function.blocks.map(|_| false);
    for (id, block) in function.blocks.iter().rev() {
        doomed[id] = !matches!(block.exit, Exit::Return | Exit::TailCall(_))
            && block.exit.targets().into_iter().all(|next| doomed[next]);
    }
    doomed
}
