//! The gamma function, by the approximation that gives Python's last digits: that of Lanczos, with
//! thirteen terms.

use std::f64::consts::PI;

const G: f64 = 6.02468004077673;
const LOG_PI: f64 = 1.1447298858494002;
/// The coefficients of a rational function, from the constant term up.
const TERMS: [(f64, f64); 13] = [
    (23531376880.41076, 0.0),
    (42919803642.6491, 39916800.0),
    (35711959237.35567, 120543840.0),
    (17921034426.03721, 150917976.0),
    (6039542586.352028, 105258076.0),
    (1439720407.3117216, 45995730.0),
    (248874557.86205417, 13339535.0),
    (31426415.585400194, 2637558.0),
    (2876370.6289353725, 357423.0),
    (186056.26539522348, 32670.0),
    (8071.672002365816, 1925.0),
    (210.82427775157936, 66.0),
    (2.5066282746310002, 1.0),
];

/// The argument must not be a pole.
pub(super) fn gamma(x: f64) -> f64 {
    let size = x.abs();
    match x {
        f64::NEG_INFINITY => return f64::NAN,
        _ if !x.is_finite() => return x,
        1.0..=23.0 if x.fract() == 0.0 => return (1..x as u32).map(f64::from).product(),
        _ if size < 1e-20 => return 1.0 / x,
        ..-200.0 => return 0.0 / sin_pi(x),
        200.0.. => return f64::INFINITY,
        _ => {}
    }
    let base = size + (G - 0.5);
    let (large, small) = if size > G - 0.5 { (size, G - 0.5) } else { (G - 0.5, size) };
    let correction = (base - large - small) * G / base;
    // A large power is applied in halves, as it would overflow before the result does.
    let powers = match size < 140.0 {
        true => [base.powf(size - 0.5), 1.0],
        false => [base.powf(size / 2.0 - 0.25); 2],
    };
    if x < 0.0 {
        let reflected = -PI / sin_pi(size) / size * base.exp() / series(size);
        (reflected - correction * reflected) / powers[0] / powers[1]
    } else {
        let scaled = series(size) / base.exp();
        (scaled + correction * scaled) * powers[0] * powers[1]
    }
}

/// The logarithm of the magnitude of [`gamma`].
pub(super) fn log_gamma(x: f64) -> f64 {
    let size = x.abs();
    match x {
        _ if !x.is_finite() => return size,
        1.0 | 2.0 => return 0.0,
        _ if size < 1e-20 => return -size.ln(),
        _ => {}
    }
    let log = series(size).ln() - G + (size - 0.5) * ((size + G - 0.5).ln() - 1.0);
    if x < 0.0 { LOG_PI - sin_pi(size).abs().ln() - size.ln() - log } else { log }
}

fn series(x: f64) -> f64 {
    let (above, below) = match x < 5.0 {
        true => {
            TERMS.iter().rfold((0.0, 0.0), |sums, term| (sums.0 * x + term.0, sums.1 * x + term.1))
        }
        false => {
            TERMS.iter().fold((0.0, 0.0), |sums, term| (sums.0 / x + term.0, sums.1 / x + term.1))
        }
    };
    above / below
}

/// `sin(PI * x)`, which stays accurate near whole numbers.
fn sin_pi(x: f64) -> f64 {
    let turn = x.abs() % 2.0;
    x.signum()
        * match (2.0 * turn).round() as u8 {
            0 => (PI * turn).sin(),
            1 => (PI * (turn - 0.5)).cos(),
            2 => (PI * (1.0 - turn)).sin(),
            3 => -(PI * (turn - 1.5)).cos(),
            _ => (PI * (turn - 2.0)).sin(),
        }
}
