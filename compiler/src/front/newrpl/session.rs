//! The REPL. Each entry is one command line, after which the stack is shown by levels.

use rpp_runtime::error::Kind;
use rpp_runtime::lang::newrpl::names::Names;
use rpp_runtime::lang::newrpl::printer::print;
use rpp_runtime::{Machine, Result};

use super::lower::Lines;
use super::parser::{Rejection, parse};
use super::resolve::resolve;
use super::tree::{Symbols, Tree};
use crate::front::session::entries::Evaluator;
use crate::interp;
use crate::source::Sources;

const SHOWN_LEVELS: usize = 20;

#[derive(Default)]
pub struct Repl {
    sources: Sources,
    symbols: Symbols,
    lines: Lines,
    /// The globals after the last entry.
    defined: Vec<String>,
}

impl Evaluator for Repl {
    type Entry = Tree;
    type Errors = Rejection;

    fn parse(&mut self, text: &str, _: &mut Machine) -> Result<Tree, Rejection> {
        let file = self.sources.add("input", text);
        parse(text, file, &mut self.symbols)
    }

    fn is_unfinished(rejection: &Rejection) -> bool {
        rejection.is_unfinished
    }

    fn render(&self, rejection: &Rejection, _: &str, colour: bool) -> String {
        rejection.errors.iter().map(|error| error.render(&self.sources, colour)).collect()
    }

    fn run(&mut self, tree: Tree, machine: &mut Machine) -> Result<()> {
        self.execute(tree, machine)?;
        show_levels(machine)
    }

    fn names(&self, _: &Machine) -> Vec<String> {
        self.defined.clone()
    }
}

impl Repl {
    fn execute(&mut self, mut tree: Tree, machine: &mut Machine) -> Result<()> {
        resolve(&mut tree, self.symbols.names.len());
        let (function, depth) = (self.lines.add(&tree, &self.symbols), machine.stack.len());
        let outcome = interp::run(&self.lines.module, function, machine);
        let names = machine.env.state::<Names>();
        names.scopes.restore(&mut names.variables, 0);
        self.defined = names.defined().map(String::from).collect();
        let Err(error) = outcome else { return Ok(()) };
        if error.kind() == Kind::Exhausted {
            // A full stack would make every later line fail too.
            machine.stack.truncate(depth);
        }
        let report = interp::describe(&error, &self.lines.module, &self.sources, machine);
        machine.env.console.write_stderr(report)
    }
}

fn show_levels(machine: &mut Machine) -> Result<()> {
    let Machine { stack, env, .. } = machine;
    let hidden = stack.len().saturating_sub(SHOWN_LEVELS);
    if hidden > 0 {
        env.console.write_line(format!("({hidden} more)"))?;
    }
    for (position, object) in stack.iter().enumerate().skip(hidden) {
        let mut text = String::new();
        if let Err(error) = print(env.state(), object, &mut text) {
            text = format!("({error})");
        }
        env.console.write_line(format!("{}: {text}", stack.len() - position))?;
    }
    Ok(())
}
