//! The built-ins that act on frames. Each checks its arguments before it takes them.

use super::super::builtins::{Control, KEY_NAME, LOOP_NAME, loop_elements};
use super::super::compare::truth;
use super::super::object::{self, Object, mismatch};
use super::super::world::Host;
use super::super::{io, store};
use super::{Evaluator, Work};
use crate::{Result, Value};

impl Evaluator<'_> {
    /// Gives the object that is to be evaluated in the word's place, if there is one.
    pub(super) fn control(&mut self, control: Control) -> Result<Option<Value>> {
        match control {
            Control::Evaluate => return self.machine.stack.pop().map(Some),
            Control::IfThen => {
                let [condition, then] = self.take()?;
                return Ok(truth(self.machine.world(), &condition).then_some(then));
            }
            Control::IfThenElse => {
                let [condition, then, otherwise] = self.take()?;
                let holds = truth(self.machine.world(), &condition);
                return Ok(Some(if holds { then } else { otherwise }));
            }
            Control::Repeat => return self.repeat().map(Some),
            Control::Local => return self.local().map(Some),
            Control::FromDisk => {
                self.count_reader()?;
                return io::from_disk(self.machine).map(Some);
            }
            Control::Case => self.cases(false)?,
            Control::KeyedCase => self.cases(true)?,
            Control::Bail => self.bail(),
            Control::BailAndEvaluate => {
                let value = self.machine.stack.pop()?;
                self.bail();
                self.machine.world().pending.evaluate = Some(value);
            }
            Control::OwnBlock => {
                let code = self.top().code.clone();
                self.machine.stack.push(code);
            }
            Control::Clear => {
                self.machine.stack.truncate(0);
                let world = self.machine.world();
                world.pending.keep_only = Some(world.switches.kept_frames);
            }
        }
        Ok(None)
    }

    fn take<const N: usize>(&mut self) -> Result<[Value; N]> {
        let arguments = self.machine.stack.peek()?.clone();
        self.machine.stack.discard(N);
        Ok(arguments)
    }

    fn bail(&mut self) {
        let was_finished = self.top().is_finished();
        self.top().end = 0;
        self.machine.world().pending.bail = was_finished;
    }

    fn repeat(&mut self) -> Result<Value> {
        let [body] = self.machine.stack.peek()?.clone();
        let world = self.machine.world();
        let name = world.intern(LOOP_NAME);
        let elements = world.elements(&body).filter(|_| Object::of(&body).is_code());
        let elements = elements.ok_or_else(|| mismatch("code", &[&body]))?;
        let code = Value::tuple(loop_elements(&elements.items(), name));
        self.open_frame()?;
        store::count_scope(self.machine)?;
        store::bind_own(self.machine, name, code.clone())?;
        self.machine.stack.discard(1);
        Ok(code)
    }

    fn local(&mut self) -> Result<Value> {
        let [body, names] = self.machine.stack.peek()?.clone();
        let list = names.as_list().filter(|_| Object::of(&body).is_code());
        let list = list.ok_or_else(|| mismatch("code, then a list", &[&body, &names]))?;
        self.open_frame()?;
        let taken = store::bind_list(self.machine, &list.items(), 2)?;
        store::count_scope(self.machine)?;
        self.machine.stack.discard(taken + 2);
        Ok(body)
    }

    fn cases(&mut self, keyed: bool) -> Result<()> {
        let arguments = self.machine.stack.top(1 + usize::from(keyed))?.to_vec();
        let rows = arguments[arguments.len() - 1].clone();
        if rows.as_list().is_none() {
            return Err(mismatch("a list of rows", &[&rows]));
        }
        self.open_frame()?;
        if keyed {
            let key = object::tag(self.machine.world().intern(KEY_NAME), arguments[0].clone());
            store::bind_list(self.machine, &[key], 0)?;
            store::count_scope(self.machine)?;
        }
        self.machine.stack.discard(arguments.len());
        let code = self.top().code.clone();
        self.assign(code, Work::Cases { rows, keyed });
        Ok(())
    }
}
