//! Checks the literal operands of the pattern words.

use rpp_runtime::lang::rppy::dictionary::Slot;
use rpp_runtime::lang::rppy::{patterns, strings};
use rpp_runtime::python::pattern;
use rpp_runtime::value::Tag;
use rpp_runtime::{Error, Value};

use super::workspace::Code;
use crate::source::diagnostic::Diagnostic;

/// What `word` would say of the pattern and the replacement that `before` ends with.
pub fn check(word: &str, before: Code) -> Option<Diagnostic> {
    if !patterns::TABLE.iter().any(|known| known.name == word) {
        return None;
    }
    let last = before.slots.len().checked_sub(1)?;
    let replaces = word == patterns::SUBSTITUTE.name;
    let position = match &before.slots[last] {
        _ if !replaces => last,
        Slot::Literal(_) => last.checked_sub(1)?,
        Slot::Kernel(name) if name == strings::EMPTY.name => last.checked_sub(1)?,
        _ => return None,
    };
    // A definition's first item is a variable, and may be replaced before the word runs.
    let is_certain = match before.slots[..position] {
        [] => before.name.is_empty(),
        [.., Slot::Header(_)] => false,
        _ => true,
    };
    let report = |what: &str, at: usize, error: Error| {
        let new = if is_certain { Diagnostic::error } else { Diagnostic::warning };
        new(format!("`{word}` cannot use this {what}")).at(before.spans[at], error.message())
    };
    let source = text(&before.slots[position])?;
    if let Err(error) = pattern::check(source) {
        return Some(report("pattern", position, error));
    }
    let replacement = text(&before.slots[last]).filter(|_| replaces)?;
    Some(report("replacement", last, pattern::check_replacement(source, replacement).err()?))
}

fn text(slot: &Slot) -> Option<&Value> {
    slot.pushed().filter(|value| matches!(value.tag(), Tag::Str | Tag::Bytes))
}
