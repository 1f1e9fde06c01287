//! The insertion-ordered hash table behind dicts and sets.
//!
//! `indexmap` cannot remove in constant time and keep the order, so this leaves holes in its
//! entries and closes them up once they outnumber the rest.

use std::cell::{Ref, RefCell, RefMut};

use hashbrown::HashTable;

use super::{Key, Value};

/// The heap form of a dict or a set.
#[derive(Default)]
pub struct Dict(RefCell<Table>);

impl Dict {
    pub fn new(table: Table) -> Self {
        Self(RefCell::new(table))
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
    positions: HashTable<u32>,
    /// Never ends in a hole.
    entries: Vec<Option<Entry>>,
}

#[derive(Clone)]
struct Entry {
    hash: u64,
    key: Value,
    value: Value,
}

fn hash_at(entries: &[Option<Entry>]) -> impl Fn(&u32) -> u64 {
    |&position| entries[position as usize].as_ref().map_or(0, |entry| entry.hash)
}

#[inline]
fn holds(entries: &[Option<Entry>], key: Key) -> impl Fn(&u32) -> bool {
    move |&position| {
        let entry = entries[position as usize].as_ref();
        entry.is_some_and(|entry| entry.hash == key.hash && key.matches(&entry.key))
    }
}

impl Table {
    pub fn with_capacity(count: usize) -> Self {
        Self { positions: HashTable::with_capacity(count), entries: Vec::with_capacity(count) }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    #[inline]
    fn position(&self, key: Key) -> Option<usize> {
        self.positions.find(key.hash, holds(&self.entries, key)).map(|&position| position as usize)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<&Value> {
        self.entries[self.position(key)?].as_ref().map(|entry| &entry.value)
    }

    #[inline]
    pub fn contains(&self, key: Key) -> bool {
        self.position(key).is_some()
    }

    /// Returns the value that was replaced. An existing key keeps its place.
    #[inline]
    pub fn insert(&mut self, key: Key, value: Value) -> Option<Value> {
        if let Some(entry) = self.position(key).and_then(|at| self.entries[at].as_mut()) {
            return Some(std::mem::replace(&mut entry.value, value));
        }
        let position = self.entries.len() as u32;
        self.entries.push(Some(Entry { hash: key.hash, key: key.value.clone(), value }));
        self.positions.insert_unique(key.hash, position, hash_at(&self.entries));
        None
    }

    pub fn remove(&mut self, key: Key) -> Option<Value> {
        let (position, _) =
            self.positions.find_entry(key.hash, holds(&self.entries, key)).ok()?.remove();
        let entry = self.entries[position as usize].take();
        self.close_holes();
        entry.map(|entry| entry.value)
    }

    /// Removes the newest entry.
    pub fn pop(&mut self) -> Option<(Value, Value)> {
        let entry = self.entries.pop()??;
        let last = self.entries.len() as u32;
        self.positions.find_entry(entry.hash, |&position| position == last).ok()?.remove();
        self.close_holes();
        Some((entry.key, entry.value))
    }

    fn close_holes(&mut self) {
        while self.entries.pop_if(|entry| entry.is_none()).is_some() {}
        if self.entries.len() > 2 * self.len() + 8 {
            self.entries.retain(Option::is_some);
            self.positions = HashTable::with_capacity(self.entries.len());
            let hash = hash_at(&self.entries);
            for position in 0..self.entries.len() as u32 {
                self.positions.insert_unique(hash(&position), position, &hash);
            }
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> {
        self.entries.iter().flatten().map(|entry| (&entry.key, &entry.value))
    }

    /// Like [`Table::iter`], with keys that other tables take without hashing them again.
    pub fn hashed(&self) -> impl DoubleEndedIterator<Item = (Key<'_>, &Value)> {
        let entries = self.entries.iter().flatten();
        entries.map(|entry| (Key { value: &entry.key, hash: entry.hash }, &entry.value))
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.iter().map(|(_, value)| value)
    }
}
