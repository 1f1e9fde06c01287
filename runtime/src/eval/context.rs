//! What running Python code can reach.

use std::rc::Rc;

use super::scope::Scope;
use super::stack_access::StackAccess;
use crate::{Env, Error, Result, Value};

pub(super) struct Context<'a, 'stack> {
    machine: Option<(&'a mut StackAccess<'stack>, &'a mut Env)>,
    pub scope: Rc<Scope>,
    /// What the running `except` block caught, for a bare `raise`.
    pub handling: Option<Error>,
    /// The operand of the latest `raise`, as an [`Error`] cannot carry it.
    pub raised: Option<Value>,
}

impl<'a, 'stack> Context<'a, 'stack> {
    pub fn new(stack: &'a mut StackAccess<'stack>, env: &'a mut Env) -> Self {
        Self { machine: Some((stack, env)), scope: Rc::default(), handling: None, raised: None }
    }

    /// For code that may have no side effects.
    pub fn without_machine() -> Self {
        Self { machine: None, scope: Rc::default(), handling: None, raised: None }
    }

    pub fn stack(&mut self) -> Result<&mut StackAccess<'stack>> {
        Ok(self.machine.as_mut().ok_or_else(no_machine)?.0)
    }

    /// Whatever touches the outside world asks for this, even if it needs nothing in it.
    pub fn env(&mut self) -> Result<&mut Env> {
        Ok(self.machine.as_mut().ok_or_else(no_machine)?.1)
    }

    pub fn within<T>(&mut self, scope: Rc<Scope>, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let outcome = run(self);
        self.scope = outer;
        outcome
    }
}

/// A lambda in a variable refers to its own scope, so counting references alone would leak both.
impl Drop for Context<'_, '_> {
    fn drop(&mut self) {
        self.scope.clear();
    }
}

fn no_machine() -> Error {
    Error::new("input, output, modules and the stack are available only inside `eval` and `exec`")
}
