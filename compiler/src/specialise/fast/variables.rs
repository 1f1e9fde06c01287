//! Locals and globals, in the fast lane.

use std::collections::HashMap;

use rpp_runtime::{Types, Value};

use super::FastLane;
use super::reads::Change;
use super::state::{Cached, Hold, State};
use crate::analysis::{GlobalSet, LiveGlobals, LiveLocals};
use crate::ir::{BlockId, GlobalId, Op, Place, Point};
use crate::specialise::subject::Subject;
use crate::ssa::{Inst, Val};

/// Which variables may still be read, point by point.
pub struct Liveness<'a> {
    subject: &'a Subject<'a>,
    globals: &'a LiveGlobals,
    pub locals: LiveLocals,
    blocks: HashMap<BlockId, (Vec<GlobalSet>, Vec<bool>)>,
}

impl<'a> Liveness<'a> {
    pub fn of(subject: &'a Subject, globals: &'a LiveGlobals) -> Self {
        Self { subject, globals, locals: LiveLocals::of(subject.function), blocks: HashMap::new() }
    }

    /// The live globals, and whether the instruction there is the last to use its local.
    pub fn at(&mut self, Point { block: id, index }: Point) -> (GlobalSet, bool) {
        let block = &self.subject.function.blocks[id];
        let (globals, last_uses) = self.blocks.entry(id).or_insert_with(|| {
            (self.globals.throughout(self.subject.id, id, block), self.locals.last_uses(id, block))
        });
        (globals[index], last_uses.get(index) == Some(&true))
    }
}

impl FastLane<'_> {
    pub(super) fn load(&mut self, state: &mut State, point: Point, place: Place) {
        match place {
            Place::Local(local) => {
                let value = state.local(&mut self.out, local);
                state.stack.push(value);
                if self.liveness.at(point).1 {
                    state.locals.remove(&local);
                }
            }
            Place::Global(global) => {
                let value = self.cache(state, global, self.known.facts.global(global).types);
                state.hold(&self.out, value, Hold::Global(global));
                state.stack.push(value);
            }
        }
    }

    pub(super) fn store(&mut self, state: &mut State, point: Point, place: Place) {
        self.fetch(state, point, 1);
        match place {
            Place::Local(local) if self.liveness.at(point).1 => {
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

    /// What a global holds, where the program may never read it. That is `none` if its last value
    /// was deferred and never needed, which a scalar is not.
    pub(super) fn leftover(&mut self, state: &mut State, global: GlobalId) -> Val {
        let types = self.known.facts.global(global).types;
        self.cache(
            state,
            global,
            if types.within(Types::SCALAR) { types } else { types.or(Types::NONE) },
        )
    }

    fn cache(&mut self, state: &mut State, global: GlobalId, types: Types) -> Val {
        let load = || {
            let result = self.out.value(types);
            self.out.emit(state.label, Inst::LoadGlobal { result, global });
            Cached { value: result, dirty: false }
        };
        state.globals.entry(global).or_insert_with(load).value
    }

    fn store_global(&mut self, state: &mut State, global: GlobalId) {
        state.pin(&mut self.out, |hold| hold == Hold::Global(global));
        let cached = state.globals.get(&global).map(|cached| self.out.is_bare(cached.value));
        let old_is_scalar =
            cached.unwrap_or(self.known.facts.global(global).types.within(Types::SCALAR));
        let old = (!old_is_scalar).then(|| self.leftover(state, global));
        let value = state.pop();
        let deferred = self.out.deferred(value).is_some();
        let dirty = deferred || old_is_scalar && self.out.is_scalar(value);
        state.globals.insert(global, Cached { value, dirty });
        if !dirty {
            // The global takes over the state's reference, and lends it back.
            if state.holds.remove(&value) != Some(Hold::Owned) {
                self.out.retain(state.label, value);
            }
            state.hold(&self.out, value, Hold::Global(global));
            self.out.store_global(state.label, global, value);
        } else if !old_is_scalar {
            let none = self.out.constant(&Value::NONE);
            self.out.store_global(state.label, global, none);
        }
        if let Some(old) = old {
            state.release(&mut self.out, old);
        }
    }

    /// A scalar that nothing will read need not be stored. Its entry stays, to say that the next
    /// store has nothing to release.
    pub(super) fn forget_dead_globals(&mut self, state: &mut State, point: Point) {
        let live = self.liveness.at(point).0;
        for (&global, cached) in &mut state.globals {
            if !self.known.live_globals.holds(live, global) && self.out.is_bare(cached.value) {
                *cached = Cached { value: self.out.constant(&Value::NONE), dirty: false };
            }
        }
    }

    /// Prepares for a call or a word that may use globals and change lists.
    pub(super) fn expose(&mut self, state: &mut State, op: &Op) {
        let access = &self.known.access;
        state.note_change(Change::ANYTHING);
        state.write_back(&mut self.out, |global| access.touches(op, global));
        state.evict(&mut self.out, |global| access.writes(op, global));
        state.pin(&mut self.out, |hold| match hold {
            Hold::Owned => false,
            Hold::Global(global) => access.writes(op, global),
            Hold::Item => true,
        });
    }
}
