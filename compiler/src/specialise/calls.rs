//! Calls, in the fast lane.

use rpp_runtime::Types;
use rpp_runtime::abi::FAILED;
use rpp_runtime::word::Primitive;

use super::routines::Convention;
use super::state::State;
use super::{Specialiser, coarsen};
use crate::analysis::Effect;
use crate::ir::{BlockId, Callee, FuncId, Op, Point};
use crate::ssa::{Exit, Inst, Label, Val};

impl Specialiser<'_> {
    pub fn call(&mut self, mut state: State, point: Point, callee: FuncId) {
        let Some(effect) = self.program.effects.get(callee) else {
            state.flush(&mut self.out, 0);
            self.expose(&mut state, &Op::Call(Callee::Direct(callee)));
            let abnormal = self.failed(&state, point, 0);
            self.call_in_memory(state.label, callee, abnormal);
            return self.proceed(state, point.next());
        };
        let (abnormal, status, results) = self.call_in_registers(&mut state, point, callee, effect);
        self.spill(&state, abnormal, Some(status));
        let failed = self.out.with_int(abnormal, Primitive::And, status, FAILED);
        let condition = self.out.with_int(abnormal, Primitive::Ne, failed, 0);
        let (then, otherwise) = (self.failure_at(point), self.generic_at(point.next()));
        self.out.end(abnormal, Exit::Branch { condition, then, otherwise, likely: false });
        if effect.outputs.is_some() {
            results.into_iter().for_each(|result| state.push_owned(&self.out, result));
            self.proceed(state, point.next());
        }
    }

    pub fn call_in_memory(&mut self, label: Label, callee: FuncId, abnormal: Label) {
        let (routine, status) =
            (self.routines.request(callee, Convention::Memory), self.out.value(Types::INT));
        self.out.emit(
            label,
            Inst::Call { routine, arguments: Vec::new(), status, results: Vec::new(), abnormal },
        );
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
        self.speculate_on_stack(state, point, effect.inputs);
        let arguments = state.take(&mut self.out, effect.inputs);
        self.expose(state, &Op::Call(Callee::Direct(callee)));
        let types = arguments.iter().map(|&argument| coarsen(self.out.types(argument))).collect();
        let routine = self.routines.for_arguments(callee, types);
        let results: Vec<_> = self
            .program
            .result_types(callee)
            .into_iter()
            .map(|types| self.out.value(types))
            .collect();
        let (abnormal, status) = (self.out.block(true), self.out.value(Types::INT));
        self.out.emit(
            state.label,
            Inst::Call { routine, arguments, status, results: results.clone(), abnormal },
        );
        (abnormal, status, results)
    }

    /// The body of a hot function's memory version, which generic code calls.
    pub fn wrap_register_version(&mut self, mut state: State, effect: Effect) {
        let (abnormal, status, results) =
            self.call_in_registers(&mut state, Point::start(BlockId::ENTRY), self.id, effect);
        let failed = self.out.with_int(abnormal, Primitive::And, status, FAILED);
        self.out.return_status(abnormal, failed);
        results.into_iter().for_each(|result| state.push_owned(&self.out, result));
        state.flush(&mut self.out, 0);
        self.out.succeed(state.label, Vec::new());
    }
}
