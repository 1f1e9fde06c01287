//! Checks the rules that the interpreter and the optimiser rely on.

use rpp_runtime::value::Tag;

use super::{Block, Callee, Exit, Function, Module, Op, Place};

pub fn verify(module: &Module) -> Result<(), String> {
    let mut table_entries =
        module.tables.values().flat_map(|t| t.cases.values().chain([&t.default]));
    ensure(table_entries.all(|&id| module.functions.contains(id)), "a table names no function")?;
    ensure(module.functions.contains(module.entry), "the entry is no function")?;
    for function in module.functions.values() {
        ensure(!function.blocks.is_empty(), "a function has no entry block")?;
        for (id, block) in function.blocks.iter() {
            verify_block(module, function, block)
                .map_err(|problem| format!("{problem}, in {id:?} of `{}`", function.name))?;
        }
    }
    Ok(())
}

fn verify_block(module: &Module, function: &Function, block: &Block) -> Result<(), String> {
    let callable = |callee: &Callee| match *callee {
        Callee::Direct(id) => module.functions.contains(id),
        Callee::Table(id) => module.tables.contains(id),
    };
    for instr in &block.instrs {
        ensure(instr.site.is_none_or(|site| module.sites.contains(site)), "unknown site")?;
        match &instr.op {
            Op::Push(value) => ensure(value.tag() != Tag::Object, "a constant is an object"),
            Op::Shuffle(shape) => ensure(
                shape.sources().all(|source| source < shape.inputs()),
                "a shuffle has results",
            ),
            Op::Word(word) => ensure(word.code.is_some(), "a shuffle is used as a word"),
            Op::Load(place) | Op::Store(place) => match *place {
                Place::Global(id) => ensure(module.globals.contains(id), "unknown global"),
                Place::Local(id) => ensure(id.0 < function.locals, "unknown local"),
            },
            Op::Call(callee) => ensure(callable(callee), "unknown callee"),
        }?;
    }
    if let Exit::TailCall(callee) = &block.exit {
        ensure(callable(callee), "unknown callee")?;
    }
    ensure(block.successors().all(|target| function.blocks.contains(target)), "unknown block")
}

fn ensure(holds: bool, problem: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}
