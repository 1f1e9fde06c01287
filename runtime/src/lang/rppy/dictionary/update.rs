//! How the dictionary reaches an executable: before each passage of top-level code runs, the
//! program hands the runtime whatever has been compiled since the passage before.

use super::slot::as_index;
use super::{Dictionary, Entry, Slot};
use crate::value::{Key, Table};
use crate::{Result, Value, View};

pub struct Update {
    pub generation: usize,
    /// The index of the first of `slots`, which replace everything from there on.
    pub start: usize,
    pub slots: Vec<Slot>,
    /// Where the definitions end now.
    pub end: usize,
    pub names: Vec<(String, Entry)>,
}

impl Update {
    /// The update as plain data.
    pub fn to_value(&self) -> Value {
        let number = |number: usize| Value::int(number as i64);
        let slots: Vec<_> = self.slots.iter().map(Slot::to_entry).collect();
        let pair =
            |(name, entry): &(String, Entry)| Value::list(vec![Value::str(name), entry.to_value()]);
        Value::list(vec![
            number(self.generation),
            number(self.start),
            Value::list(slots),
            number(self.end),
            Value::list(self.names.iter().map(pair).collect::<Vec<_>>()),
        ])
    }

    pub(super) fn from_value(value: &Value) -> Option<Self> {
        let [generation, start, slots, end, names] = fields(value)?;
        let pair = |pair: &Value| {
            let [name, entry] = fields(pair)?;
            Some((name.as_str()?.to_string(), Entry::from_value(&entry)?))
        };
        let (slots, names) = (slots.as_list()?.to_vec(), names.as_list()?.to_vec());
        Some(Self {
            generation: as_index(&generation)?,
            start: as_index(&start)?,
            slots: slots.iter().map(|entry| Slot::from_entry(entry).ok()).collect::<Option<_>>()?,
            end: as_index(&end)?,
            names: names.iter().map(pair).collect::<Option<_>>()?,
        })
    }

    pub(super) fn apply(self, dictionary: &mut Dictionary) {
        if dictionary.generation != self.generation {
            *dictionary = Dictionary::new(self.generation);
        }
        dictionary.slots.truncate(self.start);
        dictionary.slots.extend(self.slots);
        dictionary.end = self.end;
        dictionary.names.extend(self.names);
    }
}

impl Entry {
    fn to_value(&self) -> Value {
        Value::list(vec![Value::int(self.index as i64), Value::str(&self.docstring)])
    }

    /// Reads `[index, docstring]`, as an image has it.
    pub fn from_value(value: &Value) -> Option<Self> {
        let [index, docstring] = fields(value)?;
        Some(Self { index: as_index(&index)?, docstring: docstring.as_str()?.to_string() })
    }
}

pub(super) fn names_to_dict<'a>(
    names: impl Iterator<Item = (&'a String, &'a Entry)>,
) -> Result<Value> {
    let mut table = Table::default();
    for (name, entry) in names {
        table.insert(Key::new(&Value::str(name))?, entry.to_value());
    }
    Ok(Value::dict(table))
}

/// The items of a list of exactly `N`.
pub(super) fn fields<const N: usize>(value: &Value) -> Option<[Value; N]> {
    let View::List(list) = value.view() else { return None };
    list.to_vec().try_into().ok()
}
