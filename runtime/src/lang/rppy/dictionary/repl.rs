//! What words and the REPL tell each other.

use crate::error::Kind;
use crate::{Env, Error, Result, Value};

/// The failure by which `quit` asks the REPL to end.
pub const QUIT: Kind = Kind::Unwind(0);
/// The failure by which `load` asks the REPL to read the file named on top of the stack.
pub const LOAD: Kind = Kind::Unwind(1);

#[derive(Default)]
pub struct Repl {
    /// Whether the code runs in the REPL at all.
    pub present: bool,
    /// Whether a person is typing there.
    pub interactive: bool,
    /// Set by `pdsoff`.
    pub hides_stack: bool,
    /// The text that `edit` wants in the line editor.
    pub edit: Option<String>,
    /// Where the definitions ended when they were last saved or loaded.
    pub saved_up_to: usize,
}

pub(super) fn quit(env: &mut Env) -> Result<()> {
    Err(if env.state::<Repl>().present { Error::with_kind(QUIT, "") } else { Error::exit(0) })
}

pub(super) fn load(env: &mut Env, path: &Value) -> Result<()> {
    super::words::name_of(path)?;
    Err(match env.state::<Repl>().present {
        true => Error::with_kind(LOAD, ""),
        false => Error::new("a compiled program cannot load definitions while it runs"),
    })
}

/// Waits between two pages if a person is reading them, and says whether to go on.
pub(super) fn turn_page(env: &mut Env) -> Result<bool> {
    if !env.state::<Repl>().interactive {
        return Ok(true);
    }
    env.console.write(" -- Enter for more, q to stop -- ")?;
    Ok(env.console.read_line()?.is_some_and(|answer| answer.trim().is_empty()))
}
