//! Runs arithmetic on constants now, so that `2 64 **` serves as well as the number itself.

use rpp_runtime::word::{Primitive, Reach};
use rpp_runtime::{Machine, Types, Value, Word};

use crate::analysis::cases::exact_form;
use crate::ir::{Instr, Module, Op};

/// With a larger exponent or count, a word could take long.
const MAX_COUNT: u64 = 256;

pub fn run(module: &mut Module) {
    let mut machine = Machine::silent();
    for block in module.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        let mut kept: Vec<Instr> = Vec::with_capacity(block.instrs.len());
        for mut instr in block.instrs.drain(..) {
            if let Op::Word(word) = instr.op
                && let Some(result) = evaluate(&mut machine, word, &kept)
            {
                kept.truncate(kept.len() - word.effect.shape.inputs());
                instr.op = Op::Push(result);
            }
            kept.push(instr);
        }
        block.instrs = kept;
    }
}

/// The one output of a word on the numbers pushed just before it, if a constant can stand for that.
fn evaluate(machine: &mut Machine, word: &Word, before: &[Instr]) -> Option<Value> {
    let shape = word.effect.shape;
    if word.reach() != Reach::Operands || shape.outputs() != 1 || word.effect.results != 1 {
        return None;
    }
    let is_quick = exact_form(word).is_some_and(|(_, op)| op != Primitive::ShiftLeft);
    let pushes = &before[before.len().checked_sub(shape.inputs())?..];
    machine.stack.truncate(0);
    for (position, instr) in pushes.iter().enumerate() {
        let Op::Push(operand) = &instr.op else { return None };
        let is_number = Types::NUMBER.or(Types::BIG).has(operand.tag()) && !operand.has_identity();
        let is_small = operand.as_int().is_some_and(|number| number.unsigned_abs() <= MAX_COUNT);
        (is_number && (is_quick || is_small || position == 0 && !word.forms().is_empty()))
            .then_some(())?;
        machine.stack.push(operand.clone());
    }
    word.run(machine).ok()?;
    machine.stack.pop().ok().filter(|result| !result.has_identity())
}
