//! Rounding, percentages, divisors and primes. All but `FACTORS` map over lists.

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::arithmetic::{difference, divide, quotient, remainder, times, unary};
use super::decimal::Decimal;
use super::logic::flag;
use super::operand::{compare, each, expected, number, pairwise, whole_number};
use super::primes::{factors, is_prime};
use super::special::{self, Kind};
use crate::{Error, Result, Value, forms, words};

const HUNDRED: Value = Value::int(100);

words! {
    pub static TABLE in newrpl;
    RND "RND" "( x n -- rounded:int|object|list )" "Round to n decimals, or to -n significant digits." =
        |x: &Value, n: &Value| to_places(x, n, Decimal::rounded);
    TRNC "TRNC" "( x n -- cut:int|object|list )" "Cut off after n decimals, or -n significant digits." =
        |x: &Value, n: &Value| to_places(x, n, Decimal::truncated);
    XPON "XPON" "( x -- exponent:int|list )" "The power of ten of the first digit." =
        |x: &Value| each(x, |x| Ok(Value::int(number(x)?.decimal_exponent())));
    MANT "MANT" "( x -- mantissa:int|object|list )" "The digits, with the point after the first." =
        |x: &Value| unary(x, |x| Ok(x.mantissa()));
    PERCENT "%" "( x p -- part:int|object|list )" "Take p percent of x." =
        |x: &Value, p: &Value| divide(&times(x, p)?, &HUNDRED);
    PERCENT_CHANGE "%CH" "( old new -- percent:int|object|list )" "The change, in percent of the old value." =
        |old: &Value, new: &Value| divide(&times(&difference(new, old)?, &HUNDRED)?, old);
    PERCENT_OF_TOTAL "%T" "( total part -- percent:int|object|list )" "The part, in percent of the total." =
        |total: &Value, part: &Value| divide(&times(part, &HUNDRED)?, total);
    CMP "CMP" "( a b -- order:int|list )" "Give -1, 0 or 1 as a is less than, equal to or more than b." =
        |a: &Value, b: &Value| pairwise(a, b, |a, b| Ok(Value::int(compare(a, b)? as i64)));
    IDIV2 "IDIV2" "( a b -- quotient:int|object|list remainder:int|object|list )" "`IQUOT` and `MOD` at once." =
        |a: &Value, b: &Value| Ok((quotient(a, b)?, remainder(a, b)?));
    GCD "GCD" "( a b -- divisor:int|object|list )" "The greatest common divisor." =
        |a: &Value, b: &Value| on_sizes(a, b, |a, b| a.gcd(b)),
        forms![(INT, INT) => Call(INT | OBJECT);];
    LCM "LCM" "( a b -- multiple:int|object|list )" "The least common multiple." =
        |a: &Value, b: &Value| on_sizes(a, b, |a, b| a / a.gcd(b) * b),
        forms![(INT, INT) => Call(INT | OBJECT);];
    IS_PRIME "ISPRIME?" "( n -- flag:int|list )" "Test whether a whole number is prime." =
        |n: &Value| each(n, |n| Ok(flag(is_prime(&number(n)?.integer()?)))),
        forms![(INT) => Call(INT);];
    NEXT_PRIME "NEXTPRIME" "( n -- prime:int|object|list )" "The least prime above n." =
        |n: &Value| each(n, |n| nearest_prime(number(n)?.integer()?.max(IBig::ONE), 1));
    PREVIOUS_PRIME "PREVPRIME" "( n -- prime:int|object|list )" "The greatest prime below n." =
        |n: &Value| each(n, |n| nearest_prime(number(n)?.integer()?, -1));
    FACTORS "FACTORS" "( n -- sign:int primes:list powers:list )" "Split an integer of up to 64 bits into primes." =
        factorise;
}

fn to_places(x: &Value, places: &Value, cut: fn(&Decimal, i64) -> Decimal) -> Result<Value> {
    pairwise(x, places, |x, places| match special::of(x).map(|object| object.kind()) {
        Some(Kind::Angle) => Err(expected("a number", x)),
        _ => cut(&*number(x)?, whole_number(places)?).into_value(),
    })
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
    let n = i64::try_from(number(n)?.integer()?).ok().filter(|&n| n != 0);
    let n = n.ok_or_else(|| Error::new("the number must fit 64 bits, and not be zero"))?;
    let primes = factors(n.unsigned_abs());
    let (primes, powers): (Vec<_>, Vec<_>) = (primes.chunk_by(u64::eq))
        .map(|run| (Value::int(run[0] as i64), Value::int(run.len() as i64)))
        .unzip();
    Ok((n.signum(), Value::list(primes), Value::list(powers)))
}
