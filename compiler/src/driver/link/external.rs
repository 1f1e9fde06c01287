//! Links with a C compiler, and so with its C library.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use rpp_runtime::host::fs::describe_error;

use super::scratch_error;
use crate::driver::os::PostponedSignals;
use crate::source::diagnostic::Diagnostic;

const WHAT_TO_INSTALL: &str = "linking with `CC` needs a C compiler and the static C library for the \
    target: install `gcc` and `libc6-dev` (Debian, Ubuntu) or `gcc` and `glibc-static` (Fedora)";
const SHOWN_LINKER_LINES: usize = 20;

pub fn link(
    setting: &OsStr,
    object: &[u8],
    runtime: &[u8],
    keep_symbols: bool,
) -> Result<Vec<u8>, Diagnostic> {
    let _signals = PostponedSignals::begin();
    let folder = tempfile::tempdir().map_err(scratch_error)?;
    let [program, library, output] =
        ["program.o", "runtime.a", "program"].map(|name| folder.path().join(name));
    fs::write(&program, object).and(fs::write(&library, runtime)).map_err(scratch_error)?;

    let mut cc = c_compiler(setting);
    // `-fno-lto` spares the linker from loading a plug-in and showing it every input.
    cc.args(["-static-pie", "-fno-lto", "-Wl,--gc-sections,-z,noexecstack"]);
    if !keep_symbols {
        cc.args(["-s", "-Wl,--build-id=none"]);
    }
    cc.arg("-o").args([&output, &program, &library]).args(["-lm", "-lpthread", "-ldl"]);
    run(&mut cc)?;
    fs::read(output).map_err(|_| {
        let name = cc.get_program().display();
        Diagnostic::error(format!("`{name}` made no executable")).help(WHAT_TO_INSTALL)
    })
}

/// `CC` is a path, or a command with arguments such as `ccache gcc`.
fn c_compiler(setting: &OsStr) -> Command {
    let Some(text) = setting.to_str().filter(|text| !Path::new(text).is_file()) else {
        return Command::new(setting);
    };
    let mut words = text.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or("cc"));
    command.args(words);
    command
}

fn run(cc: &mut Command) -> Result<(), Diagnostic> {
    let name = cc.get_program().display().to_string();
    let problem = match cc.stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => {
            let mut problem = format!("linking with `{name}` failed ({})", output.status);
            let complaints = String::from_utf8_lossy(&output.stderr);
            problem
                .extend(complaints.lines().take(SHOWN_LINKER_LINES).flat_map(|line| ["\n", line]));
            problem
        }
        Err(error) => format!("cannot run the C compiler `{name}`: {}", describe_error(&error)),
    };
    Err(Diagnostic::error(problem).help(WHAT_TO_INSTALL))
}
