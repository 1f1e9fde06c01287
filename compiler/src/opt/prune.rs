//! Removes the functions that nothing calls, and the data of globals that nothing uses.

use rpp_runtime::Value;
use rpp_runtime::word::Reach;

use crate::ir::{Block, Callee, Entities, Entity, FuncId, Function, Module, Op, Place};

pub fn run(module: &mut Module) {
    let mut new_ids = module.functions.map(|_| None);
    let mut kept = vec![module.entry];
    new_ids[module.entry] = Some(FuncId(0));
    let mut functions = Entities::default();
    while let Some(&old) = kept.get(functions.len()) {
        let mut function = std::mem::replace(&mut module.functions[old], Function::empty(""));
        for callee in function.blocks.values_mut().flat_map(Block::callees_mut) {
            let id = *new_ids[callee.function()].get_or_insert_with(|| {
                kept.push(callee.function());
                FuncId::new(kept.len() - 1)
            });
            *callee = Callee::Direct(id);
        }
        functions.push(function);
    }
    (module.functions, module.entry) = (functions, FuncId(0));
    empty_unused_globals(module);
}

/// Slots keep their numbers, which programs may hold as atoms.
fn empty_unused_globals(module: &mut Module) {
    let (mut used, mut words_see_globals) = (module.globals.map(|_| false), false);
    for op in module.functions.values().flat_map(Function::ops) {
        match op {
            Op::Load(Place::Global(id)) | Op::Store(Place::Global(id)) => used[*id] = true,
            Op::Word(word) => words_see_globals |= word.reach() >= Reach::ReadsGlobals,
            _ => {}
        }
    }
    for (global, &used) in module.globals.values_mut().zip(used.values()) {
        global.exposed &= words_see_globals;
        if !used && !global.exposed {
            global.initial = Value::NONE;
        }
    }
}
