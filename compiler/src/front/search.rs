//! Finds words by what they do, for those who do not know their names.

use super::reference::definitions;
use super::{Definition, Language};
use crate::source::diagnostic::{Diagnostic, nearest};

const MAX_SUGGESTED: usize = 3;
/// Shorter text is part of too many names to suggest any.
const MIN_SUGGESTING_CHARS: usize = 3;

/// The best come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    StartOfName,
    /// A help line starts with what its word does or gives.
    FirstOfHelp,
    /// The name is short for the text.
    StartOfText,
    InName,
    WordOfHelp,
    StartOfWordOfHelp,
}

/// `term` is in lower case.
fn match_of(word: &Definition, term: &str) -> Option<Match> {
    let (name, help) = (word.name.to_lowercase(), word.help.to_lowercase());
    let words = help.split(|c: char| !c.is_alphanumeric());
    let mut words = words.filter(|word| !matches!(*word, "" | "a" | "an" | "the"));
    [
        (name.starts_with(term), Match::StartOfName),
        (words.clone().next() == Some(term), Match::FirstOfHelp),
        (name.len() >= MIN_SUGGESTING_CHARS && term.starts_with(&name), Match::StartOfText),
        (name.contains(term), Match::InName),
        (words.clone().any(|word| word == term), Match::WordOfHelp),
        (words.any(|word| word.starts_with(term)), Match::StartOfWordOfHelp),
    ]
    .into_iter()
    .find_map(|(holds, kind)| holds.then_some(kind))
}

/// Each word that matches every term of `text`, after the worst of those matches.
fn ranked<'a>(words: &'a [Definition], text: &str) -> Vec<(Match, &'a Definition)> {
    let text = text.to_lowercase();
    let rank = |word| {
        let matches: Option<Vec<_>> =
            text.split_whitespace().map(|term| match_of(word, term)).collect();
        Some((matches?.into_iter().max()?, word))
    };
    let mut found: Vec<_> = words.iter().filter_map(rank).collect();
    found.sort_by_key(|&(kind, _)| kind);
    found
}

pub fn search<'a>(words: &'a [Definition], text: &str) -> Vec<&'a Definition> {
    ranked(words, text).into_iter().map(|(_, word)| word).collect()
}

/// Suggests what an unknown word may stand for: one of `known` that it misspells, or the words of
/// the language whose names or help lines hold it.
pub fn suggest_word<'a>(
    diagnostic: Diagnostic,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
    language: &dyn Language,
) -> Diagnostic {
    let words: Vec<_> = definitions(language).collect();
    let near = nearest(name, known);
    let mut found = ranked(&words, name);
    let best = found.first().map(|&(kind, _)| kind);
    found.retain(|&(kind, _)| Some(kind) == best && name.len() >= MIN_SUGGESTING_CHARS);
    // The program's own word, or the very name but for its case or its end, is the better guess.
    let is_slip = near.is_some_and(|near| {
        !words.iter().any(|word| word.name == near)
            || near.to_lowercase().starts_with(&name.to_lowercase()) && near.len() <= name.len() + 1
    });
    let is_telling = match best {
        Some(Match::StartOfName | Match::FirstOfHelp) => !is_slip,
        Some(Match::StartOfText | Match::InName | Match::WordOfHelp) => {
            near.is_none() && found.len() <= MAX_SUGGESTED
        }
        Some(Match::StartOfWordOfHelp) | None => false,
    };
    let names: Vec<_> =
        found.iter().take(MAX_SUGGESTED).map(|(_, word)| format!("`{}`", word.name)).collect();
    match &names[..] {
        [only] if is_telling => diagnostic.help(format!("did you mean {only}?")),
        [others @ .., last] if is_telling => {
            diagnostic.help(format!("did you mean {} or {last}?", others.join(", ")))
        }
        _ => diagnostic.suggest(name, near),
    }
}
