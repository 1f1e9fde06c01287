//! Angles, which keep their unit, and the mode that gives plain numbers one.

use std::cell::Cell;
use std::fmt::Write;

use super::constant::Constant;
use super::decimal::Decimal;
use super::operand::number;
use super::special::{self, Kind, OnNumbers, Operator, Special};
use crate::{Result, Value};

thread_local! {
    /// It is not in the `Env` because `+` needs it, to add a number to an angle.
    pub(super) static MODE: Cell<Unit> = const { Cell::new(Unit::Degrees) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Degrees,
    Radians,
    Grads,
}

impl Unit {
    pub const ALL: [Self; 3] = [Self::Degrees, Self::Radians, Self::Grads];

    /// How many make a full turn, if that is a whole number.
    pub fn turn(self) -> Option<usize> {
        match self {
            Self::Degrees => Some(360),
            Self::Radians => None,
            Self::Grads => Some(400),
        }
    }

    fn half_turn(self) -> Decimal {
        self.turn().map_or_else(Decimal::pi, |turn| (turn as i64 / 2).into())
    }

    fn suffix(self) -> char {
        ['°', 'r', 'g'][self as usize]
    }
}

#[derive(Clone)]
pub struct Angle {
    pub size: Decimal,
    pub unit: Unit,
}

impl Angle {
    /// An angle as it is, or a number in the current mode.
    pub fn of(value: &Value) -> Result<Self> {
        let unit = MODE.get();
        if unit == Unit::Radians && special::downcast(value) == Some(&Constant::Pi) {
            return Ok(Self { size: 180.into(), unit: Unit::Degrees });
        }
        match special::downcast::<Self>(value) {
            Some(angle) => Ok(angle.clone()),
            None => Ok(Self { size: number(value)?.into_owned(), unit }),
        }
    }

    /// Reads what follows `∡`.
    pub fn parse(text: &str) -> Option<Value> {
        let (size, unit) = Unit::ALL
            .into_iter()
            .find_map(|unit| Some((text.strip_suffix(unit.suffix())?, unit)))?;
        Self::value(&Decimal::parse(size)?.ok()?, unit).ok()
    }

    pub fn value(size: &Value, unit: Unit) -> Result<Value> {
        Ok(special::value(Self { size: number(size)?.into_owned(), unit }))
    }

    pub fn size_in(&self, unit: Unit) -> Result<Decimal> {
        match unit == self.unit {
            true => Ok(self.size.clone()),
            false => self.size.multiply(&unit.half_turn()).divide(&self.unit.half_turn()),
        }
    }
}

impl Special for Angle {
    fn kind(&self) -> Kind {
        Kind::Angle
    }

    fn print(&self, out: &mut String) {
        _ = write!(out, "∡{}{}", self.size, self.unit.suffix());
    }

    fn parts(&self) -> (i64, Value) {
        (self.unit as i64, self.size.clone().into_value().unwrap_or_default())
    }

    fn number(&self) -> Option<Decimal> {
        Some(self.size.clone())
    }

    fn calculate(
        &self,
        operator: Operator,
        a: &Value,
        b: &Value,
        on_numbers: OnNumbers,
    ) -> Result<Value> {
        use Operator::*;
        let in_one_unit = || {
            let size = |operand| Angle::of(operand)?.size_in(self.unit);
            on_numbers(&size(a)?, &size(b)?)?.into_result()
        };
        let [left_is_angle, right_is_angle] =
            [a, b].map(|x| special::downcast::<Self>(x).is_some());
        match (operator, left_is_angle, right_is_angle) {
            (Add | Subtract | Negate | Absolute, ..) => Self::value(&in_one_unit()?, self.unit),
            (Compare, ..) | (_, true, true) => in_one_unit(),
            (Multiply, ..) | (Divide, true, _) => {
                Self::value(&special::as_numbers(a, b, on_numbers)?, self.unit)
            }
            _ => special::as_numbers(a, b, on_numbers),
        }
    }
}
