//! The ways out of the fast lane.

use super::FastLane;
use super::state::State;
use crate::ir::Point;
use crate::ssa::{Label, Val};

impl FastLane<'_> {
    /// A block that hands the state to the generic lane, to run the instruction at `point`.
    pub(super) fn bail(&mut self, state: &State, point: Point) -> Label {
        self.bail_in(None, state, point)
    }

    /// If there is no such block yet, it uses the `spare` one.
    fn bail_in(&mut self, spare: Option<Label>, state: &State, point: Point) -> Label {
        let key = (point, state.moves());
        if let Some(&label) = self.bails.get(&key) {
            return label;
        }
        let label = spare.unwrap_or_else(|| self.out.block(true));
        self.spill(state, label, None);
        let generic = self.generic.entry(&mut self.out, point);
        self.out.jump(label, generic);
        self.bails.insert(key, label);
        label
    }

    pub(super) fn give_up(&mut self, state: State, point: Point) {
        let bail = self.bail(&state, point);
        self.out.jump(state.label, bail);
    }

    /// Like [`Self::give_up`], for a state in a new block that only side exits lead to.
    pub(super) fn escape(&mut self, mut state: State, point: Point) {
        state.sweep(&mut self.out);
        let spare = self.out.is_empty(state.label).then_some(state.label);
        let bail = self.bail_in(spare, &state, point);
        if bail != state.label {
            self.out.jump(state.label, bail);
        }
    }

    /// A block for when the instruction at `point` has failed, with `hidden` operands to drop.
    pub(super) fn failed(&mut self, state: &State, point: Point, hidden: usize) -> Label {
        let mut state = state.fork(self.out.block(true), 0.0);
        state.stack.truncate(state.stack.len() - hidden);
        state.sweep(&mut self.out);
        self.spill(&state, state.label, None);
        let failure = self.generic.failure_at(&mut self.out, point);
        self.out.jump(state.label, failure);
        state.label
    }

    /// Appends to `label` what puts the state where generic code expects it.
    pub(super) fn spill(&mut self, state: &State, label: Label, status: Option<Val>) {
        let mut moves = state.moves();
        if moves.iter().any(|each| self.out.deferred(each.value).is_some()) {
            let mut state = state.fork(label, 0.0);
            moves.iter().for_each(|each| _ = state.force(&mut self.out, each.value));
            moves = state.moves();
        }
        self.subject.spill(&mut self.out, label, moves, status);
    }
}
