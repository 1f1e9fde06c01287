//! The REPL. It compiles each line at once, and runs what has gathered at a `.` or an empty line.

use std::mem;
use std::path::Path;

use rpp_runtime::error::Kind;
use rpp_runtime::words::rppy as kernel;
use rpp_runtime::words::rppy::dictionary::calls::Calls;
use rpp_runtime::words::rppy::dictionary::{Dictionary, repl, words};
use rpp_runtime::{Error, Machine, Result};

use super::files::Files;
use super::lexer::Lexer;
use super::lower::Lowering;
use super::parser::{Directive, Parser, Rejection, Step};
use super::workspace::Workspace;
use super::{image, program};
use crate::diagnostic::{Diagnostic, render_all};
use crate::front::{Key, Reply, Session, Terminal};
use crate::interp;
use crate::ir::SiteId;
use crate::source::{FileId, Sources, Span};

const BANNER: &str = "\
RPPy, in rppc. A `.` runs what you have typed: try `intro .` or `help .`
Ctrl-S saves your definitions, and Ctrl-Q leaves.
";
const TYPED: &str = "<input>";
const CTRL_Q: char = '\x11';
const CTRL_S: char = '\x13';

pub struct Repl {
    sources: Sources,
    files: Files,
    parser: Parser,
    lowering: Lowering,
    waiting: Waiting,
}

/// What the next line is for.
enum Waiting {
    Code,
    /// It goes on with this text, which starts with `"""`.
    String(String),
    /// It says whether to leave without saving.
    Quit,
    /// It says whether this file may replace the definitions.
    Load(FileId),
}

/// How far a line or a file got.
#[derive(PartialEq, Eq)]
enum Progress {
    /// It was all compiled, and whatever ran succeeded.
    Complete,
    /// An error or a question cut it short.
    Stopped,
    Exit(i32),
}

impl Session for Repl {
    fn start(&mut self, terminal: &mut Terminal) -> Result<Reply> {
        let env = &mut terminal.machine.env;
        *env.state() =
            repl::Repl { present: true, interactive: terminal.interactive, ..Default::default() };
        env.console.write_line(BANNER)?;
        let progress = match env.args.get(1).map(|path| self.sources.load(Path::new(path))) {
            Some(Ok(file)) => self.load(file, terminal)?,
            Some(Err(error)) => self.reject([error], terminal),
            None => Progress::Complete,
        };
        self.conclude(progress, true, terminal)
    }

    fn prompt(&self) -> String {
        match self.waiting {
            Waiting::Code if self.parser.compiling => "co> ",
            Waiting::Code => "ex> ",
            Waiting::String(_) => "\"\"> ",
            Waiting::Quit => "Quit without saving? (y/n): ",
            Waiting::Load(_) => "This replaces all definitions. Go on? (y/n): ",
        }
        .to_owned()
    }

    fn line(&mut self, line: &str, terminal: &mut Terminal) -> Result<Reply> {
        let agrees = matches!(line.trim(), "y" | "Y" | "yes");
        let progress = match mem::replace(&mut self.waiting, Waiting::Code) {
            Waiting::Code if line.starts_with(CTRL_Q) => return self.key(Key::Quit, terminal),
            Waiting::Code if line.starts_with(CTRL_S) => return self.key(Key::Save, terminal),
            Waiting::Code if line.is_empty() && !self.parser.compiling => {
                return self.typed(".".to_owned(), terminal);
            }
            Waiting::Code => return self.typed(line.to_owned(), terminal),
            Waiting::String(start) if line.contains("\"\"\"") => {
                return self.typed(start + "\n" + line, terminal);
            }
            Waiting::String(start) => {
                self.waiting = Waiting::String(start + "\n" + line);
                return Ok(Reply::Continue);
            }
            Waiting::Quit if agrees => self.leave(terminal)?,
            Waiting::Load(file) if agrees => self.load(file, terminal)?,
            Waiting::Quit | Waiting::Load(_) => Progress::Stopped,
        };
        self.conclude(progress, true, terminal)
    }

    fn key(&mut self, key: Key, terminal: &mut Terminal) -> Result<Reply> {
        let progress = match key {
            Key::Cancel => {
                self.waiting = Waiting::Code;
                self.parser.cancel();
                return Ok(Reply::Continue);
            }
            Key::Quit => self.quit(terminal)?,
            Key::Save => self.save(terminal),
        };
        self.conclude(progress, !self.parser.compiling, terminal)
    }

    fn finish(&mut self, terminal: &mut Terminal) -> Result<i32> {
        terminal.machine.env.console.end_line()?;
        let rest = match mem::replace(&mut self.waiting, Waiting::Code) {
            Waiting::String(start) => start,
            _ => String::new(),
        };
        let file = self.sources.add(TYPED, rest);
        match self.read_file(file, terminal)? {
            Progress::Exit(status) => Ok(status),
            Progress::Complete | Progress::Stopped => Ok(0),
        }
    }

    fn names(&self, _: &Machine) -> Vec<String> {
        self.dictionary().names.keys().cloned().collect()
    }
}

impl Repl {
    pub fn new() -> Self {
        Self {
            sources: Sources::default(),
            files: Files::default(),
            parser: Parser::new(Workspace::new(0), true),
            lowering: Lowering::for_repl(),
            waiting: Waiting::Code,
        }
    }

    fn dictionary(&self) -> &Dictionary {
        &self.parser.workspace.dictionary
    }

    fn typed(&mut self, text: String, terminal: &mut Terminal) -> Result<Reply> {
        let file = self.sources.add(TYPED, text);
        self.files.forget();
        let mut ran = false;
        let progress = self.read(file, Some(&mut ran), terminal)?;
        self.conclude(progress, ran, terminal)
    }

    /// Shows the stack, if `echo` and the user want that, and says what the editor does next.
    fn conclude(
        &mut self,
        progress: Progress,
        echo: bool,
        terminal: &mut Terminal,
    ) -> Result<Reply> {
        if let Progress::Exit(status) = progress {
            return Ok(Reply::Quit(status));
        }
        let machine = &mut terminal.machine;
        let repl::Repl { hides_stack, edit, .. } = machine.env.state();
        let reply = edit.take().map_or(Reply::Continue, Reply::Edit);
        if echo && !*hides_stack && matches!(self.waiting, Waiting::Code) {
            match kernel::printing::PRINT_DATA_STACK.run(machine) {
                Err(error) if error.kind() == Kind::Error(Some("OSError")) => return Err(error),
                Err(error) if matches!(error.kind(), Kind::Exit(_)) => return Err(error),
                Err(error) => machine.env.console.write_line(format!(" ({error})"))?,
                Ok(()) => {}
            }
        }
        Ok(reply)
    }

    /// Compiles and runs a file, whose end acts as `.`.
    fn read_file(&mut self, file: FileId, terminal: &mut Terminal) -> Result<Progress> {
        self.files.enter(file, &self.sources);
        let progress = self.read(file, None, terminal);
        self.files.leave();
        match progress? {
            Progress::Complete => {
                let end = self.sources[file].text.len();
                self.parser.finish(Span::new(file, end..end));
                self.run(terminal)
            }
            progress => {
                self.parser.cancel();
                Ok(progress)
            }
        }
    }

    /// Compiles a text up to its first error. For a typed line, `ran` is set if it ran anything.
    fn read(
        &mut self,
        file: FileId,
        mut ran: Option<&mut bool>,
        terminal: &mut Terminal,
    ) -> Result<Progress> {
        let text = self.sources[file].text.clone();
        let mut lexer = Lexer::new(file, &text);
        while let Some(token) = lexer.next_token() {
            let was_idle = self.parser.is_idle();
            let step = self.parser.compile(token, &mut lexer);
            self.reject([], terminal);
            let progress = match step {
                Ok(Step::Run) if was_idle && ran.is_some() => {
                    terminal.machine.env.console.write_line("Empty line, nothing to execute")?;
                    Progress::Complete
                }
                Ok(Step::Run) => self.run(terminal)?,
                Ok(Step::Directive(Directive::Include)) => match self.include(terminal)? {
                    Progress::Complete => continue,
                    progress => progress,
                },
                // The words after these must be looked up in the changed dictionary.
                Ok(Step::Directive(Directive::Load | Directive::Deldef))
                    if self.parser.is_unconditional()
                        && !(ran.is_some() && matches!(lexer.rest_of_line().trim(), "" | ".")) =>
                {
                    self.parser.end_passage();
                    match self.run(terminal)? {
                        Progress::Complete => continue,
                        progress => progress,
                    }
                }
                Ok(Step::Compiled | Step::Directive(_)) => continue,
                Err(Rejection::Unfinished(_)) if ran.is_some() => {
                    self.waiting = Waiting::String(text[token.span.range().start..].to_owned());
                    return Ok(Progress::Stopped);
                }
                Err(
                    Rejection::Invalid(diagnostic)
                    | Rejection::Unfinished(diagnostic)
                    | Rejection::Unknown { diagnostic, .. },
                ) => return Ok(self.reject([diagnostic], terminal)),
            };
            ran.iter_mut().for_each(|ran| **ran = true);
            if progress != Progress::Complete {
                return Ok(progress);
            }
        }
        Ok(Progress::Complete)
    }

    /// Reports the parser's diagnostics, then these.
    fn reject(
        &mut self,
        errors: impl IntoIterator<Item = Diagnostic>,
        terminal: &mut Terminal,
    ) -> Progress {
        let all: Vec<_> = self.parser.diagnostics.drain(..).chain(errors).collect();
        if !all.is_empty() {
            terminal.machine.env.console.report(&render_all(&all, &self.sources, terminal.colour));
        }
        Progress::Stopped
    }

    fn include(&mut self, terminal: &mut Terminal) -> Result<Progress> {
        let operand = self.parser.directive_operand();
        let workspace = &mut self.parser.workspace;
        workspace.truncate(workspace.here() - if operand.is_ok() { 2 } else { 1 });
        match operand.and_then(|(name, span)| self.files.include(&name, span, &mut self.sources)) {
            Ok(Some(file)) => self.read_file(file, terminal),
            Ok(None) => Ok(Progress::Complete),
            Err(error) => Ok(self.reject([error], terminal)),
        }
    }

    /// Runs the passages that have gathered.
    fn run(&mut self, terminal: &mut Terminal) -> Result<Progress> {
        self.reject([], terminal);
        let function = self.lowering.add_typed(&self.parser.workspace);
        self.parser.workspace.passages.clear();
        let (module, machine) = (&self.lowering.module, &mut terminal.machine);
        let dictionary = &mut self.parser.workspace.dictionary;
        let outcome =
            lending(dictionary, machine, |machine| interp::run(module, function, machine));
        *machine.env.state() = Calls::default();
        let Err(error) = outcome else { return Ok(Progress::Complete) };
        match error.kind() {
            Kind::Exit(status) => Ok(Progress::Exit(status)),
            repl::QUIT => self.quit(terminal),
            repl::LOAD => self.request_load(&error, terminal),
            kind => {
                let report = interp::describe(&error, module, &self.sources, machine);
                machine.env.console.report(&report);
                if kind == Kind::Exhausted && machine.stack.check_room(0).is_err() {
                    machine.stack.truncate(0);
                }
                Ok(Progress::Stopped)
            }
        }
    }

    fn save(&mut self, terminal: &mut Terminal) -> Progress {
        let (machine, finished) = (&mut terminal.machine, &mut self.parser.finished_dictionary());
        match lending(finished, machine, |machine| words::QUICK_SAVE.run(machine)) {
            Ok(()) => Progress::Complete,
            Err(error) => {
                self.reject([Diagnostic::error(format!("cannot save: {error}"))], terminal)
            }
        }
    }

    fn quit(&mut self, terminal: &mut Terminal) -> Result<Progress> {
        if terminal.interactive && self.unsaved(terminal) > 0 {
            self.waiting = Waiting::Quit;
            return Ok(Progress::Stopped);
        }
        self.leave(terminal)
    }

    fn unsaved(&self, terminal: &mut Terminal) -> usize {
        let saved_up_to = terminal.machine.env.state::<repl::Repl>().saved_up_to;
        self.dictionary().names.values().filter(|entry| entry.index >= saved_up_to).count()
    }

    fn leave(&mut self, terminal: &mut Terminal) -> Result<Progress> {
        let farewell = match (self.dictionary().names.len(), self.unsaved(terminal)) {
            (0, _) => "no definitions to save".to_owned(),
            (count, 0) => format!("last saved: {count} definitions"),
            (_, unsaved) => format!("{unsaved} definitions not saved"),
        };
        terminal.machine.env.console.write_line(format!("RPPy ended; {farewell}"))?;
        Ok(Progress::Exit(0))
    }

    /// `request` is how `load` stopped the code, with the file's name on the stack.
    fn request_load(&mut self, request: &Error, terminal: &mut Terminal) -> Result<Progress> {
        let name = terminal.machine.stack.pop()?;
        let (Some(text), Some(site)) = (name.as_str(), request.site()) else {
            return Ok(Progress::Stopped);
        };
        let span = self.lowering.module.sites[SiteId(site)].span;
        match self.files.load(text, span, &mut self.sources) {
            Ok(file) if terminal.interactive && !self.dictionary().names.is_empty() => {
                self.waiting = Waiting::Load(file);
                Ok(Progress::Stopped)
            }
            Ok(file) => self.load(file, terminal),
            Err(error) => {
                terminal.machine.stack.push(name.clone());
                Ok(self.reject([error], terminal))
            }
        }
    }

    /// Replaces the definitions by a file's, unless that has errors.
    fn load(&mut self, file: FileId, terminal: &mut Terminal) -> Result<Progress> {
        let (text, generation) = (&self.sources[file].text, self.dictionary().generation + 1);
        let is_image = image::is_image(text);
        let loaded = if is_image {
            image::read(file, text, generation)
        } else {
            let mut trial = program::Reader::new(&mut self.sources);
            trial.read(file);
            let (_, found) = trial.finish();
            if found.iter().any(Diagnostic::is_error) {
                Err(found)
            } else {
                Ok(Workspace::new(generation))
            }
        };
        match loaded {
            Ok(workspace) => self.parser.replace_workspace(workspace),
            Err(errors) => return Ok(self.reject(errors, terminal)),
        };
        self.lowering.restart_repl();
        self.files.forget();
        let progress = if is_image { Progress::Complete } else { self.read_file(file, terminal)? };
        let env = &mut terminal.machine.env;
        env.state::<repl::Repl>().saved_up_to = self.dictionary().end;
        env.console.write_line("  Definitions loaded:")?;
        for (number, name) in self.dictionary().names.keys().enumerate() {
            env.console.write_line(format!("    {number} {name}"))?;
        }
        Ok(progress)
    }
}

/// Lets the words see and change the parser's dictionary while `run` lasts.
fn lending<R>(
    dictionary: &mut Dictionary,
    machine: &mut Machine,
    run: impl FnOnce(&mut Machine) -> R,
) -> R {
    mem::swap(dictionary, machine.env.state());
    let result = run(machine);
    mem::swap(dictionary, machine.env.state());
    result
}
