//! The insertion-ordered hash table behind dicts and sets.
//!
//! `indexmap` cannot remove in constant time and keep the order, so this leaves holes in its
//! entries and closes them up once they outnumber the rest.

use std::cell::{Ref, RefCell, RefMut};
use std::mem::offset_of;

use hashbrown::HashTable;

use super::heap::Block;
use super::{Key, RawVec, Value, key};

const MAX_SMALL_LEN: usize = 8;

/// The heap form of a dict or a set.
#[derive(Default)]
pub struct Dict(RefCell<Table>);

impl Dict {
    pub fn new(table: Table) -> Self {
        Self(RefCell::new(table))
    }

    /// How far the [`RawVec`] of a dict's entries lies from the address in its value.
    pub fn entries_offset() -> usize {
        let sample = Self::default();
        let table = sample.0.as_ptr() as usize - &raw const sample as usize;
        offset_of!(Block<Self>, contents) + table + offset_of!(Table, entries)
    }

    #[inline]
    pub fn table(&self) -> Ref<'_, Table> {
        self.0.borrow()
    }

    /// Panics while [`Dict::table`] is held, so mind that two arguments may be one dict.
    #[inline]
    pub fn table_mut(&self) -> RefMut<'_, Table> {
        self.0.borrow_mut()
    }
}

#[derive(Clone, Default)]
pub struct Table {
    /// Empty while the table is small: it then has no holes, and is searched from the start.
    positions: HashTable<u32>,
    /// Never ends in a hole.
    entries: RawVec<Entry>,
}

/// A hole has the hash zero, which no key has.
#[derive(Clone, Default)]
pub struct Entry {
    hash: u64,
    key: Value,
    value: Value,
}

impl Entry {
    pub const HASH_OFFSET: usize = offset_of!(Self, hash);
    pub const KEY_OFFSET: usize = offset_of!(Self, key);
    pub const VALUE_OFFSET: usize = offset_of!(Self, value);

    fn is_hole(&self) -> bool {
        self.hash == 0
    }
}

/// Where compiled code last found a literal key. Dicts that are used as records have it in the
/// same place.
#[repr(C)]
pub struct Hint {
    pub position: usize,
    pub hash: u64,
}

fn hash_at(entries: &[Entry]) -> impl Fn(&u32) -> u64 {
    |&position| entries[position as usize].hash
}

impl Table {
    pub fn with_capacity(count: usize) -> Self {
        Self { positions: HashTable::new(), entries: Vec::with_capacity(count).into() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        if self.is_small() { self.entries.len() } else { self.positions.len() }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    fn is_small(&self) -> bool {
        self.positions.is_empty()
    }

    #[inline(always)]
    fn search(&self, hash: u64, is_key: impl Fn(&Value) -> bool) -> Option<usize> {
        let holds_key = |entry: &Entry| entry.hash == hash && is_key(&entry.key);
        if self.is_small() {
            return self.entries.iter().position(holds_key);
        }
        let found = self.positions.find(hash, |&at| holds_key(&self.entries[at as usize]));
        found.map(|&at| at as usize)
    }

    #[inline(always)]
    fn position(&self, key: Key) -> Option<usize> {
        self.search(key.hash, |other| key.matches(other))
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<&Value> {
        Some(&self.entries[self.position(key)?].value)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, key: Key) -> Option<&mut Value> {
        let position = self.position(key)?;
        Some(&mut self.entries[position].value)
    }

    /// Searches only if that takes no call, as for most keys.
    #[inline(always)]
    pub(crate) fn get_by_hash(&mut self, key: &Value) -> Option<Option<&mut Value>> {
        let hash = key::quick_unique_hash(key)?;
        Some(self.search(hash, |_| true).map(|position| &mut self.entries[position].value))
    }

    /// Also notes where the key is.
    pub(crate) fn get_hinting(&mut self, key: Key, hint: &mut Hint) -> Option<&mut Value> {
        *hint = Hint { position: self.position(key)?, hash: key.hash };
        Some(&mut self.entries[hint.position].value)
    }

    /// Looks up a tuple of these scalars, without making it.
    #[inline]
    pub(crate) fn get_by_items(&mut self, items: &[Value]) -> Option<&mut Value> {
        let hash = key::hash_items(items, 0).ok()?;
        let position =
            self.search(hash, |other| key::is_unique(hash) || key::has_items(other, items))?;
        Some(&mut self.entries[position].value)
    }

    #[inline]
    pub fn contains(&self, key: Key) -> bool {
        self.position(key).is_some()
    }

    /// Returns the value that was replaced. An existing key keeps its place.
    #[inline]
    pub fn insert(&mut self, key: Key, value: Value) -> Option<Value> {
        if let Some(old) = self.get_mut(key) {
            return Some(std::mem::replace(old, value));
        }
        self.insert_new(key, value);
        None
    }

    /// The key must not be there yet.
    #[inline]
    pub(crate) fn insert_new(&mut self, key: Key, value: Value) -> Option<&mut Value> {
        let position = self.entries.len() as u32;
        self.entries.push(Entry { hash: key.hash, key: key.value.clone(), value });
        if !self.is_small() && self.positions.len() < self.positions.capacity() {
            self.positions.insert_unique(key.hash, position, hash_at(&self.entries));
        } else if !self.is_small() || self.entries.len() > MAX_SMALL_LEN {
            // Left to grow by itself, the index would read the entries in no order.
            self.index_afresh();
        }
        self.entries.last_mut().map(|entry| &mut entry.value)
    }

    pub fn remove(&mut self, key: Key) -> Option<Value> {
        self.take(self.position(key)?).map(|entry| entry.value)
    }

    /// Removes the newest entry.
    pub fn pop(&mut self) -> Option<(Value, Value)> {
        self.take(self.entries.len().checked_sub(1)?).map(|entry| (entry.key, entry.value))
    }

    fn take(&mut self, position: usize) -> Option<Entry> {
        if self.is_small() {
            return Some(self.entries.edit(|entries| entries.remove(position)));
        }
        let entry = std::mem::take(&mut self.entries[position]);
        self.positions.find_entry(entry.hash, |&at| at as usize == position).ok()?.remove();
        while self.entries.last().is_some_and(Entry::is_hole) {
            self.entries.pop();
        }
        if self.entries.len() > 2 * self.positions.len() + MAX_SMALL_LEN {
            self.index_afresh();
        }
        Some(entry)
    }

    /// Also closes up the holes.
    fn index_afresh(&mut self) {
        self.entries.edit(|entries| entries.retain(|entry| !entry.is_hole()));
        self.positions = HashTable::with_capacity(self.entries.len() * 3 / 2);
        let hash = hash_at(&self.entries);
        for position in 0..self.entries.len() as u32 {
            self.positions.insert_unique(hash(&position), position, &hash);
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> {
        self.hashed().map(|(key, value)| (key.value, value))
    }

    /// How many places there are for [`Table::at`]. Entries move only when one is removed.
    pub(crate) fn places(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn at(&self, place: usize) -> Option<(&Value, &Value)> {
        let entry = self.entries.get(place)?;
        (!entry.is_hole()).then_some((&entry.key, &entry.value))
    }

    /// Like [`Table::iter`], with keys that other tables take without hashing them again.
    pub fn hashed(&self) -> impl DoubleEndedIterator<Item = (Key<'_>, &Value)> {
        let entries = self.entries.iter().filter(|entry| !entry.is_hole());
        entries.map(|entry| (Key { value: &entry.key, hash: entry.hash }, &entry.value))
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.iter().map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn acts_as_a_list_of_pairs_while_it_grows_and_shrinks() {
        let (mut table, mut model) = (Table::default(), Vec::<(i64, i64)>::new());
        let mut seed = 1u32;
        for step in 0..20_000 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let number = i64::from(seed >> 26);
            let (value, found) = (Value::int(number), model.iter().position(|p| p.0 == number));
            let key = Key::new(&value).unwrap();
            assert_eq!(table.get(key).and_then(Value::as_int), found.map(|at| model[at].1));
            let growing = step / 300 % 2 == 0;
            if growing && !(seed >> 16).is_multiple_of(4) {
                table.insert(key, Value::int(step));
                match found {
                    Some(at) => model[at].1 = step,
                    None => model.push((number, step)),
                }
            } else if (seed >> 16).is_multiple_of(16) {
                assert_eq!(table.pop().and_then(|p| p.0.as_int()), model.pop().map(|p| p.0));
            } else {
                let removed = table.remove(key).and_then(|value| value.as_int());
                assert_eq!(removed, found.map(|at| model.remove(at).1));
            }
            assert_eq!(table.len(), model.len());
            assert!(table.keys().filter_map(Value::as_int).eq(model.iter().map(|p| p.0)));
        }
    }
}
