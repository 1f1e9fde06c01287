//! Works out what it can without running anything: constants, flags, and what a test has shown.

use std::cmp::Ordering;

use rpp_runtime::word::Primitive::{self, *};
use rpp_runtime::{Types, Value, View};

use super::Specialiser;
use super::emit::Origin;
use super::state::State;
use crate::ssa::{Range, Val};

impl Specialiser<'_> {
    pub fn fold(&mut self, state: &State, op: Primitive, operands: &[Val]) -> Option<Val> {
        if let Some(constant) = self.fold_constants(op, operands) {
            return Some(constant);
        }
        let choice = operands.iter().find_map(|&operand| match self.out.origins.get(&operand)? {
            &Origin::Choice(condition, then, otherwise) => {
                Some((operand, condition, [then, otherwise]))
            }
            _ => None,
        });
        let (chosen, condition, options) = choice?;
        let [then, otherwise] = options.map(|option| {
            let operands: Vec<Val> =
                operands.iter().map(|&each| if each == chosen { option } else { each }).collect();
            self.fold_constants(op, &operands)
        });
        Some(self.select(state, condition, then?, otherwise?))
    }

    fn fold_constants(&mut self, op: Primitive, operands: &[Val]) -> Option<Val> {
        if let (&[x, y], Some(opposite)) = (operands, opposite(op))
            && operands.iter().all(|&operand| self.out.types(operand) == Types::INT)
        {
            let possible = |op| self.out.range(x).assuming(op, self.out.range(y)).is_some();
            let truth = (possible(op) != possible(opposite)).then(|| possible(op))?;
            return Some(self.out.constant(&Value::bool(truth)));
        }
        let constants: Option<Vec<View>> =
            operands.iter().map(|&operand| Some(self.out.as_constant(operand)?.view())).collect();
        let result = evaluate(op, &constants?)?;
        Some(self.out.constant(&result))
    }

    pub fn select(&mut self, state: &State, condition: Val, then: Val, otherwise: Val) -> Val {
        let truth = |value| {
            self.out
                .as_constant(value)
                .filter(|_| self.out.types(value) == Types::BOOL)
                .map(|truth| truth.bits() != 0)
        };
        match (truth(condition), truth(then), truth(otherwise)) {
            _ if then == otherwise => then,
            (Some(true), ..) => then,
            (Some(false), ..) => otherwise,
            (_, Some(true), Some(false)) => condition,
            (_, Some(false), Some(true)) => self.negate(state, condition),
            _ => {
                let range = self.out.range(then).hull(self.out.range(otherwise));
                let result =
                    match (self.out.range(then).single(), self.out.range(otherwise).single()) {
                        (Some(1), Some(0)) => {
                            self.unchecked(state, ToInt, &[condition], Types::INT, range)
                        }
                        _ => self.unchecked(
                            state,
                            Select,
                            &[condition, then, otherwise],
                            self.out.types(then),
                            range,
                        ),
                    };
                if [then, otherwise].iter().all(|&option| self.out.as_constant(option).is_some()) {
                    self.out.origins.insert(result, Origin::Choice(condition, then, otherwise));
                }
                result
            }
        }
    }

    pub fn negate(&mut self, state: &State, truth: Val) -> Val {
        if let (original, true) = self.without_negation(truth) {
            return original;
        }
        let result = self.unchecked(state, Not, &[truth], Types::BOOL, Range::FULL);
        self.out.origins.insert(result, Origin::Not(truth));
        result
    }

    /// The bool to test in place of this one, and whether it is the opposite.
    pub fn without_negation(&self, truth: Val) -> (Val, bool) {
        match self.out.origins.get(&truth) {
            Some(&Origin::Not(original)) => (original, true),
            _ => (truth, false),
        }
    }

    /// Records what follows from a condition's having been found true or false.
    pub fn assume(&mut self, state: &mut State, condition: Val, truth: bool) {
        if self.out.as_constant(condition).is_some() {
            return;
        }
        let constant = self.out.constant(&Value::bool(truth));
        state.replace(&self.out, condition, constant);
        match self.out.origins.get(&condition) {
            Some(&Origin::Not(original)) => self.assume(state, original, !truth),
            Some(&Origin::IntComparison(op, x, y)) => {
                let op = opposite(op).filter(|_| !truth).unwrap_or(op);
                self.restrict(state, x, op, self.out.range(y));
                self.restrict(state, y, mirrored(op), self.out.range(x));
            }
            _ => {}
        }
    }

    /// Records that `value op other` holds for an int, and returns its new name.
    pub fn restrict(&mut self, state: &mut State, value: Val, op: Primitive, other: Range) -> Val {
        let range = self.out.range(value).assuming(op, other);
        range.map_or(value, |range| state.refine(&mut self.out, value, Types::INT, range))
    }
}

/// For ints, which are always ordered.
fn opposite(comparison: Primitive) -> Option<Primitive> {
    [(Eq, Ne), (Ne, Eq), (Lt, Ge), (Ge, Lt), (Le, Gt), (Gt, Le)]
        .into_iter()
        .find(|pair| pair.0 == comparison)
        .map(|pair| pair.1)
}

fn mirrored(comparison: Primitive) -> Primitive {
    match comparison {
        Lt => Gt,
        Gt => Lt,
        Le => Ge,
        Ge => Le,
        symmetric => symmetric,
    }
}

/// Arithmetic is left to ranges and to Cranelift.
fn evaluate(op: Primitive, operands: &[View]) -> Option<Value> {
    let order = match (op, operands) {
        (Not, &[View::Bool(truth)]) => return Some(Value::bool(!truth)),
        (ToInt, &[View::Atom(number)]) => return Some(Value::int(number)),
        (ToInt | ExactInt, &[View::Float(x)]) if x as i32 as f64 == x => {
            return Some(Value::int(x as i64));
        }
        (ToFloat | ExactFloat, &[View::Int(number)]) => {
            return Some(Value::float(i32::try_from(number).ok()?.into()));
        }
        (Abs, &[View::Float(x)]) => return Some(Value::float(x.abs())),
        (_, [View::Float(x), View::Float(y)]) => x.partial_cmp(y)?,
        (_, [View::Atom(x), View::Atom(y)]) => x.cmp(y),
        (_, [View::Bool(x), View::Bool(y)]) => x.cmp(y),
        _ => return None,
    };
    let tests = [
        (Eq, Ordering::is_eq as fn(_) -> _),
        (Ne, Ordering::is_ne),
        (Lt, Ordering::is_lt),
        (Le, Ordering::is_le),
        (Gt, Ordering::is_gt),
        (Ge, Ordering::is_ge),
    ];
    tests.into_iter().find(|test| test.0 == op).map(|test| Value::bool(test.1(order)))
}
