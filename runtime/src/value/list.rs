//! The heap form of lists and tuples.

use std::cell::{OnceCell, Ref, RefCell, RefMut};

use super::{Dict, Value, Vector};

/// Compiled code reads and writes the items without taking the borrow. That is sound because it
/// only runs between words, when nothing is borrowed.
pub struct List {
    items: RefCell<Vector>,
    attachment: OnceCell<Box<Dict>>,
}

impl List {
    #[inline]
    pub(super) fn new(items: Vector) -> Self {
        Self { items: RefCell::new(items), attachment: OnceCell::new() }
    }

    /// How far a list's [`Vector`] lies from the address in its value.
    pub fn items_offset() -> usize {
        let sample = Value::list(Vector::new());
        let list = sample.as_list().expect("it was made as a list");
        list.items.as_ptr() as usize - sample.bits() as usize
    }

    #[inline]
    pub fn items(&self) -> Ref<'_, Vector> {
        self.items.borrow()
    }

    /// Panics while [`List::items`] is held, so mind that two arguments may be one list.
    #[inline]
    pub fn items_mut(&self) -> RefMut<'_, Vector> {
        self.items.borrow_mut()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items().len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Value> {
        self.items().get(index).cloned()
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.items().to_vec()
    }

    /// Named entries beside the items, for languages whose arrays have them.
    pub fn attachment(&self) -> &OnceCell<Box<Dict>> {
        &self.attachment
    }
}
