//! Locals and globals, in the fast lane.

use rpp_runtime::{Types, Value};

use super::Specialiser;
use super::state::{Cached, Change, Hold, State};
use crate::ir::{GlobalId, LocalId, Op, Place, Point};
use crate::ssa::{Inst, Val};

impl Specialiser<'_> {
    pub fn load(&mut self, state: &mut State, point: Point, place: Place) {
        match place {
            Place::Local(local) => {
                let value = self.local(state, local);
                state.stack.push(value);
                if self.liveness(point.block).last_use_of_local[point.index] {
                    state.locals.remove(&local);
                }
            }
            Place::Global(global) => {
                let value = self.global(state, global);
                state.hold(&self.out, value, Hold::Global(global));
                state.stack.push(value);
            }
        }
    }

    pub fn store(&mut self, state: &mut State, point: Point, place: Place) {
        self.fetch(state, point, 1);
        match place {
            Place::Local(local) if self.liveness(point.block).last_use_of_local[point.index] => {
                state.pop();
                state.locals.remove(&local);
            }
            Place::Local(local) => {
                let value = state.pop();
                state.locals.insert(local, value);
            }
            Place::Global(global) => self.store_global(state, global),
        }
        state.sweep(&mut self.out);
    }

    pub fn local(&mut self, state: &State, local: LocalId) -> Val {
        state.locals.get(&local).copied().unwrap_or_else(|| self.out.constant(&Value::NONE))
    }

    pub fn global(&mut self, state: &mut State, global: GlobalId) -> Val {
        let load = || {
            let result = self.out.value(self.program.facts.global(global).types);
            self.out.emit(state.label, Inst::LoadGlobal { result, global });
            Cached { value: result, dirty: false }
        };
        state.globals.entry(global).or_insert_with(load).value
    }

    fn store_global(&mut self, state: &mut State, global: GlobalId) {
        state.pin(&mut self.out, |hold| hold == Hold::Global(global));
        let cached = state.globals.get(&global).map(|cached| self.out.types(cached.value));
        let old_is_scalar =
            cached.unwrap_or(self.program.facts.global(global).types).within(Types::SCALAR);
        let old = (!old_is_scalar).then(|| self.global(state, global));
        let value = state.pop();
        let dirty = old_is_scalar && self.out.is_scalar(value);
        state.globals.insert(global, Cached { value, dirty });
        if dirty {
            return;
        }
        // The global takes over the state's reference, and lends it back.
        if state.holds.remove(&value) != Some(Hold::Owned) {
            self.out.retain(state.label, value);
        }
        state.hold(&self.out, value, Hold::Global(global));
        self.out.emit(state.label, Inst::StoreGlobal { global, value });
        if let Some(old) = old {
            state.release(&mut self.out, old);
        }
    }

    /// A scalar that nothing will read need not be stored. Its entry stays, to say that the next
    /// store has nothing to release.
    pub fn forget_dead_globals(&mut self, state: &mut State, point: Point) {
        let live = self.liveness(point.block).globals[point.index];
        for (&global, cached) in &mut state.globals {
            if !self.program.live_globals.holds(live, global) && self.out.is_scalar(cached.value) {
                *cached = Cached { value: self.out.constant(&Value::NONE), dirty: false };
            }
        }
    }

    /// Prepares for a call or a word that may use globals and change lists.
    pub fn expose(&mut self, state: &mut State, op: &Op) {
        let access = &self.program.access;
        state.note_change(Change::Lengths);
        state.write_back(&mut self.out, |global| access.touches(op, global));
        state.evict(&mut self.out, |global| access.writes(op, global));
        state.pin(&mut self.out, |hold| match hold {
            Hold::Owned => false,
            Hold::Global(global) => access.writes(op, global),
            Hold::Item => true,
        });
    }
}
