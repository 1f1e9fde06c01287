//! Iteration that may run Python code or read input at each step, and so needs a context.

use std::cell::RefCell;
use std::iter;
use std::rc::Rc;

use super::budget;
use super::context::Context;
use super::entries::Entries;
use super::exception::Class;
use crate::host::limits;
use crate::python::container::compare::truth;
use crate::python::io::file::File;
use crate::python::object::errors::value_error;
use crate::python::object::iterate::{self, Iter};
use crate::python::object::native::{self, Items, Native};
use crate::python::object::types::Type;
use crate::{Error, Result, Value};

type Step = dyn FnMut(&mut Context) -> Result<Option<Value>>;

/// A generator, or what `map`, `zip` and the like return.
struct Lazy {
    class: Type,
    step: RefCell<Box<Step>>,
}

pub(super) fn lazy(
    class: Type,
    step: impl FnMut(&mut Context) -> Result<Option<Value>> + 'static,
) -> Value {
    native::new(Lazy { class, step: RefCell::new(Box::new(step)) })
}

/// Whether `next` takes this value.
pub(super) fn is_iterator(value: &Value) -> bool {
    native::downcast::<Lazy>(value).is_some() || native::downcast::<File>(value).is_some()
}

impl Lazy {
    fn next(&self, context: &mut Context) -> Result<Option<Value>> {
        let mut step =
            self.step.try_borrow_mut().map_err(|_| value_error("generator already executing"))?;
        let outcome = match budget::nested(|| step(context)) {
            Err(error) if Class("StopIteration").covers(&error) => match self.class {
                Type::Generator => Err(Error::of("RuntimeError", "generator raised StopIteration")),
                _ => Ok(None),
            },
            outcome => outcome,
        };
        // These stay at their end, even if what they ran over has grown since.
        if let (Ok(None), Type::Iterator | Type::Generator) | (Err(_), Type::Generator) =
            (&outcome, self.class)
        {
            *step = Box::new(|_| Ok(None));
        }
        outcome
    }
}

impl Native for Lazy {
    fn class(&self) -> Type {
        self.class
    }

    fn repr(&self) -> Result<String> {
        Ok(format!("<{} object>", self.class.name()))
    }

    fn iterate(self: Rc<Self>) -> Option<Items> {
        Some(Box::new(iter::from_fn(move || {
            self.next(&mut Context::without_machine()).transpose()
        })))
    }
}

/// A position in any iterable.
pub(super) enum Cursor {
    Plain(Iter),
    Entries(Entries),
    Iterator(Value),
}

impl Cursor {
    pub fn over(iterable: &Value) -> Result<Self> {
        match Entries::new(iterable, Type::DictKeys, false) {
            Some(entries) => Ok(Self::Entries(entries)),
            None if is_iterator(iterable) => Ok(Self::Iterator(iterable.clone())),
            None => iterate::iterate(iterable).map(Self::Plain),
        }
    }

    pub fn next(&mut self, context: &mut Context) -> Result<Option<Value>> {
        budget::step()?;
        match self {
            Self::Plain(items) => items.next().transpose(),
            Self::Entries(entries) => entries.next().transpose(),
            Self::Iterator(iterator) => match native::downcast::<Lazy>(iterator) {
                Some(lazy) => lazy.next(context),
                None => {
                    let line =
                        File::of(iterator, "readline")?.read_line(context.env()?, &Value::NONE)?;
                    Ok(truth(&line).then_some(line))
                }
            },
        }
    }

    /// The next `count` items, or all that are left.
    pub fn take(&mut self, count: usize, context: &mut Context) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        while items.len() < count
            && let Some(item) = self.next(context)?
        {
            limits::reserve_items(&mut items, 1)?;
            items.push(item);
        }
        Ok(items)
    }

    /// The first item that passes `test`.
    pub fn find(
        &mut self,
        context: &mut Context,
        mut test: impl FnMut(&Value, &mut Context) -> Result<bool>,
    ) -> Result<Option<Value>> {
        while let Some(item) = self.next(context)? {
            if test(&item, context)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }
}

impl Context<'_, '_> {
    pub fn collect(&mut self, iterable: &Value) -> Result<Vec<Value>> {
        match is_iterator(iterable) {
            true => Cursor::over(iterable)?.take(usize::MAX, self),
            false => iterate::collect(iterable),
        }
    }

    /// Runs an iterator into a list, for the data model. Other values stay as they are.
    pub fn settle(&mut self, iterable: &Value) -> Result<Value> {
        if is_iterator(iterable) {
            self.collect(iterable).map(Value::list)
        } else {
            Ok(iterable.clone())
        }
    }
}
