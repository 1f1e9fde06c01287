//! Arithmetic and the functions on floats. Unlike Python's, they take no bools.

use std::cmp::Ordering;
use std::f64::consts::PI;

use super::item::expected;
use crate::python::builtins::arithmetic;
use crate::python::number::{Number, integer, to_real};
use crate::value::{IBig, Tag};
use crate::word::Form;
use crate::{Error, Result, Value, View, forms, words};

const DEGREES_PER_RADIAN: f64 = 180.0 / PI;
const RADIANS_PER_DEGREE: f64 = PI / 180.0;

pub(super) const ADD_FORMS: &[Form] = forms![(NUMBER, NUMBER) => Add(A, B);];

words! {
    pub static ARITHMETIC in rpn;
    ADD "add" "( a b -- sum:int|big|float )" "Add. Also written `+`." = add, ADD_FORMS;
    SUB "sub" "( a b -- difference:int|big|float )" "Subtract b from a. Also written `-`." =
        |a: &Value, b: &Value| arithmetic::subtract(number(a)?, number(b)?),
        forms![(NUMBER, NUMBER) => Sub(A, B);];
    MUL "mul" "( a b -- product:int|big|float )" "Multiply. Also written `*`." =
        |a: &Value, b: &Value| arithmetic::multiply(number(a)?, number(b)?),
        forms![(NUMBER, NUMBER) => Mul(A, B);];
    DIV "div" "( a b -- quotient:float )" "Divide a by b, always giving a float. Also written `/`." = div,
        forms![
            (INT, INT) => Require(Ne(B, Int(0)), Divide(ExactFloat(A), ExactFloat(B)));
            (NUMBER, NUMBER) => Require(Ne(B, Int(0)), Divide(A, B));
        ];
    NEG "neg" "( x -- negated:int|big|float )" "Change the sign." =
        |x: &Value| arithmetic::negate(number(x)?), forms![(NUMBER) => Neg(A);];
    ABS "abs" "( x -- magnitude:int|big|float )" "Drop the sign." =
        |x: &Value| arithmetic::absolute(number(x)?), forms![(NUMBER) => Abs(A);];
    POWER "power" "( base exponent -- power:int|float )" "Raise to a power, giving a float. An integer to the integer 0 is the integer 1." =
        power, forms![(FLOAT, NUMBER) => Call(FLOAT); (INT, FLOAT) => Call(FLOAT);];
    SQRT "sqrt" "( x -- root:float )" "Take the square root." = sqrt,
        forms![(NUMBER) => Require(Ge(A, Int(0)), Sqrt(ToFloat(A)));];
    EXP "exp" "( x -- power:float )" "Raise e to a power." = |x: &Value| apply(f64::exp, x);
    LOG "log" "( x -- logarithm:float )" "Take the natural logarithm." = |x: &Value| logarithm(f64::ln, x);
    LOG10 "log10" "( x -- logarithm:float )" "Take the logarithm to base 10." = |x: &Value| logarithm(f64::log10, x);
}

words! {
    pub static TRIGONOMETRY in rpn;
    SIN "sin" "( radians -- sine:float )" "Take the sine." = |x: &Value| apply(f64::sin, x);
    COS "cos" "( radians -- cosine:float )" "Take the cosine." = |x: &Value| apply(f64::cos, x);
    TAN "tan" "( radians -- tangent:float )" "Take the tangent." = |x: &Value| apply(f64::tan, x);
    ASIN "asin" "( sine -- radians:float )" "Find the angle with this sine." = |x: &Value| apply(f64::asin, x);
    ACOS "acos" "( cosine -- radians:float )" "Find the angle with this cosine." = |x: &Value| apply(f64::acos, x);
    ATAN "atan" "( tangent -- radians:float )" "Find the angle with this tangent." = |x: &Value| apply(f64::atan, x);
    ATAN2 "atan2" "( y x -- radians:float )" "Find the angle of the point (x, y). x must not be zero." = atan2;
    DEGREES "degrees" "( radians -- degrees:float )" "Convert radians to degrees." =
        |x: &Value| real(x).map(|x| x * DEGREES_PER_RADIAN),
        forms![(NUMBER) => Mul(ToFloat(A), Float(DEGREES_PER_RADIAN));];
    RADIANS "radians" "( degrees -- radians:float )" "Convert degrees to radians." =
        |x: &Value| real(x).map(|x| x * RADIANS_PER_DEGREE),
        forms![(NUMBER) => Mul(ToFloat(A), Float(RADIANS_PER_DEGREE));];
}

#[inline]
pub(super) fn number(item: &Value) -> Result<&Value> {
    match item.tag() {
        Tag::Int | Tag::Big | Tag::Float => Ok(item),
        _ => Err(expected("a number", item)),
    }
}

fn real(item: &Value) -> Result<f64> {
    to_real(number(item)?)
}

/// How a number compares with zero; `None` for `nan`.
pub(super) fn sign(number: &Value) -> Option<Ordering> {
    Number::of(number)?.order(Number::Int(0))
}

pub(super) fn add(a: &Value, b: &Value) -> Result<Value> {
    arithmetic::add(number(a)?, number(b)?)
}

fn div(a: &Value, b: &Value) -> Result<Value> {
    match (number(a)?, sign(number(b)?)) {
        (_, Some(Ordering::Equal)) => Err(Error::new("cannot divide by zero")),
        _ => arithmetic::divide(a, b),
    }
}

fn power(base: &Value, exponent: &Value) -> Result<Value> {
    if matches!(base.tag(), Tag::Int | Tag::Big) && exponent.as_int() == Some(0) {
        return Ok(Value::int(1));
    }
    let (base, exponent) = (real(base)?, real(exponent)?);
    let power = base.powf(exponent);
    if power.is_finite() || !base.is_finite() || !exponent.is_finite() {
        return Ok(Value::float(power));
    }
    Err(Error::new(match base {
        0.0 => "cannot raise zero to a negative power",
        _ if power.is_nan() => "cannot raise a negative number to a fractional power",
        _ => TOO_LARGE,
    }))
}

const TOO_LARGE: &str = "the result is too large for a float";

fn sqrt(item: &Value) -> Result<f64> {
    match sign(number(item)?) {
        Some(Ordering::Less) => Err(Error::new("cannot take the square root of a negative number")),
        _ => real(item).map(f64::sqrt),
    }
}

#[inline]
fn apply(function: impl Fn(f64) -> f64, item: &Value) -> Result<f64> {
    let x = real(item)?;
    match function(x) {
        y if y.is_nan() && !x.is_nan() => {
            Err(Error::new("the number is outside the function's domain"))
        }
        y if y.is_infinite() && x.is_finite() => Err(Error::new(TOO_LARGE)),
        y => Ok(y),
    }
}

fn logarithm(function: fn(f64) -> f64, item: &Value) -> Result<f64> {
    if sign(number(item)?).is_some_and(Ordering::is_le) {
        return Err(Error::new("cannot take the logarithm of zero or a negative number"));
    }
    match (real(item), item.view()) {
        (Err(_), View::Big(huge)) => {
            let bits = integer::bit_length(huge);
            let (fraction, bits) = match integer::true_divide(huge, &(IBig::ONE << bits))? {
                1.0 => (0.5, bits + 1),
                fraction => (fraction, bits),
            };
            Ok(function(fraction) + function(2.0) * bits as f64)
        }
        (x, _) => x.map(function),
    }
}

fn atan2(y: &Value, x: &Value) -> Result<f64> {
    match (real(y)?, real(x)?) {
        (_, 0.0) => Err(Error::new("the top operand must not be zero")),
        (y, x) => Ok(y.atan2(x)),
    }
}
