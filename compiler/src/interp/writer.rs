//! Writes the ops for straight-line code.
//!
//! The top of the stack is *unpushed*: a list of the registers that hold its values. A constant, a
//! load or a shuffle only changes that list, and a word reads its operands where they are. Values
//! reach the machine's stack at a call, where paths meet, and when something fails.
//!
//! A temporary owns its value while it is on the list, and is emptied as it leaves, so values live
//! exactly as long as they would on the stack.

use std::ops::Range;

use rpp_runtime::word::{MAX_RESULTS, Shape};
use rpp_runtime::{Value, Word};

use super::code::{Address, Application, Code, Op, Recovery, Register};
use super::shortcut::Shortcut;
use crate::ir::{GlobalId, SiteId};

/// Leaves temporaries for any one instruction.
const MAX_UNPUSHED: usize = Register::TEMPORARIES as usize - Shape::MAX_OUTPUTS - MAX_RESULTS;

pub struct Writer<'a> {
    pub code: &'a mut Code,
    /// Deepest first.
    pub unpushed: Vec<Register>,
    /// Where the code being written stands, for its [`Recovery`]. The innermost site is the last.
    pub sites: Vec<Option<SiteId>>,
    pub handler: Option<Address>,
    pub locals: Range<u32>,
    last_word: Option<LastWord>,
}

/// A word is held back until the next op, since what follows may take over its results.
struct LastWord {
    shortcut: Option<Shortcut>,
    application: Application,
    recovery: Recovery,
    /// Temporaries to empty after the shortcut as well as after the function.
    cleared: Vec<Register>,
}

impl<'a> Writer<'a> {
    pub fn new(code: &'a mut Code, locals: Range<u32>) -> Self {
        let (unpushed, sites, handler, last_word) = Default::default();
        Self { code, unpushed, sites, handler, locals, last_word }
    }

    pub fn write(&mut self, op: Op) {
        self.write_last_word(None);
        self.code.ops.push(op);
    }

    pub fn write_fallible(&mut self, op: Op, hidden: usize) {
        self.write_last_word(None);
        let recovery = self.recovery(hidden);
        self.write_with_recovery(op, recovery);
    }

    fn write_with_recovery(&mut self, op: Op, recovery: Recovery) {
        self.code.recoveries.push(Recovery { address: self.code.next_address(), ..recovery });
        self.code.ops.push(op);
    }

    fn recovery(&self, hidden: usize) -> Recovery {
        Recovery {
            address: 0,
            unpushed: self.unpushed.clone(),
            hidden,
            sites: self.sites.iter().rev().copied().collect(),
            handler: self.handler,
            locals: self.locals.clone(),
        }
    }

    /// `fused` takes the place of the word's plain shortcut.
    fn write_last_word(&mut self, fused: Option<Op>) {
        let Some(LastWord { shortcut, application, recovery, cleared }) = self.last_word.take()
        else {
            return;
        };
        self.code.ops.extend(fused.or_else(|| Some(shortcut?.op(&application.results))));
        self.write_with_recovery(Op::Apply(Box::new(application)), recovery);
        self.code.ops.extend(cleared.into_iter().map(Op::Clear));
    }

    /// Moves all but the top `kept` of the unpushed values to the machine's stack.
    pub fn flush(&mut self, kept: usize) {
        while self.unpushed.len() > kept {
            let deepest = self.unpushed.remove(0);
            self.write(if self.is_spent(deepest) { Op::Give(deepest) } else { Op::Push(deepest) });
        }
    }

    /// To be called before each instruction.
    pub fn make_room(&mut self) {
        self.flush(MAX_UNPUSHED);
    }

    fn is_spent(&self, register: Register) -> bool {
        register.is_temporary() && !self.unpushed.contains(&register)
    }

    fn free_temporaries(&self) -> impl Iterator<Item = Register> {
        (0..Register::TEMPORARIES).map(Register).filter(|&register| self.is_spent(register))
    }

    fn free_temporary(&self) -> Register {
        self.free_temporaries().next().expect("`make_room` leaves enough")
    }

    /// Gets the inputs of `shape` into registers, and gives their position among the unpushed.
    pub fn gather(&mut self, shape: Shape) -> usize {
        let (inputs, hidden) = (shape.inputs(), shape.hidden());
        while self.unpushed.len() < inputs {
            let (to, present) = (self.free_temporary(), self.unpushed.len().saturating_sub(hidden));
            let pop = Op::Pop { to, needed: (inputs - hidden) as u8, present: present as u8 };
            self.write_fallible(pop, hidden);
            self.unpushed.insert(0, to);
        }
        self.unpushed.len() - inputs
    }

    fn pop(&mut self) -> Register {
        let top = self.gather(Shape::DROP);
        self.unpushed.remove(top)
    }

    /// Pops a value into a temporary that the next op must empty.
    fn pop_owned(&mut self) -> Register {
        let top = self.pop();
        if self.is_spent(top) {
            return top;
        }
        let copy = self.free_temporary();
        self.write(Op::Copy(top, copy));
        copy
    }

    pub fn constant(&mut self, value: &Value) {
        self.unpushed.push(self.code.new_register(value.clone()));
    }

    pub fn shuffle(&mut self, shape: Shape) {
        let base = self.gather(shape);
        self.arrange(shape, base, &[]);
    }

    /// Replaces the inputs, which start at `base`, by the outputs.
    fn arrange(&mut self, shape: Shape, base: usize, results: &[Register]) {
        let sources = [&self.unpushed.split_off(base), results].concat();
        self.unpushed.extend(shape.sources().map(|source| sources[source]));
        for (index, &register) in sources.iter().enumerate().rev() {
            if self.is_spent(register) && !sources[..index].contains(&register) {
                self.clear(register);
            }
        }
    }

    fn clear(&mut self, temporary: Register) {
        match &mut self.last_word {
            Some(last) if last.shortcut.is_none_or(|shortcut| shortcut.needs_scalar(temporary)) => {
                last.application.spent.push(temporary);
            }
            Some(last) => last.cleared.push(temporary),
            None => self.write(Op::Clear(temporary)),
        }
    }

    pub fn word(&mut self, word: &'static Word) {
        if word.code.as_ref().is_some_and(|code| code.takes_stack()) {
            self.flush(0);
            return self.write_fallible(Op::Run(word), 0);
        }
        let shape = word.effect.shape;
        let base = self.gather(shape);
        self.write_last_word(None);
        let inputs = self.unpushed[base..].to_vec();
        let results = Vec::from_iter(self.free_temporaries().take(word.effect.results));
        self.last_word = Some(LastWord {
            shortcut: Shortcut::of(word, &inputs, self.code),
            application: Application { word, inputs, results: results.clone(), spent: Vec::new() },
            recovery: self.recovery(shape.hidden()),
            cleared: Vec::new(),
        });
        self.arrange(shape, base, &results);
    }

    pub fn load_exposed(&mut self, global: GlobalId) {
        let to = self.free_temporary();
        self.write(Op::LoadExposed(global, to));
        self.unpushed.push(to);
    }

    pub fn store_exposed(&mut self, global: GlobalId) {
        let from = self.pop_owned();
        self.write(Op::StoreExposed(from, global));
    }

    pub fn store(&mut self, variable: Register) {
        self.gather(Shape::DROP);
        if self.unpushed.last() != Some(&variable) && self.unpushed.contains(&variable) {
            let old = self.free_temporary();
            self.write(Op::Move(variable, old));
            self.rename(variable, old);
        }
        let from = self.pop();
        if from.is_temporary() {
            if self.redirect_result(from, variable).is_none() {
                self.write(Op::Move(from, variable));
            }
            self.rename(from, variable);
        } else if from != variable {
            self.write(Op::Copy(from, variable));
        }
    }

    /// Has the last word write to `variable` what it would have written to `result`.
    fn redirect_result(&mut self, result: Register, variable: Register) -> Option<()> {
        let results = &mut self.last_word.as_mut()?.application.results;
        let position = results.iter().position(|&register| register == result)?;
        (!results.contains(&variable)).then(|| results[position] = variable)
    }

    fn rename(&mut self, old: Register, new: Register) {
        self.unpushed.iter_mut().filter(|register| **register == old).for_each(|old| *old = new);
    }

    /// Pops a value, and jumps unless it is `true`.
    pub fn branch(&mut self, otherwise: Address) {
        let condition = self.pop_owned();
        let test = self
            .last_word
            .as_ref()
            .filter(|last| last.application.results == [condition] && last.cleared.is_empty())
            .and_then(|last| last.shortcut);
        if let [.., before, Op::Apply(_)] = &mut self.code.ops[..]
            && let Op::Flag(operands, flag, orderings) = *before
            && test.is_some_and(|test| test.tests_flag(flag))
        {
            *before = Op::FlagAndBranch(operands, flag, otherwise, orderings);
        }
        self.write_last_word(test.and_then(|test| test.branching(otherwise)));
        self.write(Op::Branch(condition, otherwise));
    }
}
