//! Python's `hash`. Numbers and tuples of them get CPython's values; it fixes no others.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::number::ratio;
use crate::python::number::to_integer;
use crate::value::{IBig, Key, Keyed};
use crate::{Result, Value, View};

/// Numbers hash to their value modulo this prime, so that equal ones agree.
const MODULUS: i64 = (1 << 61) - 1;
const INFINITY: i64 = 314_159;
const IMAGINARY_WEIGHT: i64 = 1_000_003;
const XXH_PRIMES: [u64; 3] = [0x9E37_79B1_85EB_CA87, 0xC2B2_AE3D_27D4_EB4F, 0x27D4_EB2F_1656_67C5];

pub(super) fn hash(value: &Value) -> Result<i64> {
    Key::new(value)?;
    Ok(not_minus_one(match value.view() {
        View::Bool(_) | View::Int(_) | View::Big(_) => &*to_integer(value)? % MODULUS,
        View::Float(number) => of_float(number),
        View::Complex(number) => {
            of_float(number.im).wrapping_mul(IMAGINARY_WEIGHT).wrapping_add(of_float(number.re))
        }
        View::Tuple(tuple) => of_tuple(&tuple.items())?,
        View::Str(text) => FixedState::default().hash_one(text.as_bytes()) as i64,
        View::Bytes(bytes) => FixedState::default().hash_one(&bytes[..]) as i64,
        _ => Keyed::key_of(value).map_or(Ok(value.bits() as i64), hash)?,
    }))
}

fn not_minus_one(hash: i64) -> i64 {
    if hash == -1 { -2 } else { hash }
}

fn of_float(number: f64) -> i64 {
    let Ok((numerator, denominator)) = ratio(number) else {
        return INFINITY * number.signum() as i64;
    };
    // 2^61 is 1 under the modulus, so a division by a power of two is a shift to the left.
    let halvings = denominator.trailing_zeros().unwrap_or(0);
    let scaled: IBig = numerator << (61 - halvings % 61);
    not_minus_one(scaled % MODULUS)
}

fn of_tuple(items: &[Value]) -> Result<i64> {
    let [first, second, start] = XXH_PRIMES;
    let mut state = start;
    for item in items {
        state = state.wrapping_add((hash(item)? as u64).wrapping_mul(second));
        state = state.rotate_left(31).wrapping_mul(first);
    }
    Ok(state.wrapping_add(items.len() as u64 ^ start ^ 3_527_539) as i64)
}
