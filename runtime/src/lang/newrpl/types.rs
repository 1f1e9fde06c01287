//! The commands that ask what an object is.

use super::decimal::Decimal;
use super::logic::truth;
use super::names::{Symbol, is_formula, is_program};
use super::special::{self, Kind};
use super::tag::{is_tagged, untagged};
use crate::{Result, Value, View, words};

words! {
    pub static TABLE in newrpl;
    TYPE "TYPE" "( x -- type:int )"
        "Number 10, string 24, list 62, program 9, name 32, angle 48, array 52, constant 55, formula 56; a tag adds 10000." =
        type_of;
    TYPEE "TYPEE" "( x -- type:int|object )"
        "`TYPE`, with decimals for the variety: an integer is 10.12, and a mark adds 0.01." = extended_type;
    ISTRUE "ISTRUE" "( x -- flag:int )" "Give 1 if `IF` would take x as true, and else 0." =
        |x: &Value| truth(x).map(i64::from);
}

fn type_of(x: &Value) -> i64 {
    type_number(&untagged(x)) + if is_tagged(x) { 10_000 } else { 0 }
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

fn extended_type(x: &Value) -> Result<Value> {
    Decimal::from(100 * type_of(x) + variety(&untagged(x))).shifted(-2).into_value()
}

fn variety(x: &Value) -> i64 {
    if let Some(number) = Decimal::of(x) {
        let is_int =
            number.clone().into_owned().into_int_if_whole().is_ok_and(|x| x.as_int().is_some());
        return 12 * i64::from(is_int) + i64::from(number.is_marked());
    }
    match (Symbol::of(x), special::of(x).map(|object| (object.kind(), object))) {
        (Some(Symbol::Name { quoted: false, .. }), _) => 2,
        (_, Some((Kind::Constant, _))) => 10,
        (_, Some((Kind::Based, based))) => match based.parts() {
            (2, _) => 2,
            (8, _) => 22,
            _ => 32,
        },
        _ => 0,
    }
}
