//! The `is…` methods.

use super::Text;
use crate::python::object::unicode::{self, is_cased, is_titlecase};
use crate::{Result, Value, View};

#[inline]
fn all(text: &Text, mut holds: impl FnMut(char) -> bool) -> bool {
    match text.plain_chars() {
        Some(mut chars) => chars.all(&mut holds),
        None => text.chars().all(holds),
    }
}

#[inline]
fn consists_of(text: Text, class: impl Fn(char) -> bool) -> bool {
    !text.is_empty() && all(&text, class)
}

pub fn is_alnum(text: &Value) -> Result<bool> {
    Ok(consists_of(Text::receiver(text, "isalnum")?, |c| unicode::is_alpha(c) || c.is_numeric()))
}

pub fn is_alpha(text: &Value) -> Result<bool> {
    Ok(consists_of(Text::receiver(text, "isalpha")?, unicode::is_alpha))
}

pub fn is_decimal(text: &Value) -> Result<bool> {
    Ok(consists_of(Text::string_receiver(text, "isdecimal")?, unicode::is_decimal))
}

pub fn is_digit(text: &Value) -> Result<bool> {
    Ok(consists_of(Text::receiver(text, "isdigit")?, unicode::is_digit))
}

pub fn is_numeric(text: &Value) -> Result<bool> {
    Ok(consists_of(Text::string_receiver(text, "isnumeric")?, unicode::is_numeric))
}

pub fn is_space(text: &Value) -> Result<bool> {
    Ok(consists_of(Text::receiver(text, "isspace")?, unicode::is_space))
}

pub fn is_printable(text: &Value) -> Result<bool> {
    Ok(all(&Text::string_receiver(text, "isprintable")?, unicode::is_printable))
}

pub fn is_ascii(text: &Value) -> Result<bool> {
    match text.view() {
        View::Bytes(bytes) => Ok(bytes.is_ascii()),
        _ => Ok(Text::receiver(text, "isascii")?.is_plain()),
    }
}

pub fn is_lower(text: &Value) -> Result<bool> {
    Ok(has_only_case(&Text::receiver(text, "islower")?, char::is_lowercase))
}

pub fn is_upper(text: &Value) -> Result<bool> {
    Ok(has_only_case(&Text::receiver(text, "isupper")?, char::is_uppercase))
}

#[inline]
fn has_only_case(text: &Text, is_wanted: impl Fn(char) -> bool) -> bool {
    let mut has_letters = false;
    let is_allowed = |c| {
        has_letters |= is_cased(c);
        is_wanted(c) || !is_cased(c)
    };
    all(text, is_allowed) && has_letters
}

pub fn is_title(text: &Value) -> Result<bool> {
    let (mut has_letters, mut in_word) = (false, false);
    let is_allowed = |c: char| {
        has_letters |= is_cased(c);
        match std::mem::replace(&mut in_word, is_cased(c)) {
            true => c.is_lowercase() || !is_cased(c),
            false => c.is_uppercase() || is_titlecase(c) || !is_cased(c),
        }
    };
    Ok(all(&Text::receiver(text, "istitle")?, is_allowed) && has_letters)
}
