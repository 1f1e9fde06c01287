//! A REPL that gathers lines until they parse, and then runs them as one entry.

use rpp_runtime::{Machine, Result};

use super::{Key, Reply, Session, Terminal};

pub trait Evaluator {
    type Entry;
    type Errors;

    fn start(&mut self, _machine: &mut Machine) {}

    fn parse(&mut self, text: &str, machine: &mut Machine) -> Result<Self::Entry, Self::Errors>;

    /// Whether all that is wrong is that the text ends too soon.
    fn is_unfinished(errors: &Self::Errors) -> bool;

    fn render(&self, errors: &Self::Errors, text: &str, colour: bool) -> String;

    /// Shows the entry's result or its error. An `Err` ends the session.
    fn run(&mut self, entry: Self::Entry, machine: &mut Machine) -> Result<()>;

    /// The user's own names, for completion.
    fn names(&self, machine: &Machine) -> Vec<String>;
}

#[derive(Default)]
pub struct Entries<E> {
    evaluator: E,
    /// The lines of an entry that is not complete yet.
    pending: String,
}

impl<E: Evaluator> Entries<E> {
    fn reject(&mut self, errors: &E::Errors, terminal: &mut Terminal) -> Result<()> {
        let report = self.evaluator.render(errors, &self.pending, terminal.colour);
        self.pending.clear();
        terminal.machine.env.console.write_stderr(report)
    }
}

impl<E: Evaluator> Session for Entries<E> {
    fn start(&mut self, terminal: &mut Terminal) -> Result<Reply> {
        self.evaluator.start(&mut terminal.machine);
        Ok(Reply::Continue)
    }

    fn prompt(&self) -> String {
        if self.pending.is_empty() { "> " } else { "… " }.to_owned()
    }

    fn line(&mut self, line: &str, terminal: &mut Terminal) -> Result<Reply> {
        self.pending.extend([line, "\n"]);
        match self.evaluator.parse(&self.pending, &mut terminal.machine) {
            Ok(entry) => {
                self.pending.clear();
                self.evaluator.run(entry, &mut terminal.machine)?;
            }
            Err(errors) if E::is_unfinished(&errors) => {}
            Err(errors) => self.reject(&errors, terminal)?,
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
        match self.evaluator.parse(&self.pending, &mut terminal.machine) {
            Ok(_) => Ok(0),
            Err(errors) => self.reject(&errors, terminal).map(|()| 1),
        }
    }

    fn names(&self, machine: &Machine) -> Vec<String> {
        self.evaluator.names(machine)
    }
}
