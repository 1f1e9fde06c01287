//! Line editing, history and completion on a terminal.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::{env, fs};

use rpp_runtime::{Error, Result};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext,
    EventHandler, KeyEvent, RepeatCount,
};

use super::Input;
use crate::front::{Key, Language, reference};

const HISTORY_LINES: usize = 1000;

pub struct Editor {
    lines: rustyline::Editor<Vocabulary, FileHistory>,
    /// What a [`ControlKey`] saw when it interrupted the editor.
    pressed: Receiver<Input>,
    history: Option<PathBuf>,
}

impl Editor {
    pub fn new(language: &dyn Language) -> Result<Self> {
        let config = Config::builder().max_history_size(HISTORY_LINES).map_err(terminal_error)?;
        let config = config.auto_add_history(true).completion_type(CompletionType::List).build();
        let mut lines = rustyline::Editor::with_config(config).map_err(terminal_error)?;
        let built_in = reference::definitions(language).map(|word| word.name).collect();
        lines.set_helper(Some(Vocabulary { built_in, defined: Vec::new() }));
        let (sender, pressed) = channel();
        for (letter, key) in [('S', Key::Save), ('Q', Key::Quit)] {
            let handler = Box::new(ControlKey(key, sender.clone()));
            lines.bind_sequence(KeyEvent::ctrl(letter), EventHandler::Conditional(handler));
        }
        let history = history_path(language);
        if let Some(path) = &history {
            _ = lines.load_history(path);
        }
        Ok(Self { lines, pressed, history })
    }

    pub fn read(&mut self, prompt: &str, draft: &str, defined: Vec<String>) -> Result<Input> {
        if let Some(vocabulary) = self.lines.helper_mut() {
            vocabulary.defined = defined;
        }
        let cancel = Input::Key(Key::Cancel, String::new());
        match self.lines.readline_with_initial(prompt, (draft, "")) {
            Ok(text) => {
                self.save_history();
                Ok(Input::Text(text))
            }
            Err(ReadlineError::Interrupted) => Ok(self.pressed.try_recv().unwrap_or(cancel)),
            Err(ReadlineError::Eof) => Ok(Input::End),
            // A key that is not UTF-8 costs the line, not the session.
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => Ok(cancel),
            Err(error) => Err(terminal_error(error)),
        }
    }

    /// History is a convenience, so a home that cannot be written to is no error.
    fn save_history(&mut self) {
        if let Some(path) = &self.history {
            _ = path.parent().map(fs::create_dir_all);
            _ = self.lines.append_history(path);
        }
    }
}

fn history_path(language: &dyn Language) -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let state = chosen.or_else(|| Some(env::home_dir()?.join(".local/state")))?;
    Some(state.join("rppc").join(format!("{}-history", language.name())))
}

fn terminal_error(error: ReadlineError) -> Error {
    Error::new(format!("cannot use the terminal: {error}"))
}

struct ControlKey(Key, Sender<Input>);

impl ConditionalEventHandler for ControlKey {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        self.1.send(Input::Key(self.0, context.line().to_owned())).ok()?;
        Some(Cmd::Interrupt)
    }
}

struct Vocabulary {
    built_in: Vec<String>,
    defined: Vec<String>,
}

impl Vocabulary {
    fn starting_with(&self, prefix: &str) -> Vec<String> {
        let names = self.built_in.iter().chain(&self.defined);
        let mut names: Vec<_> = names.filter(|name| name.starts_with(prefix)).cloned().collect();
        names.sort();
        names.dedup();
        names
    }
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let token = line[..end].rsplit(char::is_whitespace).next().unwrap_or_default();
        // Every language has marks that can come before a name, such as `*name` or `/name`.
        let name = token.trim_start_matches(|mark: char| !mark.is_alphanumeric());
        let names = self.starting_with(token);
        Ok(match names.is_empty() && !name.is_empty() {
            true => (end - name.len(), self.starting_with(name)),
            false => (end - token.len(), names),
        })
    }
}

impl rustyline::Helper for Vocabulary {}
impl rustyline::highlight::Highlighter for Vocabulary {}
impl rustyline::validate::Validator for Vocabulary {}

impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}
