//! `rppc test`

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rpp_runtime::host::fs::describe_error;
use rpp_runtime::lang::support::{CHOSEN_TEST, TEST_VARIABLE};

use super::arguments::Test;
use super::{Choice, Failure, Outcome, check, conclude, open, output};
use crate::check::analyse;
use crate::driver::backend::{self, Options, Product};
use crate::driver::link::link;
use crate::front::outline::{Outline, Purpose, TEST_PREFIX};
use crate::ir::{Builder, Exit, FuncId, Key, Module};
use crate::source::FileId;
use crate::source::diagnostic::Diagnostic;

/// Only the end of a test's output is kept, which is where its error is.
const MAX_OUTPUT_BYTES: usize = 1 << 20;

pub fn test(options: &Test, lang: Choice) -> Outcome {
    Ok(options.files.iter().map(|file| conclude(test_file(file, options, lang))).max().unwrap_or(0))
}

fn test_file(path: &Path, options: &Test, lang: Choice) -> Outcome {
    let (language, mut sources, file) = open(path, lang)?;
    let mut analysis = analyse(language, &mut sources, file, None, Purpose::Test);
    let mut module = check::accept(&mut analysis, &sources, options.warnings)?;
    let (tests, filtered): (Vec<_>, Vec<_>) = (find_tests(&module, &analysis.outline, file)
        .into_iter())
    .partition(|(name, _)| name.contains(&options.filter));

    // One executable serves all the tests, if the front end has told their functions.
    let functions: Option<Vec<_>> = tests.iter().map(|&(_, function)| function).collect();
    let executable = match functions.filter(|functions| !options.interp && !functions.is_empty()) {
        Some(functions) => {
            start_at_chosen(&mut module, &functions);
            let options = Options { optimise: options.level > 0, native_cpu: false };
            let object = backend::compile(module, &sources, options, Product::Object);
            Some(link(&object.map_err(Diagnostic::internal)?, false)?)
        }
        None => None,
    };
    let commands = tests.iter().enumerate().map(|(number, (name, _))| {
        let mut command;
        if let Some(executable) = &executable {
            command = Command::new(executable.path());
            command.arg0(path).env(TEST_VARIABLE, number.to_string());
        } else {
            let mode =
                if options.interp { "--interp".to_owned() } else { format!("-O{}", options.level) };
            command = Command::new(std::env::current_exe().unwrap_or_else(|_| "rppc".into()));
            command
                .args(["run", &mode, "--lang", language.name(), "--entry", name, "--"])
                .arg(path);
        }
        (name.as_str(), command)
    });
    run_all(path, commands.collect(), filtered.len())
}

/// The tests that `file` itself defines, in its order.
fn find_tests(module: &Module, outline: &Outline, file: FileId) -> Vec<(String, Option<FuncId>)> {
    let declared = outline.declarations.iter().map(|each| (&each.name, each.header, each.function));
    let unlisted = module.sites.values().filter(|_| outline.declarations.is_empty());
    let mut tests: Vec<_> = declared
        .chain(unlisted.map(|site| (&site.definition, site.span, None)))
        .filter(|(name, span, _)| name.starts_with(TEST_PREFIX) && span.file == file)
        .collect();
    // As for any word, the newest of a name counts.
    tests.sort_by_key(|(_, span, _)| std::cmp::Reverse(span.start));
    let mut seen = HashSet::new();
    tests.retain(|&(name, ..)| seen.insert(name));
    tests.into_iter().rev().map(|(name, _, function)| (name.clone(), function)).collect()
}

/// Makes the program go on, after its top-level code, with the test that its environment names.
fn start_at_chosen(module: &mut Module, tests: &[FuncId]) {
    let mut builder = Builder::new("tests");
    builder.call(module.entry);
    builder.word(&CHOSEN_TEST);
    let blocks: Vec<_> = tests.iter().map(|_| builder.new_block()).collect();
    let (cases, default) =
        (BTreeMap::from_iter((0..).map(Key::Int).zip(blocks.clone())), builder.new_block());
    builder.end(Exit::Switch { cases, default });
    for (&test, block) in tests.iter().zip(blocks) {
        builder.enter(block);
        builder.call(test);
        builder.end(Exit::Return);
    }
    builder.enter(default);
    builder.fail("there is no such test");
    module.entry = module.functions.push(builder.finish());
}

fn run_all(path: &Path, tests: Vec<(&str, Command)>, filtered: usize) -> Outcome {
    let (start, count, mut failures) = (Instant::now(), tests.len(), Vec::new());
    let plural = if count == 1 { "" } else { "s" };
    output::print(format!("\nrunning {count} test{plural} in {}\n", path.display()))?;
    for (name, command) in tests {
        output::print(format!("test {name} ... "))?;
        let complaint = run_one(command).map_err(|error| {
            Failure::from(Diagnostic::error(format!(
                "cannot run `{name}`: {}",
                describe_error(&error)
            )))
        })?;
        output::print(if complaint.is_none() { "ok\n" } else { "FAILED\n" })?;
        failures.extend(complaint.map(|complaint| (name, complaint)));
    }
    let mut report = String::new();
    if !failures.is_empty() {
        report.push_str("\nfailures:\n");
        report.extend(
            failures.iter().map(|(name, said)| format!("\n---- {name} output ----\n{said}")),
        );
        report.push_str("\nfailures:\n");
        report.extend(failures.iter().map(|(name, _)| format!("    {name}\n")));
    }
    let (failed, seconds) = (failures.len(), start.elapsed().as_secs_f64());
    let (verdict, passed) = (if failed == 0 { "ok" } else { "FAILED" }, count - failed);
    output::print(format!(
        "{report}\ntest result: {verdict}. {passed} passed; {failed} failed; {filtered} filtered out; \
         finished in {seconds:.2}s\n"
    ))?;
    Ok((failed > 0).into())
}

/// Returns what a test wrote, if it failed.
fn run_one(mut command: Command) -> io::Result<Option<String>> {
    let (mut reader, writer) = io::pipe()?;
    let mut child =
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // It holds the pipe open.
    drop(command);
    let mut written = Vec::new();
    while reader.by_ref().take(MAX_OUTPUT_BYTES as u64).read_to_end(&mut written)? > 0 {
        written.drain(..written.len().saturating_sub(MAX_OUTPUT_BYTES));
    }
    let status = child.wait()?;
    let mut said = String::from_utf8_lossy(&written).into_owned();
    if !said.is_empty() && !said.ends_with('\n') {
        said.push('\n');
    }
    if status.code() != Some(1) || said.is_empty() {
        said.push_str(&format!("it ended with {status}\n"));
    }
    Ok((!status.success()).then_some(said))
}
