//! Names the characters that word processors and web pages put in place of plain ones.

use crate::source::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

/// The characters, their name, and what to type instead.
const LOOKALIKES: [(&str, &str, &str); 4] = [
    ("“”„", "curly quote", "`\"`"),
    ("‘’", "curly quote", "`'`"),
    ("\u{a0}\u{202f}", "no-break space", "an ordinary space"),
    ("–—−", "typographic dash", "`-`"),
];

/// Adds a hint if such a character may be the cause, and the front end has not said so.
pub fn explain(diagnostic: &mut Diagnostic, sources: &Sources) {
    let Some((span, label)) = diagnostic.labels.first() else { return };
    let suspect = suspect_text(*span, sources);
    let found = LOOKALIKES.iter().find(|(set, ..)| suspect.contains(|c| set.contains(c)));
    let Some((_, name, plain)) = found else { return };
    if ![&diagnostic.message, label].into_iter().chain(&diagnostic.help).any(|s| s.contains(name)) {
        diagnostic.help.push(format!("there is a {name} here; type {plain} instead"));
    }
}

/// The marked token, or the rest of the line after a quote that is not closed on it. Inside a
/// complete string, any character is welcome.
fn suspect_text(span: Span, sources: &Sources) -> &str {
    const MAX_BYTES: usize = 1000;
    let rest = &sources[span.file].text[span.range().start..];
    let line = rest[..rest.floor_char_boundary(MAX_BYTES)].lines().next().unwrap_or_default();
    match line.strip_prefix('"') {
        Some(string) if string.contains('"') => "",
        Some(string) => string,
        None => line.get(..span.range().len()).unwrap_or_default(),
    }
}
