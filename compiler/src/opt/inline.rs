//! Replaces calls by the bodies of their functions, callees first.

use super::simplify;
use super::splice::{self, calls_in};
use crate::analysis::{CallGraph, Heat, Loops};
use crate::ir::{Block, Entities, FuncId, Function, Lineage, Module, dispatcher};

/// No larger than a call: a variable, a constant, an alias.
const TINY: usize = 6;
/// Where code runs once, inlining only serves to carry a constant into a computed call.
const MAX_COLD_CALLEE: usize = 120;
const MAX_HOT_CALLEE: usize = 160;
const MAX_ONLY_CALLEE: usize = 600;
/// Register allocation takes more than linear time.
const MAX_GROWTH_OF_CALLER: usize = 1500;

/// How many instructions inlining may still add to the program.
pub struct Budget(usize);

impl Budget {
    pub fn for_module(module: &Module) -> Self {
        Self(6000 + module.functions.values().map(Function::size).sum::<usize>() / 8)
    }
}

pub fn run(module: &mut Module, budget: &mut Budget, lineage: &mut Lineage) {
    let graph = CallGraph::of(module);
    let heat = Heat::of(module, &graph);
    let dispatchers = module.functions.map(|function| dispatcher::table_of(function).is_some());
    let mut callers: Entities<FuncId, usize> = module.functions.map(|_| 0);
    for callee in
        module.functions.values().flat_map(|f| f.blocks.values()).flat_map(|block| block.callees())
    {
        callers[callee.function()] += 1;
    }
    let mut sizes = module.functions.map(Function::size);

    for &id in graph.callees_first().flatten().filter(|&&id| !dispatchers[id]) {
        let mut caller = module.functions[id].clone();
        let (loops, first_local) = (Loops::of(&caller), caller.locals);
        let (mut calls, mut growth, mut chosen) = (calls_in(&caller), 0, Vec::new());
        calls.sort_by_key(|(point, _)| std::cmp::Reverse(loops.depth(point.block)));
        for (point, callee) in calls {
            let (size, only_call) = (sizes[callee], callers[callee] == 1);
            let limit = match heat.is_hot(id, point.block) {
                _ if callee == id || dispatchers[callee] => 0,
                // A copy of a recursive function would only call the original.
                _ if !graph.in_one_cycle(id, callee) && usually_recurs(module, &graph, callee) => {
                    TINY
                }
                true if only_call => MAX_ONLY_CALLEE,
                true => MAX_HOT_CALLEE,
                false
                    if size <= MAX_COLD_CALLEE
                        && calls_in(&module.functions[callee])
                            .iter()
                            .any(|(_, next)| dispatchers[*next]) =>
                {
                    MAX_COLD_CALLEE
                }
                false => TINY,
            };
            let added = if size <= TINY { 0 } else { size };
            let cost = if only_call { 0 } else { added };
            if size <= limit
                && cost <= budget.0
                && (added == 0
                    || growth + added <= MAX_GROWTH_OF_CALLER.saturating_sub(sizes[id].min(500)))
            {
                (budget.0, growth) = (budget.0 - cost, growth + added);
                chosen.push((point, callee));
            }
        }
        chosen.sort();
        let nest = &mut |own, call| lineage.nest(&mut module.sites, own, call);
        for &(point, callee) in chosen.iter().rev() {
            splice::inline_call(&mut caller, point, &module.functions[callee], first_local, nest);
        }
        simplify::run(&mut caller);
        sizes[id] = caller.size();
        module.functions[id] = caller;
    }
}

/// The rare default of a computed call can reach any function, which is no reason to leave it be.
fn usually_recurs(module: &Module, graph: &CallGraph, id: FuncId) -> bool {
    let usual = || module.functions[id].blocks.values().filter(|block| !block.is_rare());
    graph.is_recursive(id)
        && usual().flat_map(Block::callees).any(|callee| graph.in_one_cycle(id, callee.function()))
}
