//! The numeric tower: bool, int, float, complex.

pub mod complex;
pub mod float;
pub mod integer;

use std::borrow::Cow;
use std::cmp::Ordering;

use super::object::errors::{overflow_error, wrong_type};
use crate::value::{Complex, IBig};
use crate::{Result, Value, View};

/// A number of any type. A bool counts as an int.
#[derive(Clone, Copy)]
pub enum Number<'a> {
    Int(i64),
    Big(&'a IBig),
    Float(f64),
    Complex(Complex),
}

/// Two numbers in the simplest type that holds both.
pub enum Pair<'a> {
    Ints(i64, i64),
    Bigs(Cow<'a, IBig>, Cow<'a, IBig>),
    Floats(f64, f64),
    Complexes(Complex, Complex),
}

impl<'a> Number<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        match value.view() {
            View::Int(number) => Some(Self::Int(number)),
            View::Float(number) => Some(Self::Float(number)),
            View::Bool(truth) => Some(Self::Int(truth.into())),
            View::Big(number) => Some(Self::Big(number)),
            View::Complex(number) => Some(Self::Complex(*number)),
            _ => None,
        }
    }

    /// `None` for a float or a complex number.
    #[inline]
    pub fn to_big(self) -> Option<Cow<'a, IBig>> {
        match self {
            Self::Int(number) => Some(Cow::Owned(number.into())),
            Self::Big(number) => Some(Cow::Borrowed(number)),
            _ => None,
        }
    }

    #[inline]
    pub fn real_part(self) -> Result<f64> {
        match self {
            Self::Int(number) => Ok(number as f64),
            Self::Big(number) => integer::to_float(number),
            Self::Float(number) => Ok(number),
            Self::Complex(number) => Ok(number.re),
        }
    }

    pub fn to_complex(self) -> Result<Complex> {
        match self {
            Self::Complex(number) => Ok(number),
            _ => Ok(Complex { re: self.real_part()?, im: 0.0 }),
        }
    }

    /// The exact order of two real numbers; `None` if either is NaN or complex.
    #[inline]
    pub fn order(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(&b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(&b),
            _ => self.mixed_order(other),
        }
    }

    fn mixed_order(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Complex(_), _) | (_, Self::Complex(_)) => None,
            (Self::Float(_), _) => other.order(self).map(Ordering::reverse),
            (Self::Int(a), Self::Float(b)) if integer::is_exact_as_float(a) => {
                (a as f64).partial_cmp(&b)
            }
            (_, Self::Float(b)) => match IBig::try_from(b.trunc()) {
                Ok(whole) => Some((*self.to_big()?).cmp(&whole).then(0.0.partial_cmp(&b.fract())?)),
                Err(_) => 0.0.partial_cmp(&b),
            },
            _ => Some(self.to_big()?.cmp(&other.to_big()?)),
        }
    }

    #[inline]
    pub fn equals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Complex(a), Self::Complex(b)) => a == b,
            (Self::Complex(z), real) | (real, Self::Complex(z)) => {
                z.im == 0.0 && real.order(Self::Float(z.re)) == Some(Ordering::Equal)
            }
            _ => self.order(other) == Some(Ordering::Equal),
        }
    }
}

impl<'a> Pair<'a> {
    /// `None` unless both are numbers.
    #[inline(always)]
    pub fn of(left: &'a Value, right: &'a Value) -> Result<Option<Self>> {
        let (Some(a), Some(b)) = (Number::of(left), Number::of(right)) else { return Ok(None) };
        Ok(match (a, b) {
            (Number::Int(a), Number::Int(b)) => Some(Self::Ints(a, b)),
            (Number::Complex(_), _) | (_, Number::Complex(_)) => {
                Some(Self::Complexes(a.to_complex()?, b.to_complex()?))
            }
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                Some(Self::Floats(a.real_part()?, b.real_part()?))
            }
            _ => a.to_big().zip(b.to_big()).map(|(a, b)| Self::Bigs(a, b)),
        })
    }
}

/// `isinstance(value, int)`.
#[inline]
pub fn is_integer(value: &Value) -> bool {
    matches!(value.view(), View::Int(_) | View::Bool(_) | View::Big(_))
}

const NOT_AN_INTEGER: &str = "'{}' object cannot be interpreted as an integer";

/// An integer argument of any size.
pub fn to_integer(value: &Value) -> Result<Cow<'_, IBig>> {
    Number::of(value).and_then(Number::to_big).ok_or_else(|| wrong_type(NOT_AN_INTEGER, value))
}

/// An argument that is a count, a width or a position.
#[inline]
pub fn to_index(value: &Value) -> Result<i64> {
    match Number::of(value) {
        Some(Number::Int(number)) => Ok(number),
        Some(Number::Big(_)) => Err(overflow_error("Python int too large to convert to C ssize_t")),
        _ => Err(wrong_type(NOT_AN_INTEGER, value)),
    }
}

/// Like [`to_index`], but a huge integer becomes the nearest that fits.
#[inline]
pub fn to_clamped_index(value: &Value) -> Result<i64> {
    match value.view() {
        View::Big(number) => Ok(if *number < IBig::ZERO { i64::MIN } else { i64::MAX }),
        _ => to_index(value),
    }
}

/// An argument of a function on floats.
#[inline]
pub fn to_real(value: &Value) -> Result<f64> {
    match Number::of(value) {
        None | Some(Number::Complex(_)) => Err(wrong_type("must be real number, not {}", value)),
        Some(number) => number.real_part(),
    }
}
