//! Keeps in locals what a function puts on a second stack and takes back itself.
//!
//! A *side stack* is a constant list that only ever reaches words as their last hidden operand.

use std::collections::{BTreeMap, BTreeSet};

use rpp_runtime::word::{Expr, Form, Primitive};
use rpp_runtime::{Value, Word};

use crate::analysis::{CallGraph, may_open_files};
use crate::ir::{BlockId, Entities, Exit, FuncId, Function, Instr, LocalId, Module, Op, Place};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Push,
    Pop,
    Other,
}

/// How deep the side stack is at the start of each block, counting from the function's start.
type Depths = BTreeMap<BlockId, u32>;

pub fn run(module: &mut Module) {
    // A failure leaves its values on the side stack, where code after a handler could find them.
    let mut blocks = module.functions.values().flat_map(|function| function.blocks.values());
    if blocks.any(|block| block.handler.is_some()) {
        return;
    }
    let drops_show = may_open_files(module);
    for list in side_stacks(module) {
        let graph = CallGraph::of(module);
        // A function is tidy if nothing that it runs can see what was there before.
        let mut depths: Entities<FuncId, Option<Depths>> =
            module.functions.map(|_| Some(Depths::new()));
        graph.settle(graph.callees_first(), |id| {
            let is_tidy = graph.callees(id).iter().all(|&callee| depths[callee].is_some());
            // A local that is never read again is freed at once.
            let must_be_empty = |exit: &Exit| match exit {
                Exit::Return | Exit::TailCall(_) => drops_show || id != module.entry,
                Exit::Raise => drops_show,
                _ => false,
            };
            let found = walk(&module.functions[id], list, must_be_empty).filter(|_| is_tidy);
            std::mem::replace(&mut depths[id], found).is_some() != depths[id].is_some()
        });
        for (function, depths) in module.functions.values_mut().zip(depths.values()) {
            depths.iter().for_each(|depths| rewrite(function, list, depths));
        }
    }
}

/// Their addresses.
fn side_stacks(module: &Module) -> BTreeSet<u64> {
    let (mut hidden, mut seen) = (BTreeSet::new(), BTreeSet::new());
    seen.extend(module.globals.values().map(|global| global.initial.bits()));
    for block in module.functions.values().flat_map(|function| function.blocks.values()) {
        for (index, instr) in block.instrs.iter().enumerate() {
            let Op::Push(list) = &instr.op else { continue };
            match block.instrs.get(index + 1).and_then(|next| use_by(&next.op)) {
                Some(Use::Push | Use::Pop) if list.as_list().is_some() => {
                    hidden.insert(list.bits())
                }
                Some(_) => false,
                None => seen.insert(list.bits()),
            };
        }
    }
    &hidden - &seen
}

fn use_by(op: &Op) -> Option<Use> {
    let Op::Word(word @ Word { effect, .. }) = op else { return None };
    let steps = word.forms().first().map_or(&[][..], |Form { steps, .. }| steps);
    (effect.shape.hidden() == 1).then_some(
        match (steps, effect.shape.inputs(), effect.shape.outputs()) {
            ([Expr::Apply(Primitive::Append, [Expr::Operand(1), Expr::Operand(0)])], 2, 0) => {
                Use::Push
            }
            ([Expr::Apply(Primitive::Pop, _)], 1, 1) => Use::Pop,
            _ => Use::Other,
        },
    )
}

/// What the instruction at `index` does with the list that the one before it pushes.
fn use_at(instrs: &[Instr], index: usize, list: u64) -> Option<Use> {
    let Op::Push(pushed) = &instrs[index.checked_sub(1)?].op else { return None };
    use_by(&instrs[index].op).filter(|_| pushed.as_list().is_some() && pushed.bits() == list)
}

/// Nothing unless the function takes back just what it has put there, before each of these exits.
fn walk(function: &Function, list: u64, must_be_empty: impl Fn(&Exit) -> bool) -> Option<Depths> {
    let (mut depths, mut pending) = (Depths::from([(BlockId::ENTRY, 0)]), vec![BlockId::ENTRY]);
    while let Some(id) = pending.pop() {
        let (block, mut depth) = (&function.blocks[id], depths[&id]);
        for index in 0..block.instrs.len() {
            match use_at(&block.instrs, index, list) {
                Some(Use::Push) => depth += 1,
                Some(Use::Pop) => depth = depth.checked_sub(1)?,
                Some(Use::Other) => return None,
                None => {}
            }
        }
        if depth > 0 && must_be_empty(&block.exit) {
            return None;
        }
        for target in block.exit.targets() {
            match depths.insert(target, depth) {
                None => pending.push(target),
                Some(before) if before != depth => return None,
                Some(_) => {}
            }
        }
    }
    Some(depths)
}

fn rewrite(function: &mut Function, list: u64, depths: &Depths) {
    let first = function.locals;
    for (&id, &(mut depth)) in depths {
        let old = std::mem::take(&mut function.blocks[id].instrs);
        let new = &mut function.blocks[id].instrs;
        for (index, instr) in old.iter().enumerate() {
            let local = |depth| Place::Local(LocalId(first + depth));
            let ops = match use_at(&old, index, list) {
                Some(Use::Push) => {
                    depth += 1;
                    vec![Op::Store(local(depth - 1))]
                }
                Some(_) => {
                    depth -= 1;
                    // The local must not keep the value alive.
                    vec![Op::Load(local(depth)), Op::Push(Value::NONE), Op::Store(local(depth))]
                }
                None => {
                    new.push(instr.clone());
                    continue;
                }
            };
            new.pop();
            new.extend(ops.into_iter().map(|op| Instr { op, site: instr.site }));
            function.locals = function.locals.max(first + depth);
        }
    }
}
