//! Turns the plain Rust function behind a word into its C entry point.
//!
//! A function's signature is also its declaration of what it touches:
//!
//! | Signature | May touch |
//! |---|---|
//! | `fn(&Value, ..) -> R` | its operands, and the heap behind them |
//! | `fn(&mut Env, &Value, ..) -> R` | also I/O and the language's state |
//! | `fn(&mut Stack) -> Result<()>` | the whole stack |
//! | `fn(&mut Stack, &mut Env) -> Result<()>` | the same, with I/O and state |
//! | `fn(&mut Stack, &mut Env, &Globals) -> Result<()>` | also reads the exposed globals |
//! | `fn(&mut Machine) -> Result<()>` | also writes them |
//!
//! `R` is `()`, a `Value`, `bool`, `i64` or `f64`, a tuple of those, or a `Result` of any of
//! these. A function that takes the stack leaves it as it was if it fails.

use super::Status;
use crate::{Env, Error, Globals, Machine, Result, Stack, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Operands,
    Env,
    Stack,
    ReadsGlobals,
    WritesGlobals,
}

#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub reach: Reach,
    pub inputs: usize,
    pub results: usize,
    pub fallible: bool,
}

impl Signature {
    pub const fn of<F: Function<Marker>, Marker>(_: &F) -> Self {
        F::SIGNATURE
    }
}

/// `Marker` only keeps the implementations for different signatures apart.
pub trait Function<Marker> {
    const SIGNATURE: Signature;

    /// # Safety
    /// `machine` must be valid and otherwise unused, `inputs` must point at as many values as the
    /// signature says, and `results` at room for its results.
    unsafe fn call(
        self,
        machine: *mut Machine,
        inputs: *const Value,
        results: *mut Value,
    ) -> Status;
}

/// What a word's function returns.
pub trait Outcome {
    const COUNT: usize;
    const FALLIBLE: bool = false;

    /// # Safety
    /// `results` must point at room for `COUNT` values.
    unsafe fn deliver(self, results: *mut Value) -> Result<()>;
}

impl<T: Outcome> Outcome for Result<T> {
    const COUNT: usize = T::COUNT;
    const FALLIBLE: bool = true;

    #[inline(always)]
    unsafe fn deliver(self, results: *mut Value) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self?.deliver(results) }
    }
}

macro_rules! single_outcomes {
    ($($type:ty => $convert:expr),*) => {$(
        impl Outcome for $type {
            const COUNT: usize = 1;

            #[inline(always)]
            unsafe fn deliver(self, results: *mut Value) -> Result<()> {
                // SAFETY: the caller's promise.
                unsafe { results.write($convert(self)) };
                Ok(())
            }
        }
    )*};
}

single_outcomes!(
    Value => std::convert::identity, bool => Value::bool, i64 => Value::int, f64 => Value::float
);

macro_rules! tuple_outcomes {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Outcome),*> Outcome for ($($type,)*) {
            const COUNT: usize = 0 $(+ $type::COUNT)*;

            #[inline(always)]
            unsafe fn deliver(self, _results: *mut Value) -> Result<()> {
                $(
                    const { assert!($type::COUNT == 1 && !$type::FALLIBLE) };
                    // SAFETY: the caller's promise.
                    unsafe { self.$index.deliver(_results.add($index))? };
                )*
                Ok(())
            }
        }
    )*};
}

tuple_outcomes!(() (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

#[inline(always)]
unsafe fn finish(machine: *mut Machine, outcome: impl Outcome, results: *mut Value) -> Status {
    // SAFETY: as promised to `Function::call`.
    unsafe {
        match outcome.deliver(results) {
            Ok(()) => Status::Done,
            Err(error) => fail(&mut (*machine).env, error),
        }
    }
}

#[cold]
fn fail(env: &mut Env, error: Error) -> Status {
    env.failure = Some(error);
    Status::Failed
}

macro_rules! implement {
    ($reach:ident, $count:expr, ($($parameter:ty),*), |$machine:ident, $inputs:ident| $($argument:expr),*) => {
        impl<F: Fn($($parameter),*) -> R, R: Outcome> Function<(fn($($parameter),*), R)> for F {
            const SIGNATURE: Signature = Signature {
                reach: Reach::$reach,
                inputs: $count,
                results: R::COUNT,
                fallible: R::FALLIBLE,
            };

            #[inline(always)]
            unsafe fn call(self, $machine: *mut Machine, $inputs: *const Value, results: *mut Value) -> Status {
                // SAFETY: the caller's promise. A function that is lent inputs, which may lie on
                // the stack, is not lent the stack.
                unsafe { finish($machine, self($($argument),*), results) }
            }
        }
    };
}

macro_rules! implement_fixed {
    ($($count:literal: $($value:ident $index:literal)*;)*) => {$(
        implement!(Operands, $count, ($(&$value),*), |machine, _inputs| $(&*_inputs.add($index)),*);
        implement!(Env, $count, (&mut Env $(, &$value)*),
            |machine, _inputs| &mut (*machine).env $(, &*_inputs.add($index))*);
    )*};
}

implement_fixed! {
    0: ;
    1: Value 0;
    2: Value 0 Value 1;
    3: Value 0 Value 1 Value 2;
    4: Value 0 Value 1 Value 2 Value 3;
    5: Value 0 Value 1 Value 2 Value 3 Value 4;
}

implement!(Stack, 0, (&mut Stack), |machine, _inputs| &mut (*machine).stack);
implement!(
    Stack,
    0,
    (&mut Stack, &mut Env),
    |machine, _inputs| &mut (*machine).stack,
    &mut (*machine).env
);
implement!(
    ReadsGlobals,
    0,
    (&mut Stack, &mut Env, &Globals),
    |machine, _inputs| &mut (*machine).stack,
    &mut (*machine).env,
    &(*machine).globals
);
implement!(WritesGlobals, 0, (&mut Machine), |machine, _inputs| &mut *machine);
