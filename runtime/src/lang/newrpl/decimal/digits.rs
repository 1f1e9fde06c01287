//! Rounding on request, and the parts of a number.

use dashu_int::IBig;

use super::{Decimal, INT_DIGITS, MAX_EXPONENT, PRECISION, power_of_ten};
use crate::{Error, Result, Value};

impl From<IBig> for Decimal {
    fn from(significand: IBig) -> Self {
        Self { significand, exponent: 0, approximate: false }
    }
}

impl Decimal {
    /// Keeps `places` decimals, or that many significant digits if it is negative.
    pub(crate) fn rounded(&self, places: i64) -> Self {
        self.clone().round_at(self.last_kept(places))
    }

    /// Like [`Self::rounded`], toward zero.
    pub(crate) fn truncated(&self, places: i64) -> Self {
        let exponent = self.last_kept(places).max(self.exponent);
        let significand = &self.significand / &*power_of_ten(exponent - self.exponent);
        Self { significand, exponent, ..*self }
    }

    fn last_kept(&self, places: i64) -> i64 {
        match places.clamp(-2 * MAX_EXPONENT, 2 * MAX_EXPONENT) {
            decimals @ 0.. => -decimals,
            digits => self.magnitude() + 1 + digits,
        }
    }

    pub(crate) fn decimal_exponent(&self) -> i64 {
        if self.is_zero() { 0 } else { self.magnitude() }
    }

    pub(crate) fn mantissa(&self) -> Self {
        self.abs().shifted(-self.decimal_exponent())
    }

    /// The number times `10^places`.
    pub(crate) fn shifted(self, places: i64) -> Self {
        Self { exponent: self.exponent + places, ..self }
    }

    pub(crate) fn is_marked(&self) -> bool {
        self.approximate
    }

    /// The value with every digit, and without a mark if that makes it an `Int`.
    pub(crate) fn into_int_if_whole(self) -> Result<Value> {
        let int = self.clone().unmarked().trimmed().as_exact_int();
        int.map_or_else(|| self.into_value(), |int| Ok(Value::int(int)))
    }

    pub(crate) fn unmarked(self) -> Self {
        Self { approximate: false, ..self }
    }

    /// The number as an integer, if it is one whose last digit cannot have been rounded away.
    pub(crate) fn integer(&self) -> Result<IBig> {
        if !self.is_whole() {
            return Err(Error::new("expected a whole number, but found a fraction"));
        }
        match PRECISION.get().max(INT_DIGITS) {
            limit if self.magnitude() < limit => Ok(self.scaled_to(0)),
            limit => {
                Err(Error::new(format!("the number has more than {limit} digits (see `SETPREC`)")))
            }
        }
    }
}
