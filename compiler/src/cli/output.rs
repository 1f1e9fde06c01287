//! Where the commands' results and complaints go.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use rpp_runtime::host::fs::describe_error;
use rpp_runtime::host::replace::{self, Contents};
use rpp_runtime::host::stream::Stream;

use super::Outcome;
use crate::source::Sources;
use crate::source::diagnostic::{self, Diagnostic};

pub fn wants_colour(stream: impl IsTerminal) -> bool {
    let setting = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && setting("NO_COLOR").is_empty() && setting("TERM") != "dumb"
}

pub fn report(diagnostics: &[Diagnostic], sources: &Sources) {
    note(diagnostic::render_all(diagnostics, sources, wants_colour(io::stderr())));
}

pub fn note(text: String) {
    _ = { Stream::ERRORS }.write_all(text.as_bytes());
}

/// Writes to stdout. A reader that has left is no error.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = Stream::OUTPUT;
    match stdout.write_all(text.as_ref()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write output: {}", describe_error(&error)))
                .into())
        }
        _ => Ok(0),
    }
}

/// Replaces a file, or leaves it as it was.
pub fn save(path: &Path, bytes: &[u8], contents: Contents) -> Outcome {
    match replace::write(path, bytes, contents) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let problem = format!("cannot write {}: {}", path.display(), describe_error(&error));
            Err(Diagnostic::error(problem).into())
        }
        _ => Ok(0),
    }
}
