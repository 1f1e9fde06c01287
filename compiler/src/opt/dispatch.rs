//! Turns each table into a *dispatcher*: a function that only switches on the key and jumps.

use std::collections::BTreeMap;

use rpp_runtime::word::Shape;

use crate::ir::{
    Block, BlockId, Callee, Entities, Exit, FuncId, Function, Instr, Key, Module, Op, Table,
    TableId,
};

pub fn lower_tables(module: &mut Module) {
    let tables = std::mem::take(&mut module.tables);
    let dispatchers: Entities<TableId, FuncId> =
        tables.map(|table| module.functions.push(dispatcher(table)));
    for function in module.functions.values_mut() {
        for id in function.blocks.ids() {
            if matches!(function.blocks[id].exit, Exit::TailCall(Callee::Table(_))) {
                check_key_before_leaving(function, id);
            }
        }
        for callee in function.blocks.values_mut().flat_map(Block::callees_mut) {
            if let Callee::Table(table) = *callee {
                *callee = Callee::Direct(dispatchers[table]);
            }
        }
    }
}

/// Once the jump is made, nothing remembers the site at which to report a missing key.
fn check_key_before_leaving(function: &mut Function, id: BlockId) {
    let Block { exit, exit_site, .. } = &function.blocks[id];
    let instrs = vec![Instr { op: Op::Shuffle(Shape::KEEP), site: *exit_site }];
    let checked = Block { instrs, exit_site: *exit_site, ..Block::new(exit.clone()) };
    function.blocks[id].exit = Exit::Jump(function.blocks.push(checked));
}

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
