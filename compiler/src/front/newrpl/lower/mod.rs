//! Turns the tree into IR.
//!
//! Variables are kept in one of two ways. [`Placed`] gives each an IR local or global, which needs
//! the whole program and every name that it can meet. [`Dynamic`] looks names up in the runtime.
//! It serves the REPL, programs that compute a name for `LSTO` or may run a string, and runs whose
//! arguments hold names that the program might use as variables.

mod commands;
mod constants;
mod control;
mod dynamic;
mod names;
mod placed;
mod rounds;
mod running;
mod scopes;

use std::collections::HashMap;

use constants::Constants;
use dynamic::Dynamic;
use placed::Placed;
use rpp_runtime::Value;
use rpp_runtime::lang::newrpl::names::Names;
use rpp_runtime::lang::newrpl::process::{
    ANY_ARGUMENTS, ARGUMENTS, DECLARE, DESCRIBE, RUNNABLE_ARGUMENTS, SHOW_STACK,
};
use rpp_runtime::lang::newrpl::syntax::command::Command;
use rpp_runtime::lang::newrpl::syntax::resolve::Usage;
use rpp_runtime::lang::newrpl::syntax::tree::{Features, Reference, Scope, Tree};
use rpp_runtime::word::Shape;
use running::{Helper, Runners};

use super::reach;
use crate::ir::{BlockId, Branching, Builder, FuncId, Module};
use crate::source::FileId;

/// A way of keeping variables. The methods emit code; loading an undefined name gives `unset`.
trait Variables {
    /// What the code keeps from the start of a scope.
    type Opened: Clone;

    fn begin_function(&mut self, _function: usize) {}
    fn open(&mut self, code: &mut Builder, scope: &Scope) -> Self::Opened;
    fn close(&mut self, code: &mut Builder, scope: &Scope, opened: &Self::Opened);
    /// Whether code that goes on after a failure could still see the scope's locals, unless it is closed.
    fn outlives_failure(&self, scope: &Scope, is_trapped_here: bool) -> bool;

    /// `( mark -- )`: makes the runtime's scope with this mark the running body.
    fn adopt_body(&self, _code: &mut Builder, _body: &Self::Opened) {}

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

pub fn program(tree: &Tree, names: &Names, usage: &Usage, file: FileId) -> Module {
    let mut module = Module::new(&DESCRIBE);
    let mut unit = Unit::new(&mut module, tree, names, file);
    let (uses, features) = (|command| usage.computed.contains(&command), tree.features);
    let may_run_strings = uses(Command::RunText) || uses(Command::Explode);
    let runs_own_strings = uses(Command::RunText) || uses(Command::Explode) && features.has_strings;
    let placed = (!uses(Command::Lsto) && !runs_own_strings).then(|| {
        let reach = reach::analyse(tree, usage);
        let runners =
            Runners::new(unit.module, reach.escapes.contains(&true), features.has_formulas, false);
        let variables = Placed::new(unit.module, names, usage, &reach);
        unit.version(variables, features, runners, |function| reach.escapes[function], "")
    });
    let dynamic = usage.computed.iter().any(|command| command.takes_name()).then(|| {
        let features = if may_run_strings { Features::ALL } else { features };
        let runners = Runners::new(unit.module, true, features.has_formulas, may_run_strings);
        unit.version(Dynamic, features, runners, |_| true, " (dynamic)")
    });

    let strings = |texts: Vec<&str>| Value::list(Vec::from_iter(texts.into_iter().map(Value::str)));
    let mut code = Builder::new("main");
    code.push(strings((0..usage.names.len()).map(|name| names.spelling(name)).collect()));
    code.push(strings(names.program_texts.iter().map(String::as_str).collect()));
    code.word(&DECLARE);
    unit.constants.build(&mut code);
    code.word(match (may_run_strings, features.is_beyond_core) {
        (true, _) => &RUNNABLE_ARGUMENTS,
        (_, true) => &ANY_ARGUMENTS,
        _ => &ARGUMENTS,
    });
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

/// A module that grows by one command line at a time, each parsed into the machine's own names.
pub struct Lines {
    pub module: Module,
    runners: Runners,
}

impl Default for Lines {
    fn default() -> Self {
        let mut module = Module::new(&DESCRIBE);
        Self { runners: Runners::new(&mut module, true, true, true), module }
    }
}

impl Lines {
    /// Adds a line, and returns the function that runs it.
    pub fn add(&mut self, tree: &Tree, names: &Names, file: FileId) -> FuncId {
        let mut unit = Unit::new(&mut self.module, tree, names, file);
        let line = unit.version(Dynamic, Features::ALL, self.runners, |_| true, "");
        let mut code = Builder::new("main");
        unit.constants.build(&mut code);
        code.call(line);
        self.module.functions.push(code.finish())
    }
}

/// One tree on its way into a module.
struct Unit<'a> {
    module: &'a mut Module,
    tree: &'a Tree,
    names: &'a Names,
    file: FileId,
    constants: Constants,
}

/// The tree's functions, for one way of keeping variables.
struct Version<V> {
    variables: V,
    features: Features,
    /// One for each program, then the top level.
    functions: Vec<FuncId>,
    runners: Runners,
    /// Each is built when first needed.
    helpers: HashMap<Helper, FuncId>,
}

/// Builds one function.
struct Lowerer<'a, 'u, V: Variables> {
    unit: &'a mut Unit<'u>,
    version: &'a mut Version<V>,
    code: Builder,
    definition: &'a str,
    /// The start of the innermost `« »` body.
    body: V::Opened,
    /// Where `EXIT` goes, once one has asked.
    exit: Option<BlockId>,
    /// Whether an `IFERR` of this function is around the code.
    is_trapped: bool,
}

impl<'a> Unit<'a> {
    fn new(module: &'a mut Module, tree: &'a Tree, names: &'a Names, file: FileId) -> Self {
        Self { module, tree, names, file, constants: Constants::default() }
    }

    /// Lowers the whole tree, and returns the function of its top level.
    fn version<V: Variables>(
        &mut self,
        variables: V,
        features: Features,
        runners: Runners,
        escapes: impl Fn(usize) -> bool,
        suffix: &str,
    ) -> FuncId {
        let Self { tree, names, .. } = *self;
        let programs = tree.programs.iter().map(|program| {
            let definition = program.definition.map(|name| names.spelling(name));
            (&program.body, definition.unwrap_or("program"), definition.unwrap_or_default())
        });
        let bodies: Vec<_> = programs.chain([(&tree.main, "top level", "")]).collect();
        let functions = bodies.iter().map(|_| self.module.declare("")).collect();
        let mut version =
            Version { variables, features, functions, runners, helpers: HashMap::new() };
        for (function, (body, name, definition)) in bodies.into_iter().enumerate() {
            version.variables.begin_function(function);
            let id = version.functions[function];
            let mut lowerer =
                Lowerer::new(self, &mut version, [name, suffix].concat(), definition, body);
            lowerer.finish_body(body);
            self.module.functions[id] = lowerer.code.finish();
        }
        if let Some(id) =
            runners.evaluator.filter(|&id| self.module.functions[id].ops().next().is_none())
        {
            let mut lowerer =
                Lowerer::new(self, &mut version, "evaluator".into(), "", &Scope::default());
            lowerer.serve_evaluator();
            self.module.functions[id] = lowerer.code.finish();
        }
        for (function, program) in
            tree.programs.iter().enumerate().filter(|&(function, _)| escapes(function))
        {
            runners.add(self.module, &program.object, version.functions[function]);
        }
        version.functions[tree.programs.len()]
    }
}

impl<'a, 'u, V: Variables> Lowerer<'a, 'u, V> {
    /// Starts a function, and opens the scope of its body.
    fn new(
        unit: &'a mut Unit<'u>,
        version: &'a mut Version<V>,
        name: String,
        definition: &'a str,
        body: &Scope,
    ) -> Self {
        let mut code = Builder::new(name);
        let body = version.variables.open(&mut code, body);
        Self { unit, version, code, definition, body, exit: None, is_trapped: false }
    }
}

impl<V: Variables> Branching for Lowerer<'_, '_, V> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.code
    }
}
