//! The optimiser. [`rewrite`] improves the stack IR, one pass a file; [`specialise`] then turns it
//! into typed SSA.

mod demote;
mod dispatch;
mod inline;
mod prune;
mod recursion;
mod resolve;
mod simplify;
mod splice;
mod tail_calls;

use crate::analysis::flow::Facts;
use crate::ir::{self, Module};

/// Inlining shows the analysis more constants, which resolve more calls to inline.
const MAX_ROUNDS: usize = 4;

/// Leaves only direct calls. When optimising, also returns what is known of the result.
pub fn rewrite(module: &mut Module, optimise: bool) -> Option<Facts> {
    dispatch::lower_tables(module);
    tidy(module);
    if !optimise {
        return None;
    }
    let mut budget = inline::Budget::for_module(module);
    for round in 0..MAX_ROUNDS {
        let resolved_calls = resolve::run(module, &Facts::infer(module));
        tidy(module);
        if round > 0 && !resolved_calls {
            break;
        }
        tail_calls::make_loops(module);
        inline::run(module, &mut budget);
        tail_calls::make_loops(module);
        tidy(module);
    }
    tail_calls::make_ordinary(module);
    recursion::run(module);
    tidy(module);
    demote::run(module, &Facts::infer(module));
    debug_assert_eq!(ir::verify(module), Ok(()));
    Some(Facts::infer(module))
}

fn tidy(module: &mut Module) {
    module.functions.values_mut().for_each(simplify::run);
    prune::run(module);
}
