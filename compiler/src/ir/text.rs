//! The IR's text form, which `--emit ir` prints.

use std::fmt::{self, Display, Formatter};

use super::{Callee, Exit, Function, Module, Op, Place};

impl Display for Module {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (id, global) in self.globals.iter() {
            let exposed = if global.exposed { "exposed " } else { "" };
            writeln!(f, "{exposed}global {id:?} {} = {:?}", global.name, global.initial)?;
        }
        for (id, table) in self.tables.iter() {
            writeln!(f, "table {id:?} {:?} default {:?}", table.cases, table.default)?;
        }
        for (id, function) in self.functions.iter() {
            let entry = if id == self.entry { "entry " } else { "" };
            writeln!(f, "\n{entry}function {id:?} {}", function.name)?;
            self.write_blocks(function, f)?;
        }
        Ok(())
    }
}

impl Module {
    fn write_blocks(&self, function: &Function, f: &mut Formatter) -> fmt::Result {
        for (id, block) in function.blocks.iter() {
            match block.handler {
                Some(handler) => writeln!(f, "{id:?}: on failure {handler:?}")?,
                None => writeln!(f, "{id:?}:")?,
            }
            for instr in &block.instrs {
                writeln!(f, "    {}", self.op_text(&instr.op))?;
            }
            writeln!(f, "    {}", self.exit_text(&block.exit))?;
        }
        Ok(())
    }

    fn op_text(&self, op: &Op) -> String {
        match op {
            Op::Push(value) => format!("push {value:?}"),
            Op::Shuffle(shape) => format!("shuffle {shape:?}"),
            Op::Word(word) => format!("word {}", word.name),
            Op::Load(place) => format!("load {}", self.place_text(*place)),
            Op::Store(place) => format!("store {}", self.place_text(*place)),
            Op::Call(callee) => format!("call {}", self.callee_text(*callee)),
        }
    }

    fn exit_text(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(target) => format!("jump {target:?}"),
            Exit::Branch { then, otherwise } => format!("branch {then:?} else {otherwise:?}"),
            Exit::Switch { cases, default } => format!("switch {cases:?} default {default:?}"),
            Exit::Return => "return".to_owned(),
            Exit::TailCall(callee) => format!("tail-call {}", self.callee_text(*callee)),
            Exit::Raise => "raise".to_owned(),
        }
    }

    fn place_text(&self, place: Place) -> String {
        match place {
            Place::Global(id) => format!("{id:?} {}", self.globals[id].name),
            Place::Local(id) => format!("{id:?}"),
        }
    }

    fn callee_text(&self, callee: Callee) -> String {
        match callee {
            Callee::Direct(id) => format!("{id:?} {}", self.functions[id].name),
            Callee::Table(id) => format!("{id:?}"),
        }
    }
}
