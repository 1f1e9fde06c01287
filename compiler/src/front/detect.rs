//! Works out which language a file is in.

use std::path::Path;

use super::{LANGUAGES, Language, Likeness};
use crate::source::diagnostic::Diagnostic;

pub fn named(name: &str) -> Option<&'static dyn Language> {
    LANGUAGES.into_iter().find(|language| language.name() == name)
}

/// The languages that use this path's extension.
pub fn claimants(path: &Path) -> Vec<&'static dyn Language> {
    let extension = path.extension().unwrap_or_default();
    let claims = |language: &&dyn Language| extension.eq_ignore_ascii_case(language.extension());
    LANGUAGES.into_iter().filter(claims).collect()
}

/// Goes by the extension, then by the text. A wrong guess would run a program with another
/// meaning, so any doubt is an error that asks for `--lang`.
pub fn detect(path: &Path, text: &str) -> Result<&'static dyn Language, Diagnostic> {
    let claimants = claimants(path);
    let (reason, choices) = match claimants[..] {
        [only] => return Ok(only),
        [] => ("its name does not end in .rpp, .rpn or .rpl", &LANGUAGES[..]),
        _ => match best_match(&claimants, text) {
            Some(language) => return Ok(language),
            None => ("several use this extension, and its text does not settle it", &claimants[..]),
        },
    };
    let options: Vec<_> =
        choices.iter().map(|choice| format!("`--lang {}`", choice.name())).collect();
    Err(Diagnostic::error(format!("cannot tell the language of {}: {reason}", path.display()))
        .help(format!("add one of {}", options.join(", "))))
}

fn best_match(claimants: &[&'static dyn Language], text: &str) -> Option<&'static dyn Language> {
    let likenesses: Vec<_> = claimants.iter().map(|language| language.recognise(text)).collect();
    let best = *likenesses.iter().max().filter(|&&best| best > Likeness::Impossible)?;
    let mut leaders = claimants.iter().zip(likenesses).filter(|&(_, likeness)| likeness == best);
    let (&leader, _) = leaders.next()?;
    leaders.next().is_none().then_some(leader)
}
