//! Python's `math`.

use std::f64::consts::{E, PI, TAU};

use dashu_int::UBig;
use dashu_int::ops::{Gcd, SquareRoot, UnsignedAbs};

use super::gamma;
use super::table::{builtins, given, passed};
use crate::host::{cmath, limits};
use crate::python::builtins::arithmetic;
use crate::python::builtins::math::{self, checked, domain_error};
use crate::python::number::{integer, is_integer, to_index, to_integer, to_real};
use crate::python::object::errors::{overflow_error, value_error};
use crate::value::IBig;
use crate::{Result, Value};

builtins! {
    pub(super) static VALUES with context;
    fn pi() => PI;
    fn tau() => TAU;
    fn e() => E;
    fn inf() => f64::INFINITY;
    fn nan() => f64::NAN;
}

builtins! {
    pub(super) static FUNCTIONS with context /;
    fn sqrt(x) => math::sqrt(x);
    fn cbrt(x) => checked(x, |x| cmath::cbrt(x));
    fn exp(x) => math::exp(x);
    fn exp2(x) => checked(x, f64::exp2);
    fn expm1(x) => checked(x, f64::exp_m1);
    fn log(x; base = Value::UNSET) => match &passed(base) {
        Some(base) => {
            arithmetic::divide(&Value::float(math::log(x)?), &Value::float(math::log(base)?))
        }
        None => math::log(x).map(Value::float),
    };
    fn log2(x) => math::logarithm(x, f64::log2);
    fn log10(x) => math::logarithm(x, f64::log10);
    fn log1p(x) => without_pole(x, f64::ln_1p);
    fn pow(x, y) => power(to_real(x)?, to_real(y)?);
    fn sin(x) => math::sin(x);
    fn cos(x) => math::cos(x);
    fn tan(x) => math::tan(x);
    fn asin(x) => checked(x, f64::asin);
    fn acos(x) => checked(x, f64::acos);
    fn atan(x) => checked(x, f64::atan);
    fn atan2(y, x) => math::atan2(y, x);
    fn sinh(x) => checked(x, f64::sinh);
    fn cosh(x) => checked(x, f64::cosh);
    fn tanh(x) => checked(x, f64::tanh);
    fn asinh(x) => checked(x, |x| cmath::asinh(x));
    fn acosh(x) => checked(x, |x| cmath::acosh(x));
    fn atanh(x) => without_pole(x, |x| cmath::atanh(x));
    fn erf(x) => checked(x, |x| cmath::erf(x));
    fn erfc(x) => checked(x, |x| cmath::erfc(x));
    fn gamma(x) => between_poles(x, gamma::gamma);
    fn lgamma(x) => between_poles(x, gamma::log_gamma);
    fn degrees(x) => to_real(x)? * (180.0 / PI);
    fn radians(x) => to_real(x)? * (PI / 180.0);
    fn hypot(*coordinates) => norm(reals(coordinates)?);
    fn dist(p, q) => distance(&reals(&context.collect(p)?)?, &reals(&context.collect(q)?)?);
    fn floor(x) => math::floor(x);
    fn ceil(x) => math::ceil(x);
    fn trunc(x) => match is_integer(x) {
        true => arithmetic::positive(x),
        false => integer::from_float(to_real(x)?.trunc()),
    };
    fn fabs(x) => to_real(x)?.abs();
    fn copysign(x, y) => to_real(x)?.copysign(to_real(y)?);
    fn fmod(x, y) => remainder(x, y, libm::fmod);
    fn remainder(x, y) => remainder(x, y, libm::remainder);
    fn modf(x) => libm::modf(to_real(x)?);
    fn frexp(x) =>
        to_real(x).map(libm::frexp).map(|(fraction, exponent)| (fraction, i64::from(exponent)));
    fn ldexp(x, i) => {
        let exponent = to_index(i)?.clamp(-10_000, 10_000) as i32;
        checked(x, |x| libm::ldexp(x, exponent))
    };
    fn nextafter(x, y) => libm::nextafter(to_real(x)?, to_real(y)?);
    fn ulp(x) => match to_real(x)?.abs() {
        f64::INFINITY => f64::INFINITY,
        f64::MAX => f64::MAX - f64::MAX.next_down(),
        magnitude => magnitude.next_up() - magnitude,
    };
    fn isfinite(x) => to_real(x)?.is_finite();
    fn isinf(x) => to_real(x)?.is_infinite();
    fn isnan(x) => to_real(x)?.is_nan();
    fn isclose(a, b; rel_tol = Value::float(1e-9), abs_tol = Value::float(0.0)) / 0 * 2 => {
        let (a, b) = (to_real(a)?, to_real(b)?);
        if to_real(rel_tol)? < 0.0 || to_real(abs_tol)? < 0.0 {
            return Err(value_error("tolerances must be non-negative"));
        }
        let tolerance = (to_real(rel_tol)? * a.abs().max(b.abs())).max(to_real(abs_tol)?);
        a == b || (a.is_finite() && b.is_finite() && (a - b).abs() <= tolerance)
    };
    fn fsum(seq) => exact_sum(&reals(&context.collect(seq)?)?);
    fn prod(iterable; start = Value::int(1)) * 1 => context.collect(iterable)?.iter()
        .try_fold(start.clone(), |product, item| arithmetic::multiply(&product, item));
    fn gcd(*integers) => fold_magnitudes(integers, UBig::ZERO, |a, b| gcd(&a, &b));
    fn lcm(*integers) =>
        fold_magnitudes(integers, UBig::ONE, |a, b| &a / gcd(&a, &b).max(UBig::ONE) * b);
    fn isqrt(n) => IBig::from(natural(n, "isqrt() argument must be nonnegative")?.sqrt());
    fn factorial(n) => {
        let n = natural(n, "factorial() not defined for negative values")?;
        falling_product(&n, &n)
    };
    fn perm(n; k) =>
        falling_product(&natural(n, NEGATIVE_N)?, &natural(given(k).unwrap_or(n), NEGATIVE_K)?);
    fn comb(n, k) => combinations(natural(n, NEGATIVE_N)?, natural(k, NEGATIVE_K)?);
}

const NEGATIVE_N: &str = "n must be a non-negative integer";
const NEGATIVE_K: &str = "k must be a non-negative integer";

fn reals(values: &[Value]) -> Result<Vec<f64>> {
    values.iter().map(to_real).collect()
}

/// For a function whose only infinities are poles, which lie outside its domain.
fn without_pole(x: &Value, function: fn(f64) -> f64) -> Result<f64> {
    to_real(x)?;
    checked(x, function).map_err(|_| domain_error())
}

fn between_poles(x: &Value, function: fn(f64) -> f64) -> Result<f64> {
    let argument = to_real(x)?;
    if argument <= 0.0 && argument.fract() == 0.0 {
        Err(domain_error())
    } else {
        checked(x, function)
    }
}

fn power(x: f64, y: f64) -> Result<f64> {
    match x.powf(y) {
        result if result.is_finite() || !x.is_finite() || !y.is_finite() => Ok(result),
        result if result.is_nan() || x == 0.0 => Err(domain_error()),
        _ => Err(overflow_error("math range error")),
    }
}

fn remainder(x: &Value, y: &Value, function: fn(f64, f64) -> f64) -> Result<f64> {
    let divisor = to_real(y)?;
    if divisor.is_nan() {
        to_real(x).map(|_| divisor)
    } else {
        checked(x, |x| function(x, divisor))
    }
}

/// The correctly rounded sum, by Shewchuk's method of partial sums that do not overlap.
fn exact_sum(terms: &[f64]) -> Result<f64> {
    let special: f64 = terms.iter().filter(|term| !term.is_finite()).sum();
    if special.is_nan() && !terms.iter().any(|term| term.is_nan()) {
        return Err(value_error("-inf + inf in fsum"));
    } else if !special.is_finite() {
        return Ok(special);
    }
    let two_sum = |a: f64, b: f64| {
        let (large, small) = if a.abs() < b.abs() { (b, a) } else { (a, b) };
        (large + small, small - ((large + small) - large))
    };
    let mut partials: Vec<f64> = Vec::new();
    for mut term in terms.iter().copied() {
        partials.retain_mut(|partial| {
            (term, *partial) = two_sum(term, *partial);
            *partial != 0.0
        });
        if !term.is_finite() {
            return Err(overflow_error("intermediate overflow in fsum"));
        }
        partials.push(term);
    }
    let (mut total, mut error) = (0.0, 0.0);
    while let Some(partial) = partials.pop_if(|_| error == 0.0) {
        (total, error) = two_sum(total, partial);
    }
    // What looked like a tie is none if the remaining partials lean the same way as the error.
    let leans_on = partials.last().is_some_and(|next| next.signum() == error.signum());
    let bumped = total + 2.0 * error;
    Ok(if leans_on && bumped - total == 2.0 * error { bumped } else { total })
}

/// The Euclidean length, from exact squares and one correcting step.
fn norm(coordinates: Vec<f64>) -> Result<f64> {
    let largest = coordinates.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    if largest.is_finite() && coordinates.iter().any(|x| x.is_nan()) {
        return Ok(f64::NAN);
    } else if largest == 0.0 || largest.is_infinite() {
        return Ok(largest);
    }
    let exponent = libm::frexp(largest).1;
    let square = |x: f64| [x * x, x.mul_add(x, -(x * x))];
    let mut terms: Vec<_> =
        coordinates.iter().flat_map(|&x| square(libm::ldexp(x, -exponent))).collect();
    let root = exact_sum(&terms)?.sqrt();
    terms.extend(square(root).map(|part| -part));
    Ok(libm::ldexp(root + exact_sum(&terms)? / (2.0 * root), exponent))
}

fn distance(p: &[f64], q: &[f64]) -> Result<f64> {
    if p.len() != q.len() {
        return Err(value_error("both points must have the same number of dimensions"));
    }
    norm(p.iter().zip(q).map(|(p, q)| p - q).collect())
}

fn natural(value: &Value, complaint: &str) -> Result<UBig> {
    UBig::try_from(to_integer(value)?.into_owned()).map_err(|_| value_error(complaint))
}

fn gcd(a: &UBig, b: &UBig) -> UBig {
    if a.is_zero() { b.clone() } else { a.gcd(b) }
}

fn fold_magnitudes(
    integers: &[Value],
    start: UBig,
    combine: fn(UBig, UBig) -> UBig,
) -> Result<IBig> {
    let include = |so_far, next| Ok(combine(so_far, to_integer(next)?.into_owned().unsigned_abs()));
    integers.iter().try_fold(start, include).map(IBig::from)
}

/// `top * (top - 1) * ...` with `count` factors, multiplied in halves to keep the operands even.
fn falling_product(top: &UBig, count: &UBig) -> Result<IBig> {
    fn product(top: &IBig, count: usize) -> IBig {
        match (count, count / 2) {
            (0, _) => IBig::ONE,
            (1, _) => top.clone(),
            (_, half) => product(top, half) * product(&(top - half), count - half),
        }
    }
    if count > top {
        return Ok(IBig::ZERO);
    }
    let (top, count) = (IBig::from(top.clone()), usize::try_from(count).unwrap_or(usize::MAX));
    limits::check_int_bits(count.saturating_mul(integer::bit_length(&top)))?;
    Ok(product(&top, count))
}

fn combinations(n: UBig, k: UBig) -> Result<IBig> {
    if k > n {
        return Ok(IBig::ZERO);
    }
    let k = (&n - &k).min(k);
    Ok(falling_product(&n, &k)? / falling_product(&k, &k)?)
}
