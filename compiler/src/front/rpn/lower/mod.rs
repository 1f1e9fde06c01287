//! Lowers a program to the stack IR.
//!
//! Each variable is a global that is `unset` while undefined. Keys and procedures are atoms, and
//! where the analysis has not found the one that an operator gets, a table leads from the atom to
//! the variable or the code.

mod code;
mod control;
mod evaluator;
mod tables;

use std::collections::HashMap;

use code::Code;
use rpp_runtime::Value;
use rpp_runtime::lang::rpn::hidden;
use rpp_runtime::lang::rpn::item::{self, CONSTANTS, Name};
use tables::Purpose;

use super::analysis::Facts;
use super::program::{ProcedureId, Tree};
use crate::ir::{Entities, FuncId, Module, Place, TableId};

pub fn program(program: &Tree) -> Module {
    Lowering::new(program, false).finish()
}

/// The module of a REPL, and its function `( code -- )` that runs what has been read.
pub fn session(program: &Tree) -> (Module, FuncId) {
    let mut lowering = Lowering::new(program, true);
    let evaluator = lowering.evaluator();
    let flags = [lowering.looping, lowering.exiting];
    let start = lowering.function("evaluate-input", |code| {
        // A failure may have left them set.
        flags.into_iter().for_each(|flag| code.set(flag, false));
        code.out.call(evaluator);
    });
    (lowering.finish(), start)
}

struct Lowering<'a> {
    program: &'a Tree,
    facts: Facts,
    /// Whether the code may come from a terminal.
    in_session: bool,
    module: Module,
    procedures: Entities<ProcedureId, FuncId>,
    variables: HashMap<Name, Place>,
    /// Whether a loop is running that an `exit` in a called procedure would end.
    looping: Place,
    /// Whether such an `exit` is on its way to that loop. Each caller tests it and returns.
    exiting: Place,
    tables: HashMap<Purpose, TableId>,
    evaluator: Option<FuncId>,
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Tree, in_session: bool) -> Self {
        let mut module = Module::new(&hidden::DESCRIBE);
        let procedures = program.procedures.map(|procedure| match procedure.name.as_str() {
            "" => module.declare("procedure"),
            name => module.declare(name),
        });
        let [looping, exiting] = ["(looping)", "(exiting)"]
            .map(|name| Place::Global(module.global(name, Value::bool(false), false)));
        let (variables, tables, evaluator) = Default::default();
        let facts = Facts::of(program);
        Self {
            program,
            facts,
            in_session,
            module,
            procedures,
            variables,
            looping,
            exiting,
            tables,
            evaluator,
        }
    }

    fn finish(mut self) -> Module {
        let program = self.program;
        for (id, procedure) in program.procedures.iter() {
            self.define(self.procedures[id], |code| {
                code.definition = &procedure.name;
                code.nodes(&procedure.body, true);
            });
        }
        self.define(self.module.entry, |code| {
            code.is_top_level = true;
            let procedures = || program.procedures.values();
            code.out.push(texts(program.names.iter().map(|(_, text)| text)));
            code.out.push(texts(procedures().map(|procedure| procedure.printed.as_str())));
            let stored = procedures().filter(|_| program.lists_variables);
            code.out.push(texts(stored.map(|procedure| procedure.stored.as_str())));
            code.out.word(&hidden::DECLARE);
            code.nodes(&program.main, false);
        });
        if program.lists_variables {
            CONSTANTS.iter().filter_map(|(name, _)| program.names.find(name)).for_each(|name| {
                self.variable(name);
            });
        }
        self.module
    }

    fn function(&mut self, name: &str, emit: impl FnOnce(&mut Code<'_, 'a>)) -> FuncId {
        let id = self.module.declare(name);
        self.define(id, emit);
        id
    }

    fn define(&mut self, id: FuncId, emit: impl FnOnce(&mut Code<'_, 'a>)) {
        let name = self.module.functions[id].name.clone();
        let mut code = Code::new(self, name);
        emit(&mut code);
        self.module.functions[id] = code.out.finish();
    }

    fn variable(&mut self, name: Name) -> Place {
        *self.variables.entry(name).or_insert_with(|| {
            let text = &self.program.names[name];
            let constant = CONSTANTS.iter().find(|&&(constant, _)| constant == text);
            let initial = constant.map_or(Value::UNSET, |&(_, number)| Value::float(number));
            Place::Global(self.module.global(text, initial, self.program.lists_variables))
        })
    }
}

fn procedure_atom(id: ProcedureId) -> Value {
    item::compiled_procedure(id.0 as usize)
}

fn texts<'t>(texts: impl Iterator<Item = &'t str>) -> Value {
    Value::tuple(texts.map(Value::str).collect::<Vec<_>>())
}
