//! Warns about names that look misspelt.

use super::command;
use super::resolve::Usage;
use super::tree::Symbols;
use crate::source::diagnostic::{Diagnostic, nearest};

/// A shorter name is near to too many others to call it a slip.
const MIN_MISSPELT_CHARS: usize = 5;
const MAX_WARNINGS: usize = 20;

/// A bare name that nothing defines pushes itself, which is seldom meant if it is near a known one.
pub fn misspellings(symbols: &Symbols, usage: &Usage) -> Vec<Diagnostic> {
    let (defined, undefined): (Vec<_>, Vec<_>) = (symbols.names.iter().zip(&usage.names))
        .partition(|(_, used)| used.is_local || used.is_object || !used.stores.is_empty());
    let known = || defined.iter().map(|(name, _)| name.as_str()).chain(command::reserved());
    let warnings = undefined.iter().take(MAX_WARNINGS).filter_map(|(name, used)| {
        let near = nearest(name, known())?;
        let is_slip = near.eq_ignore_ascii_case(name) || name.chars().count() >= MIN_MISSPELT_CHARS;
        let span = used.first_free.filter(|_| is_slip)?;
        let warning = Diagnostic::warning(format!("`{name}` is never given a value"));
        Some(
            warning.at(span, "this pushes the name itself").help(format!("did you mean `{near}`?")),
        )
    });
    warnings.collect()
}
