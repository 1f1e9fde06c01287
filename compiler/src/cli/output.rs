//! Where the commands' results and complaints go.

use std::fs::{self, File, Permissions};
use std::io::{self, IsTerminal, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use rpp_runtime::host::fs::describe_error;

use super::Outcome;
use crate::driver::os::PostponedSignals;
use crate::source::Sources;
use crate::source::diagnostic::{self, Diagnostic};

pub fn wants_colour(stream: impl IsTerminal) -> bool {
    let setting = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && setting("NO_COLOR").is_empty() && setting("TERM") != "dumb"
}

pub fn report(diagnostics: &[Diagnostic], sources: &Sources) {
    let text = diagnostic::render_all(diagnostics, sources, wants_colour(io::stderr()));
    _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to stdout. A reader that has left is no error.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write output: {}", describe_error(&error)))
                .into())
        }
        _ => Ok(0),
    }
}

/// Replaces a file in one step, or leaves it as it was. The umask applies to `mode`.
pub fn save(path: &Path, contents: impl Read, mode: u32) -> Outcome {
    replace(path, contents, mode).map(|()| 0).map_err(|error| {
        Diagnostic::error(format!("cannot write {}: {}", path.display(), describe_error(&error)))
            .into()
    })
}

fn replace(path: &Path, mut contents: impl Read, mode: u32) -> io::Result<()> {
    // A device such as /dev/null must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return io::copy(&mut contents, &mut File::create(path)?).map(drop);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let _signals = PostponedSignals::begin();
    let mut draft = tempfile::Builder::new()
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(path.parent().unwrap_or(&path))?;
    io::copy(&mut contents, draft.as_file_mut())?;
    // Closed before it gets its name, as a file that is open for writing cannot be run.
    draft.into_temp_path().persist(path).map_err(|failure| failure.error)
}
