//! Complex arithmetic, rounding step by step as CPython does.

use crate::Result;
use crate::python::object::errors::{overflow_error, zero_division};
use crate::value::Complex;

const ONE: Complex = Complex { re: 1.0, im: 0.0 };
const ZERO: Complex = Complex { re: 0.0, im: 0.0 };

pub fn add(a: Complex, b: Complex) -> Complex {
    Complex { re: a.re + b.re, im: a.im + b.im }
}

pub fn subtract(a: Complex, b: Complex) -> Complex {
    Complex { re: a.re - b.re, im: a.im - b.im }
}

pub fn multiply(a: Complex, b: Complex) -> Complex {
    Complex { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re }
}

/// Smith's method, which avoids needless overflow.
pub fn divide(a: Complex, b: Complex) -> Result<Complex> {
    if b == ZERO {
        return Err(zero_division("complex division by zero"));
    }
    Ok(if b.re.abs() >= b.im.abs() {
        let ratio = b.im / b.re;
        let scale = b.re + b.im * ratio;
        Complex { re: (a.re + a.im * ratio) / scale, im: (a.im - a.re * ratio) / scale }
    } else {
        let ratio = b.re / b.im;
        let scale = b.re * ratio + b.im;
        Complex { re: (a.re * ratio + a.im) / scale, im: (a.im * ratio - a.re) / scale }
    })
}

pub fn absolute(number: Complex) -> Result<f64> {
    let length = number.re.hypot(number.im);
    if length.is_infinite() && number.re.is_finite() && number.im.is_finite() {
        return Err(overflow_error("absolute value too large"));
    }
    Ok(length)
}

pub fn power(base: Complex, exponent: Complex) -> Result<Complex> {
    let undefined = || zero_division("0.0 to a negative or complex power");
    let result = if exponent.im == 0.0 && exponent.re.fract() == 0.0 && exponent.re.abs() <= 100.0 {
        let product = whole_power(base, exponent.re.abs() as u32);
        if exponent.re > 0.0 { product } else { divide(ONE, product).map_err(|_| undefined())? }
    } else if base != ZERO {
        polar_power(base, exponent).ok_or_else(undefined)?
    } else if exponent.im != 0.0 || exponent.re < 0.0 {
        return Err(undefined());
    } else {
        ZERO
    };
    if result.re.is_infinite() || result.im.is_infinite() {
        return Err(overflow_error("complex exponentiation"));
    }
    Ok(result)
}

fn whole_power(mut square: Complex, mut exponent: u32) -> Complex {
    let mut product = ONE;
    while exponent > 0 {
        if exponent % 2 == 1 {
            product = multiply(product, square);
        }
        square = multiply(square, square);
        exponent /= 2;
    }
    product
}

fn polar_power(base: Complex, exponent: Complex) -> Option<Complex> {
    let (radius, angle) = (base.re.hypot(base.im), base.im.atan2(base.re));
    let (mut length, mut phase) = (radius.powf(exponent.re), angle * exponent.re);
    if exponent.im != 0.0 {
        length /= (angle * exponent.im).exp();
        phase += exponent.im * radius.ln();
    }
    (!phase.is_infinite()).then(|| Complex { re: length * phase.cos(), im: length * phase.sin() })
}
