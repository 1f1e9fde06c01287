//! The data stack as Python code sees it, with a record that lets a failed run be undone.

use crate::{Result, Stack, Value};

pub(super) struct StackAccess<'a> {
    stack: &'a mut Stack,
    /// How many values at the bottom have not been touched.
    untouched: usize,
    /// The values that were above those, top first.
    displaced: Vec<Value>,
}

impl<'a> StackAccess<'a> {
    pub fn undoing_failure(
        stack: &'a mut Stack,
        run: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut access = Self { untouched: stack.len(), stack, displaced: Vec::new() };
        run(&mut access).inspect_err(|_| {
            access.stack.truncate(access.untouched);
            access.stack.edit(|values| values.extend(access.displaced.into_iter().rev()));
        })
    }

    pub fn push(&mut self, value: Value) -> Result<()> {
        self.stack.check_room(1)?;
        self.stack.push(value);
        Ok(())
    }

    pub fn pop(&mut self) -> Result<Value> {
        let value = self.stack.pop()?;
        if self.stack.len() < self.untouched {
            self.untouched -= 1;
            self.displaced.push(value.clone());
        }
        Ok(value)
    }

    /// The values that have been pushed and not popped.
    pub fn pushed(&self) -> &[Value] {
        &self.stack[self.untouched..]
    }

    /// The value `depth` below the top.
    pub fn peek(&self, depth: usize) -> Result<Value> {
        Ok(self.stack.top(depth + 1)?[0].clone())
    }

    /// Replaces the top `count` values by those that `order` lists, counting from the deepest.
    pub fn shuffle(&mut self, count: usize, order: &[usize]) -> Result<()> {
        let taken = self.stack.top(count)?.to_vec();
        (0..count).try_for_each(|_| self.pop().map(drop))?;
        order.iter().try_for_each(|&position| self.push(taken[position].clone()))
    }
}
