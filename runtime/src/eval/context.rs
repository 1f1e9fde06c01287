//! What running Python code can reach.

use std::rc::Rc;

use super::call::Function;
use super::iteration::is_iterator;
use super::scope::Scope;
use super::stack_access::StackAccess;
use crate::python::builtins::collection;
use crate::python::object::native;
use crate::{Env, Error, Result, Value, View};

pub(super) struct Context<'a, 'stack> {
    machine: Option<(&'a mut StackAccess<'stack>, &'a mut Env)>,
    pub scope: Rc<Scope>,
    /// What the running `except` block caught, for a bare `raise`.
    pub handling: Option<Value>,
    /// The exception that is on its way up, as an [`Error`] cannot carry it.
    pub raised: Option<Value>,
}

impl<'a, 'stack> Context<'a, 'stack> {
    pub fn new(stack: &'a mut StackAccess<'stack>, env: &'a mut Env) -> Self {
        Self { machine: Some((stack, env)), scope: Scope::empty(), handling: None, raised: None }
    }

    /// For code that may have no side effects.
    pub fn without_machine() -> Self {
        Self { machine: None, scope: Scope::empty(), handling: None, raised: None }
    }

    pub fn stack(&mut self) -> Result<&mut StackAccess<'stack>> {
        Ok(self.machine.as_mut().ok_or_else(no_machine)?.0)
    }

    /// Whatever touches the outside world asks for this, even if it needs nothing in it.
    pub fn env(&mut self) -> Result<&mut Env> {
        Ok(self.machine.as_mut().ok_or_else(no_machine)?.1)
    }

    /// Runs the code of one `eval` or `exec`.
    pub fn finish(mut self, run: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let value = run(&mut self).map_err(|error| self.uncaught(error))?;
        let globals = self.scope.globals.clone();
        let outlives = |value: &Value| value.is(&globals) || holds_code(value);
        if Rc::strong_count(&self.scope) > 1
            && self.stack()?.pushed().iter().chain([&value]).any(outlives)
        {
            // A function that outlives the text still needs its variables.
            self.scope = Scope::empty();
        }
        Ok(value)
    }

    pub fn within<T>(&mut self, scope: Rc<Scope>, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let outcome = run(self);
        self.scope = outer;
        outcome
    }
}

/// A function in a variable refers to its own scope, so counting references alone would leak both.
impl Drop for Context<'_, '_> {
    fn drop(&mut self) {
        if Rc::strong_count(&self.scope) > 1 {
            _ = collection::clear(&self.scope.globals);
        }
    }
}

/// Whether a value, or one of its first items, is a function or an iterator.
fn holds_code(value: &Value) -> bool {
    const MAX_ITEMS: usize = 100;
    let is_code =
        |value: &Value| native::downcast::<Function>(value).is_some() || is_iterator(value);
    match value.view() {
        View::List(list) | View::Tuple(list) => {
            (0..MAX_ITEMS).map_while(|index| list.get(index)).any(|item| is_code(&item))
        }
        View::Dict(dict) => dict.table().values().take(MAX_ITEMS).any(is_code),
        _ => is_code(value),
    }
}

fn no_machine() -> Error {
    Error::new("input, output, modules and the stack are available only inside `eval` and `exec`")
}
