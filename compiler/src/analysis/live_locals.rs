//! Which locals may still be read.

use fixedbitset::FixedBitSet;

use crate::ir::{Block, BlockId, Entities, Entity, Function, LocalId, Op, Place};

pub struct LiveLocals {
    on_entry: Entities<BlockId, FixedBitSet>,
}

impl LiveLocals {
    pub fn of(function: &Function) -> Self {
        let mut live = Self {
            on_entry: function.blocks.map(|_| FixedBitSet::with_capacity(function.locals as usize)),
        };
        let mut changed = function.locals > 0;
        while std::mem::take(&mut changed) {
            for (id, block) in function.blocks.iter().rev() {
                let set = live.scan(id, block, |_| {});
                changed |= set != live.on_entry[id];
                live.on_entry[id] = set;
            }
        }
        live
    }

    /// Goes backwards through a block, calling `dies` at each instruction that is the last to use
    /// its local.
    fn scan(&self, id: BlockId, block: &Block, mut dies: impl FnMut(usize)) -> FixedBitSet {
        let mut live = FixedBitSet::with_capacity(self.on_entry[id].len());
        block.successors().for_each(|next| live.union_with(&self.on_entry[next]));
        for (index, instr) in block.instrs.iter().enumerate().rev() {
            let (Op::Load(Place::Local(local)) | Op::Store(Place::Local(local))) = instr.op else {
                continue;
            };
            if !live[local.index()] {
                dies(index);
            }
            let on_failure = block.handler.is_some_and(|handler| self.is_live(handler, local));
            live.set(local.index(), on_failure || matches!(instr.op, Op::Load(_)));
        }
        live
    }

    pub fn is_live(&self, block: BlockId, local: LocalId) -> bool {
        self.on_entry[block][local.index()]
    }

    pub fn on_entry(&self, block: BlockId) -> impl Iterator<Item = LocalId> {
        self.on_entry[block].ones().map(LocalId::new)
    }

    /// For each instruction, whether it loads or stores a local that nothing reads afterwards.
    pub fn last_uses(&self, id: BlockId, block: &Block) -> Vec<bool> {
        let mut last = vec![false; block.instrs.len()];
        self.scan(id, block, |index| last[index] = true);
        last
    }
}
