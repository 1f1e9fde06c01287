//! Rounding, the parts of a number, and percentages. Every word here maps over lists.

use super::arithmetic::{difference, divide, times, unary};
use super::decimal::Decimal;
use super::operand::{compare, each, expected, number, pairwise, whole_number};
use super::special::{self, Kind};
use crate::{Result, Value, words};

const HUNDRED: Value = Value::int(100);

words! {
    pub static TABLE in newrpl;
    RND "RND" "( x n -- rounded:int|object|list )" "Round to n decimals, or to -n significant digits. A whole result has no mark." =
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
}

fn to_places(x: &Value, places: &Value, cut: fn(&Decimal, i64) -> Decimal) -> Result<Value> {
    pairwise(x, places, |x, places| {
        let shorten = |x: &Value| cut(&*number(x)?, whole_number(places)?).into_int_if_whole();
        match special::of(x) {
            Some(object) if let Some(array) = object.elements() => array.map(&shorten),
            Some(object) if object.kind() == Kind::Angle => Err(expected("a number", x)),
            _ => shorten(x),
        }
    })
}
