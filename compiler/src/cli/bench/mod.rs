//! `rppc bench`

mod report;

use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use report::{Measurement, Report};

use super::arguments::{Bench, Cpu};
use super::{Choice, Failure, Outcome, output};
use crate::driver::link::Executable;
use crate::driver::os::{self, PostponedSignals};
use crate::source::diagnostic::Diagnostic;

const DEFAULT_RUNS: u32 = 5;
/// Without `--runs`, no further run starts after this long.
const PATIENCE: Duration = Duration::from_secs(10);

/// What one run left behind.
struct Trace {
    status: ExitStatus,
    stdout: File,
    stderr: File,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Diagnostic::error(format!("cannot run the benchmark: {error}")).into()
    }
}

pub fn bench(options: &Bench, lang: Choice) -> Outcome {
    let (file, args) = (options.invocation.file(), options.invocation.args());
    let started = Instant::now();
    let executable = match build(options, lang)? {
        Ok(executable) => executable,
        Err(status) => return Ok(status.code().unwrap_or(1)),
    };
    let compile_time = started.elapsed();
    announce(options);
    let input = recorded_input()?;

    let mut compiled = Command::new(executable.path());
    compiled.arg0(file).args(args);
    let (compiled, expected) = measure("compiled", &mut compiled, &input, options.runs)?;
    let mut interpreted = rppc("run", options, lang)?;
    interpreted.args(["--interp", "--"]).arg(file).args(args);
    let (interpreted, actual) = measure("interpreted", &mut interpreted, &input, options.runs)?;

    if let Some(difference) = difference(&expected, &actual)? {
        let problem = format!("the compiled and interpreted runs disagree: {difference}");
        let help = "unless the program uses the clock, random numbers or files that it changes, \
            this is a bug in rppc";
        return Err(Diagnostic::error(problem).help(help).into());
    }
    require_success("the program", &expected)?;
    let rivals = options
        .against
        .iter()
        .map(|command| Ok((command.as_str(), measure_rival(command, options, &input, &expected)?)));
    let rivals = rivals.collect::<Result<_, Failure>>()?;
    let report = Report { file, compile_time, compiled, interpreted, rivals };
    output::print(if options.json { report.json() } else { report.table() })
}

fn announce(options: &Bench) {
    let (at_most, runs) = options.runs.map_or(("up to ", DEFAULT_RUNS), |runs| ("", runs));
    let (file, times) = (options.invocation.file().display(), 2 * u64::from(runs));
    _ = writeln!(
        io::stderr(),
        "note: {file} will run {at_most}{times} times, and repeat any changes that it makes"
    );
}

fn measure_rival(
    text: &str,
    options: &Bench,
    input: &File,
    expected: &Trace,
) -> Result<Measurement, Failure> {
    let (args, mut shell) = (options.invocation.args(), Command::new("sh"));
    let script = if args.is_empty() { text.to_owned() } else { format!("{text} \"$@\"") };
    shell.args(["-c", "--", &script, "sh"]).args(args);
    let (measurement, actual) = measure(text, &mut shell, input, options.runs)?;
    require_success(&format!("`{text}`"), &actual)?;
    let Some(difference) = difference(expected, &actual)? else { return Ok(measurement) };
    Err(Diagnostic::error(format!("the program and `{text}` disagree: {difference}")).into())
}

/// Compiles in another process, as a child's peak memory starts from its parent's size.
fn build(options: &Bench, lang: Choice) -> io::Result<Result<Executable, ExitStatus>> {
    let _signals = PostponedSignals::begin();
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("program");
    let mut command = rppc("build", options, lang)?;
    command.arg(format!("-O{}", options.compilation.level)).arg("-o").arg(&path);
    command.args((options.compilation.cpu == Cpu::Native).then_some("--cpu=native"));
    let status = command.arg("--").arg(options.invocation.file()).stdin(Stdio::null()).status()?;
    Ok(if status.success() { Ok(Executable(File::open(path)?)) } else { Err(status) })
}

fn rppc(subcommand: &str, options: &Bench, lang: Choice) -> io::Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg(subcommand).args(lang.map(|language| format!("--lang={}", language.name())));
    command.args(options.compilation.entry.as_ref().map(|entry| format!("--entry={entry}")));
    Ok(command)
}

/// Standard input, kept so that every run can read it. A terminal gives none.
fn recorded_input() -> io::Result<File> {
    let mut input = tempfile::tempfile()?;
    if !io::stdin().is_terminal() {
        io::copy(&mut io::stdin(), &mut input)?;
    }
    Ok(input)
}

fn measure(
    label: &str,
    command: &mut Command,
    mut input: &File,
    runs: Option<u32>,
) -> io::Result<(Measurement, Trace)> {
    let (began, planned) = (Instant::now(), runs.unwrap_or(DEFAULT_RUNS) as usize);
    let mut measurement = Measurement::default();
    loop {
        let run = measurement.runs() + 1;
        show_progress(&format!("{label}: run {run} of {planned}"));
        let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        input.rewind()?;
        command.stdin(input.try_clone()?).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
        let started = Instant::now();
        let (status, peak_bytes) = os::run_measured(command)?;
        measurement.record(started.elapsed(), peak_bytes);
        if run == planned || !status.success() || (runs.is_none() && began.elapsed() > PATIENCE) {
            show_progress("");
            return Ok((measurement, Trace { status, stdout, stderr }));
        }
    }
}

fn show_progress(text: &str) {
    if io::stderr().is_terminal() {
        _ = write!(io::stderr(), "\r\x1b[K{text}");
    }
}

fn require_success(what: &str, trace: &Trace) -> Result<(), Failure> {
    let Trace { status, stderr, .. } = trace;
    if status.success() {
        return Ok(());
    }
    let mut stderr: &File = stderr;
    stderr.rewind()?;
    io::copy(&mut stderr, &mut io::stderr())?;
    Err(Diagnostic::error(format!("{what} failed ({status}), so it was not timed")).into())
}

fn difference(left: &Trace, right: &Trace) -> io::Result<Option<String>> {
    Ok(match first_different_line(&left.stdout, &right.stdout)? {
        Some(line) => Some(format!("their output differs at line {line}")),
        None if left.status == right.status => None,
        None => Some(format!("they end with {} and {}", left.status, right.status)),
    })
}

fn first_different_line(mut left: &File, mut right: &File) -> io::Result<Option<u64>> {
    left.rewind().and(right.rewind())?;
    let (mut left, mut right) = (BufReader::new(left).bytes(), BufReader::new(right).bytes());
    let mut line = 1;
    loop {
        match (left.next().transpose()?, right.next().transpose()?) {
            (None, None) => return Ok(None),
            (left, right) if left != right => return Ok(Some(line)),
            (byte, _) => line += u64::from(byte == Some(b'\n')),
        }
    }
}
