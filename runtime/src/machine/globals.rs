//! Global variables: numbered slots, some of which can also be found by name.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use crate::Value;
use crate::value::Vector;

#[derive(Default)]
#[repr(C)]
pub struct Globals {
    /// First, for compiled code.
    values: Vector,
    names: Vec<Option<Box<str>>>,
    slots: HashMap<Box<str>, usize>,
}

impl Globals {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Adds a slot and returns its number.
    pub fn declare(&mut self, name: Option<&str>, initial: Value) -> usize {
        let slot = self.len();
        self.values.push(initial);
        self.names.push(name.map(Box::from));
        self.slots.extend(name.map(|name| (name.into(), slot)));
        slot
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.slots.get(name).copied()
    }

    /// The slot of `name`, added as unset if there is none.
    pub fn intern(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.declare(Some(name), Value::UNSET))
    }

    pub fn name(&self, slot: usize) -> Option<&str> {
        self.names.get(slot)?.as_deref()
    }
}

impl Index<usize> for Globals {
    type Output = Value;

    #[inline]
    fn index(&self, slot: usize) -> &Value {
        &self.values[slot]
    }
}

impl IndexMut<usize> for Globals {
    #[inline]
    fn index_mut(&mut self, slot: usize) -> &mut Value {
        &mut self.values[slot]
    }
}
