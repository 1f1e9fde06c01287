//! Variables: those of one `exec`, and inside them those of comprehensions and lambdas.

use std::cell::RefCell;
use std::iter;
use std::rc::Rc;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::{Error, Value};

pub(super) type Name = Rc<str>;

#[derive(Default)]
pub(super) struct Scope {
    variables: RefCell<IndexMap<Name, Value, RandomState>>,
    parent: Option<Rc<Scope>>,
}

impl Scope {
    pub fn child(self: &Rc<Self>) -> Rc<Self> {
        Rc::new(Self { variables: RefCell::default(), parent: Some(self.clone()) })
    }

    fn chain(&self) -> impl Iterator<Item = &Self> {
        iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    /// The scope `levels` further out.
    pub fn outer(&self, levels: usize) -> &Self {
        self.chain().nth(levels).unwrap_or(self)
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        self.chain().find_map(|scope| scope.variables.borrow().get(name).cloned())
    }

    pub fn set(&self, name: &Name, value: Value) {
        self.variables.borrow_mut().insert(name.clone(), value);
    }

    pub fn remove(&self, name: &str) -> Option<Value> {
        self.variables.borrow_mut().shift_remove(name)
    }

    pub fn entries(&self) -> Vec<(Name, Value)> {
        Vec::from_iter(self.variables.borrow().clone())
    }

    pub fn clear(&self) {
        self.variables.take();
    }
}

/// Python's built-in names that the subset lacks.
const LEFT_OUT: &str = "breakpoint bytearray classmethod compile delattr dir frozenset globals \
    help locals memoryview object property setattr slice staticmethod super vars Ellipsis \
    NotImplemented SystemExit";

pub(super) fn undefined(name: &str) -> Error {
    let is_left_out = LEFT_OUT.split(' ').any(|known| known == name);
    let fault = if is_left_out { "outside the Python subset" } else { "not defined" };
    Error::of("NameError", format!("name '{name}' is {fault}"))
}
