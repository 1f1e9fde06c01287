//! Turns a syntax tree into closures. Whatever is outside the subset is refused here, before
//! anything has run.

mod comprehension;
mod expression;
mod failure;
mod function;
mod statement;
mod string;
mod target;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use ruff_python_ast::Mod;

use super::context::Context;
use super::library::Module;
use super::scope::{self, Name};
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
    /// How many comprehensions lie between here and the scope in which `:=` assigns.
    comprehensions: usize,
    assigned: HashSet<Name>,
    /// The names read that are not built in.
    needed: Vec<Name>,
    /// Whether a call of `exec` may assign names that the text does not show.
    assigns_unseen: bool,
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

    fn assigns(&mut self, name: &str) -> Name {
        let name = Name::from(name);
        self.assigned.insert(name.clone());
        self.modules.remove(&name);
        name
    }

    /// Notes a look-up that will fail if it is reached. The program may well be ready for that.
    fn look_ahead<T>(&mut self, found: Result<T>) -> Option<T> {
        found.map_err(|error| _ = self.failed_lookup.get_or_insert(error)).ok()
    }

    fn doubt(self) -> Option<String> {
        let is_missing = |name: &&Name| !self.assigns_unseen && !self.assigned.contains(*name);
        let missing = self.needed.iter().find(is_missing).map(|name| scope::undefined(name));
        self.failed_lookup.or(missing).map(|error| error.message().to_owned())
    }
}

fn outside_subset<T>(construct: &str) -> Result<T> {
    Err(Error::of("NotImplementedError", format!("{construct} is outside the Python subset")))
}
