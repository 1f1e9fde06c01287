//! The `is…` methods.

use super::Text;
use crate::python::object::unicode::{self, is_cased, is_titlecase};
use crate::{Result, Value, View};

fn consists_of(text: Text, class: impl Fn(char) -> bool) -> bool {
    !text.is_empty() && text.chars().all(class)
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
    Ok(Text::string_receiver(text, "isprintable")?.chars().all(unicode::is_printable))
}

pub fn is_ascii(text: &Value) -> Result<bool> {
    match text.view() {
        View::Bytes(bytes) => Ok(bytes.is_ascii()),
        _ => Ok(Text::receiver(text, "isascii")?.is_ascii()),
    }
}

pub fn is_lower(text: &Value) -> Result<bool> {
    Ok(has_only_case(&Text::receiver(text, "islower")?, char::is_lowercase))
}

pub fn is_upper(text: &Value) -> Result<bool> {
    Ok(has_only_case(&Text::receiver(text, "isupper")?, char::is_uppercase))
}

fn has_only_case(text: &str, is_wanted: fn(char) -> bool) -> bool {
    let mut letters = text.chars().filter(|&c| is_cased(c)).peekable();
    letters.peek().is_some() && letters.all(is_wanted)
}

pub fn is_title(text: &Value) -> Result<bool> {
    let text = Text::receiver(text, "istitle")?;
    let is_titled = |word: &str| {
        word.starts_with(|c: char| c.is_uppercase() || is_titlecase(c))
            && word.chars().skip(1).all(char::is_lowercase)
    };
    let mut words = text.split(|c| !is_cased(c)).filter(|word| !word.is_empty()).peekable();
    Ok(words.peek().is_some() && words.all(is_titled))
}
