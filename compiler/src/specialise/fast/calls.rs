//! Calls, in the fast lane.

use rpp_runtime::Types;
use rpp_runtime::abi::FAILED;
use rpp_runtime::word::Primitive;

use super::FastLane;
use super::state::State;
use crate::analysis::Effect;
use crate::ir::{BlockId, Callee, FuncId, Op, Point};
use crate::specialise::context::Context;
use crate::specialise::generic::call_in_memory;
use crate::ssa::{Exit, Inst, Label, Val};

impl FastLane<'_> {
    pub(super) fn call(&mut self, mut state: State, point: Point, callee: FuncId) {
        let Some(effect) = self.known.effects.get(callee) else {
            state.flush(&mut self.out, 0);
            self.expose(&mut state, &Op::Call(Callee::Direct(callee)));
            let abnormal = self.failed(&state, point, 0);
            call_in_memory(&mut self.out, self.routines, state.label, callee, abnormal);
            return self.proceed(state, point.next());
        };
        let (abnormal, status, results) = self.call_in_registers(&mut state, point, callee, effect);
        self.spill(&state, abnormal, Some(status));
        let failed = self.out.with_int(abnormal, Primitive::And, status, FAILED);
        let condition = self.out.with_int(abnormal, Primitive::Ne, failed, 0);
        let (then, otherwise) = (
            self.generic.failure_at(&mut self.out, point),
            self.generic.entry(&mut self.out, point.next()),
        );
        self.out.end(abnormal, Exit::Branch { condition, then, otherwise, likely: false });
        if effect.outputs.is_some() {
            results.into_iter().for_each(|result| state.push_owned(&self.out, result));
            self.proceed(state, point.next());
        }
    }

    /// Returns an empty block for when the call spills or fails, its status, and its results.
    fn call_in_registers(
        &mut self,
        state: &mut State,
        point: Point,
        callee: FuncId,
        effect: Effect,
    ) -> (Label, Val, Vec<Val>) {
        self.fetch(state, point, effect.inputs);
        for depth in 0..effect.inputs {
            let value = state.force(&mut self.out, state.peek(depth));
            self.speculate(state, point, value, self.likely(point, depth));
        }
        let arguments = state.take(&mut self.out, effect.inputs);
        self.expose(state, &Op::Call(Callee::Direct(callee)));
        let context = Context(arguments.iter().map(|&argument| self.out.kind(argument)).collect());
        let routine = self.routines.for_arguments(callee, context);
        let results: Vec<_> =
            self.known.results[callee].iter().map(|&types| self.out.value(types)).collect();
        let (abnormal, status) = (self.out.block(true), self.out.value(Types::INT));
        self.out.emit(
            state.label,
            Inst::Call { routine, arguments, status, results: results.clone(), abnormal },
        );
        (abnormal, status, results)
    }

    /// The body of a hot function's memory version, which generic code calls.
    pub(super) fn wrap_register_version(&mut self, mut state: State, effect: Effect) {
        let (abnormal, status, results) = self.call_in_registers(
            &mut state,
            Point::start(BlockId::ENTRY),
            self.subject.id,
            effect,
        );
        let failed = self.out.with_int(abnormal, Primitive::And, status, FAILED);
        self.out.return_status(abnormal, failed);
        results.into_iter().for_each(|result| state.push_owned(&self.out, result));
        state.flush(&mut self.out, 0);
        self.out.succeed(state.label, Vec::new());
    }
}
