//! The ways out of the fast lane.

use rpp_runtime::abi::transfer::Home;

use super::Specialiser;
use super::routines::Convention;
use super::state::{Hold, State};
use crate::ir::Point;
use crate::ssa::{Inst, Label, Move, Transfer, Val};

impl Specialiser<'_> {
    /// A block that hands the state to the generic lane, to run the instruction at `point`.
    pub fn bail(&mut self, state: &State, point: Point) -> Label {
        if let Some(detour) = self.detour {
            return detour;
        }
        let key = (point, moves(state));
        if let Some(&label) = self.bails.get(&key) {
            return label;
        }
        let (label, generic) = (self.out.block(true), self.generic_at(point));
        self.spill(state, label, None);
        self.out.jump(label, generic);
        self.bails.insert(key, label);
        label
    }

    pub fn give_up(&mut self, state: State, point: Point) {
        let bail = self.bail(&state, point);
        self.out.jump(state.label, bail);
    }

    /// A block for when the instruction at `point` has failed, with `hidden` operands to drop.
    pub fn failed(&mut self, state: &State, point: Point, hidden: usize) -> Label {
        let mut state = state.fork(self.out.block(true), 0.0);
        state.stack.truncate(state.stack.len() - hidden);
        state.sweep(&mut self.out);
        self.spill(&state, state.label, None);
        let failure = self.failure_at(point);
        self.out.jump(state.label, failure);
        state.label
    }

    /// Appends to `label` what puts the state where generic code expects it.
    pub fn spill(&mut self, state: &State, label: Label, status: Option<Val>) {
        let transfer = Transfer { moves: moves(state), frame: self.frame() };
        if !transfer.moves.is_empty() || transfer.frame.is_some() {
            self.out.emit(label, Inst::Spill { transfer, status });
        }
    }

    /// The locals of the frame that generic code needs, if it needs one. With arguments in
    /// registers it always does, to remember where its values start.
    pub fn frame(&self) -> Option<u32> {
        (self.function.locals > 0 || self.convention != Convention::Memory)
            .then_some(self.function.locals)
    }
}

fn moves(state: &State) -> Vec<Move> {
    let stack = state.stack.iter().map(|&value| (Home::Stack, 0, value));
    let locals = state.locals.iter().map(|(local, &value)| (Home::Local, local.0, value));
    let dirty = state.globals.iter().filter(|(_, cached)| cached.dirty);
    let globals = dirty.map(|(global, cached)| (Home::Global, global.0, cached.value));
    let mut holds = state.holds.clone();
    let describe = |(home, number, value)| Move {
        home,
        number,
        value,
        borrowed: holds.remove(&value) != Some(Hold::Owned),
    };
    stack.chain(locals).chain(globals).map(describe).collect()
}
