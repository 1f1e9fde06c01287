//! The insertion-ordered hash table behind dicts and sets.
//!
//! `indexmap` cannot remove in constant time and keep the order, so this leaves holes in its
//! entries and closes them up once they outnumber the rest.

use std::cell::{Ref, RefCell, RefMut};

use hashbrown::HashTable;

use super::{Key, Value};

const MAX_SMALL_LEN: usize = 8;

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
    /// Empty while the table is small: it then has no holes, and is searched from the start.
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
        Self { positions: HashTable::new(), entries: Vec::with_capacity(count) }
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

    #[inline]
    fn position(&self, key: Key) -> Option<usize> {
        let holds_key = holds(&self.entries, key);
        let position = match self.is_small() {
            true => (0..self.entries.len() as u32).find(holds_key),
            false => self.positions.find(key.hash, holds_key).copied(),
        };
        position.map(|position| position as usize)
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
        if !self.is_small() {
            self.positions.insert_unique(key.hash, position, hash_at(&self.entries));
        } else if self.entries.len() > MAX_SMALL_LEN {
            self.index_afresh();
        }
        None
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
            return self.entries.remove(position);
        }
        let entry = self.entries[position].take()?;
        self.positions.find_entry(entry.hash, |&at| at as usize == position).ok()?.remove();
        while self.entries.pop_if(|entry| entry.is_none()).is_some() {}
        if self.entries.len() > 2 * self.positions.len() + MAX_SMALL_LEN {
            self.entries.retain(Option::is_some);
            self.index_afresh();
        }
        Some(entry)
    }

    /// There must be no holes.
    fn index_afresh(&mut self) {
        self.positions = HashTable::with_capacity(self.entries.len());
        let hash = hash_at(&self.entries);
        for position in 0..self.entries.len() as u32 {
            self.positions.insert_unique(hash(&position), position, &hash);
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
