//! Variables: those of one `exec`, and inside them those of comprehensions and lambdas.

use std::cell::RefCell;
use std::iter;
use std::rc::Rc;

use foldhash::HashMap;

use crate::{Error, Value};

pub(super) type Name = Rc<str>;

#[derive(Default)]
pub(super) struct Scope {
    variables: RefCell<HashMap<Name, Value>>,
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
        self.variables.borrow_mut().remove(name)
    }

    pub fn clear(&self) {
        self.variables.take();
    }
}

pub(super) fn undefined(name: &str) -> Error {
    Error::of("NameError", format!("name '{name}' is not defined"))
}
