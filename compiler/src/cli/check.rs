//! `rppc check`, and the checking that other commands do first.

use std::path::Path;

use serde_json::json;

use super::arguments::{Check, Warnings};
use super::{Choice, Failure, Outcome, conclude, open, output};
use crate::check::{Analysis, analyse};
use crate::front::outline::Purpose;
use crate::ir::Module;
use crate::source::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

pub fn check(options: &Check, lang: Choice) -> Outcome {
    let check = |file: &Path| match options.json {
        true => check_as_json(file, options, lang),
        false => load(file, lang, options.entry.as_deref(), options.warnings).map(|_| 0),
    };
    Ok(options.files.iter().map(|file| conclude(check(file))).max().unwrap_or(0))
}

/// Runs the front end and the checker, and shows their diagnostics.
pub fn load(
    path: &Path,
    lang: Choice,
    entry: Option<&str>,
    warnings: Warnings,
) -> Result<(Module, Sources), Failure> {
    let (language, mut sources, file) = open(path, lang)?;
    let mut analysis = analyse(language, &mut sources, file, entry, Purpose::Run);
    Ok((accept(&mut analysis, &sources, warnings)?, sources))
}

/// Shows the diagnostics, and takes the module unless they forbid that.
pub fn accept(
    analysis: &mut Analysis,
    sources: &Sources,
    warnings: Warnings,
) -> Result<Module, Failure> {
    output::report(&analysis.diagnostics, sources);
    let module = analysis.module.take().ok_or(Failure::Reported)?;
    match warnings.deny && !analysis.diagnostics.is_empty() {
        true => Err(Diagnostic::error("there are warnings, and `--deny-warnings` is set").into()),
        false => Ok(module),
    }
}

fn check_as_json(path: &Path, options: &Check, lang: Choice) -> Outcome {
    let (diagnostics, sources, status) = match open(path, lang) {
        Ok((language, mut sources, file)) => {
            let Analysis { module, diagnostics, .. } =
                analyse(language, &mut sources, file, options.entry.as_deref(), Purpose::Run);
            let failed = module.is_none() || options.warnings.deny && !diagnostics.is_empty();
            (diagnostics, sources, failed.into())
        }
        Err(Failure::Error(error)) => (vec![error], Sources::default(), 1),
        Err(Failure::Usage(error)) => (vec![error], Sources::default(), 2),
        Err(Failure::Reported) => return Err(Failure::Reported),
    };
    let lines: String =
        diagnostics.iter().map(|each| format!("{}\n", to_json(each, path, &sources))).collect();
    output::print(lines).map(|_| status)
}

fn to_json(diagnostic: &Diagnostic, path: &Path, sources: &Sources) -> serde_json::Value {
    let label = |(span, text): &(Span, String)| {
        let file = &sources[span.file];
        let ((line, column), (end_line, end_column)) =
            (file.position(span.start), file.position(span.end));
        json!({
            "file": file.path.to_string_lossy(), "line": line, "column": column,
            "end_line": end_line, "end_column": end_column, "text": text,
        })
    };
    let file = diagnostic.labels.first().map_or(path, |(span, _)| &sources[span.file].path);
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "message": diagnostic.message,
        "file": file.to_string_lossy(),
        "labels": diagnostic.labels.iter().map(label).collect::<Vec<_>>(),
        "help": diagnostic.help,
    })
}
