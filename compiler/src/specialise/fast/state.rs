//! What the fast lane has in registers at one point, and who holds the references.

use std::collections::{BTreeMap, BTreeSet};

use rpp_runtime::abi::transfer::Home;
use rpp_runtime::word::Shape;
use rpp_runtime::{Types, Value};

use super::emitter::Emitter;
use super::reads::{Change, Read};
use crate::ir::{GlobalId, LocalId};
use crate::ssa::{Inst, Label, Move, Range, Val};

#[derive(Clone)]
pub struct State {
    /// The block being appended to.
    pub label: Label,
    /// The top of the data stack. The rest is in memory.
    pub stack: Vec<Val>,
    /// A local that is missing is `none`, or dead.
    pub locals: BTreeMap<LocalId, Val>,
    pub globals: BTreeMap<GlobalId, Cached>,
    /// What keeps each value of the stack and the locals alive. Scalars, constants and deferred
    /// values need nothing.
    pub holds: BTreeMap<Val, Hold>,
    pub reads: BTreeMap<Read, Val>,
    /// The most that may have happened to containers since the last loop header.
    pub change: Change,
    /// A guess at how often control gets here, for choosing which states stay apart.
    pub weight: f32,
}

#[derive(Clone, Copy)]
pub struct Cached {
    pub value: Val,
    /// Memory is out of date. Only a scalar or a deferred value waits like this, and only to replace
    /// a scalar.
    pub dirty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    /// The state has one reference, however often the value appears in it.
    Owned,
    /// Borrowed until this global is written.
    Global(GlobalId),
    /// Borrowed from a container, until anything is changed or freed.
    Item,
}

impl State {
    pub fn new(label: Label) -> Self {
        let (stack, locals, globals, holds, reads) = Default::default();
        Self { label, stack, locals, globals, holds, reads, change: Change::NOTHING, weight: 1.0 }
    }

    /// A copy that goes on in a new block, with a share of the weight.
    pub fn fork(&self, label: Label, share: f32) -> Self {
        Self { label, weight: self.weight * share, ..self.clone() }
    }

    /// The value `depth` places below the top.
    pub fn peek(&self, depth: usize) -> Val {
        self.stack[self.stack.len() - 1 - depth]
    }

    pub fn pop(&mut self) -> Val {
        self.stack.pop().expect("operands are fetched first")
    }

    pub fn local(&self, out: &mut Emitter, local: LocalId) -> Val {
        self.locals.get(&local).copied().unwrap_or_else(|| out.constant(&Value::NONE))
    }

    pub fn hold(&mut self, out: &Emitter, value: Val, hold: Hold) {
        if !out.is_bare(value) && out.as_constant(value).is_none() {
            self.holds.entry(value).or_insert(hold);
        }
    }

    pub fn push_owned(&mut self, out: &Emitter, value: Val) {
        self.hold(out, value, Hold::Owned);
        self.stack.push(value);
    }

    /// How often the value is on the stack and in the locals.
    pub fn uses(&self, value: Val) -> usize {
        self.stack.iter().chain(self.locals.values()).filter(|&&each| each == value).count()
    }

    pub fn is_only_use(&self, value: Val) -> bool {
        self.uses(value) == 1 && !self.is_in_a_global(value)
    }

    fn is_in_a_global(&self, value: Val) -> bool {
        self.globals.values().any(|cached| cached.value == value)
    }

    /// Replaces a word's inputs by its outputs.
    pub fn arrange(&mut self, out: &mut Emitter, shape: Shape, results: &[Val]) {
        let mut values = self.stack.split_off(self.stack.len() - shape.inputs());
        values.extend(results);
        self.stack.extend(shape.sources().map(|source| values[source]));
        self.sweep(out);
    }

    /// Makes a deferred value exist, in every place that has it, and returns what it became. Any
    /// other value stays as it is.
    pub fn force(&mut self, out: &mut Emitter, value: Val) -> Val {
        if out.deferred(value).is_none() || self.uses(value) == 0 && !self.is_in_a_global(value) {
            return value;
        }
        let (made, mut hold) = (out.make(self.label, value), Hold::Owned);
        for (&global, cached) in self.globals.iter_mut().filter(|(_, cached)| cached.value == value)
        {
            match hold {
                Hold::Owned => hold = Hold::Global(global),
                _ => out.retain(self.label, made),
            }
            out.store_global(self.label, global, made);
            cached.dirty = false;
        }
        self.replace(out, value, made);
        if self.uses(made) > 0 {
            self.hold(out, made, hold);
        }
        made
    }

    /// Forces the top `count` values, and returns them.
    pub fn force_top(&mut self, out: &mut Emitter, count: usize) -> Vec<Val> {
        (0..count).rev().map(|depth| self.force(out, self.peek(depth))).collect()
    }

    /// Where a spill sends each value.
    pub fn moves(&self) -> Vec<Move> {
        let stack = self.stack.iter().map(|&value| (Home::Stack, 0, value));
        let locals = self.locals.iter().map(|(local, &value)| (Home::Local, local.0, value));
        let dirty = self.globals.iter().filter(|(_, cached)| cached.dirty);
        let globals = dirty.map(|(global, cached)| (Home::Global, global.0, cached.value));
        let mut holds = self.holds.clone();
        let describe = |(home, number, value)| Move {
            home,
            number,
            value,
            borrowed: holds.remove(&value) != Some(Hold::Owned),
        };
        stack.chain(locals).chain(globals).map(describe).collect()
    }

    /// Whether a state that a form has made of this one has the same values and references.
    pub fn holds_the_same(&self, out: &Emitter, later: &Self) -> bool {
        let summary = |state: &Self| {
            let owned = state.holds.iter().filter(|(_, hold)| **hold == Hold::Owned);
            let owned: BTreeSet<Val> = owned.map(|(&value, _)| out.root(value)).collect();
            let deferred = state.stack.iter().filter(|&&value| out.deferred(value).is_some());
            (owned, deferred.count())
        };
        summary(self) == summary(later)
    }

    /// Releases the values that have left the stack and the locals.
    pub fn sweep(&mut self, out: &mut Emitter) {
        let gone: Vec<Val> =
            self.holds.keys().copied().filter(|&value| self.uses(value) == 0).collect();
        let owned: Vec<Val> = gone
            .into_iter()
            .filter(|value| self.holds.remove(value) == Some(Hold::Owned))
            .collect();
        owned.into_iter().for_each(|value| self.release(out, value));
    }

    pub fn release(&mut self, out: &mut Emitter, value: Val) {
        self.pin(out, |hold| hold == Hold::Item);
        out.emit(self.label, Inst::Release(value));
    }

    /// Takes a reference to each value whose lender is about to go.
    pub fn pin(&mut self, out: &mut Emitter, endangered: impl Fn(Hold) -> bool) {
        for (&value, hold) in self.holds.iter_mut().filter(|(_, hold)| endangered(**hold)) {
            out.retain(self.label, value);
            *hold = Hold::Owned;
        }
    }

    /// Makes a reference for whoever takes a value that has just been removed from the state.
    pub fn hand_over(&mut self, out: &mut Emitter, value: Val) -> Val {
        if self.uses(value) > 0 || self.holds.remove(&value) != Some(Hold::Owned) {
            out.retain(self.label, value);
        }
        value
    }

    /// Removes the top `count` values, with a reference to each.
    pub fn take(&mut self, out: &mut Emitter, count: usize) -> Vec<Val> {
        self.take_from(out, self.stack.len() - count, count)
    }

    fn take_from(&mut self, out: &mut Emitter, start: usize, count: usize) -> Vec<Val> {
        let take = |_| {
            self.force(out, self.stack[start]);
            let value = self.stack.remove(start);
            self.hand_over(out, value)
        };
        (0..count).map(take).collect()
    }

    /// Moves all but the top `keep` values to the stack in memory.
    pub fn flush(&mut self, out: &mut Emitter, keep: usize) {
        if self.stack.len() > keep {
            let values = self.take_from(out, 0, self.stack.len() - keep);
            out.emit(self.label, Inst::Push(values));
        }
    }

    /// Records that a value has one of these tags, and returns its new name.
    pub fn narrow(&mut self, out: &mut Emitter, value: Val, types: Types) -> Val {
        self.refine(out, value, out.types(value).and(types), out.range(value))
    }

    pub fn refine(&mut self, out: &mut Emitter, value: Val, types: Types, range: Range) -> Val {
        if (types, range) == (out.types(value), out.range(value)) {
            return value;
        }
        let result = out.alias(self.label, value, types, range);
        self.replace(out, value, result);
        result
    }

    pub fn replace(&mut self, out: &Emitter, old: Val, new: Val) {
        // A constant cannot be narrowed, as an item must be to serve as a list.
        self.reads.retain(|_, read| *read != old || out.as_constant(new).is_none());
        let cached = self.globals.values_mut().map(|cached| &mut cached.value);
        let places = self
            .stack
            .iter_mut()
            .chain(self.locals.values_mut())
            .chain(cached)
            .chain(self.reads.values_mut());
        places.filter(|place| **place == old).for_each(|place| *place = new);
        if let Some(hold) = self.holds.remove(&old) {
            self.hold(out, new, hold);
        }
    }

    pub fn note_change(&mut self, change: Change) {
        self.change = self.change.or(change);
        self.reads.retain(|read, _| read.survives(change));
    }

    /// Brings memory up to date for the chosen globals.
    pub fn write_back(&mut self, out: &mut Emitter, chosen: impl Fn(GlobalId) -> bool) {
        let dirty = self.globals.iter().filter(|(global, cached)| cached.dirty && chosen(**global));
        for global in Vec::from_iter(dirty.map(|(&global, _)| global)) {
            self.force(out, self.globals[&global].value);
            if let Some(cached) = self.globals.get_mut(&global).filter(|cached| cached.dirty) {
                out.store_global(self.label, global, cached.value);
                cached.dirty = false;
            }
        }
    }

    /// Leaves the chosen globals to memory.
    pub fn evict(&mut self, out: &mut Emitter, chosen: impl Fn(GlobalId) -> bool) {
        self.write_back(out, &chosen);
        self.globals.retain(|&global, _| !chosen(global));
    }
}
