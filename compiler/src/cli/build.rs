//! `rppc build`

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::arguments::{Build, Emit};
use super::{Choice, Failure, Outcome, check, output};
use crate::driver::backend::{self, Product};
use crate::driver::link::link;
use crate::source::Sources;
use crate::source::diagnostic::Diagnostic;

pub fn build(options: &Build, lang: Choice) -> Outcome {
    let entry = options.compilation.entry.as_deref();
    let (module, sources) = check::load(&options.file, lang, entry, options.warnings)?;
    let destination = destination(options);
    if let Some(path) = &destination {
        protect_sources(path, &sources)?;
    }
    let product = match options.emit {
        Emit::Exe | Emit::Obj => Product::Object,
        Emit::Asm => Product::Asm,
        Emit::Clif => Product::Clif,
        Emit::Ssa => Product::Ssa,
        Emit::Ir => Product::Ir,
    };
    let bytes = backend::compile(module, &sources, options.compilation.options(), product)
        .map_err(Diagnostic::internal)?;
    match (destination, options.emit) {
        (None, _) => output::print(bytes),
        (Some(path), Emit::Exe) => output::save(&path, link(&bytes, options.symbols)?.0, 0o777),
        (Some(path), _) => output::save(&path, &bytes[..], 0o666),
    }
}

/// `None` stands for stdout.
fn destination(options: &Build) -> Option<PathBuf> {
    let stem = Path::new(options.file.file_stem().unwrap_or_default());
    options.output.clone().or_else(|| match options.emit {
        Emit::Exe => Some(stem.to_owned()),
        Emit::Obj => Some(stem.with_added_extension("o")),
        Emit::Asm | Emit::Clif | Emit::Ssa | Emit::Ir => None,
    })
}

fn protect_sources(destination: &Path, sources: &Sources) -> Result<(), Failure> {
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let Some(existing) = identity(destination) else { return Ok(()) };
    let problem = match sources.files().find(|file| identity(&file.path) == Some(existing)) {
        Some(file) => format!("the output would overwrite the source {}", file.path.display()),
        None if destination.is_dir() => format!("the output {} is a folder", destination.display()),
        None => return Ok(()),
    };
    Err(Failure::Usage(Diagnostic::error(problem).help("choose another name with `-o`")))
}
