//! The REPL. Each entry is one command line, after which the stack is shown by levels.

use rpp_runtime::error::Kind;
use rpp_runtime::words::newrpl::names::Names;
use rpp_runtime::words::newrpl::print::print;
use rpp_runtime::{Machine, Result};

use super::lower::Lines;
use super::parse::{Rejection, parse};
use super::resolve::resolve;
use super::tree::{Symbols, Tree};
use crate::front::{Key, Reply, Session, Terminal};
use crate::interp;
use crate::source::Sources;

const SHOWN_LEVELS: usize = 20;

#[derive(Default)]
pub struct Repl {
    sources: Sources,
    symbols: Symbols,
    lines: Lines,
    /// The lines of an entry that is not complete yet.
    pending: String,
    /// The globals after the last entry.
    defined: Vec<String>,
}

impl Repl {
    fn parse(&mut self) -> Result<Tree, Rejection> {
        let file = self.sources.add("input", self.pending.as_str());
        parse(&self.sources[file].text, file, &mut self.symbols)
    }

    fn reject(&mut self, rejection: &Rejection, terminal: &mut Terminal) -> Result<()> {
        self.pending.clear();
        rejection.errors.iter().try_for_each(|error| {
            terminal.machine.env.console.write_stderr(error.render(&self.sources, terminal.colour))
        })
    }

    fn run(&mut self, mut tree: Tree, machine: &mut Machine) -> Result<()> {
        self.pending.clear();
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

impl Session for Repl {
    fn prompt(&self) -> String {
        if self.pending.is_empty() { "> " } else { "… " }.to_owned()
    }

    fn line(&mut self, line: &str, terminal: &mut Terminal) -> Result<Reply> {
        self.pending.extend([line, "\n"]);
        match self.parse() {
            Ok(tree) => {
                self.run(tree, &mut terminal.machine)?;
                show_levels(&mut terminal.machine)?;
            }
            Err(rejection) if rejection.is_unfinished => {}
            Err(rejection) => self.reject(&rejection, terminal)?,
        }
        Ok(Reply::Continue)
    }

    fn key(&mut self, key: Key, _: &mut Terminal) -> Result<Reply> {
        match key {
            Key::Quit => return Ok(Reply::Quit(0)),
            Key::Cancel => self.pending.clear(),
            Key::Save => {}
        }
        Ok(Reply::Continue)
    }

    fn finish(&mut self, terminal: &mut Terminal) -> Result<i32> {
        match self.parse() {
            Ok(_) => Ok(0),
            Err(rejection) => self.reject(&rejection, terminal).map(|()| 1),
        }
    }

    fn names(&self, _: &Machine) -> Vec<String> {
        self.defined.clone()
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
