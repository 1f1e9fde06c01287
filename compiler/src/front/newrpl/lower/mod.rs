//! Turns the tree into IR.
//!
//! Variables are kept in one of two ways. [`Placed`] gives each an IR local or global, which needs
//! the whole program and every name that it can meet. [`Dynamic`] looks names up in the runtime.
//! It serves the REPL, programs that compute a name for `LSTO`, and runs whose arguments hold
//! names that the program might use as variables.

mod constants;
mod control;
mod dynamic;
mod names;
mod placed;

use std::collections::BTreeMap;

use constants::Constants;
use dynamic::Dynamic;
use placed::Placed;
use rpp_runtime::Value;
use rpp_runtime::lang::newrpl::names::Symbol;
use rpp_runtime::lang::newrpl::process::{ARGUMENTS, DECLARE, DESCRIBE, SHOW_STACK};
use rpp_runtime::word::Shape;

use super::command::Command;
use super::reach;
use super::resolve::Usage;
use super::tree::{Reference, Scope, Symbols, Tree};
use crate::ir::{Branching, Builder, FuncId, Key, Module, Table, TableId};

/// A way of keeping variables. The methods emit code; loading an undefined name gives `unset`.
trait Variables {
    /// What the code keeps from the start of a scope.
    type Opened;

    fn begin_function(&mut self, _function: usize) {}
    fn open(&mut self, code: &mut Builder, scope: &Scope) -> Self::Opened;
    fn close(&mut self, code: &mut Builder, scope: &Scope, opened: &Self::Opened);

    /// `( -- x )`
    fn load(&mut self, code: &mut Builder, reference: &Reference);
    /// `( x -- )`, like the next two.
    fn store(&mut self, code: &mut Builder, reference: &Reference);
    fn store_local(&mut self, code: &mut Builder, local: &Reference, body: &Self::Opened);
    fn make_local(&mut self, code: &mut Builder, local: &Reference);

    /// `( name -- x )`
    fn load_named(&self, code: &mut Builder);
    /// `( x name -- )`, like the next.
    fn store_named(&self, code: &mut Builder);
    fn store_local_named(&self, code: &mut Builder, body: &Self::Opened);
    /// `( name -- )`
    fn purge_named(&self, code: &mut Builder);

    fn has_value(&self, reference: &Reference) -> bool {
        reference.is_bound
    }

    /// The function that a name always means.
    fn procedure(&self, _name: usize) -> Option<usize> {
        None
    }

    fn names_escape(&self) -> bool {
        true
    }
}

pub fn program(tree: &Tree, symbols: &Symbols, usage: &Usage) -> Module {
    let mut module = Module::new(&DESCRIBE);
    let mut unit = Unit::new(&mut module, tree, symbols);
    let placed = (!usage.computed.contains(&Command::Lsto)).then(|| {
        let reach = reach::analyse(tree, usage);
        let run = reach.escapes.contains(&true).then(|| run_table(unit.module));
        let variables = Placed::new(unit.module, symbols, usage, &reach);
        unit.version(variables, run, |function| reach.escapes[function], "")
    });
    let dynamic = usage.computed.iter().any(|command| command.takes_name()).then(|| {
        let run = run_table(unit.module);
        unit.version(Dynamic, Some(run), |_| true, " (dynamic)")
    });

    let mut code = unit.prologue(&Declared::default());
    code.word(&ARGUMENTS);
    if let Some((placed, dynamic)) = placed.zip(dynamic) {
        let (without_names, done) = (code.new_block(), code.new_block());
        code.continue_if(without_names);
        code.call(dynamic);
        code.jump(done);
        code.enter(without_names);
        code.call(placed);
        code.enter(done);
    } else if let Some(only) = placed.or(dynamic) {
        code.shuffle(Shape::DROP);
        code.call(only);
    }
    code.word(&SHOW_STACK);
    module.functions[module.entry] = code.finish();
    module
}

/// A module that grows by one command line at a time.
pub struct Lines {
    pub module: Module,
    run: TableId,
    declared: Declared,
}

impl Default for Lines {
    fn default() -> Self {
        let mut module = Module::new(&DESCRIBE);
        Self { run: run_table(&mut module), module, declared: Declared::default() }
    }
}

impl Lines {
    /// Adds a line, and returns the function that runs it. That must be called before the next.
    pub fn add(&mut self, tree: &Tree, symbols: &Symbols) -> FuncId {
        let mut unit = Unit::new(&mut self.module, tree, symbols);
        unit.survives_errors = true;
        let line = unit.version(Dynamic, Some(self.run), |_| true, "");
        let mut code = unit.prologue(&self.declared);
        code.call(line);
        self.declared =
            Declared { names: symbols.names.len(), programs: symbols.program_texts.len() };
        self.module.functions.push(code.finish())
    }
}

/// How many texts the runtime has been given.
#[derive(Default)]
struct Declared {
    names: usize,
    programs: usize,
}

/// One tree on its way into a module.
struct Unit<'a> {
    module: &'a mut Module,
    tree: &'a Tree,
    symbols: &'a Symbols,
    constants: Constants,
    /// Whether variables can be looked at after an error.
    survives_errors: bool,
}

/// The tree's functions, for one way of keeping variables.
struct Version<V> {
    variables: V,
    /// One for each program, then the top level.
    functions: Vec<FuncId>,
    /// Runs a program and leaves any other object. Absent if no program is ever an object.
    run: Option<TableId>,
    /// `EVAL` of a name; built when first needed.
    evaluate_name: Option<FuncId>,
}

/// Builds one function.
struct Lowerer<'a, 'u, V: Variables> {
    unit: &'a mut Unit<'u>,
    version: &'a mut Version<V>,
    code: Builder,
    definition: &'a str,
    /// The start of the innermost `« »` body.
    body: V::Opened,
}

impl<'a> Unit<'a> {
    fn new(module: &'a mut Module, tree: &'a Tree, symbols: &'a Symbols) -> Self {
        Self { module, tree, symbols, constants: Constants::default(), survives_errors: false }
    }

    /// Lowers the whole tree, and returns the function of its top level.
    fn version(
        &mut self,
        variables: impl Variables,
        run: Option<TableId>,
        escapes: impl Fn(usize) -> bool,
        suffix: &str,
    ) -> FuncId {
        let Self { tree, symbols, .. } = *self;
        let programs = tree.programs.iter().map(|program| {
            let definition = program.definition.map(|name| symbols.names[name].as_str());
            (&program.body, definition.unwrap_or("program"), definition.unwrap_or_default())
        });
        let bodies: Vec<_> = programs.chain([(&tree.main, "top level", "")]).collect();
        let functions = bodies.iter().map(|_| self.module.declare("")).collect();
        let mut version = Version { variables, functions, run, evaluate_name: None };
        for (function, (body, name, definition)) in bodies.into_iter().enumerate() {
            version.variables.begin_function(function);
            let (id, mut code) =
                (version.functions[function], Builder::new([name, suffix].concat()));
            let opened = version.variables.open(&mut code, body);
            let (unit, version) = (&mut *self, &mut version);
            let mut lowerer = Lowerer { unit, version, code, definition, body: opened };
            lowerer.finish_body(body);
            let built = lowerer.code.finish();
            self.module.functions[id] = built;
        }
        if let Some(run) = run {
            let programs = tree.programs.iter().zip(&version.functions).enumerate();
            let cases = programs
                .filter(|&(function, _)| escapes(function))
                .map(|(_, (program, &id))| (Key::Atom(Symbol::Program(program.number).atom()), id));
            self.module.tables[run].cases.extend(cases);
        }
        version.functions[tree.programs.len()]
    }

    /// Starts the function that sets up what the lowered code expects.
    fn prologue(self, declared: &Declared) -> Builder {
        let strings = |texts: &[String]| {
            Value::list(Vec::from_iter(texts.iter().map(|text| Value::str(text))))
        };
        let mut code = Builder::new("main");
        code.push(strings(&self.symbols.names[declared.names..]));
        code.push(strings(&self.symbols.program_texts[declared.programs..]));
        code.word(&DECLARE);
        self.constants.build(&mut code);
        code
    }
}

fn run_table(module: &mut Module) -> TableId {
    let default = module.declare("leave");
    module.tables.push(Table { cases: BTreeMap::new(), default })
}

impl<V: Variables> Branching for Lowerer<'_, '_, V> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.code
    }
}
