//! Built-ins. Those whose effect depends on their operands are split into cases with fixed effects.

use rpp_runtime::lang::codswallop::hidden::{
    ARE_NUMBERS, IS_LIST_BELOW, JOIN, PRODUCT, RAISE_FINALLY, SLICE, SUM,
};
use rpp_runtime::lang::codswallop::object::Name;
use rpp_runtime::lang::codswallop::{debug, dispatch, numbers, sequences};
use rpp_runtime::word::Reach;
use rpp_runtime::{Value, Word};

use super::Routine;
use crate::ir::Branching;

impl Routine<'_, '_> {
    /// `target` is the variable that the result will replace.
    pub(super) fn word(&mut self, word: &'static Word, target: Option<Name>) {
        let errors_are_final = !self.suppresses_errors();
        let plain = |word: &'static Word| move |it: &mut Self| it.attempt(|code| code.word(word));
        let general = |routine: &mut Self| {
            if let Some(target) = target.filter(|_| errors_are_final) {
                routine.release(target);
            }
            plain(word)(routine);
        };
        if *word == numbers::ADD {
            plain(&ARE_NUMBERS)(self);
            self.either(plain(&SUM), |routine| {
                routine.code.word(&IS_LIST_BELOW);
                routine.either(general, plain(&JOIN));
            });
        } else if *word == numbers::MULTIPLY {
            plain(&ARE_NUMBERS)(self);
            self.either(plain(&PRODUCT), general);
        } else if *word == sequences::SUBSEQUENCE && errors_are_final {
            self.code.word(&SLICE);
        } else if *word == debug::RAISE && errors_are_final {
            self.code.word(&RAISE_FINALLY);
        } else {
            general(self);
        }
        if word.code.as_ref().is_some_and(|code| code.signature.reach == Reach::WritesGlobals) {
            self.check_signal();
        }
    }

    pub(super) fn bind_builtins(&mut self, operands: &[Value]) {
        operands.iter().for_each(|operand| self.push(operand));
        self.recovering(&[], |routine| routine.word(&dispatch::STATIC, None));
    }
}
