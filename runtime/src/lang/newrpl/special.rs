//! Objects that bring their own arithmetic: constants, `#` integers, angles and arrays.
//!
//! The core words reach them only through [`Special`], so a program that cannot make one of these
//! objects does not link its code.

use std::any::Any;

use super::decimal::Decimal;
use super::operand::number;
use crate::{Result, Value};

/// Where two meet, the later kind decides what an operator does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Constant,
    Based,
    Angle,
    Array,
}

/// What a word does, as far as some kind of object cares. One with one operand gets it twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Absolute,
    /// Gives -1, 0 or 1.
    Compare,
    /// Gives a plain number, whatever the operands' bases.
    Count,
    Other,
}

/// What a word does to plain numbers.
pub type OnNumbers<'a> = &'a dyn Fn(&Decimal, &Decimal) -> Result<Decimal>;

pub trait Special: Any {
    fn kind(&self) -> Kind;

    fn print(&self, out: &mut String);

    /// An int and any core object, from which [`super::literal`] can build it again.
    fn parts(&self) -> (i64, Value);

    /// The plain number that it stands for.
    fn number(&self) -> Option<Decimal>;

    /// One of the operands is `self`.
    fn calculate(&self, _: Operator, a: &Value, b: &Value, on_numbers: OnNumbers) -> Result<Value> {
        as_numbers(a, b, on_numbers)
    }

    /// One of the operands is `self`.
    fn equal(&self, a: &Value, b: &Value) -> bool {
        super::operand::compare(a, b).is_ok_and(|order| order.is_eq())
    }

    fn elements(&self) -> Option<&dyn Elements> {
        None
    }
}

/// What the commands that take lists need of an array.
pub trait Elements {
    fn get(&self, position: &Value) -> Result<Value>;

    /// Gives a changed copy if the object is shared, and otherwise changes it in place.
    fn put(&self, position: &Value, element: &Value, is_shared: bool) -> Result<Option<Value>>;

    /// The block between two corners.
    fn part(&self, from: &Value, to: &Value) -> Result<Value>;

    fn overwrite(&self, corner: &Value, block: &Value) -> Result<Value>;

    fn map(&self, operation: &dyn Fn(&Value) -> Result<Value>) -> Result<Value>;
}

struct Holder(Box<dyn Special>);

pub fn value(object: impl Special) -> Value {
    Value::object(Holder(Box::new(object)))
}

pub fn of(value: &Value) -> Option<&dyn Special> {
    value.as_object::<Holder>().map(|holder| &*holder.0)
}

pub fn downcast<T: Special>(value: &Value) -> Option<&T> {
    (of(value)? as &dyn Any).downcast_ref()
}

/// The operand that decides what an operator does.
pub fn leader<'a>(a: &'a Value, b: &'a Value) -> Option<&'a dyn Special> {
    match (of(a), of(b)) {
        (Some(a), Some(b)) if b.kind() > a.kind() => Some(b),
        (a, b) => a.or(b),
    }
}

/// For operands that are not both plain numbers.
#[cold]
pub fn calculate(operator: Operator, a: &Value, b: &Value, on_numbers: OnNumbers) -> Result<Value> {
    match leader(a, b) {
        Some(leader) => leader.calculate(operator, a, b, on_numbers),
        None => as_numbers(a, b, on_numbers),
    }
}

pub fn as_numbers(a: &Value, b: &Value, on_numbers: OnNumbers) -> Result<Value> {
    on_numbers(&*number(a)?, &*number(b)?)?.into_result()
}
