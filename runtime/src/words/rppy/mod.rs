//! RPPy's kernel words, one file a chapter.
//!
//! Registers are hidden operands in the effects. The front end loads each `$NAME` input from the
//! global `I`, `J`, `K`, `ZF` or `US` (the user stack, a list that is never reassigned) and stores
//! each `$NAME` output there. A digit after an output's name marks it as a new value.

pub mod bits;
pub mod compare;
pub mod control;
pub mod convert;
pub mod dictionary;
pub mod dicts;
pub mod files;
pub mod json;
pub mod lists;
pub mod logic;
pub mod math;
mod operands;
pub mod printing;
pub mod python;
pub mod registers;
pub mod sets;
pub mod stack;
pub mod strings;
pub mod subscripts;
pub mod system;
#[cfg(test)]
mod tests;
pub mod tuples;

use crate::python::repr::repr;
use crate::{Value, Word, words};

pub struct Chapter {
    pub title: &'static str,
    pub words: &'static [&'static Word],
}

pub static CHAPTERS: &[Chapter] = &[
    Chapter { title: "Data stack", words: stack::TABLE },
    Chapter { title: "User stack", words: stack::USER_TABLE },
    Chapter { title: "Math", words: math::TABLE },
    Chapter { title: "Comparison", words: compare::TABLE },
    Chapter { title: "Logic", words: logic::TABLE },
    Chapter { title: "Bits", words: bits::TABLE },
    Chapter { title: "Index registers", words: registers::TABLE },
    Chapter { title: "Printing and input", words: printing::TABLE },
    Chapter { title: "Lists", words: lists::TABLE },
    Chapter { title: "Items and slices", words: subscripts::TABLE },
    Chapter { title: "Dicts", words: dicts::TABLE },
    Chapter { title: "Tuples", words: tuples::TABLE },
    Chapter { title: "Sets", words: sets::TABLE },
    Chapter { title: "Strings", words: strings::TABLE },
    Chapter { title: "Conversion", words: convert::TABLE },
    Chapter { title: "Files", words: files::TABLE },
    Chapter { title: "JSON", words: json::TABLE },
    Chapter { title: "Python text", words: python::TABLE },
    Chapter { title: "System", words: system::TABLE },
];

/// Other spellings, each with the word's real name.
pub const ALIASES: &[(&str, &str)] = &[("clears", "cleards"), ("println", "printnl")];

/// The words that the original lacks. A program may use their names for its own.
pub const ADDED: &str = "args exit getenv stdin stdout stderr eprint exists listdir time random \
    s[i]= put range each try sqrt sin cos tan atan2 exp log floor ceil include";

pub fn all() -> impl Iterator<Item = &'static Word> {
    CHAPTERS.iter().flat_map(|chapter| chapter.words.iter().copied())
}

pub fn find(name: &str) -> Option<&'static Word> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, real)| real);
    all().find(|word| word.name == name)
}

words! {
    /// Words that programs cannot spell.
    pub static UNSPELLED in rppy_unspelled;
    DESCRIBE "describe" "( value -- text:str )" "Show a value as Python's repr does." =
        |value: &Value| repr(value).map(Value::string);
}
