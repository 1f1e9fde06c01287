//! The fast lane: carries states through the hot blocks, in an order that lets them meet.

use rpp_runtime::Types;
use rpp_runtime::word::Shape;

use super::state::{Change, Hold, State};
use super::{Specialiser, coarsen};
use crate::ir::{BlockId, Exit, Op, Point};
use crate::ssa::{Inst, Val};

/// More than a function with a known effect can pile up, so those never use the stack in memory.
const MAX_STACK_IN_REGISTERS: usize = 48;
const MAX_CACHED_GLOBALS: usize = 48;

impl Specialiser<'_> {
    pub fn run_fast_lane(&mut self) {
        while let Some(((position, index), states)) = self.waiting.pop_first() {
            self.out.mark_specialised();
            let point = Point { block: self.loops.at(position), index };
            let block = &self.function.blocks[point.block];
            let at_branch =
                index == block.instrs.len() && matches!(block.exit, Exit::Branch { .. });
            for state in self.merge(states, at_branch) {
                self.advance(state, point);
            }
        }
    }

    fn advance(&mut self, mut state: State, point: Point) {
        if state.change == Change::Detour {
            self.out.mark_cold(state.label);
        }
        let block = &self.function.blocks[point.block];
        let Some(instr) = block.instrs.get(point.index) else { return self.exit(state, point) };
        match instr.op {
            Op::Push(ref value) => state.stack.push(self.out.constant(value)),
            Op::Shuffle(shape) => {
                self.fetch(&mut state, point, shape.inputs());
                self.arrange(&mut state, shape, &[]);
            }
            Op::Load(place) => self.load(&mut state, point, place),
            Op::Store(place) => self.store(&mut state, point, place),
            Op::Word(word) => return self.word(state, point, word),
            Op::Call(callee) => return self.call(state, point, callee.function()),
        }
        self.proceed(state, point.next());
    }

    /// Leaves the state to wait at `point` for any others that get there.
    pub fn proceed(&mut self, mut state: State, point: Point) {
        self.forget_dead_globals(&mut state, point);
        if state.stack.len() > MAX_STACK_IN_REGISTERS {
            state.flush(&mut self.out, MAX_STACK_IN_REGISTERS / 2);
        }
        if state.globals.len() > MAX_CACHED_GLOBALS {
            state.evict(&mut self.out, |_| true);
        }
        self.waiting
            .entry((self.loops.position(point.block), point.index))
            .or_default()
            .push(state);
    }

    pub fn go_to(&mut self, mut state: State, target: BlockId, again: bool) {
        state.locals.retain(|&local, _| self.live_locals.is_live(target, local));
        state.sweep(&mut self.out);
        if !self.is_hot(target) {
            self.spill(&state, state.label, None);
            let generic = self.arrival(target);
            self.out.jump(state.label, generic);
        } else if self.loops.is_header(target) {
            self.forget_dead_globals(&mut state, Point::start(target));
            self.enter_loop(state, target, again);
        } else {
            self.proceed(state, Point::start(target));
        }
    }

    /// Makes sure that the top `count` values are in registers. Generic code reports an underflow.
    pub fn fetch(&mut self, state: &mut State, point: Point, count: usize) {
        if state.stack.len() < count {
            let short = Some(self.bail(state, point));
            let results: Vec<Val> =
                (state.stack.len()..count).map(|_| self.out.value(Types::ANY)).collect();
            results.iter().for_each(|&value| state.hold(&self.out, value, Hold::Owned));
            state.stack.splice(0..0, results.iter().copied());
            self.out.emit(state.label, Inst::Pop { results, short });
        }
    }

    /// Replaces a word's inputs by its outputs.
    pub fn arrange(&mut self, state: &mut State, shape: Shape, results: &[Val]) {
        let mut values = state.stack.split_off(state.stack.len() - shape.inputs());
        values.extend(results);
        state.stack.extend(shape.sources().map(|source| values[source]));
        state.sweep(&mut self.out);
    }

    /// Bails unless the value has one of these tags, which it must be able to have.
    pub fn guard(&mut self, state: &mut State, point: Point, value: Val, types: Types) -> Val {
        if !self.out.types(value).within(types) {
            let otherwise = self.bail(state, point);
            self.out.emit(state.label, Inst::Guard { value, types, otherwise });
        }
        state.narrow(&mut self.out, value, types)
    }

    /// Guards a value that is about to cross into another version, if its tag is nearly certain.
    pub fn speculate(&mut self, state: &mut State, point: Point, value: Val, likely: Types) {
        let likely = self.out.types(value).and(likely);
        if coarsen(likely) != Types::ANY {
            self.guard(state, point, value, likely);
        }
    }

    pub fn speculate_on_stack(&mut self, state: &mut State, point: Point, count: usize) {
        for depth in 0..count {
            let (value, likely) =
                (state.peek(depth), self.program.facts.likely(self.id, point, depth));
            self.speculate(state, point, value, likely);
        }
    }
}
