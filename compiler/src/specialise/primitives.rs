//! The primitives of inline forms: brings operands to one tag, and keeps only the checks that can
//! fail.

use rpp_runtime::value::Tag;
use rpp_runtime::word::Primitive::{self, *};
use rpp_runtime::{Types, Value};

use super::Specialiser;
use super::emit::Origin;
use super::state::State;
use crate::ir::Point;
use crate::ssa::{Inst, Range, Val};

/// The ints that a float holds exactly.
const EXACT: Range = Range::new(-(1 << 53), 1 << 53);
/// Larger factors are left to the overflow flag.
const MAX_SMALL_FACTOR: i64 = 1024;

impl Specialiser<'_> {
    pub fn primitive(
        &mut self,
        state: &mut State,
        point: Point,
        op: Primitive,
        operands: &[Val],
    ) -> Option<Val> {
        match op {
            Length => return Some(self.length(state, point, operands[0])),
            Item | ItemWrapping => {
                return Some(self.item(state, point, op, operands[0], operands[1]));
            }
            Append | Pop => return self.resize(state, point, op, operands),
            SetItem | SetItemWrapping => self.set_item(state, point, op, operands),
            _ => return Some(self.compute(state, point, op, operands)),
        }
        None
    }

    fn compute(&mut self, state: &mut State, point: Point, op: Primitive, operands: &[Val]) -> Val {
        if let Some(result) = self.fold(state, op, operands) {
            return result;
        }
        let (x, y) = (operands[0], operands[operands.len() - 1]);
        let has = |value, types| self.out.types(value) == types;
        let (ints, floats) = (
            has(x, Types::INT) && has(y, Types::INT),
            has(x, Types::FLOAT) && has(y, Types::FLOAT),
        );
        let mixed = self.out.types(x) != self.out.types(y);
        match op {
            ToInt | ExactInt | ToFloat | ExactFloat => self.convert(state, point, op, x),
            Not => self.negate(state, x),
            Select => self.select(state, x, operands[1], y),
            Wrap32 => self.unchecked(
                state,
                op,
                operands,
                Types::INT,
                Range::new(i32::MIN.into(), i32::MAX.into()),
            ),
            Eq | Ne | Lt | Le | Gt | Ge if mixed => {
                let operands = [x, y].map(|value| self.compute(state, point, ExactFloat, &[value]));
                self.compute(state, point, op, &operands)
            }
            Eq | Ne | Lt | Le | Gt | Ge => {
                let result = self.unchecked(state, op, operands, Types::BOOL, Range::FULL);
                self.out.origins.extend(ints.then_some((result, Origin::IntComparison(op, x, y))));
                result
            }
            Neg | Abs if ints => {
                let zero = self.out.int(0);
                let negated = self.compute(state, point, Sub, &[zero, x]);
                let negative = if op == Abs {
                    self.compute(state, point, Lt, &[x, zero])
                } else {
                    return negated;
                };
                let magnitude = self.compute(state, point, Select, &[negative, negated, x]);
                state.refine(&mut self.out, magnitude, Types::INT, Range::new(0, i64::MAX))
            }
            Add | Sub | Mul | Divide if mixed || op == Divide && !floats => {
                let operands = [x, y].map(|value| self.compute(state, point, ToFloat, &[value]));
                self.compute(state, point, op, &operands)
            }
            Mul if ints
                && self.out.range(x).single().is_some()
                && self.out.range(y).single().is_none() =>
            {
                self.compute(state, point, op, &[y, x])
            }
            Mul if ints && let Some(factor @ 2..=MAX_SMALL_FACTOR) = self.out.range(y).single() => {
                // Bounding the operand is quicker than a checked product, and leaves room to add to it.
                let bound = (i64::MAX - (1 << 32)) / factor;
                let bounded = self.require_within(state, point, x, Range::new(-bound, bound));
                let (range, _) = Range::apply(op, self.out.range(bounded), self.out.range(y));
                self.unchecked(state, op, operands, Types::INT, range)
            }
            _ if ints => match Range::apply(op, self.out.range(x), self.out.range(y)) {
                (range, true) => self.unchecked(state, op, operands, Types::INT, range),
                (range, false) => self.checked(state, point, op, operands, Types::INT, range),
            },
            _ => self.unchecked(state, op, operands, self.out.types(x), Range::FULL),
        }
    }

    fn convert(&mut self, state: &mut State, point: Point, op: Primitive, x: Val) -> Val {
        let to_int = matches!(op, ToInt | ExactInt);
        match (self.out.types(x).only(), to_int) {
            (Some(Tag::Int), true) | (Some(Tag::Float), false) => x,
            (Some(Tag::Float), true) => match self.out.origins.get(&x) {
                Some(&Origin::Whole(int)) => int,
                _ => self.checked(state, point, op, &[x], Types::INT, Range::FULL),
            },
            (Some(Tag::Bool), _) => {
                let (one, zero) = if to_int {
                    (Value::int(1), Value::int(0))
                } else {
                    (Value::float(1.0), Value::float(0.0))
                };
                let (one, zero) = (self.out.constant(&one), self.out.constant(&zero));
                self.select(state, x, one, zero)
            }
            (_, true) => self.unchecked(state, ToInt, &[x], Types::INT, Range::FULL),
            (_, false) => {
                if op == ExactFloat {
                    self.require_within(state, point, x, EXACT);
                }
                let result = self.unchecked(state, ToFloat, &[x], Types::FLOAT, Range::FULL);
                let exact = op == ExactFloat || self.out.range(x).within(EXACT);
                self.out.origins.extend(exact.then_some((result, Origin::Whole(x))));
                result
            }
        }
    }

    pub fn require(&mut self, state: &mut State, point: Point, condition: Val) {
        if !self.out.as_constant(condition).is_some_and(|truth| truth.is(&Value::bool(true))) {
            let bail = Some(self.bail(state, point));
            self.out.emit(
                state.label,
                Inst::Primitive { op: Require, operands: vec![condition], result: None, bail },
            );
            self.assume(state, condition, true);
        }
    }

    /// Bails unless an int is in a range around zero, and returns its new name.
    fn require_within(&mut self, state: &mut State, point: Point, x: Val, range: Range) -> Val {
        if !self.out.range(x).within(range) {
            // One test serves for both ends, as anything too large wraps round to the bottom.
            let offset = i64::MAX - range.high;
            let (shift, lowest) = (self.out.int(offset), self.out.int(range.low + offset));
            let shifted = self.unchecked(state, Add, &[x, shift], Types::INT, Range::FULL);
            let within = self.unchecked(state, Ge, &[shifted, lowest], Types::BOOL, Range::FULL);
            self.require(state, point, within);
        }
        self.restrict(state, x, Eq, range)
    }

    pub fn unchecked(
        &mut self,
        state: &State,
        op: Primitive,
        operands: &[Val],
        types: Types,
        range: Range,
    ) -> Val {
        if let Some(number) = range.single() {
            return self.out.int(number);
        }
        let result = self.out.ranged(types, range);
        self.out.emit(
            state.label,
            Inst::Primitive { op, operands: operands.to_vec(), result: Some(result), bail: None },
        );
        result
    }

    fn checked(
        &mut self,
        state: &State,
        point: Point,
        op: Primitive,
        operands: &[Val],
        types: Types,
        range: Range,
    ) -> Val {
        let (result, bail) = (self.out.ranged(types, range), Some(self.bail(state, point)));
        self.out.emit(
            state.label,
            Inst::Primitive { op, operands: operands.to_vec(), result: Some(result), bail },
        );
        result
    }
}
