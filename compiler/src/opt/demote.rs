//! Keeps a value out of a global if only the rest of its block reads it, as is usual for a flag.

use std::collections::BTreeMap;

use rpp_runtime::word::{Reach, Shape};
use rpp_runtime::{Types, Word};

use crate::analysis::flow::Facts;
use crate::analysis::{CallGraph, LiveGlobals};
use crate::ir::{Function, GlobalId, LocalId, Module, Op, Place};

pub fn run(module: &mut Module, facts: &Facts) {
    let live = LiveGlobals::of(module, &CallGraph::of(module));
    let drops_show = module
        .functions
        .values()
        .flat_map(Function::ops)
        .any(|op| matches!(op, Op::Word(word) if may_open_resource(word)));
    for id in module.functions.ids() {
        let Function { blocks, locals, .. } = &mut module.functions[id];
        let mut stand_ins = BTreeMap::new();
        for block_id in blocks.ids() {
            let block = &mut blocks[block_id];
            // Going backwards: what is live for any reason but the loads seen since the last call.
            let mut escaping = live.before_exit(id, block_id);
            let mut loads: BTreeMap<GlobalId, Vec<usize>> = BTreeMap::new();
            for index in (0..block.instrs.len()).rev() {
                let op = block.instrs[index].op.clone();
                match op {
                    Op::Load(Place::Global(global)) => {
                        loads.entry(global).or_default().push(index);
                        continue;
                    }
                    Op::Store(Place::Global(global)) => {
                        let loads = loads.remove(&global).unwrap_or_default();
                        let movable =
                            !drops_show || facts.global(global).types.within(Types::SCALAR);
                        if movable && !live.holds(escaping, global) {
                            let next = Place::Local(LocalId(*locals + stand_ins.len() as u32));
                            block.instrs[index].op = Op::Shuffle(Shape::DROP);
                            for load in loads {
                                let local = *stand_ins.entry(global).or_insert(next);
                                (block.instrs[index].op, block.instrs[load].op) =
                                    (Op::Store(local), Op::Load(local));
                            }
                        }
                    }
                    Op::Word(word) if word.reach() < Reach::ReadsGlobals => {}
                    Op::Word(_) | Op::Call(_) => {
                        escaping = std::mem::take(&mut loads)
                            .into_keys()
                            .fold(escaping, |set, global| live.with(set, global));
                    }
                    _ => {}
                }
                escaping = live.before(&op, escaping, id, block);
            }
        }
        *locals += stand_ins.len() as u32;
    }
}

/// A file closes when its last reference goes, so where one may exist, values stay where they are.
fn may_open_resource(word: &Word) -> bool {
    let results = &word.effect.result_types[..word.effect.results];
    word.reach() >= Reach::ReadsGlobals
        || word.reach() == Reach::Env && results.iter().any(|types| types.overlaps(Types::OBJECT))
}
