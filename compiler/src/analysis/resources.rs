//! Whether a program can tell when a value is freed.

use rpp_runtime::word::Reach;
use rpp_runtime::{Types, Word};

use crate::ir::{Function, Module, Op};

/// A file closes when its last reference goes, so where one may exist, values stay where they are.
pub fn may_open_files(module: &Module) -> bool {
    let mut ops = module.functions.values().flat_map(Function::ops);
    ops.any(|op| matches!(op, Op::Word(word) if may_open_file(word)))
}

fn may_open_file(word: &Word) -> bool {
    let results = &word.effect.result_types[..word.effect.results];
    match word.reach() {
        Reach::Operands => false,
        Reach::Env => results.iter().any(|types| types.overlaps(Types::OBJECT)),
        // One with a form only moves and combines the values that it is given.
        Reach::Stack => word.forms().is_empty(),
        Reach::ReadsGlobals | Reach::WritesGlobals => true,
    }
}
