//! The primitives on lists. What has been read from a list is remembered until any list changes.

use rpp_runtime::Types;
use rpp_runtime::word::Primitive::{self, *};

use super::Specialiser;
use super::state::{Change, Hold, Read, State};
use crate::ir::Point;
use crate::ssa::{Inst, Range, Val};

/// No list or string is longer than the address space.
const LENGTHS: Range = Range::new(0, 1 << 47);
const MAX_REMEMBERED: usize = 24;

impl Specialiser<'_> {
    pub fn length(&mut self, state: &mut State, point: Point, sequence: Val) -> Val {
        let is_text = self.out.types(sequence) == Types::STR;
        let sequence =
            if is_text { sequence } else { self.guard(state, point, sequence, Types::ARRAY) };
        self.read(state, Read::Length(self.out.root(sequence)), |this, state| {
            this.unchecked(state, Length, &[sequence], Types::INT, LENGTHS)
        })
    }

    pub fn item(
        &mut self,
        state: &mut State,
        point: Point,
        op: Primitive,
        list: Val,
        index: Val,
    ) -> Val {
        let read = Read::Item {
            list: self.out.root(list),
            index: self.out.root(index),
            wrapping: op == ItemWrapping,
        };
        let item = self.read(state, read, |this, state| {
            let (list, item) =
                (this.guard(state, point, list, Types::ARRAY), this.out.value(Types::ANY));
            this.access(state, point, op, [list, index], Some(item), None);
            item
        });
        state.hold(&self.out, item, Hold::Item);
        item
    }

    pub fn set_item(&mut self, state: &mut State, point: Point, op: Primitive, operands: &[Val]) {
        let list = self.guard(state, point, operands[0], Types::LIST);
        state.pin(&mut self.out, |hold| hold == Hold::Item);
        self.access(state, point, op, [list, operands[1]], None, Some(operands[2]));
        state.note_change(Change::Items);
    }

    /// `Append` or `Pop`.
    pub fn resize(
        &mut self,
        state: &mut State,
        point: Point,
        op: Primitive,
        operands: &[Val],
    ) -> Option<Val> {
        let operands =
            [&[self.guard(state, point, operands[0], Types::LIST)], &operands[1..]].concat();
        let (result, bail) =
            ((op == Pop).then(|| self.out.value(Types::ANY)), Some(self.bail(state, point)));
        self.out.emit(state.label, Inst::Primitive { op, operands, result, bail });
        state.note_change(Change::Lengths);
        result.inspect(|&item| state.hold(&self.out, item, Hold::Owned))
    }

    fn access(
        &mut self,
        state: &mut State,
        point: Point,
        op: Primitive,
        [list, index]: [Val; 2],
        result: Option<Val>,
        stored: Option<Val>,
    ) {
        let length = self.length(state, point, list);
        let start = self.read(state, Read::Start(self.out.root(list)), |this, state| {
            let result = this.out.value(Types::INT);
            this.out.emit(state.label, Inst::ItemsStart { result, list });
            result
        });
        // Going down a column touches a new row each round, and the next column is read later.
        let is_unchanging = |value| self.unchanging.contains(&self.out.root(value));
        if is_unchanging(index)
            && !is_unchanging(list)
            && state.holds.get(&list) == Some(&Hold::Item)
        {
            self.out.emit(state.label, Inst::PrefetchAfter { start, index });
        }
        let (operands, bail) = (
            [start, length, index].into_iter().chain(stored).collect(),
            Some(self.bail(state, point)),
        );
        self.out.emit(state.label, Inst::Primitive { op, operands, result, bail });
        // Stepping an index that has just been used cannot overflow.
        let low = if matches!(op, Item | SetItem) { 0 } else { -LENGTHS.high };
        self.restrict(state, index, Eq, Range::new(low, LENGTHS.high));
    }

    fn read(
        &mut self,
        state: &mut State,
        read: Read,
        emit: impl FnOnce(&mut Self, &mut State) -> Val,
    ) -> Val {
        if let Some(&known) = state.reads.get(&read) {
            return known;
        }
        let value = emit(self, state);
        if state.reads.len() < MAX_REMEMBERED {
            state.reads.insert(read, value);
        }
        value
    }
}
