//! The REPL: it collects numbered lines, and `run` runs them as a fresh program.

use rpp_runtime::error::Kind;
use rpp_runtime::{Machine, Result};

use super::Rplpp;
use super::lexer::{Role, lex};
use super::parser::minimum_of;
use crate::front::{Key, Language, Reply, Request, Session, Terminal};
use crate::interp;
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;

const GREETING: &str = "RPL++ 1.3.0. Enter the lines of a program, then `run`. `exit` leaves.";
const MAX_LINES: usize = 1_000_000;

#[derive(Default)]
pub struct Repl {
    lines: Vec<String>,
    /// The index of the line that is typed next.
    next: usize,
}

impl Repl {
    fn store(&mut self, line: &str) {
        if self.lines.len() <= self.next {
            self.lines.resize(self.next + 1, String::new());
        }
        self.lines[self.next] = line.to_owned();
        self.next += 1;
    }

    fn run(&mut self, terminal: &mut Terminal) -> Result<Reply> {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let file = sources.add("<repl>", std::mem::take(self).lines.join("\n"));
        let request =
            Request { sources: &mut sources, file, entry: None, diagnostics: &mut diagnostics };
        let module = Rplpp.compile(request);
        let machine = &mut terminal.machine;
        for diagnostic in &diagnostics {
            machine.env.console.write_stderr(diagnostic.render(&sources, terminal.colour))?;
        }
        if !diagnostics.iter().any(Diagnostic::is_error) {
            (machine.stack, machine.globals) = Default::default();
            match interp::run(&module, module.entry, machine) {
                Err(error) if matches!(error.kind(), Kind::Exit(_)) => return Err(error),
                Err(error) => {
                    machine.env.console.end_line()?;
                    let report = interp::describe(&error, &module, &sources, machine);
                    machine.env.console.write_stderr(report)?;
                }
                Ok(()) => {}
            }
        }
        machine.env.console.write("\n")?;
        Ok(Reply::Continue)
    }
}

impl Session for Repl {
    fn start(&mut self, terminal: &mut Terminal) -> Result<Reply> {
        if terminal.interactive {
            terminal.machine.env.console.write_line(GREETING)?;
        }
        Ok(Reply::Continue)
    }

    fn prompt(&self) -> String {
        format!("[{}] ", self.next + 1)
    }

    fn line(&mut self, line: &str, terminal: &mut Terminal) -> Result<Reply> {
        match (line.trim(), line.trim().strip_prefix("#J ")) {
            ("run", _) => return self.run(terminal),
            ("exit", _) => return Ok(Reply::Quit(0)),
            (_, Some(number)) => match number.trim().parse() {
                Ok(number @ 1..=MAX_LINES) => self.next = number - 1,
                _ => {
                    let problem = format!("error: `#J` takes a line from 1 to {MAX_LINES}\n");
                    terminal.machine.env.console.write_stderr(problem)?;
                }
            },
            _ => self.store(line),
        }
        Ok(Reply::Continue)
    }

    fn key(&mut self, key: Key, _: &mut Terminal) -> Result<Reply> {
        Ok(if key == Key::Quit { Reply::Quit(0) } else { Reply::Continue })
    }

    /// The words and variables that the lines so far define.
    fn names(&self, _: &Machine) -> Vec<String> {
        let text = self.lines.join("\n");
        let pieces = lex(&text).pieces;
        let defined = pieces.array_windows().filter_map(|[first, second]| match &first.role {
            Role::Text(name) if second.word() == Some("=") => Some(name.as_str()),
            Role::Word => minimum_of(first.text).and(second.word()),
            _ => None,
        });
        defined.chain(["run", "exit"]).map(str::to_owned).collect()
    }
}
