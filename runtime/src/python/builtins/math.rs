//! The part of Python's `math` module that RPPy has words for.

use super::arithmetic;
use crate::python::number::{integer, is_integer, to_real};
use crate::python::object::errors::{overflow_error, value_error};
use crate::value::IBig;
use crate::{Error, Result, Value, View};

#[cold]
pub fn domain_error() -> Error {
    value_error("math domain error")
}

/// Applies a function of one float, failing where it makes a NaN or overflows.
#[inline]
pub fn checked(value: &Value, function: impl FnOnce(f64) -> f64) -> Result<f64> {
    let argument = to_real(value)?;
    match function(argument) {
        result if result.is_nan() && !argument.is_nan() => Err(domain_error()),
        result if result.is_infinite() && argument.is_finite() => {
            Err(overflow_error("math range error"))
        }
        result => Ok(result),
    }
}

pub fn sqrt(value: &Value) -> Result<f64> {
    checked(value, f64::sqrt)
}

pub fn sin(value: &Value) -> Result<f64> {
    checked(value, f64::sin)
}

pub fn cos(value: &Value) -> Result<f64> {
    checked(value, f64::cos)
}

pub fn tan(value: &Value) -> Result<f64> {
    checked(value, f64::tan)
}

pub fn exp(value: &Value) -> Result<f64> {
    checked(value, f64::exp)
}

pub fn atan2(y: &Value, x: &Value) -> Result<f64> {
    Ok(to_real(y)?.atan2(to_real(x)?))
}

/// The natural logarithm, also of an integer too large for a float.
pub fn log(value: &Value) -> Result<f64> {
    logarithm(value, f64::ln)
}

#[inline]
pub(crate) fn logarithm(value: &Value, log: fn(f64) -> f64) -> Result<f64> {
    match (to_real(value), value.view()) {
        (Ok(..=0.0), _) => Err(domain_error()),
        (Err(_), View::Big(huge)) if *huge < IBig::ZERO => Err(domain_error()),
        (Err(_), View::Big(huge)) => {
            let bits = integer::bit_length(huge);
            // As in CPython, a fraction that rounds up to 1 becomes a half of the next power.
            let (fraction, bits) = match integer::true_divide(huge, &(IBig::ONE << bits))? {
                1.0 => (0.5, bits + 1),
                fraction => (fraction, bits),
            };
            Ok(log(fraction) + log(2.0) * bits as f64)
        }
        (real, _) => real.map(log),
    }
}

pub fn floor(value: &Value) -> Result<Value> {
    to_whole(value, f64::floor)
}

pub fn ceil(value: &Value) -> Result<Value> {
    to_whole(value, f64::ceil)
}

fn to_whole(value: &Value, round: fn(f64) -> f64) -> Result<Value> {
    match is_integer(value) {
        true => arithmetic::positive(value),
        false => integer::from_float(round(to_real(value)?)),
    }
}
