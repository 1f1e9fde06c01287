//! The primitives on lists and tuples that exist, in the layout that each is expected to have.

use rpp_runtime::Types;
use rpp_runtime::value::Layout;
use rpp_runtime::word::Primitive::Eq;

use super::Evaluator;
use super::fold::restrict;
use crate::analysis::flow::Prospect;
use crate::specialise::context::Kind;
use crate::specialise::fast::reads::{Change, Read};
use crate::specialise::fast::state::Hold;
use crate::ssa::{Operation, Range, Val};

/// No list or string is longer than the address space.
pub const LENGTHS: Range = Range::new(0, 1 << 47);

fn layout(prospect: Prospect) -> Layout {
    prospect.all.only().map_or(Layout::Values, Layout::of)
}

impl Evaluator<'_> {
    pub(super) fn length(&mut self, sequence: Val) -> Val {
        if let Some(length) = self.known_length(sequence) {
            return self.out.int(length as i64);
        }
        if self.out.types(sequence) == Types::TUPLE {
            return self.length_as(sequence, Layout::Values);
        }
        let is_text = self.out.types(sequence) == Types::STR;
        let sequence = if is_text { sequence } else { self.guard(sequence, Types::ARRAY) };
        let read = if is_text { Read::Characters } else { Read::Length };
        self.read(read(self.out.root(sequence)), |this| {
            this.unchecked(Operation::Length, &[sequence], Types::INT, LENGTHS)
        })
    }

    pub(super) fn item(
        &mut self,
        list: Val,
        index: Val,
        wrapping: bool,
        prospect: Prospect,
    ) -> Val {
        if let Some(item) = self.known_item(list, index, wrapping) {
            return item;
        }
        let (list, layout) = (self.force(list), layout(prospect));
        let likely = Kind::of(prospect.item).tags();
        let number = layout != Layout::Values || likely.overlaps(Types::NUMBER);
        let read =
            Read::Item { list: self.out.root(list), index: self.out.root(index), wrapping, number };
        let item = self.read(read, |this| {
            let list = this.guard(list, Types::ARRAY);
            let place = this.place(list, index, layout);
            let item = this.checked(
                Operation::Item { layout, wrapping },
                &place,
                layout.item_types(),
                Range::FULL,
            );
            this.note_used(index, wrapping);
            // Testing the tag here spares every use a test, and the item a second register.
            if layout == Layout::Values { this.guard(item, likely) } else { item }
        });
        self.state.hold(self.out, item, Hold::Item);
        item
    }

    pub(super) fn set_item(
        &mut self,
        list: Val,
        index: Val,
        value: Val,
        wrapping: bool,
        prospect: Prospect,
    ) {
        let (list, value, layout) = self.prepare_store(list, value, prospect);
        if layout == Layout::Values {
            self.state.pin(self.out, |hold| hold == Hold::Item);
        }
        let place = self.place(list, index, layout);
        self.perform(Operation::SetItem { layout, wrapping }, &[&place[..], &[value]].concat());
        self.note_used(index, wrapping);
        self.state.note_change(if layout == Layout::Values {
            Change::ITEMS
        } else {
            Change::NUMBERS
        });
    }

    pub(super) fn append(&mut self, list: Val, value: Val, prospect: Prospect) {
        let (list, value, layout) = self.prepare_store(list, value, prospect);
        self.perform(Operation::Append(layout), &[list, value]);
        self.state.note_change(Change::LENGTHS);
    }

    pub(super) fn pop(&mut self, list: Val, prospect: Prospect) -> Val {
        let (list, layout) = (self.guard(list, Types::LIST), layout(prospect));
        if layout == Layout::Values {
            // The item's new owner may change it in place, if it sees no other reference.
            self.state.pin(self.out, |hold| hold == Hold::Item);
        }
        let item = self.checked(Operation::Pop(layout), &[list], layout.item_types(), Range::FULL);
        self.state.note_change(Change::LENGTHS);
        self.state.hold(self.out, item, Hold::Owned);
        item
    }

    /// The list and the value, fit for the layout to store in.
    fn prepare_store(&mut self, list: Val, value: Val, prospect: Prospect) -> (Val, Val, Layout) {
        let (list, value) = (self.guard(list, Types::LIST), self.force(value));
        match layout(prospect) {
            layout if self.out.types(value).overlaps(layout.item_types()) => {
                (list, self.guard(value, layout.item_types()), layout)
            }
            _ => (list, value, Layout::Values),
        }
    }

    fn length_as(&mut self, list: Val, layout: Layout) -> Val {
        let root = self.out.root(list);
        self.read(Read::LengthAs(root, layout), |this| {
            // A start is only good for the length that was read before it.
            this.state.reads.remove(&Read::Start(root, layout));
            this.unchecked(Operation::LengthAs(layout), &[list], Types::INT, LENGTHS)
        })
    }

    /// The first operands of `Item` and `SetItem`.
    fn place(&mut self, list: Val, index: Val, layout: Layout) -> [Val; 4] {
        let (root, length) = (self.out.root(list), self.length_as(list, layout));
        let start = self.read(Read::Start(root, layout), |this| {
            this.unchecked(Operation::Start, &[list], Types::INT, Range::FULL)
        });
        [list, start, length, index]
    }

    /// Stepping an index that has just been used cannot overflow.
    pub(super) fn note_used(&mut self, index: Val, wrapping: bool) {
        let low = if wrapping { -LENGTHS.high } else { 0 };
        restrict(self.out, self.state, index, Eq, Range::new(low, LENGTHS.high));
    }
}
