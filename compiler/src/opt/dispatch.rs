//! Turns each table into its dispatcher, so that every call is direct.

use rpp_runtime::word::Shape;

use crate::ir::dispatcher::dispatcher;
use crate::ir::{
    Block, BlockId, Callee, Entities, Exit, FuncId, Function, Instr, Module, Op, TableId,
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
