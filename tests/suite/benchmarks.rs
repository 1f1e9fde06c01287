//! The programs in `examples/benchmarks/`, at sizes that take no time. Nothing here is timed.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Mode, Program, RPPC, Sandbox, files_under, finish, repository};

const SISTERS: [&str; 4] = ["rpn", "rplpp", "newrpl", "codswallop"];

fn programs_under(folder: &str) -> Vec<PathBuf> {
    let mut paths = files_under(&repository("examples/benchmarks").join(folder));
    paths.retain(|path| {
        ["rpp", "rpl", "rpn"].iter().any(|end| path.extension() == Some(end.as_ref()))
    });
    assert!(!paths.is_empty(), "no programs in {folder}");
    paths
}

fn expected_output(program: &Path) -> String {
    fs::read_to_string(program.with_extension("out")).expect("an .out file beside the program")
}

#[test]
fn every_program_passes_check() {
    let sandbox = Sandbox::default();
    finish(sandbox.command(RPPC).arg("check").args(programs_under(""))).assert_prints("");
}

/// The outputs are those of the Python twins.
#[test]
fn rppy_programs_match_their_twins_in_every_mode() {
    let runs = [
        ("bigfib", 500, "474\n440732388\n"),
        ("collatz", 100, "3142\n"),
        ("fib", 15, "610\n"),
        ("life", 30, "27\n"),
        ("machine", 100, "6789\n19633\n"),
        ("mandelbrot", 20, "12372\n"),
        ("matmul", 10, "1512\n"),
        ("random64", 100, "4767\n"),
        ("records", 50, "500\n"),
        ("sieve", 1, "5133\n"),
        ("trees", 2, "8190\n"),
        ("wordfreq", 1000, "978\n2\n"),
    ];
    let path = |name| repository(format!("examples/benchmarks/rppy/{name}.rpp"));
    assert_eq!(programs_under("rppy"), runs.map(|(name, ..)| path(name)));
    for (name, size, output) in runs {
        Program::at("rppy", path(name)).stdin(format!("{size}\n")).run().assert_prints(output);
    }
}

#[test]
fn growth_programs_count_their_steps_in_every_mode() {
    for path in programs_under("growth") {
        Program::at("rppy", path).stdin("101\n").run().assert_prints("101\n");
    }
}

#[test]
#[cfg_attr(not(feature = "embed-runtime"), ignore = "too slow to interpret")]
fn small_sister_programs_print_their_outputs() {
    for language in SISTERS {
        for path in programs_under(&format!("{language}/small")) {
            let outcome = Program::at(language, &path).run_as(Mode::Optimised);
            outcome.assert_prints(&expected_output(&path));
        }
    }
}
