//! Keeps a value out of a global if only the rest of its block reads it, as is usual for a flag.

use std::collections::{BTreeMap, BTreeSet};

use rpp_runtime::word::{Reach, Shape};
use rpp_runtime::{Types, Value};

use crate::analysis::flow::Facts;
use crate::analysis::{CallGraph, LiveGlobals, may_open_files};
use crate::ir::{
    Block, BlockId, FuncId, Function, GlobalId, Instr, LocalId, Module, Op, Place, Point,
};

/// A store that nothing reads but these loads, later in its block.
struct Demotion {
    function: FuncId,
    store: Point,
    loads: Vec<usize>,
}

pub fn run(module: &mut Module, facts: &Facts) {
    let live = LiveGlobals::of(module, &CallGraph::of(module));
    let drops_show = may_open_files(module);
    let (mut demotions, mut kept) = (module.globals.map(|_| Vec::new()), BTreeSet::new());
    for (id, function) in module.functions.iter() {
        for (block_id, block) in function.blocks.iter() {
            scan(&live, id, block_id, block, |global, demotion| match demotion {
                Some(demotion) => demotions[global].push(demotion),
                None => _ = kept.insert(global),
            });
        }
    }
    let mut last_loads = BTreeMap::new();
    for (global, demotions) in demotions.iter() {
        // A store also lets go of the old value. That may close a file or free much memory, unless
        // no value is ever left in the global.
        let stays_empty =
            !kept.contains(&global) && !module.globals[global].initial.tag().is_counted();
        let is_scalar = facts.global(global).types.within(Types::SCALAR);
        if !(is_scalar || stays_empty && !drops_show) {
            continue;
        }
        let mut stand_ins = BTreeMap::new();
        for Demotion { function: id, store, loads } in demotions {
            let Function { blocks, locals, .. } = &mut module.functions[*id];
            let instrs = &mut blocks[store.block].instrs;
            instrs[store.index].op = Op::Shuffle(Shape::DROP);
            for &load in loads {
                let local = *stand_ins.entry(id).or_insert_with(|| {
                    *locals += 1;
                    Place::Local(LocalId(*locals - 1))
                });
                (instrs[store.index].op, instrs[load].op) = (Op::Store(local), Op::Load(local));
            }
            if let Some(&index) = loads.iter().max().filter(|_| !is_scalar) {
                last_loads.insert((*id, Point { index, ..*store }), stand_ins[id]);
            }
        }
    }
    // A stand-in must not keep its value for longer than the global would have.
    for ((id, Point { block, index }), local) in last_loads.into_iter().rev() {
        let instrs = &mut module.functions[id].blocks[block].instrs;
        let clear = [Op::Push(Value::NONE), Op::Store(local)]
            .map(|op| Instr { op, site: instrs[index].site });
        instrs.splice(index + 1..index + 1, clear);
    }
}

/// Reports each store to a global in the block, with its demotion if it can have one.
fn scan(
    live: &LiveGlobals,
    function: FuncId,
    id: BlockId,
    block: &Block,
    mut report: impl FnMut(GlobalId, Option<Demotion>),
) {
    // Going backwards: what is live for any reason but the loads seen since the last call.
    let mut escaping = live.before_exit(function, id);
    let mut loads: BTreeMap<GlobalId, Vec<usize>> = BTreeMap::new();
    for (index, Instr { op, .. }) in block.instrs.iter().enumerate().rev() {
        match *op {
            Op::Load(Place::Global(global)) => {
                loads.entry(global).or_default().push(index);
                continue;
            }
            Op::Store(Place::Global(global)) => {
                let (store, loads) = (Point { block: id, index }, loads.remove(&global));
                let demotion = Demotion { function, store, loads: loads.unwrap_or_default() };
                report(global, (!live.holds(escaping, global)).then_some(demotion));
            }
            Op::Word(word) if word.reach() < Reach::ReadsGlobals => {}
            Op::Word(_) | Op::Call(_) => {
                let read = std::mem::take(&mut loads).into_keys();
                escaping = read.fold(escaping, |set, global| live.with(set, global));
            }
            _ => {}
        }
        escaping = live.before(op, escaping, function, block);
    }
}
