//! A *dispatcher* is a table as a function: it only switches on the key and jumps.

use std::collections::BTreeMap;

use super::{Block, BlockId, Callee, Exit, FuncId, Function, Key, Table};

pub fn dispatcher(table: &Table) -> Function {
    let mut function = Function::empty("dispatch");
    let mut jump =
        |callee: FuncId| function.blocks.push(Block::new(Exit::TailCall(Callee::Direct(callee))));
    let cases = table.cases.iter().map(|(&key, &callee)| (key, jump(callee))).collect();
    let default = jump(table.default);
    function.blocks[BlockId::ENTRY].exit = Exit::Switch { cases, default };
    function
}

/// The table that a dispatcher stands for.
pub fn table_of(function: &Function) -> Option<Table> {
    let bare_exit = |id: BlockId| {
        let block = &function.blocks[id];
        (block.instrs.is_empty() && block.handler.is_none()).then_some(&block.exit)
    };
    let callee = |id: BlockId| match bare_exit(id)? {
        Exit::TailCall(callee) => Some(callee.function()),
        _ => None,
    };
    let Exit::Switch { cases, default } = bare_exit(BlockId::ENTRY)? else { return None };
    let cases: Option<BTreeMap<Key, FuncId>> =
        cases.iter().map(|(&key, &id)| Some((key, callee(id)?))).collect();
    function.blocks[BlockId::ENTRY]
        .exit_site
        .is_none()
        .then_some(Table { cases: cases?, default: callee(*default)? })
}
