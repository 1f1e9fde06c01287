//! Divisors, primes and modular arithmetic.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{Abs, Gcd, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::arithmetic::{quotient, remainder};
use super::decimal::Decimal;
use super::logic::flag;
use super::operand::{each, number, pairwise};
use super::primes::{factors, is_prime};
use crate::{Env, Error, Result, Value, forms, words};

words! {
    pub static TABLE in newrpl;
    IDIV2 "IDIV2" "( a b -- quotient:int|object|list remainder:int|object|list )" "`IQUOT` and `MOD` at once." =
        |a: &Value, b: &Value| Ok((quotient(a, b)?, remainder(a, b)?));
    GCD "GCD" "( a b -- divisor:int|object|list )" "The greatest common divisor." =
        |a: &Value, b: &Value| on_sizes(a, b, |a, b| a.gcd(b)),
        forms![(INT, INT) => Call(INT | OBJECT);];
    LCM "LCM" "( a b -- multiple:int|object|list )" "The least common multiple." =
        |a: &Value, b: &Value| on_sizes(a, b, |a, b| a / a.gcd(b) * b),
        forms![(INT, INT) => Call(INT | OBJECT);];
    IS_PRIME "ISPRIME?" "( n -- flag:int|list )" "Test whether a whole number is prime." =
        |n: &Value| each(n, |n| Ok(flag(is_prime(&number(n)?.integer()?.abs())))),
        forms![(INT) => Call(INT);];
    NEXT_PRIME "NEXTPRIME" "( n -- prime:int|object|list )" "The least prime above n." =
        |n: &Value| each(n, |n| nearest_prime(number(n)?.integer()?.max(IBig::ONE), 1));
    PREVIOUS_PRIME "PREVPRIME" "( n -- prime:int|object|list )" "The greatest prime below n." =
        |n: &Value| each(n, |n| nearest_prime(number(n)?.integer()?, -1));
    FACTORS "FACTORS" "( n -- sign:int primes:list powers:list )" "Split an integer of up to 64 bits into primes; 0 and 1 give `{ 1 }`." =
        factorise;
    MODSTO "MODSTO" "( modulus -- )" "Set the modulus of the next four commands." =
        |env: &mut Env, modulus: &Value| {
            number(modulus)?.integer().map(|modulus| *env.state() = Modulus(modulus.unsigned_abs()))
        };
    POWMOD "POWMOD" "( a n -- power:int|object|list )" "Raise a to the power n, by the modulus." =
        |env: &mut Env, a: &Value, n: &Value| modular(env, a, n, power);
    ADDTMOD "ADDTMOD" "( a b -- sum:int|object|list )" "Add, by the modulus." =
        |env: &mut Env, a: &Value, b: &Value| modular(env, a, b, |a, b, _| Ok(a + b));
    SUBTMOD "SUBTMOD" "( a b -- difference:int|object|list )" "Subtract, by the modulus." =
        |env: &mut Env, a: &Value, b: &Value| modular(env, a, b, |a, b, _| Ok(a - b));
    MULTMOD "MULTMOD" "( a b -- product:int|object|list )" "Multiply, by the modulus." =
        |env: &mut Env, a: &Value, b: &Value| modular(env, a, b, |a, b, _| Ok(a * b));
    MODRCL "MODRCL" "( -- modulus:int|object )" "Give the modulus, which is 0 until it is set." =
        |env: &mut Env| Decimal::from(IBig::from(env.state::<Modulus>().0.clone())).into_value();
}

#[derive(Default)]
struct Modulus(UBig);

fn modular(
    env: &mut Env,
    a: &Value,
    b: &Value,
    operation: fn(IBig, IBig, &UBig) -> Result<IBig>,
) -> Result<Value> {
    let Modulus(modulus) = env.state();
    if modulus.is_zero() {
        return Err(Error::new("there is no modulus (`MODSTO` sets one)"));
    }
    pairwise(a, b, |a, b| {
        let result = operation(number(a)?.integer()?, number(b)?.integer()?, modulus)?;
        Decimal::from(IBig::from(result.rem_euclid(IBig::from(modulus.clone())))).into_value()
    })
}

fn power(base: IBig, exponent: IBig, modulus: &UBig) -> Result<IBig> {
    let exponent = UBig::try_from(exponent).map_err(|_| Error::new("the exponent is negative"))?;
    if modulus.is_one() {
        return Ok(IBig::ZERO);
    }
    Ok(ConstDivisor::new(modulus.clone()).reduce(base).pow(&exponent).residue().into())
}

fn on_sizes(a: &Value, b: &Value, operation: fn(&UBig, &UBig) -> UBig) -> Result<Value> {
    let size = |x: &Value| match number(x)?.integer()?.unsigned_abs() {
        size if size.is_zero() => Err(Error::new("neither number may be zero")),
        size => Ok(size),
    };
    pairwise(a, b, |a, b| Decimal::from(IBig::from(operation(&size(a)?, &size(b)?))).into_result())
}

fn nearest_prime(mut candidate: IBig, step: i8) -> Result<Value> {
    loop {
        candidate += step;
        if candidate < IBig::from(2) {
            return Err(Error::new("there is no prime below 2"));
        }
        if is_prime(&candidate) {
            return Decimal::from(candidate).into_value();
        }
    }
}

fn factorise(n: &Value) -> Result<(i64, Value, Value)> {
    let n = i64::try_from(number(n)?.integer()?);
    let n = n.map_err(|_| Error::new("the number does not fit 64 bits"))?;
    let primes = if n.unsigned_abs() > 1 { factors(n.unsigned_abs()) } else { vec![1] };
    let (primes, powers): (Vec<_>, Vec<_>) = (primes.chunk_by(u64::eq))
        .map(|run| (Value::int(run[0] as i64), Value::int(run.len() as i64)))
        .unzip();
    Ok((n.signum(), Value::list(primes), Value::list(powers)))
}
