//! The stack effects of functions and loops, where they are the same on every path.

use std::collections::HashMap;

use rpp_runtime::word::Reach;

use super::CallGraph;
use crate::ir::{BlockId, Entities, Exit, FuncId, Function, Module, Op};

/// The most arguments or results that a call passes in registers.
pub const MAX_IN_REGISTERS: usize = 8;
/// A function that piles up more values than this uses the stack in memory.
const MAX_HEIGHT: isize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effect {
    pub inputs: usize,
    /// `None` for a function that never returns.
    pub outputs: Option<usize>,
}

/// A function has an effect only if it can keep all its values in registers.
pub struct Effects(Entities<FuncId, Option<Effect>>);

/// Depths are relative to the start.
#[derive(Default)]
struct Walk {
    lowest: isize,
    highest: isize,
    at_return: Option<isize>,
}

impl Effects {
    pub fn unknown(module: &Module) -> Self {
        Self(module.functions.map(|_| None))
    }

    pub fn of(module: &Module, graph: &CallGraph) -> Self {
        let mut effects = Self(module.functions.map(|_| Some(Effect { inputs: 0, outputs: None })));
        graph.settle(graph.callees_first(), |id| {
            let effect = effects.0[id].and_then(|_| effects.of_function(&module.functions[id]));
            std::mem::replace(&mut effects.0[id], effect) != effect
        });
        effects
    }

    pub fn get(&self, function: FuncId) -> Option<Effect> {
        self.0[function]
    }

    fn of_function(&self, function: &Function) -> Option<Effect> {
        let Walk { lowest, highest, at_return } = self.walk(function, BlockId::ENTRY, |_| true)?;
        let effect = Effect {
            inputs: -lowest as usize,
            outputs: at_return.map(|depth| (depth - lowest) as usize),
        };
        (effect.inputs.max(effect.outputs.unwrap_or(0)) <= MAX_IN_REGISTERS
            && highest - lowest <= MAX_HEIGHT)
            .then_some(effect)
    }

    /// How many of the values before it a loop uses, if each round leaves as many as it found.
    pub fn loop_reach(
        &self,
        function: &Function,
        header: BlockId,
        inside: impl Fn(BlockId) -> bool,
    ) -> Option<usize> {
        let Walk { lowest, highest, .. } = self.walk(function, header, inside)?;
        (highest - lowest <= MAX_HEIGHT).then_some(-lowest as usize)
    }

    fn walk(
        &self,
        function: &Function,
        start: BlockId,
        inside: impl Fn(BlockId) -> bool,
    ) -> Option<Walk> {
        let mut walk = Walk::default();
        let (mut depths, mut pending) = (HashMap::from([(start, 0)]), vec![start]);
        'blocks: while let Some(id) = pending.pop() {
            let (block, mut depth) = (&function.blocks[id], depths[&id]);
            if block.handler.is_some_and(&inside) {
                return None;
            }
            for instr in &block.instrs {
                let Effect { inputs, outputs } = self.of_op(&instr.op)?;
                depth -= inputs as isize;
                walk.lowest = walk.lowest.min(depth);
                let Some(outputs) = outputs else { continue 'blocks };
                depth += outputs as isize;
                walk.highest = walk.highest.max(depth);
            }
            let edges: Vec<(BlockId, isize)> = match &block.exit {
                Exit::Jump(target) => vec![(*target, depth)],
                Exit::Branch { then, otherwise } => {
                    vec![(*then, depth - 1), (*otherwise, depth - 1)]
                }
                Exit::Switch { cases, default } => cases
                    .values()
                    .map(|&case| (case, depth - 1))
                    .chain([(*default, depth)])
                    .collect(),
                Exit::Return if *walk.at_return.get_or_insert(depth) == depth => continue,
                Exit::Return | Exit::TailCall(_) => return None,
                Exit::Raise => continue,
            };
            walk.lowest =
                walk.lowest.min(depth - isize::from(!matches!(block.exit, Exit::Jump(_))));
            for (target, depth) in edges.into_iter().filter(|&(target, _)| inside(target)) {
                match depths.insert(target, depth) {
                    None => pending.push(target),
                    Some(before) if before != depth => return None,
                    Some(_) => {}
                }
            }
        }
        Some(walk)
    }

    fn of_op(&self, op: &Op) -> Option<Effect> {
        let (inputs, outputs) = match op {
            Op::Push(_) | Op::Load(_) => (0, 1),
            Op::Store(_) => (1, 0),
            Op::Shuffle(shape) => (shape.inputs(), shape.outputs()),
            Op::Word(word) if word.reach() >= Reach::Stack => return None,
            Op::Word(word) => (word.effect.shape.inputs(), word.effect.shape.outputs()),
            Op::Call(callee) => return self.0[callee.function()],
        };
        Some(Effect { inputs, outputs: Some(outputs) })
    }
}
