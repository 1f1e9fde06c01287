//! The functions that join an open program's native code to the runtime's evaluator.

use std::collections::BTreeMap;

use rpp_runtime::Value;
use rpp_runtime::lang::codswallop::evaluator::Request;
use rpp_runtime::lang::codswallop::hidden::{
    Duty, INTERPRET, IS_INERT, LEFTOVER, NEXT_DUTY, RESUME, TAKE_OVER,
};
use rpp_runtime::lang::codswallop::world::Register;
use rpp_runtime::word::Shape;

use super::{Unit, register};
use crate::ir::{BlockId, Builder, Callee, Exit, FuncId, Key, Op, Table, TableId};

pub struct Evaluator {
    /// Evaluates any object.
    pub table: TableId,
    /// `( request -- )`: makes the evaluator's calls for it, until its activation ends.
    pub driver: FuncId,
    /// `( step code rows keyed -- ended )`: obeys the signal for a frame, and tells whether the frame
    /// is over.
    cases_attendant: FuncId,
    /// `( step code -- ended )`
    block_attendant: FuncId,
}

impl Evaluator {
    pub(super) fn declare(Unit { module, functions, .. }: &mut Unit) -> Self {
        let [default, driver, cases_attendant, block_attendant] =
            ["evaluate", "drive", "attend", "attend-block"].map(|name| module.declare(name));
        let cases = functions.iter().filter_map(|(code, &id)| Some((Key::of(&code.code())?, id)));
        let table = module.tables.push(Table { cases: cases.collect(), default });
        let evaluator = Self { table, driver, cases_attendant, block_attendant };
        let mut write = |id: FuncId, body: fn(&Self, &mut Builder)| {
            let mut code = Builder::new(&module.functions[id].name);
            body(&evaluator, &mut code);
            module.functions[id] = code.finish();
        };
        write(default, Self::evaluate);
        write(driver, Self::drive);
        write(cases_attendant, Self::attend);
        write(block_attendant, Self::attend_block);
        evaluator
    }

    pub fn attendant(&self, for_cases: bool) -> FuncId {
        if for_cases { self.cases_attendant } else { self.block_attendant }
    }

    /// A `BEVAL` in the first frame leaves its object to be evaluated after the file has ended.
    pub fn evaluate_leftovers(&self, code: &mut Builder) {
        let (again, done) = (code.new_block(), code.new_block());
        code.enter(again);
        code.word(&LEFTOVER);
        code.continue_if(done);
        code.word(&INTERPRET);
        code.call(self.driver);
        code.jump(again);
    }

    fn evaluate(&self, code: &mut Builder) {
        let done = code.new_block();
        code.word(&IS_INERT);
        code.jump_if(done);
        code.word(&INTERPRET);
        code.end(Exit::TailCall(Callee::Direct(self.driver)));
    }

    fn drive(&self, code: &mut Builder) {
        let again = code.new_block();
        code.enter(again);
        let requests = [Request::Return, Request::TailCall, Request::Call, Request::Resume];
        let [_, tail_call, call, resume] = switch(code, requests.map(|request| request as i64));
        code.enter(tail_call);
        code.end(Exit::TailCall(Callee::Table(self.table)));
        code.enter(call);
        code.emit(Op::Call(Callee::Table(self.table)));
        code.enter(resume);
        code.word(&RESUME);
        code.jump(again);
    }

    fn attend(&self, code: &mut Builder) {
        let (depth, again) = (code.new_local(), code.new_block());
        let arguments = [(); 4].map(|()| code.new_local());
        arguments.iter().rev().for_each(|&argument| code.store(argument));
        code.load(register(Register::Depth));
        code.store(depth);
        code.enter(again);
        code.word(&NEXT_DUTY);
        let duties = [Duty::GoOn, Duty::Evaluate, Duty::HandOver, Duty::Leave];
        let [go_on, evaluate, hand_over, leave] = switch(code, duties.map(|duty| duty as i64));
        code.enter(go_on);
        code.push(Value::bool(false));
        code.end(Exit::Return);

        code.enter(evaluate);
        code.load(arguments[1]);
        code.store(register(Register::Block));
        code.emit(Op::Call(Callee::Table(self.table)));
        code.load(depth);
        code.store(register(Register::Depth));
        code.jump(again);

        code.enter(hand_over);
        arguments.iter().for_each(|&argument| code.load(argument));
        code.word(&TAKE_OVER);
        code.call(self.driver);
        code.enter(leave);
        code.push(Value::bool(true));
    }

    fn attend_block(&self, code: &mut Builder) {
        code.push(Value::NONE);
        code.push(Value::bool(false));
        code.end(Exit::TailCall(Callee::Direct(self.cases_attendant)));
    }
}

/// Pops one of the `numbers`, and gives the block that each leads to.
fn switch<const N: usize>(code: &mut Builder, numbers: [i64; N]) -> [BlockId; N] {
    let (blocks, default) = (numbers.map(|_| code.new_block()), code.new_block());
    let cases = BTreeMap::from_iter(numbers.map(Key::Int).into_iter().zip(blocks).skip(1));
    code.end(Exit::Switch { cases, default });
    code.enter(default);
    code.shuffle(Shape::DROP);
    code.jump(blocks[0]);
    blocks
}
