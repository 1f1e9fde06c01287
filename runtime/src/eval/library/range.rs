//! Python's `range`.

use std::rc::Rc;

use super::table::builtins;
use crate::eval::budget;
use crate::python::container::index::resolve;
use crate::python::container::slice::Slice;
use crate::python::number::{to_clamped_index, to_index};
use crate::python::object::errors::{
    index_error, overflow_error, type_error, value_error, wrong_type,
};
use crate::python::object::native::{self, Items, Native};
use crate::python::object::types::Type;
use crate::{Result, Value};

pub(in crate::eval) struct Range {
    start: i64,
    stop: i64,
    step: i64,
    count: usize,
}

builtins! {
    pub(super) static PROPERTIES with context;
    fn start(range) => Range::of(range)?.start;
    fn stop(range) => Range::of(range)?.stop;
    fn step(range) => Range::of(range)?.step;
}

impl Range {
    pub(super) fn construct(first: &Value, more: &[Value]) -> Result<Value> {
        let number = |value| to_index(value).map(i128::from);
        match more {
            [] => Self::value(0, number(first)?, 1),
            [stop] => Self::value(number(first)?, number(stop)?, 1),
            [stop, step] => Self::value(number(first)?, number(stop)?, number(step)?),
            _ => Err(type_error(format!(
                "range expected at most 3 arguments, got {}",
                more.len() + 1
            ))),
        }
    }

    fn value(start: i128, stop: i128, step: i128) -> Result<Value> {
        if step == 0 {
            return Err(value_error("range() arg 3 must not be zero"));
        }
        let narrow = |number| {
            i64::try_from(number).map_err(|_| overflow_error("the range does not fit 64 bits"))
        };
        let count = narrow(((stop - start + step - step.signum()) / step).max(0))? as usize;
        let range = Self { start: narrow(start)?, stop: narrow(stop)?, step: narrow(step)?, count };
        let [count, start, step] = range.essence().map(Value::int);
        Ok(native::with_key(range, Value::tuple(vec![Type::Range.value(), count, start, step])))
    }

    fn of(value: &Value) -> Result<&Self> {
        native::downcast(value).ok_or_else(|| wrong_type("expected a range, not {}", value))
    }

    fn at(&self, index: usize) -> Value {
        Value::int(self.start.wrapping_add(self.step.wrapping_mul(index as i64)))
    }

    pub fn slice(&self, slice: Slice) -> Result<Value> {
        let (selection, own_step) = (slice.select(self.count), i128::from(self.step));
        let at = |index| i128::from(self.start) + own_step * i128::from(index);
        Self::value(at(selection.first), at(selection.stop), own_step * i128::from(selection.step))
    }

    /// What decides which numbers are in it.
    fn essence(&self) -> [i64; 3] {
        let Self { start, step, count, .. } = *self;
        [count as i64, if count > 0 { start } else { 0 }, if count > 1 { step } else { 0 }]
    }
}

impl Native for Range {
    fn class(&self) -> Type {
        Type::Range
    }

    fn repr(&self) -> Result<String> {
        let Self { start, stop, step, .. } = self;
        Ok(if *step == 1 {
            format!("range({start}, {stop})")
        } else {
            format!("range({start}, {stop}, {step})")
        })
    }

    fn length(&self) -> Option<usize> {
        Some(self.count)
    }

    fn iterate(self: Rc<Self>) -> Option<Items> {
        Some(Box::new((0..self.count).map(move |index| budget::step().map(|()| self.at(index)))))
    }

    fn item(&self, key: &Value) -> Option<Result<Value>> {
        let position = |index| {
            resolve(index, self.count).ok_or_else(|| index_error("range object index out of range"))
        };
        Some(to_clamped_index(key).and_then(position).map(|position| self.at(position)))
    }

    fn contains(&self, item: &Value) -> Option<Result<bool>> {
        let (offset, step) =
            (i128::from(item.as_int()?) - i128::from(self.start), i128::from(self.step));
        Some(Ok(offset % step == 0 && (0..self.count as i128).contains(&(offset / step))))
    }

    fn equals(&self, other: &Value) -> bool {
        native::downcast::<Self>(other).is_some_and(|other| other.essence() == self.essence())
    }
}
