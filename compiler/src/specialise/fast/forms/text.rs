//! The primitives on strings. One character is deferred, as its code.

use rpp_runtime::Types;
use rpp_runtime::value::Tag;
use rpp_runtime::word::Primitive::{Eq, Or};

use super::lists::LENGTHS;
use super::{Evaluator, Unseen};
use crate::specialise::fast::emitter::Deferred;
use crate::specialise::fast::reads::Read;
use crate::specialise::fast::state::Hold;
use crate::specialise::tuning::{MAX_INLINE_RUNS, MAX_INLINE_TEXT};
use crate::ssa::{Operation, Range, Val};

const CODES: Range = Range::new(0, char::MAX as i64);

impl Evaluator<'_> {
    fn constant_text(&self, value: Val) -> Option<&str> {
        Some(self.out.as_constant(value)?.as_str()?)
    }

    pub(super) fn code_at(&mut self, text: Val, index: Val) -> Val {
        let text = self.force(text);
        let root = self.out.root(text);
        self.read(Read::Code { text: root, index: self.out.root(index) }, |this| {
            let length = this.read(Read::AsciiLength(root), |this| {
                this.unchecked(Operation::AsciiLength, &[text], Types::INT, LENGTHS)
            });
            let start = this.read(Read::Bytes(root), |this| {
                this.unchecked(Operation::Start, &[text], Types::INT, Range::FULL)
            });
            let code =
                this.checked(Operation::CodeAt, &[text, start, length, index], Types::INT, CODES);
            this.note_used(index, true);
            code
        })
    }

    pub(super) fn character(&mut self, code: Val) -> Val {
        self.out.defer(Deferred::Character(code))
    }

    /// The code of a string that is known to be one character.
    pub(super) fn code(&mut self, text: Val) -> Option<Val> {
        if let Some(&Deferred::Character(code)) = self.out.deferred(text) {
            return Some(code);
        }
        let only: char = self.constant_text(text)?.parse().ok()?;
        Some(self.out.int(only as i64))
    }

    /// If one is a constant, the other may be any value.
    pub(super) fn same_text(&mut self, x: Val, y: Val) -> Val {
        if let Some((x, y)) = self.code(x).zip(self.code(y)) {
            return self.compute(Eq, &[x, y]);
        }
        let (x, y) = if self.constant_text(x).is_some() { (y, x) } else { (x, y) };
        let lengths = self.known_length(x).zip(self.known_length(y));
        match (self.constant_text(x), self.constant_text(y).map(str::to_owned)) {
            (Some(a), Some(b)) => {
                let same = a == b;
                self.out.bool(same)
            }
            _ if !self.out.types(x).has(Tag::Str) || lengths.is_some_and(|(a, b)| a != b) => {
                self.out.bool(false)
            }
            (_, constant) => {
                let inline = constant.is_some_and(|text| text.len() <= MAX_INLINE_TEXT);
                let operands = [self.force(x), self.force(y)];
                let op = if inline { Operation::IsText } else { Operation::SameText };
                self.unchecked(op, &operands, Types::BOOL, Range::FULL)
            }
        }
    }

    pub(super) fn in_text(&mut self, text: Val, code: Val) -> Result<Val, Unseen> {
        let mut codes: Vec<i64> =
            self.constant_text(text).ok_or(Unseen)?.chars().map(|c| c as i64).collect();
        codes.sort_unstable();
        let runs: Vec<&[i64]> = codes.chunk_by(|a, b| b - a <= 1).collect();
        if runs.len() > MAX_INLINE_RUNS {
            return Err(Unseen);
        }
        let nowhere = self.out.bool(false);
        Ok(runs.into_iter().fold(nowhere, |found, run| {
            let within = self.in_range(code, Range::new(run[0], run[run.len() - 1]));
            self.compute(Or, &[found, within])
        }))
    }

    /// A head that nothing else in the state uses is given away, so that it can grow in place.
    pub(super) fn concatenate(&mut self, head: Val, tail: Val) -> Val {
        let tail = self.code(tail).unwrap_or(tail);
        let head = self.force(head);
        let given = self.state.holds.get(&head) == Some(&Hold::Owned) && self.state.uses(head) == 1;
        let joined =
            self.checked(Operation::Concatenate { given }, &[head, tail], Types::STR, Range::FULL);
        if given {
            self.state.holds.remove(&head);
        }
        self.state.hold(self.out, joined, Hold::Owned);
        joined
    }
}
