//! Random numbers.

use dashu_int::IBig;

use super::decimal::Decimal;
use super::operand::number;
use crate::host::random::Random;
use crate::{Env, Result, Value, words};

const RANDOM_DIGITS: i64 = 32;

words! {
    pub static TABLE in newrpl;
    RAND "RAND" "( -- x:int|object )" "A random number from 0 up to 1. Without `RDZ`, every run gives the same." = random;
    RDZ "RDZ" "( seed -- )" "Seed the random numbers; 0 picks a seed." = seed;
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
