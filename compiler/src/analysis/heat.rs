//! Which code can run many times. Only that is worth specialising.

use std::cmp::Reverse;

use super::{CallGraph, Loops};
use crate::ir::{BlockId, Callee, Entities, Exit, FuncId, Function, Module, SiteId};

/// How many loops and recursions each block is in, counting those of its callers.
pub struct Heat(Entities<FuncId, Entities<BlockId, u32>>);

impl Heat {
    fn none(module: &Module) -> Self {
        Self(module.functions.map(|function| function.blocks.map(|_| 0)))
    }

    pub fn of(module: &Module, graph: &CallGraph) -> Self {
        let (mut heat, mut at_calls) = (Self::none(module), module.functions.map(|_| 0));
        for &id in graph.callees_first().rev().flatten() {
            let function = &module.functions[id];
            let (loops, doomed) = (Loops::of(function), doomed_blocks(function));
            let on_entry = at_calls[id] + u32::from(graph.is_recursive(id));
            for (block, contents) in function.blocks.iter() {
                let depth = loops.depth(block) + if doomed[block] { 0 } else { on_entry };
                let depth = if contents.is_rare() { 0 } else { depth };
                heat.0[id][block] = if loops.is_too_deep(block) { 0 } else { depth };
                for callee in contents
                    .callees()
                    .map(Callee::function)
                    .filter(|&callee| !graph.in_one_cycle(id, callee))
                {
                    at_calls[callee] = at_calls[callee].max(depth);
                }
            }
        }
        heat
    }

    pub fn is_hot(&self, function: FuncId, block: BlockId) -> bool {
        self.0[function][block] > 0
    }

    pub fn has_hot_block(&self, function: FuncId) -> bool {
        self.0[function].values().any(|&depth| depth > 0)
    }

    /// Keeps only the hottest `budget` instructions hot. Returns, for each function, how many
    /// instructions rank above all of its own, and the hottest place that is left out.
    pub fn limit(
        &mut self,
        module: &Module,
        budget: usize,
    ) -> (Entities<FuncId, usize>, Option<SiteId>) {
        let blocks = self.0.iter().flat_map(|(id, blocks)| {
            blocks.iter().map(move |(block, &depth)| (Reverse(depth), id, block))
        });
        let mut hot: Vec<_> = blocks.filter(|&(Reverse(depth), ..)| depth > 0).collect();
        hot.sort();
        let (mut ranks, mut spent) = (module.functions.map(|_| budget), 0);
        let mut left_out = None;
        for (_, id, block) in hot {
            ranks[id] = ranks[id].min(spent);
            let instrs = &module.functions[id].blocks[block].instrs;
            if spent > budget {
                self.0[id][block] = 0;
                left_out = left_out.or_else(|| instrs.iter().find_map(|instr| instr.site));
            }
            spent += instrs.len() + 1;
        }
        (ranks, left_out)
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
