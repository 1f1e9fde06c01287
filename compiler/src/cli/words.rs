//! `rppc words`

use super::{Outcome, output};
use crate::front::reference::{self, definitions};
use crate::front::{LANGUAGES, Language};
use crate::source::diagnostic::Diagnostic;

pub fn words(language: &dyn Language, name: Option<&str>, markdown: bool) -> Outcome {
    output::print(match name {
        Some(name) => look_up(language, name)?,
        None if markdown => reference::markdown(language),
        None => reference::listing(language),
    })
}

fn look_up(language: &dyn Language, name: &str) -> Result<String, Diagnostic> {
    let (found, others): (Vec<_>, Vec<_>) =
        definitions(language).partition(|word| word.name == name);
    if !found.is_empty() {
        return Ok(reference::columns(&found, ""));
    }
    let mut error = Diagnostic::error(format!("{} has no word `{name}`", language.name()))
        .suggest(name, others.iter().map(|word| word.name.as_str()));
    for other in LANGUAGES {
        if definitions(other).any(|word| word.name == name) {
            error = error.help(format!("`--lang {}` has one", other.name()));
        }
    }
    Err(error)
}
