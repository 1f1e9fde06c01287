//! Arithmetic.

use std::time::{SystemTime, UNIX_EPOCH};

use super::object::{Object, mismatch};
use super::world::World;
use super::{printer, sequences};
use crate::host::limits;
use crate::host::random::Random;
use crate::python::builtins::arithmetic;
use crate::python::number::integer;
use crate::{Env, Error, Result, Stack, Value, View, forms, words};

words! {
    pub static TABLE in codswallop;
    ADD "+" "( a b -- sum )"
        "Add numbers, append an element to a list, join a string with anything, or join code." = add;
    SUBTRACT "-" "( a b -- difference:int|big|float )" "Subtract." = subtract,
        forms![(INT | FLOAT, INT | FLOAT) => Sub(A, B);];
    MULTIPLY "*" "( a b -- product )" "Multiply numbers, or repeat a string, a list or code." =
        multiply;
    DIVIDE "/" "( a b -- quotient:int|big|float )" "Divide. Two integers give a truncated integer." =
        divide,
        // Below 2^52, rounding the quotient to a float cannot carry it to the next integer.
        forms![
            (INT, INT) => Require(And(Lt(A, Int(1 << 52)), Gt(A, Int(-1 << 52))), TruncDiv(A, B));
            (INT | FLOAT, FLOAT) => Require(Ne(B, Float(0.0)), Divide(A, B));
            (FLOAT, INT) => Require(Ne(B, Int(0)), Divide(A, B));
        ];
    NEGATE "NEG" "( number -- negated:int|big|float )" "Change the sign." =
        |a: &Value| if is_number(a) { arithmetic::negate(a) } else { Err(not_a_number(a)) },
        forms![(INT | FLOAT) => Neg(A);];
    INTEGER_PART "IP" "( number -- whole:float )" "Cut toward zero, giving a float." = integer_part,
        forms![(INT) => ToFloat(A); (FLOAT) => ToFloat(ToInt(A));];
    ACCUMULATE "ACCUM" "( a b -- sum:int|big )" "Add two integers." = accumulate,
        forms![(INT, INT) => Add(A, B);];
    RANDOM "RND" "( -- fraction:float )" "Give a random float, at least 0 and less than 1." =
        |env: &mut Env| env.state::<Random>().float();
    EPOCH "EPOCH" "( -- seconds:float )" "Give the time since 1970." = |_: &mut Env| {
        SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()
    };
}

#[inline]
pub fn is_number(value: &Value) -> bool {
    matches!(value.view(), View::Int(_) | View::Big(_) | View::Float(_))
}

#[cold]
pub fn not_a_number(value: &Value) -> Error {
    mismatch("a number", &[value])
}

#[inline]
pub fn check_numbers(a: &Value, b: &Value) -> Result<()> {
    if is_number(a) && is_number(b) { Ok(()) } else { Err(mismatch("two numbers", &[a, b])) }
}

#[inline]
pub fn is_nonzero(value: &Value) -> Result<bool> {
    match value.view() {
        View::Int(number) => Ok(number != 0),
        View::Float(number) => Ok(number != 0.0),
        View::Big(_) => Ok(true),
        _ => Err(not_a_number(value)),
    }
}

/// An integer used as a count or an index. A huge one becomes the nearest that fits.
#[inline]
pub fn clamped(value: &Value) -> Option<i64> {
    match value.view() {
        View::Int(number) => Some(number),
        View::Big(number) => Some(if *number < 0.into() { i64::MIN } else { i64::MAX }),
        _ => None,
    }
}

pub fn to_float(value: &Value) -> Result<f64> {
    match value.view() {
        View::Int(number) => Ok(number as f64),
        View::Float(number) => Ok(number),
        View::Big(number) => integer::to_float(number),
        _ => Err(not_a_number(value)),
    }
}

/// It takes the stack so that it owns a list, and can append to an unshared one in place.
fn add(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let [a, b] = stack.peek()?;
    if a.as_list().is_some() {
        return sequences::append(stack);
    }
    let result = if is_number(a) && is_number(b) { sum(a, b) } else { join(env, a, b) }?;
    stack.discard(2);
    stack.push(result);
    Ok(())
}

pub fn sum(a: &Value, b: &Value) -> Result<Value> {
    check_numbers(a, b)?;
    arithmetic::add(a, b)
}

/// `+` where it gives a string or code.
pub fn join(env: &mut Env, a: &Value, b: &Value) -> Result<Value> {
    let world = World::of(env);
    match (Object::of(a), Object::of(b), world.elements(a), world.elements(b)) {
        (Object::String(head), ..) => {
            let tail = printer::display(world, b)?;
            limits::check_text(head.len() + tail.len())?;
            Ok(head.concat(&tail))
        }
        (_, Object::String(tail), ..) => {
            let head = printer::display(world, a)?;
            limits::check_text(head.len() + tail.len())?;
            Ok(Value::string(head.into_owned() + tail))
        }
        (first, second, Some(head), Some(tail)) if first.is_code() && second.is_code() => {
            let mut elements = limits::items_with_room(head.len() + tail.len())?;
            elements.extend(head.items().iter().chain(tail.items().iter()).cloned());
            Ok(Value::tuple(elements))
        }
        _ => Err(mismatch("two numbers, a string, a list below, or two blocks of code", &[a, b])),
    }
}

fn subtract(a: &Value, b: &Value) -> Result<Value> {
    check_numbers(a, b)?;
    arithmetic::subtract(a, b)
}

fn multiply(env: &mut Env, a: &Value, b: &Value) -> Result<Value> {
    if is_number(a) { product(a, b) } else { sequences::repeat(World::of(env), a, b) }
}

pub fn product(a: &Value, b: &Value) -> Result<Value> {
    check_numbers(a, b)?;
    arithmetic::multiply(a, b)
}

fn divide(a: &Value, b: &Value) -> Result<Value> {
    check_numbers(a, b)?;
    if !is_nonzero(b)? {
        return Err(Error::new("division by zero"));
    }
    let quotient = arithmetic::divide(a, b)?;
    match (Object::of(a), Object::of(b)) {
        (Object::Integer, Object::Integer) => integer::from_float(to_float(&quotient)?),
        _ => Ok(quotient),
    }
}

fn integer_part(number: &Value) -> Result<f64> {
    to_float(&truncate(number)?)
}

pub fn truncate(number: &Value) -> Result<Value> {
    match Object::of(number) {
        Object::Integer => Ok(number.clone()),
        Object::Float(number) => integer::from_float(number),
        _ => Err(not_a_number(number)),
    }
}

fn accumulate(a: &Value, b: &Value) -> Result<Value> {
    match (Object::of(a), Object::of(b)) {
        (Object::Integer, Object::Integer) => sum(a, b),
        _ => Err(mismatch("two integers", &[a, b])),
    }
}
