//! The data stack.

use std::ops::{Deref, DerefMut};

use crate::value::Vector;
use crate::{Error, Result, Value};

/// A quarter of a gigabyte of values.
pub const MAX_DEPTH: usize = 16_000_000;

/// Reads as a slice, bottom first. Pushing never fails: the depth is checked where a program can
/// repeat itself, at calls and loops, and by words that push many values.
#[derive(Default)]
#[repr(transparent)]
pub struct Stack(Vector);

impl Stack {
    /// The top `count` values, deepest first.
    #[inline]
    pub fn top(&self, count: usize) -> Result<&[Value]> {
        match self.len().checked_sub(count) {
            Some(below) => Ok(&self[below..]),
            None => Err(Error::underflow(count, self.len())),
        }
    }

    /// The top `N` values, deepest first.
    #[inline]
    pub fn peek<const N: usize>(&self) -> Result<&[Value; N]> {
        self.last_chunk().ok_or_else(|| Error::underflow(N, self.len()))
    }

    #[inline]
    pub fn pop(&mut self) -> Result<Value> {
        self.0.pop().ok_or_else(|| Error::underflow(1, 0))
    }

    /// Drops the top `count` values, or all if there are fewer.
    #[inline]
    pub fn discard(&mut self, count: usize) {
        self.0.truncate(self.len().saturating_sub(count));
    }

    /// Fails unless `more` values fit.
    #[inline]
    pub fn check_room(&self, more: usize) -> Result<()> {
        if self.len().saturating_add(more) > MAX_DEPTH { Err(Error::exhausted()) } else { Ok(()) }
    }
}

impl Deref for Stack {
    type Target = Vector;

    #[inline]
    fn deref(&self) -> &Vector {
        &self.0
    }
}

impl DerefMut for Stack {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vector {
        &mut self.0
    }
}
