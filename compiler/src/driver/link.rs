//! Links an object file with the runtime that rppc carries, into a static executable.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rpp_runtime::host::fs::describe_error;

use crate::driver::os::PostponedSignals;
use crate::source::diagnostic::Diagnostic;

#[cfg(feature = "embed-runtime")]
static RUNTIME: Option<&[u8]> = Some(include_bytes!(concat!(env!("OUT_DIR"), "/librpp_runtime.a")));
#[cfg(not(feature = "embed-runtime"))]
static RUNTIME: Option<&[u8]> = None;

const WHAT_TO_INSTALL: &str = "rppc links with a C compiler and the static C library: install `gcc` \
    and `libc6-dev` (Debian, Ubuntu) or `gcc` and `glibc-static` (Fedora), or name a compiler in `CC`";
const SHOWN_LINKER_LINES: usize = 20;

/// An executable that is open but has no name, so that nothing is left to clean up.
pub struct Executable(pub File);

impl Executable {
    /// A path by which this process, or a child that it forks, can start it.
    pub fn path(&self) -> PathBuf {
        format!("/proc/self/fd/{}", self.0.as_raw_fd()).into()
    }

    pub(crate) fn bytes(mut self) -> Result<Vec<u8>, Diagnostic> {
        let mut bytes = Vec::new();
        self.0.read_to_end(&mut bytes).map_err(scratch_error)?;
        Ok(bytes)
    }
}

pub fn link(object: &[u8], keep_symbols: bool) -> Result<Executable, Diagnostic> {
    let runtime = RUNTIME.ok_or_else(|| {
        Diagnostic::error("this rppc was built without its runtime, so it cannot make executables")
            .help("use `rppc run --interp`, or build rppc with the default feature `embed-runtime`")
    })?;
    let _signals = PostponedSignals::begin();
    let folder = tempfile::tempdir().map_err(scratch_error)?;
    let [program, library, output] =
        ["program.o", "runtime.a", "program"].map(|name| folder.path().join(name));
    fs::write(&program, object).and(fs::write(&library, runtime)).map_err(scratch_error)?;

    let mut cc = c_compiler();
    // `-fno-lto` spares the linker from loading a plug-in and showing it every input.
    cc.args(["-static-pie", "-fno-lto", "-Wl,--gc-sections,-z,noexecstack"]);
    if !keep_symbols {
        cc.args(["-s", "-Wl,--build-id=none"]);
    }
    cc.arg("-o").args([&output, &program, &library]).args(["-lm", "-lpthread", "-ldl"]);
    run(&mut cc)?;
    File::open(output).map(Executable).map_err(|_| {
        let name = cc.get_program().display();
        Diagnostic::error(format!("`{name}` made no executable")).help(WHAT_TO_INSTALL)
    })
}

/// `CC` is a path, or a command with arguments such as `ccache gcc`.
fn c_compiler() -> Command {
    let setting = std::env::var_os("CC").unwrap_or_else(|| OsString::from("cc"));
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

fn scratch_error(error: io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write temporary files: {}", describe_error(&error)))
        .help("set `TMPDIR` to a folder that you can write to")
}
