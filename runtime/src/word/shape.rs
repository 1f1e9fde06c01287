//! How a word rearranges the top of the stack.

use std::fmt;

use crate::{Error, Result, Stack, Value};

/// The number of inputs, and the source of each output: an input (0 is the deepest) or, counting
/// on from there, a result. It is packed into four-bit fields to be a constant in compiled code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Shape(u64);

const INPUTS: usize = 0;
const HIDDEN: usize = 1;
const KEPT: usize = 2;
const OUTPUTS: usize = 3;
const FIRST_SOURCE: usize = 4;

impl Shape {
    pub const MAX_INPUTS: usize = 12;
    pub const MAX_OUTPUTS: usize = 12;
    pub const DROP: Self = Self::new(1, &[]);
    /// Only checks that there is a value.
    pub const KEEP: Self = Self::new(1, &[0]);
    pub const DUP: Self = Self::new(1, &[0, 0]);
    pub const SWAP: Self = Self::new(2, &[1, 0]);
    pub const NIP: Self = Self::new(2, &[1]);
    pub const OVER: Self = Self::new(2, &[0, 1, 0]);

    pub const fn new(inputs: usize, sources: &[u8]) -> Self {
        assert!(inputs <= Self::MAX_INPUTS && sources.len() <= Self::MAX_OUTPUTS);
        let mut shape = Self(0).with(INPUTS, inputs).with(OUTPUTS, sources.len());
        let (mut index, mut kept) = (0, 0);
        while index < sources.len() {
            shape = shape.with(FIRST_SOURCE + index, sources[index] as usize);
            kept += (kept == index && index < inputs && sources[index] as usize == index) as usize;
            index += 1;
        }
        shape.with(KEPT, kept)
    }

    /// Only checks that there are `count` values.
    pub fn keeping(count: usize) -> Self {
        Self::new(count, &Vec::from_iter(0..count as u8))
    }

    /// Marks the top `count` inputs as the front end's own: they are dropped on failure.
    pub const fn hiding(self, count: usize) -> Self {
        self.with(HIDDEN, count)
    }

    const fn with(self, field: usize, number: usize) -> Self {
        Self(self.0 | (number as u64) << (4 * field))
    }

    #[inline]
    const fn field(self, field: usize) -> usize {
        (self.0 >> (4 * field)) as usize & 0xf
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub const fn inputs(self) -> usize {
        self.field(INPUTS)
    }

    #[inline]
    pub const fn hidden(self) -> usize {
        self.field(HIDDEN)
    }

    /// How many of the deepest inputs stay where they are.
    #[inline]
    pub const fn kept(self) -> usize {
        self.field(KEPT)
    }

    #[inline]
    pub const fn outputs(self) -> usize {
        self.field(OUTPUTS)
    }

    #[inline]
    pub fn sources(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.outputs()).map(move |index| self.field(FIRST_SOURCE + index))
    }

    /// Where the inputs start on `stack`.
    #[inline]
    pub(super) fn base(self, stack: &mut Stack) -> Result<usize> {
        stack.len().checked_sub(self.inputs()).ok_or_else(|| self.underflow(stack))
    }

    #[cold]
    fn underflow(self, stack: &mut Stack) -> Error {
        stack.discard(self.hidden());
        Error::underflow(self.inputs() - self.hidden(), stack.len())
    }

    /// Applies a shape that has no results.
    #[inline]
    pub fn shuffle(self, stack: &mut Stack) -> Result<()> {
        let base = self.base(stack)?;
        match self {
            Self::SWAP => stack.swap(base, base + 1),
            _ => self.arrange(stack, base, |_| Value::NONE),
        }
        Ok(())
    }

    /// Replaces the inputs, which start at `base`, by the outputs. Each result is asked for once.
    #[inline(always)]
    pub(super) fn arrange(self, stack: &mut Stack, base: usize, result: impl Fn(usize) -> Value) {
        let (inputs, kept) = (self.inputs(), self.kept());
        let moved = self.outputs() - kept;
        let output = |stack: &Stack, index: usize| {
            let source = self.field(FIRST_SOURCE + kept + index);
            if source < inputs { stack[base + source].clone() } else { result(source - inputs) }
        };
        if moved == 1 {
            let only = output(stack, 0);
            stack.truncate(base + kept);
            return stack.push(only);
        }
        for index in 0..moved {
            let next = output(stack, index);
            stack.push(next);
        }
        if kept < inputs {
            for index in 0..moved {
                stack.swap(base + kept + index, base + inputs + index);
            }
            stack.truncate(base + kept + moved);
        }
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let name = |index: usize| format!(" {}", char::from(b'a' + index as u8));
        let inputs: String = (0..self.inputs()).map(name).collect();
        write!(f, "({inputs} --{} )", self.sources().map(name).collect::<String>())
    }
}
