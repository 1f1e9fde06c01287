//! Runs commands in a scratch folder, and checks what they did.

use std::ffi::OsStr;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use tempfile::TempDir;

use super::RPPC;

/// Only there to turn a hang into a failure, so it is long enough for a busy machine.
pub(super) const PATIENCE: Duration = Duration::from_secs(180);
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

/// What a process did. Bytes that are not UTF-8 read as `\xNN`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
}

impl Outcome {
    #[track_caller]
    pub fn assert_prints(&self, stdout: &str) {
        assert_eq!((self.status, &*self.stderr, &*self.stdout), (0, "", stdout));
    }

    /// Checks the status, and that stderr holds each of the fragments.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, fragments: &[&str]) {
        assert_eq!(self.status, status, "{self:#?}");
        for fragment in fragments {
            assert!(self.stderr.contains(fragment), "stderr lacks {fragment:?}:\n{}", self.stderr);
        }
    }

    pub fn text(bytes: &[u8]) -> String {
        let chunks = bytes.utf8_chunks();
        chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
    }
}

/// An empty working folder, with its own temporary and home folders beside it.
pub struct Sandbox(TempDir);

impl Default for Sandbox {
    fn default() -> Self {
        let root = tempfile::tempdir().expect("a temporary folder");
        for folder in ["work", "tmp", "home"] {
            fs::create_dir(root.path().join(folder)).expect("a new folder");
        }
        Self(root)
    }
}

impl Sandbox {
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
        fs::write(path, contents).expect("a writable file");
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        Outcome::text(&fs::read(self.path(name)).expect("the file exists"))
    }

    /// The names in the working folder, and any temporary files that were left behind.
    pub fn listing(&self) -> Vec<String> {
        let entries = [".", "../tmp"].map(|name| self.path(name).read_dir().expect("a folder"));
        let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
        let mut names: Vec<_> = names.map(|name| name.display().to_string()).collect();
        names.sort();
        names
    }

    /// A command that runs here, with no input and with its output captured.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env("TERM", "xterm");
        command.env("TMPDIR", self.0.path().join("tmp")).env("HOME", self.0.path().join("home"));
        command.env_remove("XDG_STATE_HOME").env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.env_remove("CC");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn rppc(&self, args: &[&str]) -> Outcome {
        finish(self.command(RPPC).args(args))
    }

    /// Runs a shell script, with the rppc under test first on its `PATH`.
    #[track_caller]
    pub fn shell(&self, script: &str) -> Outcome {
        let folder = Path::new(RPPC).parent().expect("a folder").display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap_or_default());
        finish(self.command("sh").env("PATH", path).args(["-c", script]))
    }
}

/// Runs a command to its end. A hang, a panic or death by a signal fails the test.
#[track_caller]
pub fn finish(command: &mut Command) -> Outcome {
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
    let status = wait(&mut child);
    let [stdout, stderr] = [stdout, stderr].map(|text| text.join().expect("a reader"));
    assert!(!stderr.contains("panicked at"), "{command:?} panicked:\n{stderr}");
    let status = status.unwrap_or_else(|problem| panic!("{command:?}: {problem}\n{stderr}"));
    Outcome { stdout, stderr, status }
}

#[track_caller]
pub fn finish_with_input(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut file = tempfile::tempfile().expect("a temporary file");
    file.write_all(input.as_ref()).and_then(|()| file.rewind()).expect("a writable file");
    finish(command.stdin(file))
}

pub(super) fn wait(child: &mut Child) -> Result<i32, String> {
    let status = wait_for(child)?;
    status.code().ok_or_else(|| format!("ended by {status}"))
}

/// For a process that may end by a signal. One that hangs is killed.
pub fn wait_for(child: &mut Child) -> Result<ExitStatus, String> {
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait().expect("a child") {
            return Ok(status);
        }
        thread::sleep(Duration::from_millis(2));
    }
    _ = child.kill().and_then(|()| child.wait());
    Err(format!("no end within {PATIENCE:?}"))
}

fn drain(stream: Option<impl Read + Send + 'static>) -> thread::JoinHandle<String> {
    thread::spawn(|| {
        let mut bytes = Vec::new();
        if let Some(stream) = stream {
            stream.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes).expect("a readable pipe");
        }
        Outcome::text(&bytes)
    })
}
