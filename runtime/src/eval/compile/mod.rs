//! Turns a syntax tree into closures. Whatever is outside the subset is refused here, before
//! anything has run.

mod comprehension;
mod expression;
mod failure;
mod function;
mod names;
mod statement;
mod string;
mod target;

use std::rc::Rc;

use foldhash::HashMap;
use ruff_python_ast::Mod;

use self::names::Names;
use super::context::Context;
use super::library::Module;
use super::scope::{self, Name, Variable};
use super::syntax::{self, Form, MAX_NESTING};
use crate::{Error, Result, Value};

pub(super) type Code<T = Value> = Rc<dyn Fn(&mut Context) -> Result<T>>;

/// Gives a closure its type. It returns a `Result` because whatever compiles it does.
fn code<T>(run: impl Fn(&mut Context) -> Result<T> + 'static) -> Result<Code<T>> {
    Ok(Rc::new(run))
}

pub(super) struct Script {
    run: Code,
    /// The first name or module in it that cannot be found.
    pub doubt: Option<String>,
}

impl Script {
    pub fn new(text: &str, form: Form) -> Result<Self> {
        let mut compiler = Compiler::default();
        let run = match &syntax::parse(text, form)? {
            Mod::Expression(tree) => compiler.expression(&tree.body)?,
            Mod::Module(tree) => {
                let body = compiler.block(&tree.body)?;
                code(move |context| body(context).map(|_| Value::NONE))?
            }
        };
        compiler.names.resolve()?;
        Ok(Self { run, doubt: compiler.doubt() })
    }

    pub fn run(&self, context: &mut Context) -> Result<Value> {
        (self.run)(context)
    }
}

#[derive(Default)]
struct Compiler {
    nesting: usize,
    in_loop: bool,
    /// Whether this is what a comprehension loops over, where `:=` is not allowed.
    in_iterable: bool,
    names: Names,
    modules: HashMap<Name, Module>,
    failed_lookup: Option<Error>,
}

impl Compiler {
    fn nested<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > MAX_NESTING {
            return Err(syntax::too_deep());
        }
        self.nesting += 1;
        let compiled = super::budget::with_stack_room(self.nesting, || compile(self));
        self.nesting -= 1;
        compiled
    }

    fn assigns(&mut self, name: &str) -> Result<Rc<Variable>> {
        self.modules.remove(name);
        self.names.assign(name)
    }

    /// Notes a look-up that will fail if it is reached. The program may well be ready for that.
    fn look_ahead<T>(&mut self, found: Result<T>) -> Option<T> {
        found.map_err(|error| _ = self.failed_lookup.get_or_insert(error)).ok()
    }

    fn doubt(self) -> Option<String> {
        let missing = self.names.missing().map(scope::undefined);
        self.failed_lookup.or(missing).map(|error| error.message().to_owned())
    }
}

fn outside_subset<T>(construct: &str) -> Result<T> {
    Err(Error::of("NotImplementedError", format!("{construct} is outside the Python subset")))
}
