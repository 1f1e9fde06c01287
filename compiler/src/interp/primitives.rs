//! The primitives that shortcuts compute. Each gives `None` where the word's function must run.

use std::cmp::Ordering;

use rpp_runtime::python::number::integer::{is_exact_as_float, small_divmod};
use rpp_runtime::value::{List, Tag};
use rpp_runtime::{Value, View};

/// The outcomes of comparing two numbers for which a test holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orderings(u8);

impl Orderings {
    pub const LESS: Self = Self(0b0001);
    pub const EQUAL: Self = Self(0b0010);
    pub const GREATER: Self = Self(0b0100);
    pub const AT_MOST: Self = Self(0b0011);
    pub const AT_LEAST: Self = Self(0b0110);
    /// The fourth outcome is a NaN's.
    pub const UNEQUAL: Self = Self(0b1101);

    #[inline(always)]
    pub fn hold(self, x: &Value, y: &Value) -> Option<bool> {
        let ordering = match ints(x, y) {
            Some((x, y)) => Some(x.cmp(&y)),
            None => exact_float(x)?.partial_cmp(&exact_float(y)?),
        };
        let outcome = ordering.map_or(3, |ordering: Ordering| ordering as i8 + 1);
        Some(self.0 >> outcome & 1 != 0)
    }
}

#[inline(always)]
fn ints(x: &Value, y: &Value) -> Option<(i64, i64)> {
    Some((x.as_int()?, y.as_int()?))
}

#[inline(always)]
fn float(number: &Value) -> Option<f64> {
    match number.tag() {
        Tag::Float => Some(f64::from_bits(number.bits())),
        _ => number.as_int().map(|number| number as f64),
    }
}

#[inline(always)]
fn exact_float(number: &Value) -> Option<f64> {
    float(number).filter(|_| number.as_int().is_none_or(is_exact_as_float))
}

#[inline(always)]
pub fn on_ints(x: &Value, y: &Value, by: impl Fn(i64, i64) -> Option<i64>) -> Option<Value> {
    ints(x, y).and_then(|(x, y)| by(x, y)).map(Value::int)
}

#[inline(always)]
pub fn on_floats(x: &Value, y: &Value, by: impl Fn(f64, f64) -> f64) -> Option<Value> {
    Some(Value::float(by(float(x)?, float(y)?)))
}

#[inline(always)]
pub fn on_numbers(
    x: &Value,
    y: &Value,
    by_ints: impl Fn(i64, i64) -> Option<i64>,
    by_floats: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    match ints(x, y) {
        Some((x, y)) => by_ints(x, y).map(Value::int),
        None => on_floats(x, y, by_floats),
    }
}

#[inline(always)]
pub fn floor_div(x: i64, y: i64) -> Option<i64> {
    Some(small_divmod(x, y)?.0)
}

#[inline(always)]
pub fn floor_mod(x: i64, y: i64) -> Option<i64> {
    Some(small_divmod(x, y)?.1)
}

#[inline(always)]
pub fn shift_left(x: i64, count: i64) -> Option<i64> {
    let shifted = x.checked_shl(count.try_into().ok()?)?;
    (shifted >> count == x).then_some(shifted)
}

#[inline(always)]
pub fn shift_right(x: i64, count: i64) -> Option<i64> {
    x.checked_shr(count.try_into().ok()?)
}

#[inline(always)]
fn place<'a>(array: &'a Value, index: &Value) -> Option<(&'a List, usize)> {
    let (View::List(items) | View::Tuple(items)) = array.view() else { return None };
    Some((items, index.as_int()?.try_into().ok()?))
}

#[inline(always)]
pub fn item(array: &Value, index: &Value) -> Option<Value> {
    place(array, index).and_then(|(items, index)| items.get(index))
}

#[inline(always)]
pub fn set_item(list: &Value, index: &Value, item: &Value) -> Option<()> {
    let (items, index) = place(list, index)?;
    (index < items.len()).then(|| items.set(index, item.clone()))
}
