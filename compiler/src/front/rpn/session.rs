//! The REPL, with the command line of the original interpreter.
//!
//! Any line may define or hide any name, as a file given to `run` may. So a session is an open
//! program with no code of its own, and its input goes to that program's evaluator.

use std::cell::RefCell;

use clap::Parser;
use rpp_runtime::error::Kind;
use rpp_runtime::host::foreign;
use rpp_runtime::lang::rpn::evaluator::{read_file, start_file};
use rpp_runtime::lang::rpn::state::State;
use rpp_runtime::lang::rpn::syntax::{Reader, Token};
use rpp_runtime::lang::rpn::system::save;
use rpp_runtime::machine::report::{self, Location};
use rpp_runtime::python::object::number_text::{float_repr, parse_float};
use rpp_runtime::{Error, Machine, Result, Value};

use super::program::Tree;
use super::{initial_names, lower};
use crate::front::{Key, Reply, Session, Terminal};
use crate::interp::Interpreter;
use crate::ir::{FuncId, Module};

const STATE_FILE_VARIABLE: &str = "RPN_SESSION_FILE";

/// Runs the state file, the scripts and then the standard input, on one stack
#[derive(Parser)]
#[command(name = "rppc repl --lang rpn", no_binary_name = true, args_override_self = true)]
struct Options {
    /// Read the standard input even after scripts
    #[arg(short, long)]
    interactive: bool,
    /// Run FILE first if it exists, and save the stack and variables to it at the end
    #[arg(short, long, value_name = "FILE")]
    session: Option<String>,
    /// Take that file's name from RPN_SESSION_FILE
    #[arg(short = 'S', long)]
    autosession: bool,
    scripts: Vec<String>,
}

pub struct Repl {
    module: Module,
    evaluator: FuncId,
    interpreter: RefCell<Interpreter>,
    reader: Reader,
    state_file: Option<String>,
    /// Whether the input is a terminal, where a failure does not end the session.
    interactive: bool,
    variable_names: Vec<String>,
}

impl Session for Repl {
    fn start(&mut self, terminal: &mut Terminal) -> Result<Reply> {
        let machine = &mut terminal.machine;
        let options = match Options::try_parse_from(machine.env.args.iter().skip(1)) {
            Ok(options) => options,
            Err(usage) => {
                let (text, console) = (usage.to_string(), &mut machine.env.console);
                if usage.use_stderr() { console.write_stderr(text) } else { console.write(text) }?;
                return Ok(Reply::Quit(usage.exit_code()));
            }
        };
        let from_environment = || std::env::var_os(STATE_FILE_VARIABLE).map(foreign::from_os);
        self.state_file = (options.session.clone().filter(|path| !path.is_empty()))
            .or_else(|| from_environment().filter(|path| options.autosession && !path.is_empty()));
        if let Err(error) = self.run_files(&options.scripts, machine) {
            return Ok(Reply::Quit(self.report(error, machine)));
        }
        if !options.interactive && !options.scripts.is_empty() {
            return Ok(Reply::Quit(self.save(machine)));
        }
        self.interactive = terminal.interactive;
        machine.env.state::<State>().interactive = self.interactive;
        self.note_names(machine);
        Ok(Reply::Continue)
    }

    fn prompt(&self) -> String {
        if self.interactive { "rpn > " } else { "" }.to_owned()
    }

    fn line(&mut self, line: &str, terminal: &mut Terminal) -> Result<Reply> {
        let machine = &mut terminal.machine;
        let read = self.reader.read(&format!("{line}\n"), &mut machine.env.state::<State>().names);
        let tokens = self.reader.take();
        let mut status = self.run_tokens(tokens, machine);
        if let (None, Err(error)) = (status, read) {
            self.reader.finish();
            let failed = self.report(Error::new(error.to_string()), machine);
            status = Some(failed).filter(|_| !self.interactive);
        }
        self.note_names(machine);
        Ok(status.map_or(Reply::Continue, Reply::Quit))
    }

    fn key(&mut self, key: Key, terminal: &mut Terminal) -> Result<Reply> {
        match key {
            // Drops a procedure that is still open.
            Key::Cancel => _ = self.reader.finish(),
            Key::Save => _ = self.save(&mut terminal.machine),
            Key::Quit => return self.finish(terminal).map(Reply::Quit),
        }
        Ok(Reply::Continue)
    }

    fn finish(&mut self, terminal: &mut Terminal) -> Result<i32> {
        let (tokens, machine) = (self.reader.finish(), &mut terminal.machine);
        if self.interactive {
            machine.env.console.end_line()?;
        }
        Ok(self.run_tokens(tokens, machine).unwrap_or_else(|| self.save(machine)))
    }

    fn names(&self, _: &Machine) -> Vec<String> {
        self.variable_names.clone()
    }
}

impl Repl {
    pub fn new() -> Self {
        let (module, evaluator) = lower::session(&Tree::empty(initial_names()));
        let (state_file, interactive, variable_names) = Default::default();
        let reader = Reader::new("<stdin>");
        let interpreter = Interpreter::new(&module).into();
        Self { module, evaluator, interpreter, reader, state_file, interactive, variable_names }
    }

    fn run_files(&self, scripts: &[String], machine: &mut Machine) -> Result<()> {
        self.interpreter.borrow_mut().run(&self.module, self.module.entry, machine)?;
        let exists = |path: &&String| foreign::to_path(path).exists();
        if let Some(missing) = scripts.iter().find(|path| !exists(path)) {
            return Err(Error::new(format!("the script {missing} does not exist")));
        }
        let mut run = |path: &str, text: String| {
            let code = start_file(path, &text, machine.env.state())?;
            self.evaluate(code, machine)
        };
        if let Some(path) = self.state_file.as_ref().filter(exists) {
            run(path, read_file(path)?.lines().map(with_readable_float).collect())?;
        }
        scripts.iter().try_for_each(|path| run(path, read_file(path)?))
    }

    /// Runs the tokens one at a time. Gives a status if the session must end.
    fn run_tokens(&self, tokens: Vec<Token>, machine: &mut Machine) -> Option<i32> {
        let before = if self.interactive { machine.stack.to_vec() } else { Vec::new() };
        for token in tokens {
            let Err(error) = self.evaluate(self.reader.code(vec![token]), machine) else {
                continue;
            };
            let (kind, status) = (error.kind(), self.report(error, machine));
            match kind {
                Kind::Error(_) if self.interactive => {}
                // These strike in the middle of an operator, or leave no room to go on.
                Kind::Interrupt | Kind::Exhausted if self.interactive => {
                    *machine.stack = before.into();
                    break;
                }
                _ => return Some(status),
            }
        }
        None
    }

    fn evaluate(&self, code: Value, machine: &mut Machine) -> Result<()> {
        machine.stack.push(code);
        let outcome = self.interpreter.borrow_mut().run(&self.module, self.evaluator, machine);
        machine.env.state::<State>().running.clear();
        outcome
    }

    /// Reports a failure, and gives the status that it would end the session with.
    fn report(&self, error: Error, machine: &mut Machine) -> i32 {
        if let Kind::Exit(status) = error.kind() {
            return status;
        }
        let text = match machine.env.state::<State>().culprit.take() {
            Some(culprit) => {
                let (file, word) = (&*culprit.file, &*culprit.word);
                let (line, column) = (culprit.line, culprit.column);
                let location = Location { file, line, column, word, definition: "" };
                let describe = |machine: &mut Machine| self.module.describe.run(machine);
                report::render(&culprit.cause, Some(location), machine, describe)
            }
            None => format!("error: {error}\n"),
        };
        machine.env.console.report(&text);
        1
    }

    /// Writes the state file, if there is one, and gives the session's status.
    fn save(&self, machine: &mut Machine) -> i32 {
        let Some(path) = &self.state_file else { return 0 };
        let saved = save(path, &machine.stack, &mut machine.env, &machine.globals);
        saved.map_or_else(|error| self.report(error, machine), |()| 0)
    }

    fn note_names(&mut self, machine: &mut Machine) {
        if self.interactive {
            let state = machine.env.state::<State>();
            let variables = state.variables(&machine.globals).into_iter();
            self.variable_names = variables.map(|(name, _)| state.names[name].to_owned()).collect();
        }
    }
}

/// The original dumps floats as it prints them, and `1e+16` or `inf` is no literal. This gives a
/// line of a state file, with its end, in which such an item or variable reads back.
fn with_readable_float(line: &str) -> String {
    let is_printed_float = |text: &str| {
        text.contains(['e', 'n']) && parse_float(text).is_some_and(|x| float_repr(x) == text)
    };
    match line.splitn(4, ' ').collect::<Vec<_>>()[..] {
        [item] if is_printed_float(item) => format!("\"{item}\" float\n"),
        [key, item, "def"] if is_printed_float(item) => format!("{key} \"{item}\" float def\n"),
        _ => format!("{line}\n"),
    }
}
