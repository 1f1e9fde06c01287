//! Modes, flags, random numbers and the other commands that ask about the machine or an object.

use std::time::{SystemTime, UNIX_EPOCH};

use dashu_int::IBig;

use super::angle::{MODE, Unit};
use super::decimal::{DEFAULT_PRECISION, Decimal, PRECISION};
use super::logic::truth;
use super::names::{is_formula, is_program};
use super::operand::{each, number, whole_number};
use super::special::{self, Kind};
use super::tag::{is_tagged, untagged};
use crate::host::random::Random;
use crate::{Env, Error, Result, Value, View, words};

const RADIANS_FLAG: i64 = -17;
const GRADS_FLAG: i64 = -18;
const RANDOM_DIGITS: i64 = 32;

words! {
    pub static TABLE in newrpl;
    DEG "DEG" "( -- )" "Measure angles in degrees, as at the start." = |_: &mut Env| MODE.set(Unit::Degrees);
    RAD "RAD" "( -- )" "Measure angles in radians." = |_: &mut Env| MODE.set(Unit::Radians);
    GRAD "GRAD" "( -- )" "Measure angles in grads." = |_: &mut Env| MODE.set(Unit::Grads);
    SETPREC "SETPREC" "( digits -- )" "Round results to this many digits, from 4 to 2000." =
        |_: &mut Env, digits: &Value| whole_number(digits).map(|digits| PRECISION.set(digits.clamp(4, 2000)));
    GETPREC "GETPREC" "( -- digits:int )" "Give the precision." = |_: &mut Env| PRECISION.get();
    SET_FLAG "SF" "( flag -- )" "Set a flag, or each in a list: 1 to 128, or a system flag from -1 to -128." =
        |env: &mut Env, flags: &Value| change_all(env, flags, true);
    CLEAR_FLAG "CF" "( flag -- )" "Clear a flag, or each in a list." =
        |env: &mut Env, flags: &Value| change_all(env, flags, false);
    IS_SET "FS?" "( flag -- answer:int )" "Test whether a flag is set." =
        |env: &mut Env, flag: &Value| Ok(i64::from(env.state::<Flags>().get(flag)?));
    IS_CLEAR "FC?" "( flag -- answer:int )" "Test whether a flag is clear." =
        |env: &mut Env, flag: &Value| Ok(i64::from(!env.state::<Flags>().get(flag)?));
    WAS_SET "FS?C" "( flag -- answer:int )" "Test whether a flag is set, and clear it." =
        |env: &mut Env, flag: &Value| Ok(i64::from(env.state::<Flags>().replace(flag, false)?));
    WAS_CLEAR "FC?C" "( flag -- answer:int )" "Test whether a flag is clear, and clear it." =
        |env: &mut Env, flag: &Value| Ok(i64::from(!env.state::<Flags>().replace(flag, false)?));
    TYPE "TYPE" "( x -- type:int )"
        "Number 10, string 24, list 62, program 9, name 32, angle 48, array 52, constant 55, formula 56; a tag adds 10000." =
        |x: &Value| type_number(&untagged(x)) + if is_tagged(x) { 10_000 } else { 0 };
    ISTRUE "ISTRUE" "( x -- flag:int )" "Give 1 if `IF` would take x as true, and else 0." =
        |x: &Value| truth(x).map(i64::from);
    RAND "RAND" "( -- x:int|object )" "A random number from 0 up to 1. Without `RDZ`, every run gives the same." = random;
    RDZ "RDZ" "( seed -- )" "Seed the random numbers; 0 picks a seed." = seed;
    TICKS "TICKS" "( -- microseconds:int )" "Read the clock." =
        |_: &mut Env| SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_micros() as i64);
}

/// For the start of a run, as a thread may make several.
pub(super) fn reset() {
    MODE.set(Unit::Degrees);
    PRECISION.set(DEFAULT_PRECISION);
}

/// The user's flags, then the system's. Those of the angle mode are the mode itself.
#[derive(Default)]
struct Flags([u128; 2]);

impl Flags {
    fn get(&self, flag: &Value) -> Result<bool> {
        Ok(match flag_number(flag)? {
            RADIANS_FLAG => MODE.get() == Unit::Radians,
            GRADS_FLAG => MODE.get() == Unit::Grads,
            flag => self.0[usize::from(flag < 0)] >> (flag.abs() - 1) & 1 == 1,
        })
    }

    fn replace(&mut self, flag: &Value, is_set: bool) -> Result<bool> {
        let was_set = self.get(flag)?;
        match flag_number(flag)? {
            _ if was_set == is_set => {}
            RADIANS_FLAG | GRADS_FLAG if was_set => MODE.set(Unit::Degrees),
            RADIANS_FLAG => MODE.set(Unit::Radians),
            GRADS_FLAG => MODE.set(Unit::Grads),
            flag => self.0[usize::from(flag < 0)] ^= 1 << (flag.abs() - 1),
        }
        Ok(was_set)
    }
}

fn flag_number(flag: &Value) -> Result<i64> {
    match whole_number(flag)? {
        -10..=-5 => Err(Error::new("flags -5 to -10 hold the word size, which is always 64 bits")),
        flag @ (-128..=-1 | 1..=128) => Ok(flag),
        _ => Err(Error::new("a flag's number must be from 1 to 128, or from -1 to -128")),
    }
}

fn change_all(env: &mut Env, flags: &Value, is_set: bool) -> Result<()> {
    each(flags, |flag| flag_number(flag).map(Value::int))?;
    let flags = flags.as_list().map_or_else(|| vec![flags.clone()], |list| list.to_vec());
    flags.iter().try_for_each(|flag| env.state::<Flags>().replace(flag, is_set).map(drop))
}

fn type_number(x: &Value) -> i64 {
    match (x.view(), special::of(x).map(|object| object.kind())) {
        _ if is_program(x) => 9,
        _ if is_formula(x) => 56,
        (View::Atom(_), _) => 32,
        (View::Str(_), _) => 24,
        (View::List(_), _) => 62,
        (_, Some(Kind::Angle)) => 48,
        (_, Some(Kind::Array)) => 52,
        (_, Some(Kind::Constant)) => 55,
        _ => 10,
    }
}

struct Dice(Random);

impl Default for Dice {
    fn default() -> Self {
        Self(Random::seeded(0))
    }
}

fn random(env: &mut Env) -> Result<Value> {
    let (Dice(source), half) = (env.state(), 10_u64.pow(RANDOM_DIGITS as u32 / 2));
    let digits = IBig::from(source.below(half)) * half + source.below(half);
    Decimal::from(digits).shifted(-RANDOM_DIGITS).into_value()
}

fn seed(env: &mut Env, seed: &Value) -> Result<()> {
    let seed = number(seed)?;
    let leading_digits = seed.mantissa().shifted(17).saturating_int() * seed.sign();
    let key =
        [leading_digits as u32, (leading_digits >> 32) as u32, seed.decimal_exponent() as u32];
    *env.state() = Dice(if seed.is_zero() { Random::default() } else { Random::with_key(&key) });
    Ok(())
}
