//! The heap form of lists and tuples.
//!
//! A list of only ints, or only floats, can be *packed*: its items are bare payloads, half the size
//! of values. Anything that needs them as values unpacks the list for good, so no program can tell.
//! Tuples are never packed.

use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut};
use std::mem::offset_of;
use std::ops::Deref;

use super::heap::{self, Block};
use super::{Dict, Tag, Types, Value, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Layout {
    Values,
    Ints,
    Floats,
}

impl Layout {
    pub const ALL: [Self; 3] = [Self::Values, Self::Ints, Self::Floats];

    /// The best for items that all have this tag.
    #[inline]
    pub fn of(tag: Tag) -> Self {
        match tag {
            Tag::Int => Self::Ints,
            Tag::Float => Self::Floats,
            _ => Self::Values,
        }
    }

    /// The tag of every item, if they are packed.
    #[inline]
    pub fn tag(self) -> Option<Tag> {
        match self {
            Self::Values => None,
            Self::Ints => Some(Tag::Int),
            Self::Floats => Some(Tag::Float),
        }
    }

    pub fn item_types(self) -> Types {
        self.tag().map_or(Types::ANY, Types::of)
    }
}

/// Each layout has a length of its own, and at most one is not zero. So one comparison tells
/// compiled code both that an index is in range and that the layout is the one it expects.
///
/// Compiled code reads and writes the items without taking the borrow. That is sound because it
/// only runs between words, when nothing is borrowed.
pub struct List {
    /// Packed items lie in its spare room.
    items: RefCell<Vector>,
    ints: Cell<usize>,
    floats: Cell<usize>,
    attachment: OnceCell<Box<Dict>>,
}

/// The items of a list in any layout, for reading them all.
pub enum Items<'a> {
    Lent(Ref<'a, Vector>),
    Copied(Vec<Value>),
}

impl Deref for Items<'_> {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        match self {
            Self::Lent(items) => items,
            Self::Copied(items) => items,
        }
    }
}

impl Value {
    /// A list that is packed if its items allow.
    #[inline]
    pub fn compact_list(items: impl Into<Vector>) -> Self {
        let list = List::new(items.into());
        list.pack();
        Self::from_parts(Tag::List, heap::allocate(list))
    }

    /// A list of the ints or floats that have these payloads.
    pub(crate) fn packed_list(tag: Tag, payloads: Vec<u64>) -> Self {
        let list = List::new(Vector::new());
        list.edit_as(tag, |empty| *empty = payloads);
        Self::from_parts(Tag::List, heap::allocate(list))
    }
}

impl List {
    #[inline]
    pub(super) fn new(items: Vector) -> Self {
        let (ints, floats, attachment) = Default::default();
        Self { items: RefCell::new(items), ints, floats, attachment }
    }

    /// How far a list's [`Vector`] lies from the address in its value.
    pub fn items_offset() -> usize {
        let sample = Self::new(Vector::new());
        let within = sample.items.as_ptr() as usize - &raw const sample as usize;
        offset_of!(Block<Self>, contents) + within
    }

    /// How far the length in this layout lies from that address.
    pub fn length_offset(layout: Layout) -> usize {
        match layout {
            Layout::Values => Self::items_offset() + Vector::LEN_OFFSET,
            Layout::Ints => offset_of!(Block<Self>, contents.ints),
            Layout::Floats => offset_of!(Block<Self>, contents.floats),
        }
    }

    /// Unpacks the list. [`List::read`] and the methods on single items do not.
    #[inline]
    pub fn items(&self) -> Ref<'_, Vector> {
        self.unpack();
        self.items.borrow()
    }

    /// Unpacks the list. Panics while [`List::items`] is held, so mind that two arguments may be
    /// one list.
    #[inline]
    pub fn items_mut(&self) -> RefMut<'_, Vector> {
        self.unpack();
        self.items.borrow_mut()
    }

    #[inline]
    pub fn read(&self) -> Items<'_> {
        match self.packed_tag() {
            None => Items::Lent(self.items.borrow()),
            Some(_) => Items::Copied(self.to_vec()),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.borrow().len() + self.packed_len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Value> {
        match self.packed() {
            None => self.items.borrow().get(index).cloned(),
            Some((tag, payloads)) => payloads.get(index).map(|&bits| Value::from_parts(tag, bits)),
        }
    }

    /// It holds no borrow, so the list may change meanwhile.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|index| self.get(index))
    }

    /// Panics unless the index is in range.
    #[inline]
    pub fn set(&self, index: usize, item: Value) {
        if self.packed_tag() == Some(item.tag()) {
            self.edit_as(item.tag(), |payloads| payloads[index] = item.bits());
        } else {
            // The old item is dropped once the list is free to be read again.
            let _old = std::mem::replace(&mut self.items_mut()[index], item);
        }
    }

    /// The first item of an empty list chooses its layout.
    #[inline]
    pub fn push(&self, item: Value) {
        if self.can_pack(item.tag()) {
            self.edit_as(item.tag(), |payloads| payloads.push(item.bits()));
        } else {
            self.items_mut().push(item);
        }
    }

    #[inline]
    pub fn pop(&self) -> Option<Value> {
        match self.packed_tag() {
            Some(tag) => self.edit_as(tag, Vec::pop).map(|bits| Value::from_parts(tag, bits)),
            None => self.items.borrow_mut().pop(),
        }
    }

    /// Panics if the index is beyond the end.
    pub fn insert(&self, index: usize, item: Value) {
        if self.can_pack(item.tag()) {
            self.edit_as(item.tag(), |payloads| payloads.insert(index, item.bits()));
        } else {
            self.items_mut().edit(|items| items.insert(index, item));
        }
    }

    /// Panics unless the index is in range.
    pub fn remove(&self, index: usize) -> Value {
        match self.packed_tag() {
            Some(tag) => Value::from_parts(tag, self.edit_as(tag, |items| items.remove(index))),
            None => self.items_mut().edit(|items| items.remove(index)),
        }
    }

    pub fn clear(&self) {
        self.swap(&Self::new(Vector::new()));
    }

    /// Exchanges the items of two lists.
    pub(crate) fn swap(&self, other: &Self) {
        self.items.swap(&other.items);
        self.ints.swap(&other.ints);
        self.floats.swap(&other.floats);
    }

    pub fn to_vec(&self) -> Vec<Value> {
        match self.packed() {
            None => self.items.borrow().to_vec(),
            Some((tag, items)) => items.iter().map(|&bits| Value::from_parts(tag, bits)).collect(),
        }
    }

    /// Named entries beside the items, for languages whose arrays have them.
    pub fn attachment(&self) -> &OnceCell<Box<Dict>> {
        &self.attachment
    }

    /// The tag and the payloads of a packed list.
    #[inline]
    pub(crate) fn packed(&self) -> Option<(Tag, Ref<'_, [u64]>)> {
        let (tag, count) = (self.packed_tag()?, self.packed_len());
        // SAFETY: a packed list has that many payloads in its vector's room.
        Some((tag, Ref::map(self.items.borrow(), |items| unsafe { items.payloads(count) })))
    }

    #[inline]
    pub(crate) fn packed_tag(&self) -> Option<Tag> {
        match (self.ints.get(), self.floats.get()) {
            (0, 0) => None,
            (0, _) => Some(Tag::Float),
            _ => Some(Tag::Int),
        }
    }

    #[inline]
    fn packed_len(&self) -> usize {
        self.ints.get() | self.floats.get()
    }

    /// Whether the list would be packed with items of this tag added.
    #[inline]
    pub(crate) fn can_pack(&self, tag: Tag) -> bool {
        match self.packed_tag() {
            Some(own) => own == tag,
            None => Layout::of(tag) != Layout::Values && self.items.borrow().is_empty(),
        }
    }

    /// Lends out the payloads of a list that [can pack](List::can_pack) this tag.
    #[inline]
    pub(crate) fn edit_as<R>(&self, tag: Tag, change: impl FnOnce(&mut Vec<u64>) -> R) -> R {
        assert!(self.can_pack(tag));
        let length = if tag == Tag::Int { &self.ints } else { &self.floats };
        // SAFETY: the vector holds no values, and this many payloads.
        let (result, count) =
            unsafe { self.items.borrow_mut().edit_payloads(length.take(), change) };
        length.set(count);
        result
    }

    /// Packs the list in the room that it has, if its items allow.
    #[inline]
    pub(crate) fn pack(&self) {
        let mut items = self.items.borrow_mut();
        let Some(tag) = items.first().and_then(|first| Layout::of(first.tag()).tag()) else {
            return;
        };
        if items.iter().all(|item| item.tag() == tag) {
            (if tag == Tag::Int { &self.ints } else { &self.floats }).set(items.strip_tags());
        }
    }

    #[inline]
    fn unpack(&self) {
        #[cold]
        fn unpack(list: &List) {
            list.swap(&List::new(list.to_vec().into()));
        }
        if self.packed_len() != 0 {
            unpack(self);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn acts_as_a_vector_of_values_in_every_layout() {
        let (mut seed, mut layouts) = (1u32, std::collections::BTreeSet::new());
        let mut below = |limit: usize| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 8) as usize % limit
        };
        for round in 0..300 {
            let item = |number: usize| match if number < 4 { number } else { round } % 3 {
                0 => Value::int(number as i64),
                1 => Value::float(number as f64),
                _ => Value::str("s"),
            };
            let mut model = Vec::from_iter((0..below(4)).map(|_| item(below(100))));
            let value = Value::compact_list(model.clone());
            let list = value.as_list().unwrap();
            for _ in 0..40 {
                let (new, at) = (item(below(100)), below(model.len().max(1)));
                match below(6) {
                    0 if at < model.len() => (model[at], _) = (new.clone(), list.set(at, new)),
                    1 if at < model.len() => {
                        assert_eq!(list.remove(at).tag(), model.remove(at).tag())
                    }
                    2 => assert_eq!(list.pop().map(|x| x.tag()), model.pop().map(|x| x.tag())),
                    3 => _ = (model.insert(at, new.clone()), list.insert(at, new)),
                    _ => _ = (model.push(new.clone()), list.push(new)),
                }
                layouts.insert(list.packed_tag());
                assert_eq!(format!("{:?}", Vec::from_iter(list.iter())), format!("{model:?}"));
            }
            assert_eq!(format!("{:?}", &**list.items()), format!("{model:?}"));
        }
        assert_eq!(layouts.len(), Layout::ALL.len());
    }
}
