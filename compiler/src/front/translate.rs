//! Takes a source file through its front end.

use crate::front::outline::{Outline, Purpose};
use crate::front::{Language, Request};
use crate::ir::{self, Module};
use crate::source::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, typography};

/// What a front end made of a file.
pub struct Translation {
    /// Verified IR, unless one of the diagnostics is an error.
    pub module: Option<Module>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn translate(
    language: &dyn Language,
    sources: &mut Sources,
    file: FileId,
    entry: Option<&str>,
) -> Translation {
    survey(language, sources, file, entry, Purpose::Run).0
}

pub(crate) fn survey(
    language: &dyn Language,
    sources: &mut Sources,
    file: FileId,
    entry: Option<&str>,
    purpose: Purpose,
) -> (Translation, Outline) {
    let mut diagnostics = Vec::new();
    let request = Request { sources, file, entry, diagnostics: &mut diagnostics };
    let (module, outline) = language.survey(request, purpose);
    diagnostics.iter_mut().for_each(|diagnostic| typography::explain(diagnostic, sources));
    let failed = |diagnostics: &[Diagnostic]| diagnostics.iter().any(Diagnostic::is_error);
    if !failed(&diagnostics) {
        diagnostics.extend(ir::verify(&module).err().map(Diagnostic::internal));
    }
    (Translation { module: (!failed(&diagnostics)).then_some(module), diagnostics }, outline)
}
