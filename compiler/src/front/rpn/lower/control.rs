//! Calls, branches, loops and `exit`.

use rpp_runtime::lang::rpn::hidden;
use rpp_runtime::word::Shape;

use super::code::Code;
use super::tables::Purpose;
use crate::front::rpn::analysis::{Item, Literal};
use crate::front::rpn::operator::Control;
use crate::front::rpn::program::Node;
use crate::ir::{BlockId, Callee, Exit, Op, Place};
use crate::source::Span;

pub enum Body<'n> {
    Inline(&'n [Node]),
    /// One of these procedures, which a local holds. Its operand is still on the stack.
    Called(Item, Place),
}

impl Code<'_, '_> {
    /// Pops a procedure and calls it. Anything else that `item` may be stays on the stack.
    pub fn call(&mut self, item: &Item, is_last: bool) {
        let callee = match item.only().filter(|_| !item.stray) {
            Some(Literal::Procedure(id)) => {
                self.out.shuffle(Shape::DROP);
                Callee::Direct(self.lowering.procedures[id])
            }
            _ => Callee::Table(self.lowering.table(Purpose::call(item))),
        };
        if is_last {
            return self.out.end(Exit::TailCall(callee));
        }
        self.out.emit(Op::Call(callee));
        if self.lowering.facts.may_exit(item) {
            self.pass_on_exit();
        }
    }

    pub fn exit(&mut self) {
        match self.loop_end {
            Some(end) => self.out.jump(end),
            None if self.is_top_level => {}
            None => {
                let no_loop = self.out.new_block();
                self.out.load(self.lowering.looping);
                self.out.continue_if(no_loop);
                self.set(self.lowering.exiting, true);
                self.out.end(Exit::Return);
                self.out.enter(no_loop);
            }
        }
    }

    /// After a call: if the callee has run `exit`, leaves the loop or else this function.
    pub fn pass_on_exit(&mut self) {
        if self.loop_end.is_some() || !self.is_top_level {
            let way_out = self.loop_end.unwrap_or_else(|| self.out.new_block());
            self.out.load(self.lowering.exiting);
            self.out.jump_if(way_out);
        }
    }

    /// A control operator whose procedures are on the stack, or named by keys there.
    pub fn computed_control(&mut self, control: Control, at: Option<Span>, is_last: bool) {
        let (count, depth) = (control.procedures(), control.procedures() + control.operands());
        let mut resolve = |index: usize| {
            let operand = self.operand(at, index);
            let position = control.operands() + index;
            self.shuffle(depth, (0..depth).chain([position, position]));
            if operand.stray || operand.keys().next().is_some() {
                self.call_table(Purpose::load(&operand));
            }
            self.out.word(&hidden::PROCEDURE);
            let local = self.out.new_local();
            self.out.store(local);
            Body::Called(self.lowering.facts.callees(&operand), local)
        };
        let bodies: Vec<_> = (0..count).map(&mut resolve).collect();
        self.control(control, &bodies, at, is_last);
    }

    pub fn control(&mut self, control: Control, bodies: &[Body], at: Option<Span>, is_last: bool) {
        self.check_operands(control, bodies);
        if let Control::If | Control::IfElse = control {
            let (otherwise, done) = (self.out.new_block(), self.out.new_block());
            self.out.continue_if(otherwise);
            self.body(&bodies[0], is_last);
            self.out.jump(done);
            self.out.enter(otherwise);
            bodies[1..].iter().for_each(|body| self.body(body, is_last));
            return self.out.enter(done);
        }
        let Some(was_looping) = at
            .is_none_or(|at| self.lowering.facts.is_exited_by_a_call(at))
            .then(|| self.out.new_local())
        else {
            return self.repetition(control, &bodies[0]);
        };
        let (looping, exiting) = (self.lowering.looping, self.lowering.exiting);
        self.out.load(looping);
        self.out.store(was_looping);
        self.set(looping, true);
        self.repetition(control, &bodies[0]);
        self.set(exiting, false);
        self.out.load(was_looping);
        self.out.store(looping);
    }

    /// Leaves just the operands below the procedures. The checks work on copies, so that a failure
    /// finds the stack as the operator did.
    fn check_operands(&mut self, control: Control, bodies: &[Body]) {
        let operands = control.operands();
        let depth =
            operands + bodies.iter().filter(|body| matches!(body, Body::Called(..))).count();
        let check = match control {
            Control::If | Control::IfElse => &hidden::CONDITION,
            Control::Repeat => &hidden::ROUNDS,
            Control::For => &hidden::RANGE,
            Control::Loop => return self.shuffle(depth, []),
        };
        self.shuffle(depth, (0..depth).chain(0..operands));
        self.out.word(check);
        self.shuffle(depth + operands, depth..depth + operands);
    }

    fn repetition(&mut self, control: Control, body: &Body) {
        match control {
            Control::Repeat => {
                let (header, end) = self.out.begin_counted_loop();
                self.loop_body(body, end);
                self.out.end_loop((header, end));
            }
            Control::For => self.for_loop(body),
            _ => {
                let (header, end) = (self.out.new_block(), self.out.new_block());
                self.out.enter(header);
                self.loop_body(body, end);
                self.out.end_loop((header, end));
            }
        }
    }

    fn for_loop(&mut self, body: &Body) {
        let range @ [value, step, _] = [(); 3].map(|()| self.out.new_local());
        let (header, end) = (self.out.new_block(), self.out.new_block());
        range.into_iter().rev().for_each(|local| self.out.store(local));
        self.out.enter(header);
        range.into_iter().for_each(|local| self.out.load(local));
        self.out.word(&hidden::IS_PAST_LIMIT);
        self.out.jump_if(end);
        self.out.load(value);
        self.loop_body(body, end);
        self.out.load(value);
        self.out.load(step);
        self.out.word(&hidden::ADVANCE);
        self.out.store(value);
        self.out.end_loop((header, end));
    }

    fn loop_body(&mut self, body: &Body, end: BlockId) {
        let outer = self.loop_end.replace(end);
        self.body(body, false);
        self.loop_end = outer;
    }

    fn body(&mut self, body: &Body, is_last: bool) {
        let site = self.out.site;
        match body {
            Body::Inline(nodes) => self.nodes(nodes, is_last),
            Body::Called(callees, local) => {
                self.out.load(*local);
                self.call(callees, is_last);
            }
        }
        self.out.site = site;
    }

    fn shuffle(&mut self, inputs: usize, sources: impl IntoIterator<Item = usize>) {
        let sources: Vec<_> = sources.into_iter().map(|source| source as u8).collect();
        if inputs > 0 {
            self.out.shuffle(Shape::new(inputs, &sources));
        }
    }
}
