//! The clock, and hours that are written as `H.MMSS`.

use std::time::{SystemTime, UNIX_EPOCH};

use super::arithmetic::unary;
use super::decimal::{Decimal, PRECISION};
use super::operand::{number, pairwise};
use crate::{Env, Result, Value, words};

const HOUR: i64 = 3600;

words! {
    pub static TABLE in newrpl;
    TO_HMS "→HMS" "( hours -- hms:int|object|list )" "Write hours or degrees as `H.MMSS`." =
        |hours: &Value| unary(hours, |hours| clock_form(hours.multiply(&HOUR.into())));
    FROM_HMS "HMS→" "( hms -- hours:int|object|list )" "Turn `H.MMSS` into hours or degrees." =
        |hms: &Value| unary(hms, |hms| seconds(hms).divide(&HOUR.into()));
    HMS_PLUS "HMS+" "( a b -- sum:int|object|list )" "Add two times in that form." =
        |a: &Value, b: &Value| combine(a, b, Decimal::add);
    HMS_MINUS "HMS-" "( a b -- difference:int|object|list )" "Subtract b from a, in that form." =
        |a: &Value, b: &Value| combine(a, b, Decimal::subtract);
    TICKS "TICKS" "( -- microseconds:int )" "Read the clock." =
        |_: &mut Env| SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_micros() as i64);
}

fn combine(a: &Value, b: &Value, operation: fn(&Decimal, &Decimal) -> Decimal) -> Result<Value> {
    pairwise(a, b, |a, b| {
        clock_form(operation(&seconds(&*number(a)?), &seconds(&*number(b)?)))?.into_result()
    })
}

fn seconds(hms: &Decimal) -> Decimal {
    let (mut total, mut rest) = (Decimal::from(0), hms.clone());
    for _ in ["hours", "minutes"] {
        let whole = rest.truncate();
        total = total.add(&whole).multiply(&60.into());
        rest = rest.subtract(&whole).shifted(2);
    }
    total.add(&rest)
}

fn clock_form(seconds: Decimal) -> Result<Decimal> {
    // Without its doubtful last digit, a third of an hour is 20 minutes rather than 19 and 59.9… seconds.
    let seconds = if seconds.is_marked() { seconds.rounded(1 - PRECISION.get()) } else { seconds };
    let (hours, rest) = seconds.abs().divide_whole(&HOUR.into())?;
    let (minutes, rest) = rest.divide_whole(&60.into())?;
    Ok(hours.add(&minutes.shifted(-2)).add(&rest.shifted(-4)).multiply(&seconds.sign().into()))
}
