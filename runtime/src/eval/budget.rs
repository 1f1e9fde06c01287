//! Bounds on a run: its depth always, and at compile time its work too.
//!
//! They belong to the thread rather than to a context because the data model, which has none, can
//! step a range or a generator.

use std::cell::Cell;

use crate::error::Kind;
use crate::host::{limits, native_stack, signals};
use crate::python::number::integer::bit_length;
use crate::python::object::native;
use crate::{Error, Result, Value, View};

/// In units of about one list item or one byte of text.
const COMPILE_TIME_WORK: usize = 50_000_000;
/// However high the recursion limit is set.
const MAX_DEPTH: usize = 100_000;
const WORK_PER_STEP: usize = 10;
pub(super) const WORK_PER_BIT: usize = 4;
pub(super) const WORK_PER_SOURCE_BYTE: usize = 20;

thread_local! {
    static WORK_LEFT: Cell<Option<usize>> = const { Cell::new(None) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// What `sys.setrecursionlimit` sets.
    pub(super) static RECURSION_LIMIT: Cell<usize> = const { Cell::new(limits::MAX_NESTING) };
}

/// Runs something at compile time.
pub(super) fn limited<T>(run: impl FnOnce() -> T) -> T {
    if is_limited() {
        return run();
    }
    WORK_LEFT.set(Some(COMPILE_TIME_WORK));
    let outcome = limits::for_literal(run);
    WORK_LEFT.set(None);
    outcome
}

pub(super) fn is_limited() -> bool {
    WORK_LEFT.get().is_some()
}

pub(super) fn spend(work: usize) -> Result<()> {
    match WORK_LEFT.get().map(|left| left.checked_sub(work)) {
        Some(None) => {
            Err(Error::with_kind(Kind::Exhausted, "it is too large to work out at compile time"))
        }
        left => {
            WORK_LEFT.set(left.flatten());
            Ok(())
        }
    }
}

/// One round of a loop.
pub(super) fn step() -> Result<()> {
    signals::check()?;
    spend(WORK_PER_STEP)
}

/// Spends the size of a value, counting shared parts each time they occur, as whatever is done with
/// it next may. Gives the type of an object in it, if there is one.
pub(super) fn weigh(value: &Value, depth: usize) -> Result<Option<&'static str>> {
    let parts = |found: Option<_>, part| Ok(weigh(part, limits::deeper(depth)?)?.or(found));
    spend(match value.view() {
        View::Str(text) => 1 + text.len(),
        View::Bytes(bytes) => 1 + bytes.len(),
        View::Big(number) => bit_length(number) / 8,
        _ => 1,
    })?;
    match value.view() {
        View::List(list) | View::Tuple(list) => list.items().iter().try_fold(None, parts),
        View::Dict(dict) | View::Set(dict) => {
            dict.table().iter().flat_map(<[_; 2]>::from).try_fold(None, parts)
        }
        _ => Ok(native::of(value).map(|object| object.type_name())),
    }
}

/// Runs a call, or a step of an iterator, inside whatever is running.
pub(super) fn nested<T>(run: impl FnOnce() -> Result<T>) -> Result<T> {
    let depth = DEPTH.get();
    if depth >= RECURSION_LIMIT.get().min(MAX_DEPTH) {
        return Err(Error::of("RecursionError", "maximum recursion depth exceeded"));
    }
    DEPTH.set(depth + 1);
    let outcome = step().and_then(|()| with_stack_room(depth, run));
    DEPTH.set(depth);
    outcome
}

/// Moves a recursion that has got deep to a new stack before the current one runs out.
pub(super) fn with_stack_room<T>(depth: usize, run: impl FnOnce() -> T) -> T {
    if depth < 8 { run() } else { native_stack::with_room(run) }
}
