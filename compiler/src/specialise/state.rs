//! What the fast lane has in registers at one point, and who holds the references.

use std::collections::BTreeMap;

use rpp_runtime::Types;

use super::emit::Emitter;
use crate::ir::{GlobalId, LocalId};
use crate::ssa::{Inst, Label, Range, Val};

#[derive(Clone)]
pub struct State {
    /// The block being appended to.
    pub label: Label,
    /// The top of the data stack. The rest is in memory.
    pub stack: Vec<Val>,
    /// A local that is missing is `none`, or dead.
    pub locals: BTreeMap<LocalId, Val>,
    pub globals: BTreeMap<GlobalId, Cached>,
    /// What keeps each value of the stack and the locals alive. Scalars and constants need nothing.
    pub holds: BTreeMap<Val, Hold>,
    pub reads: BTreeMap<Read, Val>,
    /// The most that may have happened to lists since the last loop header.
    pub change: Change,
    /// A guess at how often control gets here, for choosing which states stay apart.
    pub weight: f32,
}

#[derive(Clone, Copy)]
pub struct Cached {
    pub value: Val,
    /// Memory is out of date. Only a scalar waits like this, and only to replace a scalar.
    pub dirty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    /// The state has one reference, however often the value appears in it.
    Owned,
    /// Borrowed until this global is written.
    Global(GlobalId),
    /// Borrowed from a list, until anything is changed or freed.
    Item,
}

/// Something read from a list. The values are [roots](Emitter::root).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Read {
    Length(Val),
    Start(Val),
    Item { list: Val, index: Val, wrapping: bool },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Nothing,
    Items,
    Lengths,
    /// Anything, on a path that is rarely taken.
    Detour,
}

impl Read {
    pub fn operands(self) -> [Val; 2] {
        match self {
            Self::Length(list) | Self::Start(list) => [list; 2],
            Self::Item { list, index, .. } => [list, index],
        }
    }

    pub fn survives(self, change: Change) -> bool {
        change < if matches!(self, Self::Item { .. }) { Change::Items } else { Change::Lengths }
    }
}

impl State {
    pub fn new(label: Label) -> Self {
        let (stack, locals, globals, holds, reads) = Default::default();
        Self { label, stack, locals, globals, holds, reads, change: Change::Nothing, weight: 1.0 }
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

    pub fn hold(&mut self, out: &Emitter, value: Val, hold: Hold) {
        if !out.is_scalar(value) && out.as_constant(value).is_none() {
            self.holds.entry(value).or_insert(hold);
        }
    }

    pub fn push_owned(&mut self, out: &Emitter, value: Val) {
        self.hold(out, value, Hold::Owned);
        self.stack.push(value);
    }

    fn uses(&self, value: Val) -> bool {
        self.stack.iter().chain(self.locals.values()).any(|&each| each == value)
    }

    /// Releases the values that have left the stack and the locals.
    pub fn sweep(&mut self, out: &mut Emitter) {
        let gone: Vec<Val> =
            self.holds.keys().copied().filter(|&value| !self.uses(value)).collect();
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
        if self.uses(value) || self.holds.remove(&value) != Some(Hold::Owned) {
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
        self.change = self.change.max(change);
        self.reads.retain(|read, _| read.survives(change));
    }

    /// Brings memory up to date for the chosen globals.
    pub fn write_back(&mut self, out: &mut Emitter, chosen: impl Fn(GlobalId) -> bool) {
        for (&global, cached) in
            self.globals.iter_mut().filter(|(global, cached)| cached.dirty && chosen(**global))
        {
            out.emit(self.label, Inst::StoreGlobal { global, value: cached.value });
            cached.dirty = false;
        }
    }

    /// Leaves the chosen globals to memory.
    pub fn evict(&mut self, out: &mut Emitter, chosen: impl Fn(GlobalId) -> bool) {
        self.write_back(out, &chosen);
        self.globals.retain(|&global, _| !chosen(global));
    }
}
