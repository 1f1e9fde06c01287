//! A `Vec<Value>` whose layout compiled code can rely on.

use std::mem::{ManuallyDrop, offset_of};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::slice;

use super::{Tag, Value};

const SCANNED: usize = 64;

/// The raw parts of a `Vec<Value>`. Whatever a slice cannot do goes through [`Vector::edit`].
#[repr(C)]
pub struct Vector {
    start: NonNull<Value>,
    len: usize,
    capacity: usize,
}

impl Vector {
    pub const START_OFFSET: usize = offset_of!(Self, start);
    pub const LEN_OFFSET: usize = offset_of!(Self, len);
    pub const CAPACITY_OFFSET: usize = offset_of!(Self, capacity);

    pub const fn new() -> Self {
        Self { start: NonNull::dangling(), len: 0, capacity: 0 }
    }

    /// Lends the items out as a `Vec`.
    #[inline]
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<Value>) -> R) -> R {
        let mut items = Vec::from(std::mem::take(self));
        let result = change(&mut items);
        // What is overwritten is empty, so dropping it would only cost time.
        std::mem::forget(std::mem::replace(self, items.into()));
        result
    }

    #[inline]
    pub fn spare(&self) -> usize {
        self.capacity - self.len
    }

    #[inline]
    pub fn push(&mut self, item: Value) {
        if self.spare() == 0 {
            self.grow();
        }
        // SAFETY: there is room for one more item.
        unsafe { self.start.add(self.len).write(item) };
        self.len += 1;
    }

    /// Without a branch for each item, this is quicker than dropping them.
    fn holds_only_scalars(&self) -> bool {
        let counted =
            |item: &Value| (Tag::FIRST_COUNTED as u64 - 1).wrapping_sub(item.tag() as u64);
        self.chunks(SCANNED)
            .all(|chunk| chunk.iter().fold(0, |signs, item| signs | counted(item)) >> 63 == 0)
    }

    #[cold]
    pub fn grow(&mut self) {
        self.edit(|items| items.reserve(1));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Value> {
        self.len = self.len.checked_sub(1)?;
        // SAFETY: the item was initialised, and the new length no longer covers it.
        Some(unsafe { self.start.add(self.len).read() })
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        while self.len > len {
            self.pop();
        }
    }

    /// Moves the items from `at` on into a vector of exactly their size.
    #[inline]
    pub fn split_off(&mut self, at: usize) -> Self {
        let count = self[at..].len();
        let mut tail = Self::from(Vec::with_capacity(count));
        for index in 0..count {
            // SAFETY: both places are in bounds, and the lengths below hand the item over.
            unsafe { tail.start.add(index).write(self.start.add(at + index).read()) };
        }
        (self.len, tail.len) = (at, count);
        tail
    }
}

impl Default for Vector {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Vec<Value>> for Vector {
    #[inline]
    fn from(items: Vec<Value>) -> Self {
        let mut items = ManuallyDrop::new(items);
        // SAFETY: a `Vec`'s pointer is never null.
        let start = unsafe { NonNull::new_unchecked(items.as_mut_ptr()) };
        Self { start, len: items.len(), capacity: items.capacity() }
    }
}

impl From<Vector> for Vec<Value> {
    #[inline]
    fn from(vector: Vector) -> Self {
        let vector = ManuallyDrop::new(vector);
        // SAFETY: these parts came from a `Vec`.
        unsafe { Vec::from_raw_parts(vector.start.as_ptr(), vector.len, vector.capacity) }
    }
}

impl FromIterator<Value> for Vector {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl Deref for Vector {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        // SAFETY: the first `len` items are initialised.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl DerefMut for Vector {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Value] {
        // SAFETY: the first `len` items are initialised.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl Drop for Vector {
    #[inline]
    fn drop(&mut self) {
        let len = if self.len >= SCANNED && self.holds_only_scalars() { 0 } else { self.len };
        // SAFETY: these parts came from a `Vec`.
        drop(unsafe { Vec::from_raw_parts(self.start.as_ptr(), len, self.capacity) });
    }
}
