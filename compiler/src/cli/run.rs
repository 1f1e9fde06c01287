//! `rppc run`

use std::io::{self, IsTerminal};

use super::arguments::Run;
use super::{Choice, Outcome, check, load, machine};
use crate::driver::backend::{self, Product};
use crate::driver::link::link;
use crate::interp;
use crate::source::diagnostic::Diagnostic;

pub fn run(Run { interp, warnings, compilation, invocation }: &Run, lang: Choice) -> Outcome {
    let (file, args) = (invocation.file(), invocation.args());
    let entry = compilation.entry.as_deref();
    // Elsewhere than on a terminal, stderr belongs to the program.
    let (module, sources) = match warnings.deny || io::stderr().is_terminal() {
        true => check::load(file, lang, entry, *warnings)?,
        false => load(file, lang, entry)?,
    };
    if *interp {
        return Ok(interp::run_program(&module, &sources, &mut machine(file.as_os_str(), args)));
    }
    let object = backend::compile(module, &sources, compilation.options(), Product::Object)
        .map_err(Diagnostic::internal)?;
    let executable = link(&object, false)?;
    // The program takes this process over, so its signals and exit status need no forwarding.
    let error = executable.take_over(file.as_os_str(), args);
    Err(Diagnostic::error(format!("cannot start the compiled program: {error}"))
        .help("use `rppc build`, or `rppc run --interp`")
        .into())
}
