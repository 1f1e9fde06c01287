//! Loops over dicts and sets, which see new values and notice new keys.

use crate::python::object::types::Type;
use crate::{Error, Result, Value, View};

pub(super) struct Entries {
    container: Value,
    /// The kind of view whose items it gives.
    view: Type,
    size: usize,
    given: usize,
    is_reversed: bool,
    /// The latest key, with its place in the table.
    latest: Option<(usize, Value)>,
}

impl Entries {
    /// `None` unless the container is a dict or a set.
    pub fn new(container: &Value, view: Type, is_reversed: bool) -> Option<Self> {
        let (View::Dict(dict) | View::Set(dict)) = container.view() else { return None };
        let (container, size) = (container.clone(), dict.table().len());
        Some(Self { container, view, size, given: 0, is_reversed, latest: None })
    }

    fn changed(&self, how: &str) -> Error {
        let subject = if Type::of(&self.container) == Type::Set { "Set" } else { "dictionary" };
        Error::of("RuntimeError", format!("{subject} {how} during iteration"))
    }
}

impl Iterator for Entries {
    type Item = Result<Value>;

    fn next(&mut self) -> Option<Result<Value>> {
        let (View::Dict(dict) | View::Set(dict)) = self.container.view() else { return None };
        let table = dict.table();
        if table.len() != self.size {
            return Some(Err(self.changed("changed size")));
        }
        let mut places = match &self.latest {
            None => 0..table.places(),
            // Entries move when others are removed, so going on could miss some.
            Some((place, key)) if table.at(*place).is_none_or(|(now, _)| !now.is(key)) => {
                return Some(Err(self.changed("keys changed")));
            }
            Some((place, _)) if self.is_reversed => 0..*place,
            Some((place, _)) => place + 1..table.places(),
        }
        .filter_map(|place| Some((place, table.at(place)?)));
        let (place, (key, value)) =
            if self.is_reversed { places.next_back() } else { places.next() }?;
        if self.given == self.size {
            return Some(Err(self.changed("keys changed")));
        }
        (self.given, self.latest) = (self.given + 1, Some((place, key.clone())));
        Some(Ok(match self.view {
            Type::DictValues => value.clone(),
            Type::DictItems => Value::tuple(vec![key.clone(), value.clone()]),
            _ => key.clone(),
        }))
    }
}
