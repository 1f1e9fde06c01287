//! Words, in the fast lane: the inline forms that are likely to apply, and then a call.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rpp_runtime::word::{Expr, Form, Primitive, Reach};
use rpp_runtime::{Types, Value, Word};

use super::Specialiser;
use super::state::{Change, Hold, State};
use crate::analysis::cases::{Case, Cases, Hint, Otherwise};
use crate::ir::{Op, Point};
use crate::ssa::{Inst, Step, Val};

/// The share of runs that are taken to fail a case's tests.
const MISSES: f32 = 0.3;

impl Specialiser<'_> {
    pub fn word(&mut self, mut state: State, point: Point, word: &'static Word) {
        if word.reach() >= Reach::Stack {
            return self.stack_word(state, point, word);
        }
        let inputs = word.effect.shape.inputs();
        self.fetch(&mut state, point, inputs);
        let hint = |depth| {
            let types = self.out.types(state.peek(depth));
            Hint::new(types, self.program.facts.likely(self.id, point, depth))
        };
        let Cases { mut inline, otherwise } =
            Cases::of(word, &(0..inputs).rev().map(hint).collect::<Vec<_>>());
        if self.program.floats_first {
            inline.sort_by_key(|case| {
                Reverse(case.operands.iter().filter(|&&types| types == Types::FLOAT).count())
            });
        }
        for (number, case) in inline.iter().enumerate() {
            let Some(tests) = self.tests(&state, case) else { continue };
            let last = number + 1 == inline.len();
            let certain = tests.is_empty() || last && otherwise == Otherwise::Impossible;
            let rest = (!certain).then(|| self.test(&state, &tests, last));
            tests
                .into_iter()
                .for_each(|(value, types)| _ = state.narrow(&mut self.out, value, types));
            self.apply_form(state, point, word, case.form);
            let Some(rest) = rest else { return };
            state = rest;
        }
        match otherwise {
            Otherwise::Likely => {
                self.call_word(state, point, word, None, inline.iter().any(|case| !case.calls()))
            }
            Otherwise::Unlikely | Otherwise::Impossible => self.give_up(state, point),
        }
    }

    /// The tags that operands must still be shown to have; nothing if they cannot have them.
    fn tests(&self, state: &State, case: &Case) -> Option<BTreeMap<Val, Types>> {
        let mut tests = BTreeMap::new();
        for (depth, &wanted) in case.operands.iter().rev().enumerate() {
            let value = state.peek(depth);
            let types = tests.entry(value).or_insert(self.out.types(value));
            *types = Some(types.and(wanted)).filter(|types| !types.is_empty())?;
        }
        tests.retain(|&value, types| *types != self.out.types(value));
        Some(tests)
    }

    /// Emits the tests, and returns the state in which one has failed.
    fn test(&mut self, state: &State, tests: &BTreeMap<Val, Types>, rarely_fails: bool) -> State {
        let mut rest = state.fork(self.out.block(rarely_fails), MISSES);
        for (&value, &types) in tests {
            self.out.emit(state.label, Inst::Guard { value, types, otherwise: rest.label });
            if tests.len() == 1 {
                rest.narrow(&mut self.out, value, Types::ANY.without(types));
            }
        }
        rest
    }

    fn apply_form(&mut self, mut state: State, point: Point, word: &'static Word, form: &Form) {
        if let [Expr::Call(types)] = *form.steps {
            return self.call_word(state, point, word, Some(types), false);
        }
        if form.often_bails() {
            // The form must not change who holds what before it bails.
            state.pin(&mut self.out, |hold| hold == Hold::Item && form.stored_operand().is_some());
            let detour = state.fork(self.out.block(true), MISSES * MISSES);
            let label = detour.label;
            self.call_word(detour, point, word, None, true);
            self.detour = Some(label);
        }
        let base = state.stack.len() - form.operands.len();
        let results: Vec<Val> = form
            .steps
            .iter()
            .filter_map(|step| self.evaluate(&mut state, point, base, step))
            .collect();
        self.detour = None;
        self.arrange(&mut state, word.effect.shape, &results);
        self.proceed(state, point.next());
    }

    /// The operands stay on the stack, from `base` up, so that a bail can run the word itself.
    fn evaluate(
        &mut self,
        state: &mut State,
        point: Point,
        base: usize,
        expr: &Expr,
    ) -> Option<Val> {
        Some(match *expr {
            Expr::Operand(index) => state.stack[base + index],
            Expr::Int(number) => self.out.int(number),
            Expr::Float(number) => self.out.constant(&Value::float(number)),
            Expr::Bool(truth) => self.out.constant(&Value::bool(truth)),
            Expr::Apply(Primitive::Require, [condition, value]) => {
                let condition = self.evaluate(state, point, base, condition)?;
                self.require(state, point, condition);
                self.evaluate(state, point, base, value)?
            }
            Expr::Apply(op, operands) => {
                let operands: Vec<Val> = operands
                    .iter()
                    .filter_map(|operand| self.evaluate(state, point, base, operand))
                    .collect();
                self.primitive(state, point, op, &operands)?
            }
            Expr::OrCall => return None,
            Expr::Call(_) => unreachable!("a call is a whole form"),
        })
    }

    /// `promised` is what a form says of the result.
    fn call_word(
        &mut self,
        mut state: State,
        point: Point,
        word: &'static Word,
        promised: Option<Types>,
        rare: bool,
    ) {
        let effect = &word.effect;
        self.expose(&mut state, &Op::Word(word));
        state.note_change(if rare { Change::Detour } else { Change::Lengths });
        let failed = word.is_fallible().then(|| self.failed(&state, point, effect.shape.hidden()));
        let types = effect.result_types[..effect.results]
            .iter()
            .map(|&declared| promised.unwrap_or(declared));
        let results: Vec<Val> = types.map(|types| self.out.value(types)).collect();
        let operands = state.stack[state.stack.len() - effect.shape.inputs()..].to_vec();
        self.out.emit(
            state.label,
            Inst::Word { word, operands, results: results.clone(), failed, rare },
        );
        if !effect.diverges {
            results.iter().for_each(|&result| state.hold(&self.out, result, Hold::Owned));
            self.arrange(&mut state, effect.shape, &results);
            self.proceed(state, point.next());
        }
    }

    fn stack_word(&mut self, mut state: State, point: Point, word: &'static Word) {
        state.flush(&mut self.out, 0);
        self.expose(&mut state, &Op::Word(word));
        let failed = Some(self.failed(&state, point, 0));
        self.out
            .emit(state.label, Inst::Step { step: Step::Word(word, None), result: None, failed });
        self.proceed(state, point.next());
    }
}
