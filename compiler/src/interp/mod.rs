//! Runs the IR as it leaves the front end, on the same runtime as compiled code.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

use rpp_runtime::error::Kind;
use rpp_runtime::machine::report;
use rpp_runtime::{Error, Machine, Result, Stack, Value};

use crate::ir::{
    Block, BlockId, Callee, Entity, Exit, FuncId, Function, Instr, Key, Module, Op, Place, SiteId,
};
use crate::source::Sources;

const MAX_CALL_DEPTH: usize = 8_000_000;

pub use rpp_runtime::machine::INTERRUPT;

/// Runs a whole program, reports a failure on the machine's stderr, and returns the exit status.
pub fn run_program(module: &Module, sources: &Sources, machine: &mut Machine) -> i32 {
    let outcome = run(module, module.entry, machine);
    report::conclude(outcome, machine, |error, machine| describe(error, module, sources, machine))
}

/// The report of a run-time error, as an executable would print it.
pub fn describe(
    error: &Error,
    module: &Module,
    sources: &Sources,
    machine: &mut Machine,
) -> String {
    let location = error.site().map(|site| module.location(SiteId(site), sources));
    report::render(error, location, machine, |machine| module.describe.run(machine))
}

/// Calls one function. The module may have grown since the machine last ran it.
pub fn run(module: &Module, function: FuncId, machine: &mut Machine) -> Result<()> {
    for global in module.globals.values().skip(machine.globals.len()) {
        machine.globals.declare(global.exposed.then_some(&global.name), global.initial.clone());
    }
    let mut interpreter = Interpreter { module, machine, callers: Vec::new(), locals: Vec::new() };
    let mut frame = interpreter.enter(function);
    while let Err(error) = interpreter.execute(&mut frame) {
        frame = interpreter.unwind(frame, error)?;
    }
    Ok(())
}

struct Interpreter<'a> {
    module: &'a Module,
    machine: &'a mut Machine,
    callers: Vec<Frame<'a>>,
    locals: Vec<Value>,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    function: &'a Function,
    block: &'a Block,
    /// How many of the block's instructions have been started; one more for its exit.
    started: u32,
    first_local: u32,
}

impl Frame<'_> {
    fn go_to(&mut self, block: BlockId) {
        (self.block, self.started) = (&self.function.blocks[block], 0);
    }

    fn current(&self) -> Option<&Instr> {
        self.block.instrs.get(self.started as usize - 1)
    }
}

impl<'a> Interpreter<'a> {
    fn enter(&mut self, function: FuncId) -> Frame<'a> {
        let (function, first_local) = (&self.module.functions[function], self.locals.len() as u32);
        self.locals.extend((0..function.locals).map(|_| Value::NONE));
        Frame { function, block: &function.blocks[BlockId::ENTRY], started: 0, first_local }
    }

    /// Runs until the outermost call returns or something fails.
    fn execute(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        loop {
            let next = frame.block.instrs.get(frame.started as usize);
            frame.started += 1;
            if let Some(instr) = next {
                self.step(&instr.op, frame)?;
                continue;
            }
            match &frame.block.exit {
                Exit::Jump(target) => self.jump(frame, *target)?,
                Exit::Branch { then, otherwise } => {
                    let taken = self.machine.stack.pop()?.is(&Value::bool(true));
                    self.jump(frame, if taken { *then } else { *otherwise })?;
                }
                Exit::Switch { cases, default } => {
                    let target = select(&mut self.machine.stack, cases, *default)?;
                    self.jump(frame, target)?;
                }
                Exit::TailCall(callee) => {
                    let function = self.resolve(*callee)?;
                    self.locals.truncate(frame.first_local as usize);
                    *frame = self.enter(function);
                }
                Exit::Return => {
                    self.locals.truncate(frame.first_local as usize);
                    let Some(caller) = self.callers.pop() else { return Ok(()) };
                    *frame = caller;
                }
                Exit::Raise => return Err(self.machine.env.take_failure()),
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, op: &Op, frame: &mut Frame<'a>) -> Result<()> {
        match op {
            Op::Push(value) => self.machine.stack.push(value.clone()),
            Op::Shuffle(shape) => shape.shuffle(&mut self.machine.stack)?,
            Op::Word(word) => word.run(self.machine)?,
            Op::Load(place) => {
                let value = self.place(*place, frame).clone();
                self.machine.stack.push(value);
            }
            Op::Store(place) => *self.place(*place, frame) = self.machine.stack.pop()?,
            Op::Call(callee) => {
                if self.callers.len() + self.locals.len() / 2 >= MAX_CALL_DEPTH {
                    return Err(Error::exhausted());
                }
                let function = self.resolve(*callee)?;
                self.callers.push(*frame);
                *frame = self.enter(function);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn place(&mut self, place: Place, frame: &Frame) -> &mut Value {
        match place {
            Place::Global(id) => &mut self.machine.globals[id.index()],
            Place::Local(id) => &mut self.locals[frame.first_local as usize + id.index()],
        }
    }

    #[inline(always)]
    fn jump(&mut self, frame: &mut Frame, target: BlockId) -> Result<()> {
        self.poll()?;
        frame.go_to(target);
        Ok(())
    }

    #[inline(always)]
    fn resolve(&mut self, callee: Callee) -> Result<FuncId> {
        self.poll()?;
        match callee {
            Callee::Direct(function) => Ok(function),
            Callee::Table(table) => {
                let table = &self.module.tables[table];
                select(&mut self.machine.stack, &table.cases, table.default)
            }
        }
    }

    /// Every loop and every recursion passes through here.
    #[inline(always)]
    fn poll(&self) -> Result<()> {
        if INTERRUPT.load(Ordering::Relaxed) {
            INTERRUPT.store(false, Ordering::Relaxed);
            return Err(Error::with_kind(Kind::Interrupt, "interrupted"));
        }
        self.machine.stack.check_room(0)
    }

    /// Finds the nearest handler, or gives the error back if there is none.
    #[cold]
    fn unwind(&mut self, mut frame: Frame<'a>, mut error: Error) -> Result<Frame<'a>> {
        loop {
            let site = frame.current().map_or(frame.block.exit_site, |instr| instr.site);
            error.locate(site.map(|site| site.0));
            let leaving =
                frame.current().is_none() && matches!(frame.block.exit, Exit::TailCall(_));
            if let Some(handler) = frame.block.handler.filter(|_| !leaving) {
                self.machine.env.failure = Some(error);
                frame.go_to(handler);
                return Ok(frame);
            }
            self.locals.truncate(frame.first_local as usize);
            let Some(caller) = self.callers.pop() else { return Err(error) };
            frame = caller;
        }
    }
}

fn select<T: Copy>(stack: &mut Stack, cases: &BTreeMap<Key, T>, default: T) -> Result<T> {
    let [key] = stack.peek()?;
    let Some(&case) = Key::of(key).and_then(|key| cases.get(&key)) else { return Ok(default) };
    stack.discard(1);
    Ok(case)
}
