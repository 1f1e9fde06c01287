//! The everyday parts of Python's `random`. After `seed(n)` they draw what CPython draws.

use std::f64::consts::{SQRT_2, TAU};

use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use foldhash::HashSet;
use sha2::{Digest, Sha512};

use super::hash::hash;
use super::table::{builtins, given};
use crate::eval::context::Context;
use crate::host::limits;
use crate::host::random::Random;
use crate::python::builtins::arithmetic;
use crate::python::container::index;
use crate::python::number::{to_index, to_integer, to_real};
use crate::python::object::errors::{index_error, value_error, wrong_type};
use crate::python::object::iterate::len;
use crate::value::IBig;
use crate::{Result, Value, View};

builtins! {
    pub(super) static FUNCTIONS with context;
    fn seed(; a) => seed(context, a);
    fn random() => generator(context)?.float();
    fn uniform(a, b) => to_real(a)? + (to_real(b)? - to_real(a)?) * generator(context)?.float();
    fn gauss(; mu = Value::float(0.0), sigma = Value::float(1.0)) =>
        to_real(mu)? + normal(context)? * to_real(sigma)?;
    fn normalvariate(; mu = Value::float(0.0), sigma = Value::float(1.0)) =>
        to_real(mu)? + normal_by_ratio(generator(context)?) * to_real(sigma)?;
    fn expovariate(lambd) =>
        arithmetic::divide(&Value::float(-(1.0 - generator(context)?.float()).ln()), lambd);
    fn getrandbits(k) => {
        let count = usize::try_from(to_index(k)?)
            .map_err(|_| value_error("number of bits must be non-negative"))?;
        limits::check_int_bits(count)?;
        IBig::from(bits(generator(context)?, count))
    };
    fn randint(a, b) => in_range(context, &*to_integer(a)?, &(&*to_integer(b)? + 1), &IBig::ONE);
    fn randrange(start; stop, step = Value::int(1)) => match given(stop) {
        Some(stop) => {
            in_range(context, &*to_integer(start)?, &*to_integer(stop)?, &*to_integer(step)?)
        }
        None => in_range(context, &IBig::ZERO, &*to_integer(start)?, &IBig::ONE),
    };
    fn choice(seq) => match len(seq)? {
        0 => Err(index_error("Cannot choose from an empty sequence")),
        count => item(seq, generator(context)?.below(count as u64)),
    };
    fn choices(population; weights, k = Value::int(1)) * 2 =>
        choices(context, population, given(weights), to_index(k)?);
    fn sample(population, k) => sample(generator(context)?, population, to_index(k)?);
    fn shuffle(x) => {
        let list = x.as_list()
            .ok_or_else(|| wrong_type("'{}' object does not support item assignment", x))?;
        let (random, mut items) = (generator(context)?, list.items_mut());
        (1..items.len()).rev()
            .for_each(|last| items.swap(last, random.below(last as u64 + 1) as usize))
    };
}

/// Normal deviates come in pairs; this is the one not yet used.
#[derive(Default)]
struct SpareNormal(Option<f64>);

fn generator<'a>(context: &'a mut Context) -> Result<&'a mut Random> {
    Ok(context.env()?.state())
}

fn item(sequence: &Value, position: u64) -> Result<Value> {
    index::item(sequence, &Value::int(position as i64))
}

fn seed(context: &mut Context, seed: &Value) -> Result<()> {
    context.env()?.state::<SpareNormal>().0 = None;
    *generator(context)? = match given(seed) {
        Some(seed) => {
            let digested =
                |bytes: &[u8]| UBig::from_be_bytes(&[bytes, &Sha512::digest(bytes)].concat());
            let bytes = match (to_integer(seed), seed.view()) {
                (Ok(number), _) => number.into_owned().unsigned_abs(),
                (_, View::Float(_)) => UBig::from(hash(seed)? as u64),
                (_, View::Str(text)) => digested(text.as_bytes()),
                (_, View::Bytes(bytes)) => digested(bytes),
                _ => return Err(wrong_type("a seed must be a number, str or bytes, not {}", seed)),
            }
            .to_le_bytes();
            let digit =
                |bytes: &[u8]| bytes.iter().rfold(0, |digit, &byte| digit << 8 | u32::from(byte));
            Random::with_key(&Vec::from_iter(bytes.chunks(4).map(digit)))
        }
        None => Random::default(),
    };
    Ok(())
}

fn normal(context: &mut Context) -> Result<f64> {
    if let Some(spare) = context.env()?.state::<SpareNormal>().0.take() {
        return Ok(spare);
    }
    let random = generator(context)?;
    let (angle, radius) = (random.float() * TAU, (-2.0 * (1.0 - random.float()).ln()).sqrt());
    context.env()?.state::<SpareNormal>().0 = Some(angle.sin() * radius);
    Ok(angle.cos() * radius)
}

/// Kinderman and Monahan's ratio of uniform deviates.
fn normal_by_ratio(random: &mut Random) -> f64 {
    let scale = 4.0 * (-0.5f64).exp() / SQRT_2;
    loop {
        let (first, second) = (random.float(), 1.0 - random.float());
        let deviate = scale * (first - 0.5) / second;
        if deviate * deviate / 4.0 <= -second.ln() {
            return deviate;
        }
    }
}

fn bits(random: &mut Random, count: usize) -> UBig {
    let words = (0..count).step_by(64).map(|done| random.bits((count - done).min(64) as u32));
    UBig::from_le_bytes(&Vec::from_iter(words.flat_map(u64::to_le_bytes)))
}

fn in_range(context: &mut Context, start: &IBig, stop: &IBig, step: &IBig) -> Result<IBig> {
    if step.is_zero() {
        return Err(value_error("zero step for randrange()"));
    }
    let count = UBig::try_from((stop - start + step - step.signum()) / step)
        .ok()
        .filter(|count| !count.is_zero());
    let count = count.ok_or_else(|| value_error("empty range for randrange()"))?;
    let random = generator(context)?;
    loop {
        let candidate = bits(random, count.bit_len());
        if candidate < count {
            return Ok(start + step * candidate);
        }
    }
}

fn choices(
    context: &mut Context,
    population: &Value,
    weights: Option<&Value>,
    count: i64,
) -> Result<Vec<Value>> {
    let size = len(population)? as usize;
    let mut totals = Vec::new();
    if let Some(weights) = weights {
        for weight in context.collect(weights)? {
            totals.push(totals.last().unwrap_or(&0.0) + to_real(&weight)?);
        }
        if totals.len() != size
            || !totals.last().is_some_and(|total| *total > 0.0 && total.is_finite())
        {
            return Err(value_error(
                "there must be one weight for each item, with a positive total",
            ));
        }
    }
    limits::check_items(count.max(0) as usize)?;
    let random = generator(context)?;
    let position = |fraction: f64| match totals.split_last() {
        Some((total, before)) => {
            before.partition_point(|&so_far| so_far <= fraction * total) as u64
        }
        None => (fraction * size as f64) as u64,
    };
    (0..count).map(|_| item(population, position(random.float()))).collect()
}

/// Draws from a shrinking pool when the population is small, and else retries on a repeat.
fn sample(random: &mut Random, population: &Value, count: i64) -> Result<Vec<Value>> {
    let size = len(population)?;
    if !(0..=size).contains(&count) {
        return Err(value_error("Sample larger than population or is negative"));
    }
    limits::check_items(count as usize)?;
    let (size, count) = (size as u64, count as u64);
    let pool_limit = 21 + if count > 5 { 4u64.pow((count * 3 - 1).ilog(4) + 1) } else { 0 };
    let (mut pool, mut seen) =
        (Vec::from_iter((0..size).take_while(|_| size <= pool_limit)), HashSet::default());
    let mut draw = || loop {
        if !pool.is_empty() {
            return pool.swap_remove(random.below(pool.len() as u64) as usize);
        }
        let position = random.below(size);
        if seen.insert(position) {
            return position;
        }
    };
    (0..count).map(|_| item(population, draw())).collect()
}
