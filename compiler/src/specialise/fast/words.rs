//! Words, in the fast lane: the inline forms that are likely to apply, and then a call.

use std::collections::BTreeMap;

use rpp_runtime::lang::support;
use rpp_runtime::value::Tag;
use rpp_runtime::word::{Expr, Form, Primitive, Reach};
use rpp_runtime::{Types, Word};

use super::emitter::Deferred;
use super::forms::{Evaluator, Unseen};
use super::reads::Change;
use super::state::{Hold, State};
use super::{FastLane, merge};
use crate::analysis::Reduction;
use crate::analysis::cases::{Case, Cases, Hint, Otherwise, exact_form};
use crate::ir::{Op, Point};
use crate::specialise::tuning::MISSES;
use crate::ssa::{Inst, Val};

/// Where a form goes when it cannot give the answer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Recourse {
    Bail,
    Detour,
}

impl FastLane<'_> {
    pub(super) fn word(&mut self, mut state: State, point: Point, word: &'static Word) {
        if *word == support::RARELY {
            return self.give_up(state, point);
        }
        if word.reach() >= Reach::Stack {
            return self.stack_word(state, point, word);
        }
        let inputs = word.effect.shape.inputs();
        self.fetch(&mut state, point, inputs);
        let Some(mut state) = self.try_wide_integers(state, point, word) else { return };
        for depth in 0..inputs {
            if let Some(Deferred::Integer(_)) = self.out.deferred(state.peek(depth)) {
                state.force(&mut self.out, state.peek(depth));
            }
        }
        let hints = self.hints(&state, point, inputs);
        let Cases { inline, otherwise } = Cases::of(word, &hints);
        // With nothing known of an operand, the inline cases are the better bet.
        let is_bet = !inline.is_empty() && hints.iter().any(|hint| hint.is_vague());
        for (number, case) in inline.iter().enumerate() {
            let Some(tests) = self.tests(&state, case) else { continue };
            let last = number + 1 == inline.len();
            let certain = tests.is_empty() || last && otherwise == Otherwise::Impossible;
            let rarely_fails = last && (is_bet || otherwise != Otherwise::Likely);
            let rest = (!certain).then(|| self.test(&state, &tests, rarely_fails));
            tests
                .into_iter()
                .for_each(|(value, types)| _ = state.narrow(&mut self.out, value, types));
            self.apply_case(state, point, word, case);
            let Some(rest) = rest else { return };
            state = rest;
        }
        match otherwise {
            Otherwise::Likely if is_bet => self.call_word(state, point, word, None, Change::DETOUR),
            Otherwise::Likely => self.call_word(state, point, word, None, Change::ANYTHING),
            Otherwise::Unlikely | Otherwise::Impossible => self.give_up(state, point),
        }
    }

    pub(super) fn hints(&self, state: &State, point: Point, count: usize) -> Vec<Hint> {
        let hint = |depth| Hint::new(self.out.types(state.peek(depth)), self.likely(point, depth));
        (0..count).rev().map(hint).collect()
    }

    /// Applies a word on integers without regard to their size, where that is likely to pay. Gives
    /// the state back if it has not.
    fn try_wide_integers(
        &mut self,
        state: State,
        point: Point,
        word: &'static Word,
    ) -> Option<State> {
        use Primitive::*;
        let Some((form, op)) = exact_form(word) else { return Some(state) };
        let hints = self.hints(&state, point, form.operands.len());
        let reduction = self.reductions.at(point);
        let is_wide =
            |depth| matches!(self.out.deferred(state.peek(depth)), Some(Deferred::Integer(_)));
        let is_big = |hint: &Hint| hint.likely.has(Tag::Big) && !hint.is_vague();
        let pays = reduction.is_some()
            || (0..hints.len()).any(is_wide)
            || !matches!(op, Add | Sub | Mul | ShiftLeft) && hints.iter().any(is_big);
        let is_integer = |hint: &Hint| {
            hint.likely.overlaps(Types::INT.or(Types::BIG))
                && (!hint.likely.overlaps(Types::FLOAT.or(Types::BOOL))
                    || hint.is_vague()
                        && (reduction == Some(Reduction::Mask) || !hint.likely.has(Tag::Float)))
        };
        if !pays || !hints.iter().all(is_integer) {
            return Some(state);
        }
        let is_sure = |(depth, hint): (usize, &Hint)| {
            hint.likely.without(Types::NONE) == Types::INT
                || is_wide(depth)
                || self.out.as_constant(state.peek(depth)).is_some()
        };
        let recourse = if hints.iter().rev().enumerate().all(is_sure) {
            Recourse::Bail
        } else {
            Recourse::Detour
        };
        let big: Vec<bool> = hints.iter().map(is_big).collect();
        self.apply_form(state, point, word, recourse, |evaluator| evaluator.on_integers(form, &big))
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

    fn apply_case(&mut self, state: State, point: Point, word: &'static Word, case: &Case) {
        let form: &Form = case.form;
        if let [Expr::Call(types)] = *form.steps {
            return self.call_word(state, point, word, Some(types), Change::ANYTHING);
        }
        let recourse = if form.often_bails() { Recourse::Detour } else { Recourse::Bail };
        if let Some(state) = self.apply_form(state, point, word, recourse, |it| it.form(form)) {
            let promised = case.results().next().filter(|&types| types == Types::STR);
            self.call_word(state, point, word, promised, Change::ANYTHING);
        }
    }

    /// Gives the state back if the form needs more than can be seen of the operands.
    fn apply_form(
        &mut self,
        mut state: State,
        point: Point,
        word: &'static Word,
        recourse: Recourse,
        evaluate: impl FnOnce(&mut Evaluator) -> Result<Vec<Val>, Unseen>,
    ) -> Option<State> {
        let (shape, prospects) =
            (word.effect.shape, self.known.facts.prospects(self.subject.id, point));
        let mut evaluator = Evaluator::new(&mut self.out, &mut state, shape.inputs(), prospects);
        let (results, escapes) = (evaluate(&mut evaluator), evaluator.escapes);
        if recourse == Recourse::Bail {
            escapes.into_iter().for_each(|escape| self.escape(escape, point));
        } else if let Some(detour) = merge::join_all(&mut self.out, escapes) {
            self.call_word(detour, point, word, None, Change::DETOUR);
        }
        let Ok(results) = results else { return Some(state) };
        state.arrange(&mut self.out, shape, &results);
        self.proceed(state, point.next());
        None
    }

    /// `promised` is what a form says of the result.
    fn call_word(
        &mut self,
        mut state: State,
        point: Point,
        word: &'static Word,
        promised: Option<Types>,
        change: Change,
    ) {
        let effect = &word.effect;
        let operands = state.force_top(&mut self.out, effect.shape.inputs());
        self.expose(&mut state, &Op::Word(word));
        state.note_change(change);
        let failed = word.is_fallible().then(|| self.failed(&state, point, effect.shape.hidden()));
        let types = effect.result_types[..effect.results].iter();
        let results: Vec<Val> =
            types.map(|&declared| self.out.value(promised.unwrap_or(declared))).collect();
        self.out.emit(state.label, Inst::Word { word, operands, results: results.clone(), failed });
        if !effect.diverges {
            results.iter().for_each(|&result| state.hold(&self.out, result, Hold::Owned));
            state.arrange(&mut self.out, effect.shape, &results);
            self.proceed(state, point.next());
        }
    }
}
