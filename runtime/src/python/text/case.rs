//! Changes of case.

use super::Text;
use crate::python::object::unicode::{is_cased, push_casefolded, push_titlecase};
use crate::{Result, Value};

pub fn upper(text: &Value) -> Result<Value> {
    let text = Text::receiver(text, "upper")?;
    Ok(text.like_owned(if text.is_ascii() {
        text.to_ascii_uppercase()
    } else {
        text.to_uppercase()
    }))
}

pub fn lower(text: &Value) -> Result<Value> {
    let text = Text::receiver(text, "lower")?;
    Ok(text.like_owned(if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.to_lowercase()
    }))
}

pub fn casefold(text: &Value) -> Result<Value> {
    let mut folded = String::new();
    Text::string_receiver(text, "casefold")?.chars().for_each(|c| push_casefolded(&mut folded, c));
    Ok(Value::string(folded))
}

pub fn capitalize(text: &Value) -> Result<Value> {
    let mut first = true;
    recase(
        text,
        "capitalize",
        |_| if std::mem::take(&mut first) { Case::Title } else { Case::Lower },
    )
}

pub fn title(text: &Value) -> Result<Value> {
    let mut in_word = false;
    recase(text, "title", |c| {
        if std::mem::replace(&mut in_word, is_cased(c)) { Case::Lower } else { Case::Title }
    })
}

pub fn swapcase(text: &Value) -> Result<Value> {
    recase(text, "swapcase", |c| match c {
        _ if c.is_uppercase() => Case::Lower,
        _ if c.is_lowercase() => Case::Upper,
        _ => Case::Same,
    })
}

enum Case {
    Lower,
    Upper,
    Title,
    Same,
}

fn recase(text: &Value, method: &str, mut choose: impl FnMut(char) -> Case) -> Result<Value> {
    let text = Text::receiver(text, method)?;
    // A sigma's small form depends on its neighbours, so the text is lowered as a whole.
    let lowered = text.to_lowercase();
    let (mut rest, mut out) = (lowered.as_str(), String::with_capacity(text.len()));
    for c in text.chars() {
        let small;
        (small, rest) = rest.split_at(c.to_lowercase().map(char::len_utf8).sum());
        match choose(c) {
            Case::Lower => out.push_str(small),
            Case::Upper => out.extend(c.to_uppercase()),
            Case::Title => push_titlecase(&mut out, c),
            Case::Same => out.push(c),
        }
    }
    Ok(text.like_owned(out))
}
