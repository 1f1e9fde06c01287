//! Which globals may still be read, across calls. A store to any other need not happen.

use rpp_runtime::word::Reach;

use super::CallGraph;
use crate::ir::{Block, BlockId, Entities, Exit, FuncId, Function, GlobalId, Module, Op, Place};

/// A bit for each of the globals that are stored to most. The rest count as always live.
pub type GlobalSet = u128;

const ALL: GlobalSet = GlobalSet::MAX;

#[derive(Clone, Copy, Default, PartialEq)]
struct Summary {
    /// Read before they are written.
    used: GlobalSet,
    /// Not written on some path that returns.
    passed: GlobalSet,
}

pub struct LiveGlobals {
    bits: Entities<GlobalId, GlobalSet>,
    exposed: GlobalSet,
    summaries: Entities<FuncId, Summary>,
    /// Whether a handler may get the function's failures, and then read anything.
    guarded: Entities<FuncId, bool>,
    before_exits: Entities<FuncId, Entities<BlockId, GlobalSet>>,
}

impl LiveGlobals {
    pub fn of(module: &Module, graph: &CallGraph) -> Self {
        let bits = assign_bits(module);
        let exposed = module
            .globals
            .iter()
            .filter(|(_, global)| global.exposed)
            .fold(0, |set, (id, _)| set | bits[id]);
        let mut live = Self {
            bits,
            exposed,
            summaries: module.functions.map(|_| Summary::default()),
            guarded: guarded_functions(module, graph),
            before_exits: module.functions.map(|function| function.blocks.map(|_| 0)),
        };
        graph.settle(graph.callees_first(), |id| {
            let [used, passed] =
                [0, ALL].map(|on_return| live.solve(id, &module.functions[id], on_return));
            let summary = Summary { used, passed };
            std::mem::replace(&mut live.summaries[id], summary) != summary
        });
        let mut on_return = module.functions.map(|_| 0);
        graph.settle(graph.callees_first().rev(), |id| {
            let (function, own, mut changed) = (&module.functions[id], on_return[id], false);
            live.solve(id, function, own);
            let mut note = |callee: FuncId, after: GlobalSet| {
                changed |= after & !on_return[callee] != 0;
                on_return[callee] |= after;
            };
            for (block_id, block) in function.blocks.iter() {
                if let Exit::TailCall(callee) = block.exit {
                    note(callee.function(), own);
                }
                for (instr, &after) in
                    block.instrs.iter().zip(&live.throughout(id, block_id, block)[1..])
                {
                    if let Op::Call(callee) = instr.op {
                        note(callee.function(), after);
                    }
                }
            }
            changed
        });
        live
    }

    /// Fills in the function's blocks, and returns what is live at its entry.
    fn solve(&mut self, id: FuncId, function: &Function, on_return: GlobalSet) -> GlobalSet {
        let (mut on_entry, mut changed) = (function.blocks.map(|_| 0), true);
        while std::mem::take(&mut changed) {
            for (block_id, block) in function.blocks.iter().rev() {
                let mut live = match block.exit {
                    Exit::Return => on_return,
                    Exit::TailCall(callee) => self.before(&Op::Call(callee), on_return, id, block),
                    Exit::Jump(next) => on_entry[next],
                    _ => block
                        .exit
                        .targets()
                        .into_iter()
                        .fold(self.on_failure(id, block), |set, next| set | on_entry[next]),
                };
                self.before_exits[id][block_id] = live;
                live = block
                    .instrs
                    .iter()
                    .rfold(live, |live, instr| self.before(&instr.op, live, id, block));
                changed |= std::mem::replace(&mut on_entry[block_id], live) != live;
            }
        }
        on_entry[BlockId::ENTRY]
    }

    fn on_failure(&self, function: FuncId, block: &Block) -> GlobalSet {
        if block.handler.is_some() || self.guarded[function] { ALL } else { 0 }
    }

    pub fn before(&self, op: &Op, after: GlobalSet, function: FuncId, block: &Block) -> GlobalSet {
        let live = match op {
            Op::Push(_) | Op::Load(Place::Local(_)) => return after,
            Op::Load(Place::Global(id)) => return after | self.bits[*id],
            Op::Store(Place::Global(id)) => after & !self.bits[*id],
            Op::Word(word) if word.reach() >= Reach::ReadsGlobals => after | self.exposed,
            Op::Call(callee) => {
                let Summary { used, passed } = self.summaries[callee.function()];
                used | after & passed
            }
            _ => after,
        };
        live | self.on_failure(function, block)
    }

    pub fn before_exit(&self, function: FuncId, block: BlockId) -> GlobalSet {
        self.before_exits[function][block]
    }

    /// What is live before each instruction, and then before the exit.
    pub fn throughout(&self, function: FuncId, id: BlockId, block: &Block) -> Vec<GlobalSet> {
        let mut sets = vec![self.before_exit(function, id); block.instrs.len() + 1];
        for (index, instr) in block.instrs.iter().enumerate().rev() {
            sets[index] = self.before(&instr.op, sets[index + 1], function, block);
        }
        sets
    }

    pub fn holds(&self, set: GlobalSet, global: GlobalId) -> bool {
        set & self.bits[global] == self.bits[global]
    }

    pub fn with(&self, set: GlobalSet, global: GlobalId) -> GlobalSet {
        set | self.bits[global]
    }
}

fn assign_bits(module: &Module) -> Entities<GlobalId, GlobalSet> {
    let mut stores = module.globals.map(|_| 0);
    for op in module.functions.values().flat_map(Function::ops) {
        if let Op::Store(Place::Global(id)) = op {
            stores[*id] += 1;
        }
    }
    let mut ranked: Vec<_> = module.globals.ids().collect();
    ranked.sort_by_key(|&id| std::cmp::Reverse(stores[id]));
    let mut bits = module.globals.map(|_| 0);
    ranked.into_iter().zip(0..GlobalSet::BITS).for_each(|(id, bit)| bits[id] = 1 << bit);
    bits
}

fn guarded_functions(module: &Module, graph: &CallGraph) -> Entities<FuncId, bool> {
    let mut guarded = module.functions.map(|_| false);
    let handled = module
        .functions
        .values()
        .flat_map(|function| function.blocks.values())
        .filter(|block| block.handler.is_some());
    let mut pending: Vec<_> =
        handled.flat_map(Block::callees).map(|callee| callee.function()).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut guarded[id], true) {
            pending.extend(graph.callees(id));
        }
    }
    guarded
}
